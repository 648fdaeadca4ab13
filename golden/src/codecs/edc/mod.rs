//! Deltas, with the list of overshoots in front. docs/lidar-formats.md defines the bits.

mod coder;
#[cfg(test)]
mod tests;
mod timing;

use super::de::short::check_delta_bits;
use super::{Codec, CodecModel, Kind, PacketDecoder, PacketEncoder};
use crate::Options;
use crate::error::{SpecError, refuse};
use crate::spec::Shape;
use crate::timing::FrontEnd;

/// The core holds whole packets in RAM.
const MAX_PACKET: usize = 1 << 20;

/// Everything that shapes an `edc` stream.
#[derive(Clone, Debug, PartialEq)]
pub struct EdcParams {
    /// S: the bits of a short delta.
    pub delta_bits: u32,
    /// B: the bits of a length, a count or a position.
    pub position_bits: u32,
}

pub(crate) const KIND: Kind = Kind {
    name: "edc",
    keys: &["delta-bits"],
    check: |options, shape| EdcParams::check(options, shape).map(Codec::Edc),
    min_width: 2,
    takes_channels: false,
    takes_lanes: true,
    takes_framing: true,
    codes_bytes: false,
};

/// The deltas or positions that the core sends on one clock. With one lane it sends two, which
/// leaves half of its time for the list.
pub fn row_fields(lanes: usize) -> usize {
    lanes.max(2)
}

impl EdcParams {
    fn check(options: &Options, shape: &Shape) -> Result<Self, SpecError> {
        let packet = shape.packet_frames.unwrap_or(0);
        if !(1..=MAX_PACKET).contains(&packet) {
            refuse!(
                "--codec edc holds each packet whole, so --packet must be 1 to {MAX_PACKET}, not \
                 {packet}: give the length of the longest waveform"
            );
        }
        let delta_bits = check_delta_bits(options, shape.sample)?;
        Ok(Self { delta_bits, position_bits: packet.next_power_of_two().ilog2() })
    }

    #[inline]
    fn overshoots(&self, delta: i64) -> bool {
        (delta ^ (delta >> 63)) >> (self.delta_bits - 1) != 0
    }
}

impl CodecModel for EdcParams {
    fn describe(&self, _: &Shape, options: &mut Options) {
        options.delta_bits = Some(self.delta_bits);
    }

    fn encoder(&self, shape: &Shape) -> Box<dyn PacketEncoder> {
        Box::new(coder::Writer::new(self, shape))
    }

    fn decoder(&self, shape: &Shape) -> Box<dyn PacketDecoder> {
        Box::new(coder::Reader::new(self, shape))
    }

    fn front_end(&self, shape: &Shape) -> Box<dyn FrontEnd> {
        Box::new(timing::Timing::new(self, shape))
    }

    /// Every delta overshoots.
    fn max_packet_bits(&self, shape: &Shape, frames: u64) -> u64 {
        (frames + 1) * u64::from(self.position_bits) + frames * u64::from(shape.sample.width())
    }
}
