//! heatshrink's tokens as bits, and which of them our encoder writes.

use super::ZfitParams;
use crate::Damage;
use crate::bits::BitReader;
use crate::codecs::fit::Code;

/// A one, and a byte.
pub const LITERAL_BITS: u32 = 9;
/// A core has a comparator for each byte of the longest match.
const LONGEST_MATCH: u32 = 256;

impl ZfitParams {
    /// A zero, a distance and a length.
    pub fn match_bits(self) -> u32 {
        1 + self.window_bits() + self.lookahead_bits()
    }

    /// Whether seven bits of padding would read as a match, as at w = 4 and l = 2.
    fn padding_is_ambiguous(self) -> bool {
        self.match_bits() < 8
    }

    /// The shortest match that we write: the first that is smaller than its literals, from 2 up.
    pub fn shortest_match(self) -> u32 {
        (self.match_bits() / LITERAL_BITS + 1).max(2)
    }

    /// The longest match that we write.
    pub fn longest_match(self) -> u32 {
        LONGEST_MATCH.min(1 << self.lookahead_bits())
    }

    /// The greatest distance that we write, which is also the original's.
    pub fn farthest_match(self) -> u32 {
        (1 << self.window_bits()) - 1
    }

    /// What comes before the first token.
    pub fn opening_code(self) -> Code {
        Code { value: self.to_header(), bits: 24 }
    }

    /// What follows the last token: if need be, the start of a literal that never completes.
    pub fn closing_code(self) -> Code {
        if self.padding_is_ambiguous() { Code { value: 1, bits: 1 } } else { Code::EMPTY }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Token {
    Literal(u8),
    Match { distance: u32, length: u32 },
}

impl Token {
    /// How many bytes it stands for.
    pub fn length(self) -> u32 {
        match self {
            Self::Literal(_) => 1,
            Self::Match { length, .. } => length,
        }
    }

    pub fn code(self, params: ZfitParams) -> Code {
        match self {
            Self::Literal(byte) => Code { value: 1 << 8 | u32::from(byte), bits: LITERAL_BITS },
            Self::Match { distance, length } => Code {
                value: (distance - 1) << params.lookahead_bits() | (length - 1),
                bits: params.match_bits(),
            },
        }
    }

    /// Reads the next token, or passes over the padding at the end of the input.
    pub(super) fn read(params: ZfitParams, bits: &mut BitReader) -> Result<Option<Self>, Damage> {
        let ahead = bits.peek();
        let is_literal = ahead >> 63 == 1;
        let Ok(code) = bits.take(if is_literal { LITERAL_BITS } else { params.match_bits() })
        else {
            if params.padding_is_ambiguous() && is_literal {
                bits.skip(1)?;
            }
            let only_padding = bits.align().is_ok() && bits.is_at_end();
            return if only_padding { Ok(None) } else { Err(Damage::Truncated) };
        };
        let (code, length_bits) = (code as u32, params.lookahead_bits());
        Ok(if is_literal {
            Some(Self::Literal(code as u8))
        } else if params.padding_is_ambiguous() && code == 0 && bits.is_at_end() {
            None
        } else {
            let length = (code & ((1 << length_bits) - 1)) + 1;
            Some(Self::Match { distance: (code >> length_bits) + 1, length })
        })
    }
}
