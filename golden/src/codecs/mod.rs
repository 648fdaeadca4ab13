//! The codecs, a folder each, and what each must provide.

use crate::Damage;
use crate::bits::{BitReader, BitWriter};

/// A codec's value model: samples to bits. The caller checks ranges and cuts packets.
pub(crate) trait PacketEncoder: Send {
    /// Codes more samples of the open packet. How they are split among calls changes nothing.
    fn push(&mut self, samples: &[i64], out: &mut BitWriter);

    /// Ends the packet, which holds at least one frame, and gets ready for the next.
    /// The caller pads to a byte.
    fn end_packet(&mut self, out: &mut BitWriter);
}

/// The inverse of a [`PacketEncoder`].
pub(crate) trait PacketDecoder {
    /// Forgets the last packet, whether or not it was read to its end.
    fn start_packet(&mut self);

    /// Appends whole frames to `out`: some thousands of samples at most, so that memory stays
    /// bounded. The caller passes over the padding after a packet.
    fn pull(&mut self, bits: &mut BitReader, out: &mut Vec<i64>) -> Result<Pulled, Damage>;
}

/// Where a [`PacketDecoder`] stopped.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Pulled {
    MidPacket,
    EndOfPacket,
}
