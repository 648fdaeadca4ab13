//! What can go wrong with a specification, with samples and with bytes.

use crate::SampleType;
use std::io;

/// A specification that cannot be built. The message names the setting and what it may be.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct SpecError(pub(crate) String);

/// Returns a [`SpecError`] with this message.
macro_rules! refuse {
    ($($message:tt)*) => {
        return Err($crate::SpecError(format!($($message)*)))
    };
}
pub(crate) use refuse;

/// Samples that a specification cannot take.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum EncodeError {
    /// A value lies outside the sample range.
    #[error("{value} does not fit a {sample} sample")]
    #[non_exhaustive]
    OutOfRange {
        /// The value.
        value: i64,
        /// What it had to fit.
        sample: SampleType,
    },
    /// A packet was ended before every channel had its sample.
    #[error("the last frame has {samples} of its {channels} samples")]
    #[non_exhaustive]
    PartialFrame {
        /// Samples in the unfinished frame.
        samples: usize,
        /// Samples in a whole frame.
        channels: usize,
    },
}

/// Why some bytes are not a stream that an encoder could have written.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Damage {
    /// The bytes run out inside a packet.
    #[error("the stream ends in the middle of a packet")]
    Truncated,
    /// A field holds what the format forbids. The text names the field.
    #[error("{0}")]
    Illegal(String),
}

impl Damage {
    #[cold]
    pub(crate) fn illegal(what: impl Into<String>) -> Self {
        Self::Illegal(what.into())
    }
}

/// Why decoding stopped.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum DecodeError {
    /// The stream is damaged, or was made with another specification.
    #[error("packet {packet} is damaged near byte {byte}: {damage}")]
    #[non_exhaustive]
    Damaged {
        /// How many packets came before it.
        packet: u64,
        /// Where in the stream the damage showed, which may be after where it is.
        byte: u64,
        /// What is wrong.
        damage: Damage,
    },
    /// A container's own header or trailer is wrong. The text names the field.
    #[error("{0}")]
    Container(String),
    /// The bytes could not be read.
    #[error(transparent)]
    Io(#[from] io::Error),
}
