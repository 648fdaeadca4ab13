//! The input word, and the window of bits that it is handed on to, a chunk a clock.

use crate::timing::Transfer;
use std::collections::VecDeque;

/// The unread bits of one packet.
#[derive(Default)]
pub(super) struct Window {
    /// The next bit is the highest.
    bits: u128,
    pub unread: u32,
    /// The most bits that a reader looks at.
    ahead_bits: u32,
    /// The packet's last bit has come in.
    pub ended: bool,
}

impl Window {
    /// Whether a reader has all the bits that it may look at.
    pub fn is_primed(&self) -> bool {
        self.ended || self.unread >= self.ahead_bits
    }

    /// The zeros before the next one. Past the packet's end, all is zero.
    pub fn zeros(&self) -> u32 {
        self.bits.leading_zeros()
    }

    /// `None` if the packet has fewer bits.
    pub fn take(&mut self, count: u32) -> Option<u64> {
        self.unread = self.unread.checked_sub(count)?;
        let field = self.bits.checked_shr(u128::BITS - count).unwrap_or(0);
        self.bits <<= count;
        Some(field as u64)
    }

    /// Forgets the bits, and that the packet has ended.
    pub fn clear(&mut self) {
        (self.bits, self.unread, self.ended) = (0, 0, false);
    }
}

pub(super) struct Input {
    word_bytes: usize,
    chunk_bits: u32,
    /// No word is taken on the first clock.
    started: bool,
    word: VecDeque<u8>,
    word_is_last: bool,
    pub window: Window,
}

impl Input {
    pub fn new(word_bits: u32, chunk_bits: u32, ahead_bits: u32) -> Self {
        Self {
            word_bytes: word_bits as usize / 8,
            chunk_bits,
            started: false,
            word: VecDeque::new(),
            word_is_last: false,
            window: Window { ahead_bits, ..Window::default() },
        }
    }

    pub fn can_hand_on(&self, dropping: bool) -> bool {
        let has_room = dropping || self.window.unread < self.window.ahead_bits + self.chunk_bits;
        !self.word.is_empty() && !self.window.ended && has_room
    }

    pub fn is_ready(&self, hands_on: bool) -> bool {
        self.started && self.word.len() <= self.bytes_leaving(hands_on)
    }

    pub fn holds_packet_end(&self) -> bool {
        self.window.ended || (self.word_is_last && !self.word.is_empty())
    }

    pub fn tick(&mut self, accepted: Option<&Transfer>, hands_on: bool, dropping: bool) {
        let window_gets = self.word.drain(..self.bytes_leaving(hands_on));
        for byte in window_gets.filter(|_| !dropping) {
            self.window.unread += 8;
            self.window.bits |= u128::from(byte) << (u128::BITS - self.window.unread);
        }
        self.window.ended |= hands_on && self.word_is_last && self.word.is_empty();
        if let Some(word) = accepted {
            // tkeep counts only with tlast, and the first byte always does.
            let kept = if word.last { (word.keep | 1).trailing_ones() } else { u32::MAX };
            self.word.extend(&word.data[..self.word_bytes.min(kept as usize)]);
            self.word_is_last = word.last;
        }
        self.started = true;
    }

    fn bytes_leaving(&self, hands_on: bool) -> usize {
        if hands_on { self.word.len().min(self.chunk_bits as usize / 8) } else { 0 }
    }
}
