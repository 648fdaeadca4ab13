//! Predicts the size of a prediction's error.

const ONE: f64 = (1_u64 << 52) as f64;

/// A logarithm that is exact at powers of two and straight between them. It needs no library.
pub(super) fn log2(value: f64) -> f64 {
    value.max(1e-90).to_bits() as i64 as f64 / ONE - 1023.0
}

/// The inverse of `log2`.
fn exp2(log: f64) -> f64 {
    f64::from_bits(((log.clamp(-300.0, 300.0) + 1023.0) * ONE) as u64)
}

const CLUES: usize = 9;

/// One channel's recent errors.
#[derive(Default)]
pub(super) struct Errors {
    pub count: u32,
    last: f64,
    fast: f64,
    slow: f64,
    /// The mean logarithm, which a rare large error hardly moves.
    typical: f64,
    /// The mean logarithm of the guesses' disagreement.
    doubt: f64,
}

/// A linear model of the error's logarithm, shared by all channels.
pub(super) struct Spread {
    weights: [f64; CLUES],
    clues: [f64; CLUES],
    /// How far the errors of the channels just coded were above their usual: the last, and two means.
    surprises: [f64; 3],
    doubt: f64,
    floor: f64,
    scale: f64,
}

impl Spread {
    pub fn new() -> Self {
        let weights = [0.3, 0.05, 0.3, 0.1, 0.1, 0.1, 0.2, 0.2, 0.0];
        Self {
            weights,
            clues: [0.0; CLUES],
            surprises: [0.0; 3],
            doubt: 0.0,
            floor: 0.0,
            scale: 0.0,
        }
    }

    /// The mean error to expect, given the guesses' disagreement and the least that is meaningful.
    pub fn predict(&mut self, errors: &Errors, prediction: f64, doubt: f64, floor: f64) -> f64 {
        self.floor = floor;
        if errors.count < 2 {
            self.scale = if errors.count == 0 { 10.0 } else { floor + prediction.abs() / 32.0 };
            return self.scale;
        }
        self.doubt = log2(doubt + floor + errors.fast / 8.0);
        let above = |error: f64| log2(error + floor) - errors.typical;
        let [last, near, far] = self.surprises;
        let doubt = if errors.count > 2 { self.doubt - errors.doubt } else { 0.0 };
        self.clues = [
            1.0,
            above(errors.last + errors.fast / 8.0),
            above(errors.fast),
            above(errors.slow).min(3.0),
            self.doubt - errors.typical,
            last,
            near,
            far,
            doubt,
        ];
        let excess: f64 =
            self.weights.iter().zip(self.clues).map(|(weight, clue)| weight * clue).sum();
        self.scale = exp2(errors.typical + excess).max(floor);
        self.scale
    }

    pub fn learn(&mut self, errors: &mut Errors, error: f64) {
        let log = log2(
            error
                + self.floor
                + if errors.count < 2 { 0.0 } else { self.scale.min(errors.fast) / 8.0 },
        );
        if errors.count >= 2 {
            // The slope of the code length, for errors with heavy tails.
            let ratio = error / self.scale;
            let slope = 5.0 * ratio * ratio / (2.5 + ratio * ratio) - 1.0;
            let energy: f64 = self.clues.iter().map(|clue| clue * clue).sum();
            let rate = 0.05 * slope / (8.0 + energy);
            for (weight, clue) in self.weights.iter_mut().zip(self.clues) {
                *weight = (*weight + rate * clue).clamp(-2.0, 2.0);
            }
            let surprise = (log - errors.typical).clamp(-4.0, 4.0);
            for (mean, rate) in self.surprises.iter_mut().zip([1.0, 0.3, 0.04]) {
                *mean += rate * (surprise - *mean);
            }
            errors.doubt +=
                (1.0 / f64::from(errors.count - 1)).max(0.1) * (self.doubt - errors.doubt);
        }
        // The first error is the value itself, and is forgotten.
        let least_rate = 1.0 / f64::from(errors.count.max(1));
        errors.last = error;
        errors.fast += least_rate.max(0.5) * (error + 1e-80 - errors.fast);
        errors.slow += least_rate.max(0.03) * (error + 1e-80 - errors.slow);
        errors.typical += least_rate.max(0.1) * (log - errors.typical);
        errors.count = errors.count.saturating_add(1);
    }
}
