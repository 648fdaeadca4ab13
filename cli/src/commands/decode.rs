//! `ricemill decode`.

use super::mocap;
use crate::files::{AtomicOutput, Layout, OutputOptions, SampleWriter, open_bytes, spare_inputs};
use crate::output::{self, Results};
use crate::spec_args::SpecArgs;
use crate::wrong_call;
use anyhow::{Context, Result, anyhow, ensure};
use ricemill_golden::container::{BodyReader, Header, MAGIC, SampleReader};
use ricemill_golden::{DecodeError, Decoder, Framing, Loss, Options, Piece, Spec, looks_like_zfit};
use std::io::{BufWriter, Read};
use std::path::PathBuf;

/// Restore a recording with the golden decoder
#[derive(clap::Args)]
#[command(after_help = "Examples:
  ricemill decode walking.rml -o walking.csv
  ricemill decode --raw --preset imu --salvage captured.bin -o walking.csv")]
pub(crate) struct Args {
    /// A file from `ricemill encode` or from the original zfit, or - for standard input
    file: PathBuf,
    /// The file to write, or - for standard output
    #[arg(short, long, value_name = "OUTPUT")]
    output: PathBuf,
    /// The file is a core's bare bytes, made with the specification given here
    #[arg(long)]
    raw: bool,
    /// With CRC framing: write every intact packet, and name the missing ones
    #[arg(long)]
    salvage: bool,
    /// Print the results as JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    spec: SpecArgs,
    #[command(flatten)]
    writing: OutputOptions,
}

/// Samples from a bare stream or from a container.
enum Packets<'a> {
    Bare(Decoder<'a>),
    Contained(SampleReader<'a>),
}

impl Packets<'_> {
    fn read(&mut self) -> Result<Option<Piece<'_>>, DecodeError> {
        match self {
            Self::Bare(decoder) => decoder.read(),
            Self::Contained(reader) => reader.read(),
        }
    }

    fn salvage(self) -> Self {
        match self {
            Self::Bare(decoder) => Self::Bare(decoder.salvage()),
            Self::Contained(reader) => Self::Contained(reader.salvage()),
        }
    }

    fn losses(&self) -> &[Loss] {
        match self {
            Self::Bare(decoder) => decoder.losses(),
            Self::Contained(reader) => reader.losses(),
        }
    }
}

pub(crate) fn run(args: &Args) -> Result<()> {
    let mut given = args.spec.options()?;
    spare_inputs(&args.output, [&args.file].into_iter().chain(&args.spec.config))?;
    let (file, length) = open_bytes(&args.file)?;
    let bar = output::progress("decoding", length);
    let (mut file, mut start) = (bar.wrap_read(file), Vec::new());
    let name = args.file.display().to_string();
    file.by_ref()
        .take(64)
        .read_to_end(&mut start)
        .with_context(|| format!("cannot read {name}"))?;
    let mut bytes = start.as_slice().chain(file);

    let is_zfit = !args.raw && !start.starts_with(&MAGIC) && looks_like_zfit(&start);
    if is_zfit {
        given.codec = Some("zfit".to_owned());
    }
    let results = if args.raw || is_zfit {
        if mocap::is_chosen(&given) {
            decode_clip(args, bytes, || Ok(()))
        } else {
            let spec = Spec::from_options(&given)?;
            let hint = if start.starts_with(&MAGIC) {
                " (it starts like a file that needs no --raw)"
            } else {
                ""
            };
            decode_samples(args, &spec, None, Packets::Bare(Decoder::new(&spec, bytes)))
                .with_context(|| name + hint)
        }
    } else {
        let hint = if start.starts_with(&MAGIC) {
            ""
        } else {
            " (a core's bare bytes need --raw and their specification)"
        };
        let header = Header::read(&mut bytes).map_err(|error| anyhow!("{name}: {error}{hint}"))?;
        decode_container(args, &given, &header, bytes).context(name)
    }?;
    bar.finish_and_clear();
    results.print_beside(&args.output, args.json)
}

fn decode_container(
    args: &Args,
    given: &Options,
    header: &Header,
    bytes: impl Read,
) -> Result<Results> {
    if mocap::is_chosen(&header.options) {
        let mut body = BodyReader::new(bytes);
        return decode_clip(args, body.clone(), || body.verify());
    }
    // An illegal header is a damaged file, not a wrong call.
    let spec = header.spec()?;
    if Spec::from_options(&given.over(&header.options))?.format_options() != spec.format_options() {
        return Err(wrong_call(
            "the file has its own specification, and it is not this one: leave the flags out",
        ));
    }
    let layout =
        (!header.note.is_empty()).then(|| toml::from_str(&header.note)).and_then(Result::ok);
    decode_samples(args, &spec, layout, Packets::Contained(SampleReader::new(&spec, bytes)))
}

fn decode_clip(
    args: &Args,
    bytes: impl Read,
    verify: impl FnOnce() -> Result<(), DecodeError>,
) -> Result<Results> {
    let mut out = BufWriter::new(AtomicOutput::create(&args.output)?);
    let summary = ricemill_golden::mocap::decode(bytes, &mut out)?;
    verify()?;
    out.into_inner().map_err(|error| error.into_error())?.commit()?;
    Ok(mocap::results(&summary))
}

fn decode_samples(
    args: &Args,
    spec: &Spec,
    stored: Option<Layout>,
    packets: Packets,
) -> Result<Results> {
    let mut packets = if args.salvage { packets.salvage() } else { packets };
    let stored = stored.or(spec.codes_fit_files().then(Layout::bytes));
    let layout =
        Layout::for_output(stored, &args.writing, &args.output, spec.sample(), spec.channels());
    let mut writer = SampleWriter::new(
        layout,
        spec.sample(),
        spec.channels(),
        AtomicOutput::create(&args.output)?,
    )?;
    let hint = match (spec.framing(), args.salvage) {
        (Framing::Crc, _) => " (--salvage writes the packets that are intact)",
        (_, true) => " (without --framing crc, nothing shows which packets are intact)",
        _ => "",
    };
    let (mut samples, mut count) = (0, 0);
    while let Some(piece) = packets.read().map_err(|error| anyhow!("{error}{hint}"))? {
        writer.write(piece.samples, piece.ends_packet)?;
        samples += piece.samples.len() as u64;
        count += u64::from(piece.ends_packet);
    }
    ensure!(count > 0, "it holds no intact packet of this specification");
    writer.finish()?.commit()?;
    let losses: Vec<String> = packets.losses().iter().map(Loss::to_string).collect();
    losses.iter().for_each(output::remark);
    Ok(Results::default().with("samples", samples).with("packets", count).with("losses", losses))
}
