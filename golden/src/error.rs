//! What can go wrong while decoding.

use std::io;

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
    /// The bytes could not be read.
    #[error(transparent)]
    Io(#[from] io::Error),
}
