//! The list of codecs. Each keeps to a folder of its own.

pub(crate) mod ccsds121;
pub(crate) mod de;
pub(crate) mod edc;
pub(crate) mod fit;
pub(crate) mod grc;
mod model;
pub(crate) mod rice;
pub(crate) mod ssd;

pub(crate) use model::{CodecModel, PacketDecoder, PacketEncoder, Pulled};

use crate::error::{SpecError, refuse};
use crate::spec::words::choose;
use crate::spec::{Framing, Options, Shape};

/// A codec with its checked parameters.
#[derive(Clone, Debug, PartialEq)]
pub enum Codec {
    /// Prediction and Rice coding.
    Rice(rice::params::RiceParams),
    /// Deltas, with the list of overshoots in front.
    Edc(edc::EdcParams),
    /// Short deltas with an escape.
    De(de::DeParams),
    /// Rice codes of the samples themselves.
    Grc(grc::GrcParams),
    /// Deltas as a sign, a segment and an offset.
    Ssd(ssd::SsdParams),
    /// The CCSDS 121.0-B standard.
    Ccsds121(ccsds121::Ccsds121Params),
    /// FIT files, as the original zfit codes them.
    Zfit(fit::ZfitParams),
    /// FIT files, with Rice codes.
    FitRice(fit::FitRice),
}

impl Codec {
    pub(crate) fn model(&self) -> &dyn CodecModel {
        match self {
            Self::Rice(params) => params,
            Self::Edc(params) => params,
            Self::De(params) => params,
            Self::Grc(params) => params,
            Self::Ssd(params) => params,
            Self::Ccsds121(params) => params,
            Self::Zfit(params) => params,
            Self::FitRice(params) => params,
        }
    }
}

/// What a codec accepts.
pub(crate) struct Kind {
    pub name: &'static str,
    /// The settings that it takes beyond `COMMON_KEYS`.
    pub keys: &'static [&'static str],
    pub check: fn(&Options, &Shape) -> Result<Codec, SpecError>,
    pub min_width: u32,
    pub takes_channels: bool,
    pub takes_lanes: bool,
    pub takes_framing: bool,
    /// Its samples are the bytes of a file.
    pub codes_bytes: bool,
}

const KINDS: &[Kind] = &[
    rice::KIND,
    edc::KIND,
    de::KIND,
    grc::KIND,
    ssd::KIND,
    ccsds121::KIND,
    fit::ZFIT,
    fit::FIT_RICE,
];

const COMMON_KEYS: &[&str] = &[
    "codec",
    "width",
    "signed",
    "unsigned",
    "channels",
    "lanes",
    "packet",
    "framing",
    "out-width",
    "reset",
    "name",
    "input-fifo",
];

pub(crate) fn takes_key(codec: &str, key: &str) -> bool {
    COMMON_KEYS.contains(&key)
        || KINDS.iter().any(|kind| kind.name == codec && kind.keys.contains(&key))
}

/// The codec that `options` name, if it takes every setting given.
pub(crate) fn kind_of(options: &Options) -> Result<&'static Kind, SpecError> {
    let mut kinds: Vec<_> = KINDS.iter().map(|kind| (kind.name, Some(kind))).collect();
    kinds.push(("app", None));
    let Some(kind) = choose("codec", options.codec.as_deref().unwrap_or("rice"), &kinds)? else {
        refuse!(
            "app is a software codec for motion-capture files and has no core: for the same \
             idea in hardware, use --codec rice --predictor app"
        )
    };
    if let Some(key) = options.table().keys().find(|key| !takes_key(kind.name, key)) {
        refuse!("--{key} does not apply to --codec {}", kind.name);
    }
    Ok(kind)
}

impl Kind {
    pub fn check_shape(&self, shape: &Shape, framing: Framing) -> Result<(), SpecError> {
        let Shape { sample, channels, lanes, packet_frames } = *shape;
        let name = self.name;
        if channels > 1 && !self.takes_channels {
            refuse!("--codec {name} takes one channel, not --channels {channels}");
        }
        if lanes > 1 && !self.takes_lanes {
            refuse!("--codec {name} takes one sample a clock, not --lanes {lanes}");
        }
        if lanes > 1 && channels > 1 {
            refuse!("--lanes {lanes} needs a single channel, not --channels {channels}");
        }
        if let Some(frames) = packet_frames.filter(|frames| frames % lanes != 0) {
            refuse!("--packet {frames} must be a multiple of --lanes {lanes}");
        }
        if framing != Framing::None && !self.takes_framing {
            refuse!("--codec {name} follows its own format, so --framing must be none");
        }
        if self.codes_bytes && (sample.max() != 255 || sample.is_signed()) {
            refuse!("--codec {name} codes the bytes of a file: leave out --width and --signed");
        }
        if self.codes_bytes && packet_frames.is_some() {
            refuse!("--codec {name} codes a file as one packet, so --packet must be 0");
        }
        Ok(())
    }
}
