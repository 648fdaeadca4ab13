//! Least squares that forgets old samples.

/// Keeps sums away from the denormal range, where processors are slow.
const TINY: f64 = 1e-200;

pub(super) struct Regression {
    /// The lower triangle of the features' weighted products, row by row.
    products: Vec<f64>,
    /// The weighted products of each feature and the target.
    targets: Vec<f64>,
    retention: f64,
    /// How many samples were ever learnt.
    samples: f64,
}

fn dot(left: &[f64], right: &[f64]) -> f64 {
    left.iter().zip(right).fold(0.0, |sum, (left, right)| sum + left * right)
}

impl Regression {
    pub fn new(features: usize, retention: f64) -> Self {
        let products = vec![0.0; features * (features + 1) / 2];
        Self { products, targets: vec![0.0; features], retention, samples: 0.0 }
    }

    pub fn learn(&mut self, features: &[f64], target: f64, weight: f64) {
        let mut start = 0;
        for (row, feature) in features.iter().enumerate() {
            let weighted = weight * feature;
            for (sum, other) in self.products[start..=start + row].iter_mut().zip(features) {
                *sum = *sum * self.retention + (weighted * other + TINY);
            }
            self.targets[row] = self.targets[row] * self.retention + (weighted * target + TINY);
            start += row + 1;
        }
        self.samples += 1.0;
    }

    /// With the products factored as L Lᵀ, the prediction is (L⁻¹ features) · (L⁻¹ targets).
    pub fn predict(&self, features: &[f64], scratch: &mut Vec<f64>) -> f64 {
        let count = features.len();
        // A heavier diagonal keeps the fit sane while samples are few or features are alike.
        let ridge = 1.0 + 1e-7 + 0.1 / (1.0 + self.samples * self.samples);
        scratch.resize(self.products.len() + 2 * count, 0.0);
        let (factor, solved) = scratch.split_at_mut(self.products.len());
        let (inputs, targets) = solved.split_at_mut(count);
        let mut start = 0;
        for row in 0..count {
            // The diagonal of `factor` holds reciprocals.
            let (above, line) = factor.split_at_mut(start);
            let mut other = 0;
            for column in 0..row {
                let rest = self.products[start + column] - dot(&line[..column], &above[other..]);
                line[column] = rest * above[other + column];
                other += column + 1;
            }
            let pivot = self.products[start + row] * ridge - dot(&line[..row], line);
            line[row] = if pivot > 1e-150 { 1.0 / pivot.sqrt() } else { 0.0 };
            inputs[row] = (features[row] - dot(&line[..row], inputs)) * line[row];
            targets[row] = (self.targets[row] - dot(&line[..row], targets)) * line[row];
            start += row + 1;
        }
        dot(inputs, targets)
    }
}
