//! The software side of ricemill.

mod bits;
mod codecs;
mod error;
mod sample;

pub use error::{Damage, DecodeError};
pub use sample::SampleType;
