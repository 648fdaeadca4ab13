//! Finds the earlier channel that a channel copies, mirrors or follows in proportion.

use super::predictor::History;
use super::spread::log2;

/// How many channels back to look.
const REACH: usize = 96;

pub(super) struct Twin {
    /// The recent logarithm of each candidate's error, nearest first.
    scores: Vec<f32>,
    /// How far back the best candidate is, or 0 before there is one.
    pub distance: usize,
}

/// What `own` will be if it changes by the factor that `other` just did.
fn follow(own: &History, other: &History) -> f64 {
    if other.previous() == 0.0 {
        other.latest()
    } else {
        own.latest() / other.previous() * other.latest()
    }
}

impl Twin {
    pub fn new(channel: usize) -> Self {
        Self { scores: vec![0.0; channel.min(REACH)], distance: 0 }
    }

    pub fn predict(&self, histories: &[History], channel: usize) -> f64 {
        follow(&histories[channel], &histories[channel - self.distance])
    }

    /// Learns a value before it enters its channel's history.
    pub fn learn(&mut self, histories: &[History], channel: usize, value: f64) {
        let mut best = f32::INFINITY;
        for (back, (score, other)) in
            self.scores.iter_mut().zip(histories[..channel].iter().rev()).enumerate()
        {
            let copied = (value.abs() - other.latest().abs()).abs();
            let error = (value - follow(&histories[channel], other)).abs().min(copied);
            *score += 0.125 * (log2(error + 1e-7 * value.abs()) as f32 - *score);
            if *score < best {
                (best, self.distance) = (*score, back + 1);
            }
        }
    }
}
