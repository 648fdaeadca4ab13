//! The three numbers in a zfit header.

use std::ops::RangeInclusive;

const MAGIC: u8 = b'Z';
const WINDOW_BITS: RangeInclusive<u32> = 4..=15;
const MIN_LOOKAHEAD_BITS: u32 = 2;
const MAX_HISTORY_BITS: u32 = 20;

/// zfit's w, l and b. The default is the original program's 9, 4 and 9.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ZfitParams {
    window_bits: u32,
    lookahead_bits: u32,
    history_bits: u32,
}

impl Default for ZfitParams {
    fn default() -> Self {
        Self { window_bits: 9, lookahead_bits: 4, history_bits: 9 }
    }
}

impl ZfitParams {
    /// Checks that w is 4 to 15, l is 2 to w, and b is 0 to 20.
    ///
    /// # Errors
    /// A sentence that names the number out of range.
    pub fn new(window_bits: u32, lookahead_bits: u32, history_bits: u32) -> Result<Self, String> {
        let numbers = [
            ("window bits (w)", window_bits),
            ("lookahead bits (l)", lookahead_bits),
            ("history bits (b)", history_bits),
        ];
        for ((name, value), range) in numbers.into_iter().zip(Self::ranges(window_bits)) {
            if !range.contains(&value) {
                let (least, most) = range.into_inner();
                return Err(format!("zfit's {name} must be {least} to {most}, not {value}"));
            }
        }
        Ok(Self { window_bits, lookahead_bits, history_bits })
    }

    /// What w, l and b may be.
    pub(crate) fn ranges(window_bits: u32) -> [RangeInclusive<u32>; 3] {
        [WINDOW_BITS, MIN_LOOKAHEAD_BITS..=window_bits, 0..=MAX_HISTORY_BITS]
    }

    /// w: a match starts at most 2^w bytes back.
    pub fn window_bits(self) -> u32 {
        self.window_bits
    }

    /// l: a match is at most 2^l bytes long.
    pub fn lookahead_bits(self) -> u32 {
        self.lookahead_bits
    }

    /// b: the previous messages share 2^b bytes.
    pub fn history_bits(self) -> u32 {
        self.history_bits
    }

    pub(super) fn to_header(self) -> u32 {
        u32::from(MAGIC) << 16
            | self.window_bits << 12
            | self.lookahead_bits << 8
            | self.history_bits
    }

    pub(super) fn from_header(header: u32) -> Result<Self, String> {
        if header >> 16 != MAGIC.into() {
            return Err("a zfit stream must start with `Z`".into());
        }
        Self::new(header >> 12 & 15, header >> 8 & 15, header & 255)
    }
}
