//! What it takes to write the same kind of file back.

use std::path::Path;

use anyhow::{Result, ensure};
use ricemill_golden::SampleType;
use serde::{Deserialize, Serialize};

use super::integer::{Integer, RawFormat};
use super::{MAX_CHANNELS, MAX_DECIMALS, MAX_NAME_CHARS, OutputOptions, npy, wav};

const DEFAULT_SAMPLE_RATE: u32 = 48_000;

/// The kind of a sample file. Encoded files store this, so its serialised form never changes.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(tag = "kind", rename_all = "lowercase", deny_unknown_fields)]
pub(crate) enum Layout {
    /// Text with one frame a row. `names` is empty where there was no header.
    Table { names: Vec<String>, decimals: u8 },
    /// Text with one packet a row.
    Waveforms { decimals: u8 },
    /// Headerless binary.
    Raw { format: RawFormat },
    /// PCM in words of `bits`. Only the extensible form has a `channel_mask`.
    Wav { rate: u32, bits: u16, channel_mask: Option<u32> },
    /// A NumPy array, with `dtype` as in `<i2`.
    Npy { dtype: String, rank: u8 },
}

impl Layout {
    /// A file of plain bytes.
    pub(crate) fn bytes() -> Self {
        Self::Raw { format: RawFormat::U8 }
    }

    /// What `decode` writes: flags come first, then the stored layout, then the output's name.
    pub(crate) fn for_output(
        stored: Option<Self>,
        options: &OutputOptions,
        output: &Path,
        sample: SampleType,
        channels: usize,
    ) -> Self {
        let named = |ending| output.extension().is_some_and(|e| e.eq_ignore_ascii_case(ending));
        let new_wav = |rate| Self::Wav { rate, bits: wav::bits_for(sample), channel_mask: None };
        let usual = stored.unwrap_or_else(|| {
            if named("wav") {
                new_wav(DEFAULT_SAMPLE_RATE)
            } else if named("npy") {
                Self::Npy { dtype: npy::dtype_for(sample), rank: if channels == 1 { 1 } else { 2 } }
            } else {
                Self::Table { names: Vec::new(), decimals: 0 }
            }
        });
        if let Some(format) = options.format {
            return Self::Raw { format };
        }
        if let Some(rate) = options.sample_rate {
            return match usual {
                Self::Wav { bits, channel_mask, .. } => Self::Wav { rate, bits, channel_mask },
                _ => new_wav(rate),
            };
        }
        let decimals = options.decimals.unwrap_or(usual.decimals());
        match usual {
            _ if options.waveforms => Self::Waveforms { decimals },
            Self::Waveforms { .. } => Self::Waveforms { decimals },
            Self::Table { names, .. } => Self::Table { names, decimals },
            _ if options.decimals.is_some() => Self::Table { names: Vec::new(), decimals },
            binary => binary,
        }
    }

    pub(super) fn decimals(&self) -> u8 {
        match self {
            Self::Table { decimals, .. } | Self::Waveforms { decimals } => *decimals,
            _ => 0,
        }
    }

    /// How a sample is stored; `None` for text.
    pub(super) fn integer(&self) -> Result<Option<Integer>> {
        Ok(match self {
            Self::Table { .. } | Self::Waveforms { .. } => None,
            Self::Raw { format } => Some(format.integer()),
            Self::Wav { bits, .. } => Some(wav::integer(*bits)?),
            Self::Npy { dtype, .. } => Some(npy::integer(dtype)?),
        })
    }

    /// Refuses a layout that no reader here could have made.
    pub(super) fn check(&self, channels: usize) -> Result<()> {
        ensure!((1..=MAX_CHANNELS).contains(&channels), "a file cannot have {channels} channels");
        let decimals = self.decimals();
        ensure!(decimals <= MAX_DECIMALS, "{decimals} decimals are more than {MAX_DECIMALS}");
        match self {
            Self::Table { names, .. } => {
                let count = names.len();
                ensure!(count == 0 || count == channels, "{count} names for {channels} channels");
                ensure!(
                    names.iter().all(|name| name.chars().count() <= MAX_NAME_CHARS),
                    "a column name has more than {MAX_NAME_CHARS} characters"
                );
            }
            Self::Npy { rank, .. } => ensure!(
                *rank == 2 || (*rank == 1 && channels == 1),
                "an array of rank {rank} cannot hold {channels} channels"
            ),
            _ => {}
        }
        Ok(())
    }
}
