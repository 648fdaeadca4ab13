//! Codecs for FIT activity files: a sample is a byte, and a packet is a whole file.
//!
//! `docs/fit.md` defines both formats.

mod parser;
mod rice;
#[cfg(test)]
mod tests;
pub(crate) mod zfit;

pub use parser::looks_like_fit;
pub(crate) use rice::{FitRiceDecoder, FitRiceEncoder};
pub(crate) use zfit::{ZfitDecoder, ZfitEncoder};
pub use zfit::{ZfitParams, looks_like_zfit};

use crate::bits::BitWriter;

/// The most bytes that a decoder hands over at once.
const PULL_BYTES: usize = 4096;

/// What a core gives its bit packer in one clock.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Code {
    pub value: u32,
    pub bits: u32,
}

impl Code {
    const EMPTY: Self = Self { value: 0, bits: 0 };

    fn write(self, out: &mut BitWriter) {
        out.put(self.value.into(), self.bits);
    }
}

mod kinds;
pub(crate) use kinds::{FIT_RICE, ZFIT};
pub use kinds::{FitRice, Zfit};
