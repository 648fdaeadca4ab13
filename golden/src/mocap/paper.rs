//! The alpha parallelogram predictor of Wang et al., and its float32 coder.

use super::AppParams;
use super::coder::{Bit, Coder};

const MANTISSA_BITS: u32 = 23;
/// Exponents at most this far apart are coded as a difference.
const NEAR_EXPONENT: u32 = 3;
/// Mantissas less far apart than this are coded as a difference.
const NEAR_MANTISSA: u32 = 1 << 12;

#[derive(Clone, Default)]
struct Flags {
    same_sign: Bit,
    near_exponent: Bit,
    exponent_step: [Bit; 8],
    near_mantissa: Bit,
}

pub(super) struct PaperModel {
    table: &'static [f32],
    cluster: u64,
    frames: u64,
    /// Each parent comes before its children.
    parents: Vec<Option<usize>>,
    previous: Vec<f32>,
    alphas: Vec<f32>,
    alpha_tree: Vec<Bit>,
    flags: Vec<Flags>,
    /// One tree for each exponent.
    mantissa_steps: Vec<[Bit; 32]>,
}

impl PaperModel {
    pub fn new(params: &AppParams, parents: Vec<Option<usize>>) -> Self {
        Self {
            table: params.alphas(),
            cluster: params.cluster.into(),
            frames: 0,
            previous: vec![0.0; parents.len()],
            alphas: vec![0.0; parents.len()],
            alpha_tree: vec![Bit::default(); params.alphas().len()],
            flags: vec![Flags::default(); parents.len()],
            mantissa_steps: vec![Default::default(); 256],
            parents,
        }
    }

    /// Codes a frame. `ahead(channel)` gives the encoder that channel from this frame on.
    pub fn code<I: Iterator<Item = f32>>(
        &mut self,
        coder: &mut impl Coder,
        ahead: impl Fn(usize) -> I,
    ) -> &[f32] {
        if self.frames.is_multiple_of(self.cluster) {
            for (channel, parent) in self.parents.iter().enumerate() {
                let Some(parent) = *parent else { continue };
                let pairs = ahead(parent).zip(ahead(channel)).take(self.cluster as usize);
                let before =
                    (self.frames > 0).then(|| (self.previous[parent], self.previous[channel]));
                let index =
                    nearest(self.table, least_squares_alpha(before.into_iter().chain(pairs)));
                self.alphas[channel] = self.table[coder.symbol(&mut self.alpha_tree, index)];
            }
        }
        let before = self.previous.clone();
        for channel in 0..before.len() {
            let step =
                self.parents[channel].map_or(0.0, |parent| self.previous[parent] - before[parent]);
            let change = self.alphas[channel] * step;
            let sum = if change == 0.0 { before[channel] } else { before[channel] + change };
            // The bits of a NaN differ between machines.
            let prediction = if sum.is_nan() { 0 } else { sum.to_bits() };
            let value = ahead(channel).next().map_or(0, f32::to_bits);
            self.previous[channel] = f32::from_bits(self.float(coder, channel, prediction, value));
        }
        self.frames += 1;
        &self.previous
    }

    fn float(
        &mut self,
        coder: &mut impl Coder,
        channel: usize,
        prediction: u32,
        value: u32,
    ) -> u32 {
        let split =
            |bits: u32| (bits >> 31, bits >> MANTISSA_BITS & 0xff, bits % (1 << MANTISSA_BITS));
        let (expected_sign, expected_exponent, expected_mantissa) = split(prediction);
        let (sign, exponent, mantissa) = split(value);
        let flags = &mut self.flags[channel];

        let same_sign = coder.flag(&mut flags.same_sign, sign == expected_sign);
        let is_near = exponent.abs_diff(expected_exponent) <= NEAR_EXPONENT;
        let exponent = if same_sign && coder.flag(&mut flags.near_exponent, is_near) {
            let lowest = expected_exponent.wrapping_sub(NEAR_EXPONENT);
            let step =
                coder.symbol(&mut flags.exponent_step, exponent.wrapping_sub(lowest) as usize);
            lowest.wrapping_add(step as u32) & 0xff
        } else {
            coder.raw(8, exponent)
        };

        let distance = mantissa.abs_diff(expected_mantissa);
        let mantissa = if same_sign
            && exponent == expected_exponent
            && coder.flag(&mut flags.near_mantissa, distance < NEAR_MANTISSA)
        {
            let distance = coder.magnitude(&mut self.mantissa_steps[exponent as usize], distance);
            let is_below = distance > 0 && coder.raw(1, (mantissa < expected_mantissa).into()) == 1;
            let step = if is_below { distance.wrapping_neg() } else { distance };
            expected_mantissa.wrapping_add(step) % (1 << MANTISSA_BITS)
        } else {
            coder.raw(MANTISSA_BITS, mantissa)
        };
        (expected_sign ^ u32::from(!same_sign)) << 31 | exponent << MANTISSA_BITS | mantissa
    }
}

/// The α that best explains a child's steps by its parent's, from (parent, child) in each frame.
fn least_squares_alpha(frames: impl Iterator<Item = (f32, f32)>) -> f64 {
    let mut frames = frames.map(|(parent, child)| (f64::from(parent), f64::from(child)));
    let mut before = frames.next().unwrap_or_default();
    let (mut cross, mut square) = (0.0, 0.0);
    for now in frames {
        cross += (now.0 - before.0) * (now.1 - before.1);
        square += (now.0 - before.0) * (now.0 - before.0);
        before = now;
    }
    Some(cross / square).filter(|alpha| alpha.is_finite()).unwrap_or(0.0)
}

fn nearest(rising_table: &[f32], alpha: f64) -> usize {
    rising_table.windows(2).filter(|pair| alpha > f64::from(pair[0] + pair[1]) / 2.0).count()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn alpha_is_the_table_entry_nearest_the_ratio_of_steps() {
        let alpha = least_squares_alpha([(1.0, 5.0), (3.0, 4.0), (7.0, 2.0)].into_iter());
        assert_eq!(alpha, -0.5);
        assert_eq!(least_squares_alpha([(1.0, 5.0), (1.0, 4.0)].into_iter()), 0.0);
        let k3 = AppParams::new(Some("paper"), None, None).unwrap().alphas();
        let chosen = [-1e30, -0.5, 0.1, 0.2, 1.6, 1e30].map(|alpha| k3[nearest(k3, alpha)]);
        assert_eq!(chosen, [-1.0, -0.5, 0.0, 0.25, 2.0, 2.0]);
    }
}
