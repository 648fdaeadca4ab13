//! The decimals that a channel's printing can produce, numbered in rising order.

use crate::mocap::decimal::{Decimal, MAX_DECADE, MAX_DIGITS, MIN_EXPONENT, times_ten_to};

/// The values of at most `digits` significant digits that are multiples of `10^finest`.
///
/// Zero is point 0 and negative zero is point -1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Grid {
    pub digits: i32,
    pub finest: i32,
}

impl Grid {
    /// What `%g` prints.
    pub const USUAL: Self = Self { digits: 6, finest: MIN_EXPONENT };
    const COARSEST: Self = Self { digits: 1, finest: 0 };

    pub fn is_legal(self) -> bool {
        (1..=MAX_DIGITS).contains(&self.digits) && (MIN_EXPONENT..=0).contains(&self.finest)
    }

    fn including(self, value: Decimal) -> Self {
        Self { digits: self.digits.max(value.length()), finest: self.finest.min(value.exponent) }
    }

    /// The power of ten between neighbours, among the values just below `10^decade`.
    fn unit(self, decade: i32) -> i32 {
        self.finest.max(decade - self.digits)
    }

    fn points_per_decade(self) -> i128 {
        9 * i128::from(10_u64.pow(self.digits as u32 - 1))
    }

    fn count(self, unit: i32, units: u64) -> i128 {
        i128::from(unit - self.finest) * self.points_per_decade() + i128::from(units)
    }

    /// The points are `-end..end`.
    pub fn end(self) -> i128 {
        self.count(MAX_DECADE - self.digits, 10_u64.pow(self.digits as u32))
    }

    /// The point of a value that is on the grid.
    pub fn point(self, value: Decimal) -> i128 {
        let unit = if value.digits == 0 { self.finest } else { self.unit(value.decade()) };
        let scale = if value.digits == 0 { 0 } else { 10_u64.pow((value.exponent - unit) as u32) };
        let size = self.count(unit, value.digits * scale);
        if value.negative { !size } else { size }
    }

    pub fn value(self, point: i128) -> Decimal {
        let size = if point < 0 { !point } else { point };
        let per_decade = self.points_per_decade();
        let decades = (size - per_decade / 9).max(0) / per_decade;
        Decimal::new(point < 0, (size - decades * per_decade) as u64, self.finest + decades as i32)
    }

    fn unit_at(self, size: f64) -> i32 {
        // 1233 / 4096 is just under log10(2), so the estimate is the decade or one below it.
        let binary = ((size.to_bits() >> 52) as i32 - 1023).max(-256);
        let estimate = ((binary * 1233) >> 12) + 1;
        self.unit(estimate + i32::from(size >= times_ten_to(1.0, estimate)))
    }

    /// The distance between the points around `value`.
    pub fn spacing(self, value: f64) -> f64 {
        times_ten_to(1.0, self.unit_at(value.abs().min(LARGEST)))
    }

    /// The first point above `value`, as nearly as rounding allows.
    pub fn point_above(self, value: f64) -> i128 {
        let size = value.abs().min(LARGEST);
        let unit = self.unit_at(size);
        let below = self.count(unit, times_ten_to(size, -unit) as u64).min(self.end() - 1);
        if value < 0.0 { !below } else { below + 1 }
    }
}

/// `10^MAX_DECADE`.
pub(super) const LARGEST: f64 = 1e40;

/// How the encoder picks a channel's grid: finer at once when it must, coarser when that would pay.
pub(super) struct GridChooser {
    /// The values since the last review.
    recent: Vec<Decimal>,
}

impl GridChooser {
    const REVIEW_EVERY: usize = 12;
    /// Digits that a change must have saved since the last review.
    const WORTHWHILE: i32 = 6;

    pub fn new() -> Self {
        Self { recent: Vec::new() }
    }

    pub fn choose(&mut self, mut grid: Grid, value: Decimal) -> Grid {
        if value.digits != 0 {
            self.recent.push(value);
        }
        if self.recent.len() == Self::REVIEW_EVERY {
            let tight =
                self.recent.iter().fold(Grid::COARSEST, |grid, &value| grid.including(value));
            let saving = |value: Decimal| tight.unit(value.decade()) - grid.unit(value.decade());
            if self.recent.drain(..).map(saving).sum::<i32>() >= Self::WORTHWHILE {
                grid = tight;
            }
        }
        grid.including(value)
    }
}
