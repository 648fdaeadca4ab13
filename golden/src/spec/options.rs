//! Settings as a user writes them, before any check: flags, a config file or a preset.

use super::presets::PRESETS;
use super::words::choose;
use crate::codecs::{self, rice};
use crate::error::{SpecError, refuse};
use serde::{Deserialize, Serialize};
use std::convert::Infallible;
use std::str::FromStr;

/// Declares each setting once: its field, its config key and its flag share a name and a text.
macro_rules! settings {
    ($($(#[doc = $doc:literal])+ $field:ident: $kind:ty => ($($flag:tt)*),)*) => {
        /// Unchecked settings. [`Spec::from_options`](crate::Spec::from_options) checks them.
        #[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
        #[cfg_attr(feature = "clap", derive(clap::Args))]
        #[serde(rename_all = "kebab-case", deny_unknown_fields)]
        #[non_exhaustive]
        pub struct Options {$(
            $(#[doc = $doc])+
            #[cfg_attr(feature = "clap", arg(long, $($flag)*))]
            pub $field: Option<$kind>,
        )*}

        const FIELDS: &[&str] = &[$(stringify!($field)),*];
    };
}

settings! {
    /// rice, edc, de, grc, ssd, ccsds121, zfit, fit-rice or app
    codec: String => (value_name = "NAME"),
    /// Bits in a sample, 2 to 32 (from 1 for ccsds121)
    width: u32 => (value_name = "BITS"),
    /// Samples are two's complement
    signed: bool => (num_args = 0, default_missing_value = "true", conflicts_with = "unsigned"),
    /// Samples are never negative
    unsigned: bool => (num_args = 0, default_missing_value = "true"),
    /// Channels interleaved on the one input port, 1 to 256
    channels: u32 => (value_name = "N"),
    /// Samples of one channel on each clock: 1, 2, 4 or 8
    lanes: u32 => (value_name = "N"),
    /// Most frames in a packet; with 0, only tlast ends one
    packet: u32 => (value_name = "FRAMES"),
    /// none, or crc: a sync mark, a sequence number and a CRC on each packet
    framing: String => (value_name = "KIND"),
    /// Bits in the output port: 8, 16, 32, 64, 128 or 256
    out_width: u32 => (value_name = "BITS"),
    /// sync or async, both active low
    reset: String => (value_name = "KIND"),
    /// The top module, and the prefix of all others
    name: String => (value_name = "IDENTIFIER"),
    /// Beats in a FIFO before the core, which then has an overflow output; 0 for none
    input_fifo: u32 => (value_name = "DEPTH"),
    /// rice: none, delta, spline, linear, poly2 to poly5, poly, ar, mvar, switch, lms or app
    predictor: String => (value_name = "NAME"),
    /// rice: the degree of the poly predictor
    degree: u32 => (value_name = "N"),
    /// rice: the past samples that a polynomial is fitted to
    taps: u32 => (value_name = "N"),
    /// rice: weights times 65536, oldest first; one list, or one a channel with ; between
    weights: Numbers => (value_name = "LIST", allow_hyphen_values = true),
    /// rice: a constant added to the weighted sum, times 65536; one, or one a channel
    offset: Numbers => (value_name = "LIST", allow_hyphen_values = true),
    /// rice: frames sent raw at the start of each packet
    warm_up: u32 => (value_name = "FRAMES"),
    /// rice: the switch predictor follows each candidate's error over about 2^N samples
    switch_rate: u32 => (value_name = "N"),
    /// rice: for the app predictor, each channel's parent: an earlier channel from 1, or 0
    parents: Numbers => (value_name = "LIST"),
    /// rice: add sign-sign LMS over this many past steps of the interleaved stream
    lms_taps: u32 => (value_name = "N"),
    /// rice: LMS weights move in steps of 2^-N
    lms_rate: u32 => (value_name = "N"),
    /// rice, grc: adaptive, one number, or a list with one a channel
    k: Numbers => (value_name = "K", allow_hyphen_values = true),
    /// rice: how k adapts: mean, sharp or step
    k_rule: String => (value_name = "RULE"),
    /// rice: adaptive k follows the mean error over about 2^N samples
    k_rate: u32 => (value_name = "N"),
    /// rice: adaptive k at the start of a packet
    k_start: u32 => (value_name = "K"),
    /// rice: learn up to this many low bits that are always zero, and leave them out
    dead_bits: u32 => (value_name = "BITS"),
    /// rice: a one-bit code for a sample that stays clipped
    rails: bool => (num_args = 0..=1, require_equals = true, default_missing_value = "true"),
    /// rice: spend no codes on values outside the sample range
    fold: bool => (num_args = 0..=1, require_equals = true, default_missing_value = "true"),
    /// rice: give the shorter code to the side that the prediction's fraction leans to
    lean: bool => (num_args = 0..=1, require_equals = true, default_missing_value = "true"),
    /// rice: trade clocks for gates: no pipeline, and one output bit a clock. The bytes are the same
    serial: bool => (num_args = 0..=1, require_equals = true, default_missing_value = "true"),
    /// rice, grc: the unary run that escapes to a raw value, and so bounds every code
    escape: u32 => (value_name = "ZEROS"),
    /// edc, de: bits in a short delta
    delta_bits: u32 => (value_name = "BITS"),
    /// ssd: the offset widths of the four segments
    segment_bits: Numbers => (value_name = "LIST"),
    /// ccsds121: samples in a block: 8, 16, 32 or 64
    block: u32 => (value_name = "SAMPLES"),
    /// ccsds121: blocks from one reference sample to the next
    rsi: u32 => (value_name = "BLOCKS"),
    /// ccsds121: use the restricted set of code options, for widths up to 4
    restricted: bool => (num_args = 0, default_missing_value = "true"),
    /// zfit: w, the log2 of the LZSS window
    window_bits: u32 => (value_name = "W"),
    /// zfit: l, the log2 of the longest match
    lookahead_bits: u32 => (value_name = "L"),
    /// zfit: b, the log2 of the pool of message histories
    history_bits: u32 => (value_name = "B"),
    /// app codec: best, paper or baseline
    app_mode: String => (value_name = "MODE"),
    /// app codec: k2, k3, k3-uniform or k4
    alpha_table: String => (value_name = "TABLE"),
    /// app codec and predictor: frames that share one alpha
    cluster: u32 => (value_name = "FRAMES"),
}

/// A setting that may be a word, a number or a list. As a flag it is text: `1,2` or `1,2;3,4`.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(untagged, expecting = "expected a whole number, a list of them, or text")]
#[non_exhaustive]
pub enum Numbers {
    /// One number.
    One(i64),
    /// A list of numbers.
    List(Vec<i64>),
    /// A list of lists.
    Rows(Vec<Vec<i64>>),
    /// A word, or numbers still to be parsed.
    Text(String),
}

impl FromStr for Numbers {
    type Err = Infallible;

    fn from_str(text: &str) -> Result<Self, Infallible> {
        Ok(Self::Text(text.to_owned()))
    }
}

impl Numbers {
    pub(crate) fn rows(&self, key: &str) -> Result<Vec<Vec<i64>>, SpecError> {
        let number = |word: &str| match word.trim().parse() {
            Ok(number) => Ok(number),
            Err(_) => refuse!("--{key}: {word:?} is not a whole number"),
        };
        match self {
            Self::One(number) => Ok(vec![vec![*number]]),
            Self::List(row) => Ok(vec![row.clone()]),
            Self::Rows(rows) => Ok(rows.clone()),
            Self::Text(text) => {
                text.split(';').map(|row| row.split(',').map(number).collect()).collect()
            }
        }
    }

    pub(crate) fn list(&self, key: &str) -> Result<Vec<i64>, SpecError> {
        match <[_; 1]>::try_from(self.rows(key)?) {
            Ok([row]) => Ok(row),
            Err(_) => refuse!("--{key} takes one list of numbers"),
        }
    }

    /// One number for each channel, from a list of that length or from a single number.
    pub(crate) fn per_channel(&self, key: &str, channels: usize) -> Result<Vec<i64>, SpecError> {
        spread(self.list(key)?, key, channels)
    }

    /// The shortest form of one number a channel.
    pub(crate) fn from_channels(values: impl IntoIterator<Item = i64>) -> Self {
        let values: Vec<i64> = values.into_iter().collect();
        if values.iter().all(|value| *value == values[0]) {
            Self::One(values[0])
        } else {
            Self::List(values)
        }
    }
}

/// One item for each channel, from that many or from one.
pub(crate) fn spread<T: Clone>(
    items: Vec<T>,
    key: &str,
    channels: usize,
) -> Result<Vec<T>, SpecError> {
    match items.len() {
        1 => Ok(vec![items[0].clone(); channels]),
        count if count == channels => Ok(items),
        count => refuse!("--{key} has {count} entries, but --channels is {channels}"),
    }
}

impl Options {
    /// The names that [`Options::preset`] takes.
    pub fn preset_names() -> impl Iterator<Item = &'static str> {
        PRESETS.iter().map(|(name, _)| *name)
    }

    /// The settings of a preset.
    pub fn preset(name: &str) -> Result<Self, SpecError> {
        Self::from_toml(choose("preset", name, PRESETS)?)
    }

    /// Reads a config. Its keys are the flags' names; `preset = "NAME"` starts from a preset.
    pub fn from_toml(text: &str) -> Result<Self, SpecError> {
        let text = text.trim_start_matches('\u{feff}');
        Self::from_table(text.parse().map_err(|error| {
            SpecError(format!("{error}(words need quotes, as in preset = \"imu\")"))
        })?)
    }

    pub(crate) fn from_table(mut table: toml::Table) -> Result<Self, SpecError> {
        let names = FIELDS.iter().chain(&["preset"]).map(|field| (field.replace('_', "-"), ()));
        let names: Vec<_> = names.collect();
        for key in table.keys() {
            let only_settings =
                |error| SpecError(format!("{error} A config holds the specification alone."));
            choose("config key", key, &names).map_err(only_settings)?;
        }
        let base = match table.remove("preset") {
            None => Self::default(),
            Some(toml::Value::String(name)) => Self::preset(&name)?,
            Some(other) => refuse!("preset must be a name in quotes, not {other}"),
        };
        match table.try_into::<Self>() {
            Ok(options) => Ok(options.over(&base)),
            Err(error) => refuse!("{}", error.to_string().trim().replace('\n', " ")),
        }
    }

    /// These settings, with those of `base` wherever they are silent. A change of codec, of
    /// predictor or to a fixed k drops the settings of `base` that then have no use.
    pub fn over(&self, base: &Self) -> Self {
        let mut merged = base.table();
        if let Some(codec) = self.codec.as_deref() {
            merged.retain(|key, _| codecs::takes_key(codec, key));
        }
        if self.predictor.is_some() && self.predictor != base.predictor {
            merged.retain(|key, _| !rice::PREDICTOR_KEYS.contains(&key));
        }
        if self.k.is_some() && self.k != Some(Numbers::Text("adaptive".to_owned())) {
            merged.retain(|key, _| !key.starts_with("k-"));
        }
        if self.signed.is_some() || self.unsigned.is_some() {
            merged.retain(|key, _| key != "signed" && key != "unsigned");
        }
        merged.extend(self.table());
        merged.try_into().expect("both tables came from valid options")
    }

    /// The settings as a config file, one a line.
    pub fn to_toml(&self) -> String {
        toml::to_string(self).expect("options hold only plain values")
    }

    pub(crate) fn table(&self) -> toml::Table {
        toml::Table::try_from(self).expect("options hold only plain values")
    }
}
