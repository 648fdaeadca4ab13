//! Predicts a channel from its own past and from the channels coded before it in this frame.

use super::grid::LARGEST;
use super::regression::Regression;

const DEPTH: usize = 9;
/// The channels just before, the last of which gives way to a parent that is further back.
const NEIGHBOURS: usize = 7;

/// A channel's latest values, newest first.
#[derive(Clone, Copy, Default)]
pub(super) struct History {
    values: [f64; DEPTH],
    is_started: bool,
}

impl History {
    pub fn push(&mut self, value: f64) {
        if !self.is_started {
            *self = Self { values: [value; DEPTH], is_started: true };
        }
        self.values.copy_within(..DEPTH - 1, 1);
        self.values[0] = value;
    }

    pub fn latest(&self) -> f64 {
        self.values[0]
    }

    pub fn previous(&self) -> f64 {
        self.values[1]
    }

    fn step(&self, age: usize) -> f64 {
        self.values[age] - self.values[age + 1]
    }

    /// The latest step, then the latest changes of step.
    fn features(&self, count: usize) -> impl Iterator<Item = f64> {
        let bends = (0..).map(|age| self.step(age) - self.step(age + 1));
        std::iter::once(self.step(0)).chain(bends).take(count)
    }
}

/// What one regression looks at.
struct Shape {
    own_features: usize,
    neighbours: usize,
    features_each: usize,
    retention: f64,
}

/// Long memories find steady relations; short ones follow those that bend with the pose.
const SHAPES: [Shape; 4] = [
    Shape { own_features: 8, neighbours: 0, features_each: 0, retention: 0.96 },
    Shape { own_features: 4, neighbours: NEIGHBOURS, features_each: 3, retention: 0.995 },
    Shape { own_features: 3, neighbours: 2, features_each: 3, retention: 0.75 },
    Shape { own_features: 2, neighbours: 6, features_each: 2, retention: 0.9 },
];

struct Expert {
    regression: Regression,
    features: Vec<f64>,
}

/// The regressions, then the previous value, zero, and the twin's value scaled.
const GUESSES: usize = SHAPES.len() + 3;

pub(super) struct Predictor {
    /// Earlier channels, the likeliest to help first.
    neighbours: Vec<usize>,
    experts: [Expert; SHAPES.len()],
    /// The straight line through the last two values, which the regressions correct.
    line: f64,
    guesses: [f64; GUESSES],
    errors: [f64; GUESSES],
}

impl Predictor {
    pub fn new(channel: usize, parent: Option<usize>) -> Self {
        let mut neighbours: Vec<_> = (0..channel).rev().take(NEIGHBOURS).collect();
        if let Some(parent) = parent.filter(|&parent| channel - parent > NEIGHBOURS) {
            neighbours[NEIGHBOURS - 1] = parent;
        }
        let experts = SHAPES.map(|shape| {
            let count =
                shape.own_features + shape.neighbours.min(neighbours.len()) * shape.features_each;
            Expert { regression: Regression::new(count, shape.retention), features: Vec::new() }
        });
        Self { neighbours, experts, line: 0.0, guesses: [0.0; GUESSES], errors: [0.0; GUESSES] }
    }

    /// The prediction, and how far the guesses behind it disagree.
    pub fn predict(
        &mut self,
        histories: &[History],
        channel: usize,
        scaled_twin: f64,
        scratch: &mut Vec<f64>,
    ) -> (f64, f64) {
        let own = &histories[channel];
        self.line = own.latest() + own.step(0);
        for ((expert, shape), guess) in self.experts.iter_mut().zip(SHAPES).zip(&mut self.guesses) {
            expert.features.clear();
            expert.features.extend(own.features(shape.own_features));
            for &neighbour in self.neighbours.iter().take(shape.neighbours) {
                expert.features.extend(histories[neighbour].features(shape.features_each));
            }
            *guess = self.line + expert.regression.predict(&expert.features, scratch);
        }
        self.guesses[SHAPES.len()..].copy_from_slice(&[own.latest(), 0.0, scaled_twin]);
        self.guesses =
            self.guesses.map(|guess| if guess.abs() < LARGEST { guess } else { own.latest() });

        let least = self.errors.into_iter().fold(f64::INFINITY, f64::min);
        let weights = self.errors.map(|error| {
            let merit = (least + 1e-70) / (error + 1e-70);
            (merit * merit) * (merit * merit)
        });
        let total: f64 = weights.iter().sum();
        let mean = |of: [f64; GUESSES]| {
            weights.iter().zip(of).map(|(weight, x)| weight * x).sum::<f64>() / total
        };
        let prediction = mean(self.guesses);
        (prediction, mean(self.guesses.map(|guess| (guess - prediction).abs())))
    }

    /// Learns the value just predicted. `scale` is the size of error to judge it by.
    pub fn learn(&mut self, value: f64, scale: f64) {
        for (expert, guess) in self.experts.iter_mut().zip(self.guesses) {
            // Weighing by the error keeps a glitch from ruling the fit.
            let size = scale + 0.5 * (value - guess).abs();
            let weight = 1.0 / (size * size);
            expert.regression.learn(&expert.features, value - self.line, weight);
        }
        for (error, guess) in self.errors.iter_mut().zip(self.guesses) {
            *error += 0.25 * ((value - guess).abs() + 1e-80 - *error);
        }
    }
}
