//! Prediction and Rice coding. docs/format.md defines the bits.

mod coder;
pub(crate) mod fir;
pub(crate) mod model;
pub(crate) mod params;
mod plain;
mod predictor;
mod timing;

use super::{Codec, CodecModel, Kind, PacketDecoder, PacketEncoder};
use crate::Options;
use crate::spec::Shape;
use crate::timing::{FrontEnd, Streaming};
use params::RiceParams;

pub(super) const KIND: Kind = Kind {
    name: "rice",
    keys: KEYS,
    check: |options, shape| RiceParams::check(options, shape).map(Codec::Rice),
    min_width: 2,
    takes_channels: true,
    takes_lanes: true,
    takes_framing: true,
    codes_bytes: false,
};

const KEYS: &[&str] = &[
    "predictor",
    "k",
    "k-rule",
    "k-rate",
    "k-start",
    "escape",
    "dead-bits",
    "rails",
    "fold",
    "lean",
    "serial",
    // From here on: PREDICTOR_KEYS.
    "degree",
    "taps",
    "weights",
    "offset",
    "warm-up",
    "switch-rate",
    "parents",
    "cluster",
    "lms-taps",
    "lms-rate",
];

/// The settings that lose their meaning when the predictor changes.
pub(crate) const PREDICTOR_KEYS: &[&str] = KEYS.split_at(11).1;

impl CodecModel for RiceParams {
    fn describe(&self, _: &Shape, options: &mut Options) {
        self.spell_out(options);
    }

    fn encoder(&self, shape: &Shape) -> Box<dyn PacketEncoder> {
        match plain::PlainCoder::new(self, shape) {
            Some(plain) => Box::new(plain),
            None => Box::new(coder::Coder::new(self, shape)),
        }
    }

    fn decoder(&self, shape: &Shape) -> Box<dyn PacketDecoder> {
        match plain::PlainCoder::new(self, shape) {
            Some(plain) => Box::new(plain),
            None => Box::new(coder::Coder::new(self, shape)),
        }
    }

    fn front_end(&self, shape: &Shape) -> Box<dyn FrontEnd> {
        let slot_bits = self.max_code_bits(shape.sample) * shape.lanes as u32;
        Box::new(Streaming::new(timing::pipeline_depth(self, shape), slot_bits))
    }

    fn max_packet_bits(&self, shape: &Shape, frames: u64) -> u64 {
        let raw_frames = frames.min(self.warm_up.into());
        let samples = frames * shape.channels as u64;
        let end_mark = if samples < shape.full_packet_samples() { self.escape + 1 } else { 0 };
        samples * u64::from(self.max_code_bits(shape.sample)) + u64::from(end_mark)
            - raw_frames * shape.channels as u64 * u64::from(self.escape)
    }
}
