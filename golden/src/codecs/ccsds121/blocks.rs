//! From samples to blocks of mapped prediction errors, and the best option for each block.

use super::params::{Ccsds121Params, MAX_BLOCK, REMAINDER_OF_SEGMENT};
use crate::SampleType;

/// How a block is coded.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum CodeOption {
    ZeroBlock,
    SecondExtension,
    /// With k = 0 this is the fundamental sequence.
    Split(u32),
    Uncompressed,
}

/// A whole block.
pub(super) struct Block<'a> {
    /// The sample that stands in for the first error, which is then zero.
    pub reference: Option<u64>,
    pub errors: &'a [u64],
    pub ends_segment: bool,
}

impl Block<'_> {
    /// The errors that are sent one by one.
    pub fn coded(&self) -> &[u64] {
        &self.errors[usize::from(self.reference.is_some())..]
    }

    /// The numbers that the second extension sends, one for each pair of errors.
    pub fn pair_codes(&self) -> impl Iterator<Item = u64> {
        self.errors.chunks(2).map(|pair| triangle(pair[0] + pair[1]) + pair[1])
    }

    /// The shortest. Ties go to no compression, then to the second extension, then to the least k.
    pub fn best_option(&self, params: &Ccsds121Params) -> CodeOption {
        let (count, sum) = (self.coded().len() as u64, self.errors.iter().sum::<u64>());
        if sum == 0 {
            return CodeOption::ZeroBlock;
        }
        let uncompressed = (count * u64::from(params.sample.width()), CodeOption::Uncompressed);
        // No pair's code is less than its sum, and the codes of large errors would overflow.
        let extension = (sum < uncompressed.0).then(|| {
            (1 + self.pair_codes().map(|code| code + 1).sum::<u64>(), CodeOption::SecondExtension)
        });
        let split = params.max_k().map(|max_k| self.best_split(sum / count, max_k));
        let rivals = [extension, split].into_iter().flatten();
        rivals.fold(uncompressed, |best, rival| if rival.0 < best.0 { rival } else { best }).1
    }

    /// The length is convex in k, and least at no k above the mean's width: walk down from there.
    fn best_split(&self, mean: u64, max_k: u32) -> (u64, CodeOption) {
        let length =
            |k: u32| self.coded().iter().map(|error| (error >> k) + u64::from(k) + 1).sum::<u64>();
        let mut k = (u64::BITS - mean.leading_zeros()).min(max_k);
        let mut least = length(k);
        while let Some(lower) = k.checked_sub(1).map(length).filter(|lower| *lower <= least) {
            (k, least) = (k - 1, lower);
        }
        (least, CodeOption::Split(k))
    }
}

pub(super) fn triangle(side: u64) -> u64 {
    side * (side + 1) / 2
}

/// The zeros in the unary code for a run of zero blocks.
pub(super) fn run_code(blocks: u32, ends_segment: bool) -> u32 {
    match blocks {
        ..=REMAINDER_OF_SEGMENT => blocks - 1,
        _ if ends_segment => REMAINDER_OF_SEGMENT,
        _ => blocks,
    }
}

/// Errors of 0, -1, 1, -2, ... become 0, 1, 2, 3, ..., with no number spent outside the range.
fn map_error(sample: SampleType, prediction: i64, value: i64) -> u64 {
    let room = (prediction - sample.min()).min(sample.max() - prediction);
    let (size, negative) = ((value - prediction).abs(), i64::from(value < prediction));
    (if size <= room { 2 * size - negative } else { room + size }) as u64
}

/// The inverse of `map_error`. Each `error` that fits the width gives a sample in range.
pub(super) fn unmap_error(sample: SampleType, prediction: i64, error: u64) -> i64 {
    let (below, above, error) =
        (prediction - sample.min(), sample.max() - prediction, error as i64);
    if error <= 2 * below.min(above) {
        prediction + ((error >> 1) ^ -(error & 1))
    } else if below < above {
        sample.min() + error
    } else {
        sample.max() - error
    }
}

/// The standard's preprocessor.
pub(super) struct Preprocessor {
    params: Ccsds121Params,
    errors: [u64; MAX_BLOCK],
    filled: usize,
    /// The open block's place in its reference interval.
    index: u32,
    reference: u64,
    previous: i64,
}

impl Preprocessor {
    pub fn new(params: Ccsds121Params) -> Self {
        Self { params, errors: [0; MAX_BLOCK], filled: 0, index: 0, reference: 0, previous: 0 }
    }

    /// Returns the block that `value` completes, if it does.
    #[inline]
    pub fn push(&mut self, value: i64) -> Option<Block<'_>> {
        let Ccsds121Params { sample, block, rsi, .. } = self.params;
        if self.index == 0 && self.filled == 0 {
            (self.reference, self.previous) = (sample.to_bits(value), value);
        }
        self.errors[self.filled] = map_error(sample, self.previous, value);
        (self.previous, self.filled) = (value, self.filled + 1);
        (self.filled == block as usize).then(|| self.take_block((self.index + 1) % rsi))
    }

    /// Ends the packet. Returns a block that was begun, padded with repeats of the last sample.
    pub fn finish(&mut self) -> Option<Block<'_>> {
        if self.filled == 0 {
            self.index = 0;
            return None;
        }
        self.errors[self.filled..].fill(0);
        Some(self.take_block(0))
    }

    fn take_block(&mut self, next_index: u32) -> Block<'_> {
        let index = std::mem::replace(&mut self.index, next_index);
        self.filled = 0;
        Block {
            reference: (index == 0).then_some(self.reference),
            errors: &self.errors[..self.params.block as usize],
            ends_segment: self.params.blocks_left_in_segment(index) == 1,
        }
    }
}
