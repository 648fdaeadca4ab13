//! Codes a point of a grid, given a prediction and the size of error to expect.

use super::grid::Grid;
use crate::mocap::coder::{Bit, CERTAIN, Coder};

/// Where the bands of error end, in units of the expected error. Beyond, each is twice the last.
const EDGES: [f64; 12] = [0.3, 0.6, 0.9, 1.25, 1.6, 2.0, 2.5, 3.2, 4.0, 5.5, 8.0, 12.0];
/// The last band takes all that is left.
const BANDS: usize = 64;
/// After this many halvings by value, the points left are taken as equally likely.
const MAX_HALVINGS: usize = 10;

/// The learnt shape of the errors' distribution.
pub(super) struct Residuals {
    ends_in_band: [Bit; BANDS],
}

impl Residuals {
    pub fn new() -> Self {
        Self { ends_in_band: [Bit::default(); BANDS] }
    }

    pub fn code(
        &mut self,
        coder: &mut impl Coder,
        grid: Grid,
        prediction: f64,
        scale: f64,
        point: i128,
    ) -> i128 {
        let (centre, end) = (grid.point_above(prediction), grid.end());
        let is_above = centre < end && (centre == -end || coder.code(CERTAIN / 2, point >= centre));
        let (mut low, mut high) = if is_above { (centre, end) } else { (-end, centre) };
        let (mut near, mut far, mut reach) = (prediction, prediction, 0.0);
        for band in 0..BANDS {
            reach = EDGES.get(band).copied().unwrap_or(reach * 2.0);
            (near, far) = (
                far,
                if is_above { prediction + reach * scale } else { prediction - reach * scale },
            );
            let edge = grid.point_above(far).clamp(low, high);
            let (inside, beyond) =
                if is_above { ((low, edge), (edge, high)) } else { ((edge, high), (low, edge)) };
            let ends = beyond.0 == beyond.1
                || inside.0 < inside.1
                    && coder
                        .flag(&mut self.ends_in_band[band], (inside.0..inside.1).contains(&point));
            (low, high) = if ends { inside } else { beyond };
            if ends {
                break;
            }
        }
        // Points crowd together towards zero, so where the spacing changes, halve by value.
        let (mut bottom, mut top) = (near.min(far), near.max(far));
        for _ in 0..MAX_HALVINGS {
            let middle = (bottom + top) / 2.0;
            if (bottom < 0.0) == (top < 0.0) && grid.spacing(bottom) == grid.spacing(top) {
                break;
            }
            let split = grid.point_above(middle).clamp(low, high);
            if split == high || split > low && coder.code(CERTAIN / 2, point < split) {
                (high, top) = (split, middle);
            } else {
                (low, bottom) = (split, middle);
            }
        }
        coder.uniform(low, high, point)
    }
}
