//! Codecs for FIT activity files: a sample is a byte, and a packet is a whole file.
//!
//! `docs/fit.md` defines both formats.

mod kinds;
mod parser;
mod rice;
#[cfg(test)]
mod tests;
mod timing;
mod zfit;

pub use kinds::FitRice;
pub(crate) use kinds::{FIT_RICE, ZFIT};
pub use parser::{Dialect, MIN_HEADER_BYTES, SLOTS, looks_like_fit};
pub use rice::{CONTEXTS, DEFINITION_CONTEXT, ESCAPE_BITS, ESCAPE_ZEROS, GAP_BITS, QUIET_STREAK};
pub use zfit::{ZfitParams, looks_like_zfit};
pub use zfit::{delta::MAX_BLOCK_BYTES, token::LITERAL_BITS};

use crate::bits::BitWriter;

/// The most bytes that a decoder hands over at once.
const PULL_BYTES: usize = 4096;

/// What a core gives its bit packer in one clock.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Code {
    /// The bits, with the last one lowest.
    pub value: u32,
    /// How many there are.
    pub bits: u32,
}

impl Code {
    const EMPTY: Self = Self { value: 0, bits: 0 };

    fn write(self, out: &mut BitWriter) {
        out.put(self.value.into(), self.bits);
    }
}
