//! Numbers exactly as their text gives them.

/// `±digits × 10^exponent`, with no zero at the end of `digits`. Zero has exponent 0.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Decimal {
    pub negative: bool,
    pub digits: u64,
    pub exponent: i32,
}

pub(super) const MAX_DIGITS: i32 = 19;
/// No digit stands for less than 10 to this power.
pub(super) const MIN_EXPONENT: i32 = -64;
/// Every value is below 10 to this power.
pub(super) const MAX_DECADE: i32 = 40;

const POWERS_OF_TEN: [f64; 128] = {
    let mut powers = [1.0; 128];
    let mut at = 1;
    while at < powers.len() {
        powers[at] = powers[at - 1] * 10.0;
        at += 1;
    }
    powers
};

/// `value × 10^exponent`, rounded alike on every machine, which `powi` is not.
pub(super) fn times_ten_to(value: f64, exponent: i32) -> f64 {
    let power = POWERS_OF_TEN[exponent.unsigned_abs() as usize];
    if exponent < 0 { value / power } else { value * power }
}

impl Decimal {
    pub fn new(negative: bool, mut digits: u64, mut exponent: i32) -> Self {
        while digits != 0 && digits.is_multiple_of(10) {
            (digits, exponent) = (digits / 10, exponent + 1);
        }
        Self { negative, digits, exponent: if digits == 0 { 0 } else { exponent } }
    }

    /// The value of a well-formed number, if it is finite and within the limits above.
    pub fn parse(text: &str) -> Option<Self> {
        let unsigned = text.trim_start_matches(['+', '-']);
        let (mantissa, exponent) = unsigned.split_once(['e', 'E']).unwrap_or((unsigned, "0"));
        let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
        let fraction = fraction.trim_end_matches('0');
        let digits = whole.chars().chain(fraction.chars()).try_fold(0_u64, |high, digit| {
            high.checked_mul(10)?.checked_add(digit.to_digit(10)?.into())
        })?;
        let exponent = i32::from(exponent.parse::<i16>().ok()?) - fraction.len() as i32;
        let value = Self::new(text.starts_with('-'), digits, exponent);
        let fits = value.length() <= MAX_DIGITS && value.decade() <= MAX_DECADE;
        (fits && value.exponent >= MIN_EXPONENT).then_some(value)
    }

    /// The number of significant digits.
    pub fn length(self) -> i32 {
        self.digits.checked_ilog10().map_or(0, |log| log as i32 + 1)
    }

    /// The least power of ten above the value.
    pub fn decade(self) -> i32 {
        self.length() + self.exponent
    }

    pub fn negated(self) -> Self {
        Self { negative: !self.negative, ..self }
    }

    pub fn to_f64(self) -> f64 {
        let size = times_ten_to(self.digits as f64, self.exponent);
        if self.negative { -size } else { size }
    }
}
