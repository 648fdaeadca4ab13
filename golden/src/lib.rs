//! The software side of ricemill: what a core must do, said without any circuit.
//!
//! - A [`Spec`] is a checked description of a stream and its compressor.
//! - [`Encoder`] and [`Decoder`] are the value model: samples to a core's bytes and back.
//! - [`timing::TimingModel`] says what a core's ports show on every clock.
//! - [`container`] wraps the bytes in a file that describes itself.
//!
//! ```
//! use ricemill_golden::{Spec, decode, encode};
//!
//! let spec = Spec::from_toml("width = 12\npredictor = 'spline'")?;
//! let ramp: Vec<i64> = (0..1000).collect();
//! let bytes = encode(&spec, &[&ramp])?;
//! assert!(bytes.len() < 200);
//! assert_eq!(decode(&spec, &bytes)?, [ramp]);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod bits;
mod codecs;
pub mod container;
mod error;
mod sample;
mod spec;
mod stream;
pub mod timing;

pub use error::{Damage, DecodeError, EncodeError, SpecError};
pub use sample::SampleType;
pub use spec::{Framing, Numbers, Options, Reset, Spec};
pub use stream::{Decoder, Encoder, Loss, Piece, decode, encode};

/// Each codec's checked parameters and format constants, for the other ricemill crates.
/// Not part of the stable interface: read a specification through [`Spec::options`].
#[doc(hidden)]
pub mod format {
    pub use crate::codecs::Codec;
    pub use crate::codecs::rice::params::*;
    pub use crate::stream::framing::{SYNC_MARK, crc_seed};
}

#[cfg(test)]
#[path = "../../testing/corpus.rs"]
mod corpus;
