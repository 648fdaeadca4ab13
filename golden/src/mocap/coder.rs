//! A binary arithmetic coder.
//!
//! Each model is written once, for both directions: a call takes the value to encode, which the
//! decoder ignores, and returns the value that the stream holds.

use super::Error;
use std::io::{self, BufReader, Bytes, Read, Write};

/// A probability of 1.
pub(super) const CERTAIN: u32 = 1 << 16;

/// The adaptive probability that a bit is set.
#[derive(Clone, Copy)]
pub(super) struct Bit {
    /// In units of 2^-22.
    chance: u32,
    seen: u16,
}

impl Default for Bit {
    fn default() -> Self {
        Self { chance: 1 << 21, seen: 0 }
    }
}

impl Bit {
    const MEMORY: u16 = 1000;

    pub fn chance(self) -> u32 {
        (self.chance >> 6).clamp(1, CERTAIN - 1)
    }

    pub fn seen(self) -> u16 {
        self.seen
    }

    pub fn learn(&mut self, bit: bool) {
        let error = (i32::from(bit) << 22) - self.chance as i32;
        self.chance = self.chance.wrapping_add_signed(2 * error / (2 * i32::from(self.seen) + 3));
        self.seen = Self::MEMORY.min(self.seen + 1);
    }
}

pub(super) trait Coder {
    /// Codes a bit that is set with probability `chance / CERTAIN`, which is neither 0 nor 1.
    fn code(&mut self, chance: u32, bit: bool) -> bool;

    /// Whether a decoder has run out of input, so that a long loop may as well stop.
    fn has_failed(&self) -> bool {
        false
    }

    fn flag(&mut self, model: &mut Bit, bit: bool) -> bool {
        let bit = self.code(model.chance(), bit);
        model.learn(bit);
        bit
    }

    /// Codes a value below `tree.len()`, which is a power of two.
    fn symbol(&mut self, tree: &mut [Bit], value: usize) -> usize {
        let mut node = 1;
        for shift in (0..tree.len().ilog2()).rev() {
            node = 2 * node + usize::from(self.flag(&mut tree[node], value >> shift & 1 == 1));
        }
        node - tree.len()
    }

    /// Codes the low `bits` bits as they are.
    fn raw(&mut self, bits: u32, value: u32) -> u32 {
        (0..bits).rev().fold(0, |high, shift| {
            high << 1 | u32::from(self.code(CERTAIN / 2, value >> shift & 1 == 1))
        })
    }

    /// Codes one of the equally likely values in `low..high`.
    fn uniform(&mut self, mut low: i128, mut high: i128, value: i128) -> i128 {
        while high - low > 1 {
            let count = high - low;
            let middle = low + (count >> 1);
            let chance = match u32::try_from(count) {
                Ok(count @ ..CERTAIN) => count / 2 * CERTAIN / count,
                _ => CERTAIN / 2,
            };
            if self.code(chance, value < middle) { high = middle } else { low = middle }
        }
        low
    }

    /// Codes how many bits a value has, then those after the first.
    fn magnitude(&mut self, lengths: &mut [Bit; 32], value: u32) -> u32 {
        match self.symbol(lengths, (u32::BITS - value.leading_zeros()) as usize) as u32 {
            0 => 0,
            length => 1 << (length - 1) | self.raw(length - 1, value),
        }
    }
}

/// The code values still possible, ends included.
struct Interval {
    low: u64,
    high: u64,
}

impl Interval {
    const WHOLE: Self = Self { low: 0, high: u64::MAX };

    /// The highest code value that means a set bit.
    fn split(&self, chance: u32) -> u64 {
        self.low + ((self.high - self.low) >> 16) * u64::from(chance)
    }

    fn narrow(&mut self, split: u64, bit: bool) {
        if bit { self.high = split } else { self.low = split + 1 }
    }

    /// Shifts out the top byte once both ends agree on it.
    fn settled_byte(&mut self) -> Option<u8> {
        let byte = (self.low >> 56) as u8;
        (byte == (self.high >> 56) as u8).then(|| {
            (self.low, self.high) = (self.low << 8, self.high << 8 | 0xff);
            byte
        })
    }
}

pub(super) struct Encoder {
    interval: Interval,
    bytes: Vec<u8>,
    written: u64,
}

impl Encoder {
    pub fn new() -> Self {
        Self { interval: Interval::WHOLE, bytes: Vec::new(), written: 0 }
    }

    /// Writes the settled bytes, if there are enough to be worth a call.
    pub fn drain(&mut self, out: &mut impl Write) -> io::Result<()> {
        if self.bytes.len() >= 1 << 13 {
            out.write_all(&self.bytes)?;
            self.written += self.bytes.len() as u64;
            self.bytes.clear();
        }
        Ok(())
    }

    /// Writes the rest, and returns the length of all that was written.
    pub fn finish(mut self, out: &mut impl Write) -> io::Result<u64> {
        self.bytes.extend(self.interval.low.to_be_bytes());
        out.write_all(&self.bytes)?;
        out.flush()?;
        Ok(self.written + self.bytes.len() as u64)
    }
}

impl Coder for Encoder {
    fn code(&mut self, chance: u32, bit: bool) -> bool {
        self.interval.narrow(self.interval.split(chance), bit);
        while let Some(byte) = self.interval.settled_byte() {
            self.bytes.push(byte);
        }
        bit
    }
}

pub(super) struct Decoder<R> {
    interval: Interval,
    value: u64,
    input: Bytes<BufReader<R>>,
    read: u64,
    failure: Option<Error>,
}

impl<R: Read> Decoder<R> {
    pub fn new(input: R) -> Self {
        let input = BufReader::new(input).bytes();
        let mut decoder =
            Self { interval: Interval::WHOLE, value: 0, input, read: 0, failure: None };
        (0..8).for_each(|_| decoder.shift_in());
        decoder
    }

    fn shift_in(&mut self) {
        self.value <<= 8;
        self.read += 1;
        if self.failure.is_none() {
            match self.input.next() {
                Some(Ok(byte)) => self.value |= u64::from(byte),
                Some(Err(error)) => self.failure = Some(error.into()),
                None => self.failure = Some(Error::stream("it is cut short")),
            }
        }
    }

    /// Fails if the input ran out, after which the bits decoded mean nothing.
    pub fn check(&mut self) -> Result<(), Error> {
        self.failure.take().map_or(Ok(()), Err)
    }

    /// Checks that the input ends as the encoder ends it, and returns its length.
    pub fn finish(mut self) -> Result<u64, Error> {
        if self.value != self.interval.low {
            return Err(Error::stream("its last bytes are damaged"));
        }
        match self.input.next().transpose()? {
            Some(_) => Err(Error::stream("bytes follow its end")),
            None => Ok(self.read),
        }
    }
}

impl<R: Read> Coder for Decoder<R> {
    fn has_failed(&self) -> bool {
        self.failure.is_some()
    }

    fn code(&mut self, chance: u32, _: bool) -> bool {
        let split = self.interval.split(chance);
        let bit = self.value <= split;
        self.interval.narrow(split, bit);
        while self.interval.settled_byte().is_some() {
            self.shift_in();
        }
        bit
    }
}
