//! zfit's first stage: what to subtract from each byte.

use super::ZfitParams;
use crate::codecs::fit::parser::{Dialect, Event, Parser, SLOTS};
use std::ops::Range;

/// Only this much of a message is delta-coded.
pub const MAX_BLOCK_BYTES: usize = 256;

impl ZfitParams {
    /// 2^b, or enough for every slot's largest block: a larger pool would behave the same.
    pub fn pool_bytes(self) -> usize {
        (1 << self.history_bits()).min(SLOTS * MAX_BLOCK_BYTES)
    }
}

/// Each slot's previous message, packed into one pool in order of definition.
#[derive(Clone, Debug)]
pub(crate) struct History {
    parser: Parser,
    pool: Vec<u8>,
    used: usize,
    blocks: [Range<usize>; SLOTS],
    /// The part of a block that the current message has still to pass.
    ahead: Range<usize>,
}

impl History {
    pub fn new(params: ZfitParams) -> Self {
        Self {
            parser: Parser::new(Dialect::Zfit),
            pool: vec![0; params.pool_bytes()],
            used: 0,
            blocks: Default::default(),
            ahead: 0..0,
        }
    }

    /// What is subtracted from the next byte.
    #[inline]
    pub fn prediction(&self) -> u8 {
        if self.ahead.is_empty() { 0 } else { self.pool[self.ahead.start] }
    }

    /// Takes the file's next byte. If that completes a definition, says how many bytes of the
    /// pool moved down, which takes a core time.
    #[inline]
    pub fn advance(&mut self, byte: u8) -> Option<usize> {
        if let Some(at) = self.ahead.next() {
            self.pool[at] = byte;
        }
        match self.parser.advance(byte)? {
            Event::DataHeader { slot } => self.ahead = self.blocks[slot].clone(),
            Event::DefinitionHeader => {}
            Event::Defined { slot, length } => {
                let moved = self.free(slot);
                self.allocate(slot, MAX_BLOCK_BYTES.min(length.into()));
                return Some(moved);
            }
        }
        None
    }

    fn free(&mut self, slot: usize) -> usize {
        let freed = std::mem::take(&mut self.blocks[slot]);
        if freed.is_empty() {
            return 0;
        }
        self.pool.copy_within(freed.end..self.used, freed.start);
        for block in self.blocks.iter_mut().filter(|block| block.start >= freed.end) {
            *block = block.start - freed.len()..block.end - freed.len();
        }
        self.used -= freed.len();
        self.used - freed.start
    }

    fn allocate(&mut self, slot: usize, length: usize) {
        let block = self.used..self.used + length;
        // As in the original, a block that does not fit still uses up the rest of the pool.
        self.used = block.end.min(self.pool.len());
        if let Some(bytes) = self.pool.get_mut(block.clone()) {
            bytes.fill(0);
            self.blocks[slot] = block;
        }
    }
}
