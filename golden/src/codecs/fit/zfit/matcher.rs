//! zfit's second stage: greedy LZSS with the longest match, and the nearest among equals.
//!
//! A core tries every distance in turn. The hash chains here find the same match sooner.

use super::ZfitParams;
use super::token::Token;

const BUCKET_BITS: u32 = 12;

#[derive(Clone, Debug)]
pub(crate) struct Matcher {
    params: ZfitParams,
    /// The window and the lookahead, by position modulo the length.
    ring: Vec<u8>,
    /// For each bucket, the latest position whose two bytes fall in it.
    latest: Vec<u64>,
    /// For each position, the one before it in its bucket.
    earlier: Vec<u64>,
    /// Positions before this one are in the chains.
    chained: u64,
    /// The first position that no token covers yet.
    cursor: u64,
    end: u64,
}

impl Matcher {
    pub fn new(params: ZfitParams) -> Self {
        let size = 2 << params.window_bits();
        // Starting here puts position 0, which empty buckets hold, outside the window.
        let start = size as u64;
        Self {
            params,
            ring: vec![0; size],
            latest: vec![0; 1 << BUCKET_BITS],
            earlier: vec![0; size],
            chained: start,
            cursor: start,
            end: start,
        }
    }

    /// Takes a byte, and gives a token if that fills the lookahead.
    #[inline]
    pub fn push(&mut self, byte: u8) -> Option<Token> {
        let at = self.index(self.end);
        self.ring[at] = byte;
        self.end += 1;
        if self.waiting() == self.params.longest_match() { self.next_token() } else { None }
    }

    /// A token for the front of the lookahead. At the end of a file, call it until it gives none.
    pub fn next_token(&mut self) -> Option<Token> {
        let token = match self.waiting() {
            0 => return None,
            1 => None,
            _ => self.search(),
        };
        let token = token.unwrap_or(Token::Literal(self.byte(self.cursor)));
        self.cursor += u64::from(token.length());
        Some(token)
    }

    fn search(&mut self) -> Option<Token> {
        while self.chained < self.cursor {
            let (bucket, at) = (self.bucket(self.chained), self.index(self.chained));
            self.earlier[at] = std::mem::replace(&mut self.latest[bucket], self.chained);
            self.chained += 1;
        }
        let (mut best, mut to_beat) = (None, self.params.shortest_match() - 1);
        let mut candidate = self.latest[self.bucket(self.cursor)];
        let oldest = self.cursor - u64::from(self.params.farthest_match());
        while candidate >= oldest && to_beat < self.waiting() {
            let agrees = |&offset: &u32| {
                let offset = u64::from(offset);
                self.byte(candidate + offset) == self.byte(self.cursor + offset)
            };
            if agrees(&to_beat) {
                let length = (0..self.waiting()).take_while(agrees).count() as u32;
                if length > to_beat {
                    let distance = (self.cursor - candidate) as u32;
                    (best, to_beat) = (Some(Token::Match { distance, length }), length);
                }
            }
            candidate = self.earlier[self.index(candidate)];
        }
        best
    }

    fn waiting(&self) -> u32 {
        (self.end - self.cursor) as u32
    }

    fn index(&self, position: u64) -> usize {
        position as usize & (self.ring.len() - 1)
    }

    fn byte(&self, position: u64) -> u8 {
        self.ring[self.index(position)]
    }

    fn bucket(&self, position: u64) -> usize {
        usize::from(self.byte(position)) << (BUCKET_BITS - 8) ^ usize::from(self.byte(position + 1))
    }
}
