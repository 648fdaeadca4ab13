//! Opening a file of any kind, and reading its frames.

use std::path::Path;

use anyhow::{Context, Result, bail, ensure};
use ricemill_golden::SampleType;

use super::binary::{BinaryReader, Header};
use super::columns::Columns;
use super::input::{Input, Progress};
use super::integer::RawFormat;
use super::text::{self, TextReader};
use super::{InputOptions, Layout, MAX_CHANNELS, npy, wav};

/// What the samples of a file have to fit.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Expected {
    pub(crate) sample: SampleType,
    pub(crate) channels: usize,
    /// The longest row that `--waveforms` takes.
    pub(crate) max_packet_frames: Option<usize>,
}

impl Expected {
    /// Refuses a file, read without `--columns`, that has another number of columns or channels.
    pub(super) fn check_width(self, width: usize, noun: &str) -> Result<()> {
        let channels = self.channels;
        let plural = if width == 1 { "" } else { "s" };
        let pick = match channels {
            _ if width < channels => String::new(),
            1 => ", or pick one as with --columns 1".to_owned(),
            _ => format!(", or pick some as with --columns 1-{channels}"),
        };
        ensure!(
            width == channels,
            "found {width} {noun}{plural} but expected {channels}; use --channels {width}{pick}"
        );
        Ok(())
    }
}

/// What one read returned, besides its samples.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Chunk {
    /// True for each row of `--waveforms`, and for nothing else.
    pub(crate) ends_packet: bool,
}

/// An open file that has not been parsed yet.
pub(crate) struct Unread(pub(super) Input);

impl Unread {
    /// The first 512 bytes, or all of a shorter file.
    pub(crate) fn first_bytes(&self) -> &[u8] {
        self.0.first_bytes()
    }

    /// Reads each byte as one unsigned 8-bit sample.
    pub(crate) fn bytes(self) -> Result<Source> {
        let header = Header::raw(RawFormat::U8);
        let sample = header.integer.sample_type().context("a byte is a sample")?;
        let opened =
            Opened { input: self.0, header: Some(header), options: InputOptions::default() };
        opened.read_as(Expected { sample, channels: 1, max_packet_frames: None })
    }

    /// Finds the kind of the file, and reads its header if it is binary.
    pub(crate) fn samples(self, options: &InputOptions) -> Result<Opened> {
        let mut input = self.0;
        let header = binary_header(&mut input, options).with_context(|| input.name.clone())?;
        Ok(Opened { input, header, options: options.clone() })
    }
}

fn binary_header(input: &mut Input, options: &InputOptions) -> Result<Option<Header>> {
    let is_wav = wav::is_wav(input.first_bytes());
    let is_npy = input.first_bytes().starts_with(npy::MAGIC);
    let header = match options.format {
        Some(format) if (is_wav || is_npy) && format != RawFormat::U8 => {
            bail!(
                "the file has a {} header; leave out --format",
                if is_wav { "WAV" } else { ".npy" }
            )
        }
        Some(format) => Header::raw(format),
        None if is_wav => wav::read_header(input)?,
        None if is_npy => npy::read_header(input)?,
        None => return Ok(None),
    };
    if let Some(flag) = options.text_flag() {
        bail!("{flag} is for text, and this file is binary");
    }
    Ok(Some(header))
}

/// A file whose kind is known.
pub(crate) struct Opened {
    input: Input,
    /// `None` for text.
    header: Option<Header>,
    options: InputOptions,
}

impl Opened {
    /// The channels that `--columns` or the file itself shows, where it does.
    pub(crate) fn channels(self) -> Option<usize> {
        match (&self.options.columns, self.header) {
            (Some(columns), _) => Some(columns.count()),
            (None, Some(header)) => header.channels,
            (None, None) if self.options.waveforms => None,
            (None, None) => text::width(self.input, &self.options).ok(),
        }
    }

    /// Starts reading. The file's own sample type may differ, so long as each value fits.
    pub(crate) fn read_as(self, expected: Expected) -> Result<Source> {
        let Self { input, header, options } = self;
        let channels = expected.channels;
        ensure!((1..=MAX_CHANNELS).contains(&channels), "a file cannot have {channels} channels");
        if let Some(count) =
            options.columns.as_ref().map(Columns::count).filter(|count| *count != channels)
        {
            let why = format!(
                "--columns picks {count} but a frame has {channels}; use --channels {count}"
            );
            return Err(crate::wrong_call(why));
        }
        let (name, progress) = (input.name.clone(), input.progress.clone());
        let reader = match header {
            Some(header) => BinaryReader::new(input, header, options.columns.as_ref(), expected)
                .map(|reader| Reader::Binary(Box::new(reader))),
            None => TextReader::new(input, &options, expected).map(|r| Reader::Text(Box::new(r))),
        };
        let reader = reader.with_context(|| name.clone())?;
        Ok(Source { name, progress, reader, waveforms: options.waveforms, is_empty: true })
    }
}

enum Reader {
    Binary(Box<BinaryReader>),
    Text(Box<TextReader>),
}

/// A stream of checked frames.
pub(crate) struct Source {
    name: String,
    progress: Progress,
    reader: Reader,
    waveforms: bool,
    is_empty: bool,
}

impl Source {
    /// Opens a file, to choose from its first bytes how to read it. `-` is standard input.
    pub(crate) fn peek(path: &Path) -> Result<Unread> {
        Input::open(path).map(Unread)
    }

    /// Replaces `out` with the next whole frames, at least one. `None` is the end of the file.
    pub(crate) fn read(&mut self, out: &mut Vec<i64>) -> Result<Option<Chunk>> {
        out.clear();
        let outcome = match &mut self.reader {
            Reader::Binary(reader) => reader.read(out),
            Reader::Text(reader) => reader.read(out),
        };
        outcome.with_context(|| self.name.clone())?;
        self.is_empty &= out.is_empty();
        ensure!(!self.is_empty, "{}: the file holds no samples", self.name);
        Ok((!out.is_empty()).then_some(Chunk { ends_packet: self.waveforms }))
    }

    /// The bytes read so far, and the length of the file if it is known.
    pub(crate) fn progress(&self) -> (u64, Option<u64>) {
        (self.progress.read(), self.progress.total)
    }

    pub(crate) fn layout(&self) -> Layout {
        match &self.reader {
            Reader::Binary(reader) => reader.layout(),
            Reader::Text(reader) => reader.layout(),
        }
    }

    /// A line for the user, after the last read, if any lines were in doubt.
    pub(crate) fn notice(&self) -> Option<String> {
        match &self.reader {
            Reader::Binary(_) => None,
            Reader::Text(reader) => {
                reader.notice().map(|notice| format!("{}: {notice}", self.name))
            }
        }
    }
}
