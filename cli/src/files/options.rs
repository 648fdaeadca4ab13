//! The flags that say how to read and write sample files.

use clap::{Args, ValueEnum, value_parser};

use super::MAX_DECIMALS;
use super::columns::Columns;
use super::integer::RawFormat;

/// How to read a file of samples.
#[derive(Args, Clone, Debug, Default)]
#[command(next_help_heading = "Input")]
pub(crate) struct InputOptions {
    /// Columns to read, in order: numbers from 1, ranges or names, as in 1-3,gyro_x
    #[arg(long, value_name = "LIST", conflicts_with_all = ["waveforms", "format"])]
    pub(crate) columns: Option<Columns>,
    /// Read text with one packet a row
    #[arg(long, conflicts_with = "format")]
    pub(crate) waveforms: bool,
    /// Read headerless binary
    #[arg(long)]
    pub(crate) format: Option<RawFormat>,
    /// Multiply decimal readings by 10^N, exactly
    #[arg(long, value_name = "N", value_parser = value_parser!(u8).range(..=i64::from(MAX_DECIMALS)))]
    pub(crate) decimals: Option<u8>,
    /// The decimal mark; naming it also allows thousands separators
    #[arg(long, value_name = "MARK")]
    pub(crate) decimal_mark: Option<DecimalMark>,
    /// What parts the cells of a row [default: found from the rows]
    #[arg(long)]
    pub(crate) separator: Option<Separator>,
    /// Take the first row for column names, even if they look like numbers
    #[arg(long)]
    pub(crate) header: bool,
    /// Ignore the first N lines of text
    #[arg(long, value_name = "N")]
    pub(crate) skip_lines: Option<u64>,
}

impl InputOptions {
    /// The first flag given.
    pub(crate) fn any_flag(&self) -> Option<&'static str> {
        let picks = self.columns.as_ref().map(|_| "--columns");
        picks.or(self.format.map(|_| "--format")).or(self.text_flag())
    }

    /// The first flag given that only has a meaning for text.
    pub(super) fn text_flag(&self) -> Option<&'static str> {
        [
            (self.waveforms, "--waveforms"),
            (self.decimals.is_some(), "--decimals"),
            (self.decimal_mark.is_some(), "--decimal-mark"),
            (self.separator.is_some(), "--separator"),
            (self.header, "--header"),
            (self.skip_lines.is_some(), "--skip-lines"),
        ]
        .into_iter()
        .find_map(|(given, flag)| given.then_some(flag))
    }
}

/// How to write decoded samples, where not as they came.
#[derive(Args, Clone, Debug, Default)]
#[command(next_help_heading = "Output")]
pub(crate) struct OutputOptions {
    /// Write headerless binary
    #[arg(long, conflicts_with_all = ["waveforms", "decimals", "sample_rate"])]
    pub(crate) format: Option<RawFormat>,
    /// Write text with one packet a row
    #[arg(long, conflicts_with = "sample_rate")]
    pub(crate) waveforms: bool,
    /// Write text, with each sample divided by 10^N
    #[arg(long, value_name = "N", conflicts_with = "sample_rate")]
    #[arg(value_parser = value_parser!(u8).range(..=i64::from(MAX_DECIMALS)))]
    pub(crate) decimals: Option<u8>,
    /// Write WAV at this many frames a second [default: as recorded, or 48000]
    #[arg(long, value_name = "HZ", value_parser = value_parser!(u32).range(1..))]
    pub(crate) sample_rate: Option<u32>,
}

/// What stands between the whole part of a number and its fraction.
#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub(crate) enum DecimalMark {
    Point,
    Comma,
}

/// What stands between the cells of a row.
#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub(crate) enum Separator {
    Tab,
    Semicolon,
    Comma,
    Pipe,
    Space,
}

impl Separator {
    pub(super) fn byte(self) -> u8 {
        match self {
            Self::Tab => b'\t',
            Self::Semicolon => b';',
            Self::Comma => b',',
            Self::Pipe => b'|',
            Self::Space => b' ',
        }
    }
}
