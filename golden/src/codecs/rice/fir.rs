//! Predictions that are a weighted sum of past samples.

use crate::error::{SpecError, refuse};

/// Weights and offsets are in units of 2^-16.
pub const FRACTION_BITS: u32 = 16;

pub(crate) const ONE: i64 = 1 << FRACTION_BITS;

/// These bounds keep every sum of 32-bit samples inside 62 bits.
const MAX_TOTAL_WEIGHT: u64 = 1 << 28;
const MAX_OFFSET: u64 = 1 << 48;

/// One past sample and its weight.
#[derive(Clone, Debug, PartialEq)]
pub struct Tap {
    /// How many samples back in the interleaved stream it lies.
    pub distance: usize,
    /// Its weight in each channel's prediction.
    pub weights: Vec<i64>,
}

/// A weighted sum of past samples, plus an offset.
#[derive(Clone, Debug, PartialEq)]
pub struct Fir {
    /// Newest first.
    pub taps: Vec<Tap>,
    /// One for each channel.
    pub offsets: Vec<i64>,
}

impl Fir {
    /// `rows` has each channel's weights, oldest first, for samples `stride` apart.
    pub(super) fn new(
        rows: &[Vec<i64>],
        stride: usize,
        offsets: Vec<i64>,
    ) -> Result<Self, SpecError> {
        let total =
            |row: &Vec<i64>| row.iter().fold(0, |sum, w| w.unsigned_abs().saturating_add(sum));
        if rows.iter().any(|row| total(row) > MAX_TOTAL_WEIGHT) {
            refuse!("--weights: the magnitudes of one list add up to more than {MAX_TOTAL_WEIGHT}");
        }
        if let Some(offset) = offsets.iter().find(|offset| offset.unsigned_abs() > MAX_OFFSET) {
            refuse!("--offset {offset} is further from zero than {MAX_OFFSET}");
        }
        let tap = |age: usize| Tap {
            distance: (age + 1) * stride,
            weights: rows.iter().map(|row| *row.iter().rev().nth(age).unwrap_or(&0)).collect(),
        };
        Ok(Self {
            taps: (0..rows.iter().map(Vec::len).max().unwrap_or(0)).map(tap).collect(),
            offsets,
        })
    }

    /// The distance of the oldest tap.
    pub fn reach(&self) -> usize {
        self.taps.last().map_or(0, |tap| tap.distance)
    }
}

/// The weights, oldest first, that fit a least-squares polynomial to `taps` samples and extend it
/// one step. The fit is a sum of projections onto the polynomials orthogonal over those samples.
pub(super) fn polynomial_weights(degree: u32, taps: u32) -> Vec<i64> {
    let count = f64::from(taps);
    // Each basis has its values at the taps, then at the predicted sample.
    let places: Vec<f64> = (0..=taps).map(|at| f64::from(at) - (count - 1.0) / 2.0).collect();
    let (mut older, mut basis) = (vec![0.0; places.len()], vec![1.0; places.len()]);
    let mut weights = vec![0.0; taps as usize];
    for order in (0..=degree).map(f64::from) {
        let (at_taps, ahead) = (&basis[..taps as usize], basis[taps as usize]);
        let norm: f64 = at_taps.iter().map(|value| value * value).sum();
        weights.iter_mut().zip(at_taps).for_each(|(weight, value)| *weight += value * ahead / norm);
        let square = order * order;
        let coupling = square * (count * count - square) / (4.0 * (4.0 * square - 1.0));
        let next =
            (0..places.len()).map(|at| places[at] * basis[at] - coupling * older[at]).collect();
        older = std::mem::replace(&mut basis, next);
    }
    // The nudge makes an exact half round away from zero, whatever the arithmetic's last bit.
    let round = |scaled: f64| (scaled + 1e-7f64.copysign(scaled)).round() as i64;
    weights.iter().map(|weight| round(weight * ONE as f64)).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn weights_equal_the_published_ones() {
        assert_eq!(polynomial_weights(0, 1), [65536]);
        assert_eq!(polynomial_weights(1, 2), [-65536, 131072]);
        assert_eq!(
            polynomial_weights(1, 8),
            [-16384, -9362, -2341, 4681, 11703, 18725, 25746, 32768]
        );
        assert_eq!(
            polynomial_weights(2, 13),
            [
                15124, 5041, -2750, -8249, -11457, -12374, -10999, -7333, -1375, 6874, 17415,
                30247, 45371
            ]
        );
        for (degree, ends) in [
            (3, [-13797, -2300, 5140, 14609, 32193, 55188]),
            (4, [17246, -5749, -14541, -5072, 28744, 86232]),
            (5, [-20696, 19546, 21913, -41526, 3449, 124173]),
        ] {
            let weights = polynomial_weights(degree, 19);
            assert_eq!([&weights[..3], &weights[16..]].concat(), ends);
        }
    }

    #[test]
    fn an_exact_fit_gives_the_binomial_coefficients() {
        let binomials = [1, -9, 36, -84, 126, -126, 84, -36, 9];
        assert_eq!(polynomial_weights(8, 9), binomials.map(|weight| weight * ONE));
    }
}
