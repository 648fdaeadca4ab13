//! The clock that a bundle is made for.

use std::fmt;
use std::str::FromStr;

const MIN_MHZ: f64 = 0.001;
const MAX_MHZ: f64 = 5000.0;

/// A clock rate from 1 kHz to 5 GHz. As text it is a number of MHz; the default is 100.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Clock(f64);

/// A rate that is no [`Clock`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("the clock must be a number of MHz from {MIN_MHZ} to {MAX_MHZ}")]
#[non_exhaustive]
pub struct ClockError;

impl Clock {
    /// A clock of so many MHz.
    pub fn from_mhz(mhz: f64) -> Result<Self, ClockError> {
        (MIN_MHZ..=MAX_MHZ).contains(&mhz).then_some(Self(mhz)).ok_or(ClockError)
    }

    /// Its rate.
    pub fn mhz(self) -> f64 {
        self.0
    }

    /// Its period.
    pub fn period_ns(self) -> f64 {
        1000.0 / self.0
    }
}

impl Default for Clock {
    fn default() -> Self {
        Self(100.0)
    }
}

impl FromStr for Clock {
    type Err = ClockError;

    fn from_str(text: &str) -> Result<Self, ClockError> {
        Self::from_mhz(text.parse().or(Err(ClockError))?)
    }
}

impl fmt::Display for Clock {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}
