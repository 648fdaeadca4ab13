//! The ways in which programs print a number.

use super::decimal::Decimal;

/// A value as a model holds it.
#[derive(Clone, Copy)]
pub(super) enum Value {
    Exact(Decimal),
    Float(f32),
}

/// Like `%g`: an exponent only for the very small and the very large.
const GENERAL: u8 = 0;
/// The same, with `.0` after a whole number.
const POINTED: u8 = 1;
/// Like `%f`.
const FIXED: u8 = 2;
/// Like `%e`.
const SCIENTIFIC: u8 = 3;

/// A way to print. Every combination of fields is legal.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct Style {
    notation: u8,
    /// Places after the point, or for the first two notations significant digits (0: as needed).
    precision: u8,
    /// The least length of an exponent.
    exponent_digits: u8,
    /// Whether a positive exponent goes without its sign.
    bare_exponent: bool,
    capital: bool,
    plus: bool,
}

impl Style {
    pub fn to_bytes(self) -> [u8; 2] {
        let marks =
            u8::from(self.bare_exponent) << 6 | u8::from(self.capital) << 1 | u8::from(self.plus);
        [self.notation << 4 | self.exponent_digits << 2 | marks, self.precision]
    }

    pub fn from_bytes([fields, precision]: [u8; 2]) -> Self {
        let (notation, exponent_digits) = (fields >> 4 & 3, fields >> 2 & 3);
        Self {
            notation,
            precision,
            exponent_digits,
            bare_exponent: fields & 64 != 0,
            capital: fields & 2 != 0,
            plus: fields & 1 != 0,
        }
    }

    /// The styles that may have printed `number`, likeliest first. What it does not show is kept.
    pub fn guesses(mut self, number: &str) -> [Self; 8] {
        let (mantissa, exponent) = number.split_once(['e', 'E']).unwrap_or((number, ""));
        if !exponent.is_empty() {
            self.exponent_digits = exponent.trim_start_matches(['+', '-']).len().min(3) as u8;
            self.capital = number.contains('E');
            if !exponent.starts_with('-') {
                self.bare_exponent = !exponent.starts_with('+');
            }
        }
        if !number.starts_with('-') {
            self.plus = number.starts_with('+');
        }
        let places = mantissa.split_once('.').map_or(0, |(_, fraction)| fraction.len()) as u8;
        let digits = Decimal::parse(number).map_or(0, Decimal::length) as u8;
        [
            (self.notation, self.precision),
            (GENERAL, 0),
            (POINTED, 0),
            (GENERAL, digits),
            (POINTED, digits),
            (FIXED, places),
            (FIXED, 0),
            (SCIENTIFIC, places),
        ]
        .map(|(notation, precision)| Self { notation, precision, ..self })
    }

    /// Prints a value, unless it is not finite.
    pub fn print(self, value: Value) -> Option<String> {
        let value = match value {
            Value::Exact(value) => value,
            Value::Float(value) => self.round(value)?,
        };
        let digits = value.digits.to_string();
        let leading = digits.len() as i32 - 1 + value.exponent;
        let precision = i32::from(self.precision);
        let (has_exponent, places) = match self.notation {
            FIXED => (false, precision),
            SCIENTIFIC => (true, precision),
            _ if !(-4..precision.max(6)).contains(&leading) => (true, 0),
            notation => (false, i32::from(notation == POINTED)),
        };
        let shift = if has_exponent { leading } else { 0 };
        let mut text = String::with_capacity(24);
        if value.negative || self.plus {
            text.push(if value.negative { '-' } else { '+' });
        }
        let (first, last) = (leading - shift, value.exponent - shift);
        for place in (last.min(-places)..=first.max(0)).rev() {
            if place == -1 {
                text.push('.');
            }
            let digit =
                usize::try_from(first - place).ok().and_then(|at| digits.as_bytes().get(at));
            text.push(digit.map_or('0', |&digit| digit.into()));
        }
        if has_exponent {
            text.push(if self.capital { 'E' } else { 'e' });
            if shift < 0 || !self.bare_exponent {
                text.push(if shift < 0 { '-' } else { '+' });
            }
            text += &format!("{:0width$}", shift.abs(), width = self.exponent_digits.into());
        }
        Some(text)
    }

    fn round(self, value: f32) -> Option<Decimal> {
        let rounded = |places: usize| Decimal::parse(&format!("{value:.places$e}"));
        match (self.notation, usize::from(self.precision)) {
            (FIXED, places) => Decimal::parse(&format!("{value:.places$}")),
            (SCIENTIFIC, places) => rounded(places),
            // Not the shortest form that reads back, whose ties a library may break either way.
            (_, 0) => (5..9).map_while(rounded).find(|near| near.to_f64() as f32 == value),
            (_, digits) => rounded(digits - 1),
        }
    }
}
