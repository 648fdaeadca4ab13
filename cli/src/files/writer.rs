//! Writing samples in any layout.

use std::io::{Seek, Write};

use anyhow::{Context, Result, bail, ensure};
use ricemill_golden::SampleType;

use super::integer::{Integer, first_outside};
use super::text::{push_decimal, push_header};
use super::{CHUNK_SAMPLES, Layout, npy, wav};

const FLUSH_BYTES: usize = 1 << 17;

/// Writes one file of samples to a fresh output.
pub(crate) struct SampleWriter<W> {
    layout: Layout,
    /// `None` for text.
    integer: Option<Integer>,
    sample: SampleType,
    channels: usize,
    output: W,
    buffer: Vec<u8>,
    written: u64,
    cells_in_row: usize,
}

impl<W: Write + Seek> SampleWriter<W> {
    /// Checks `layout`, which may have come from a damaged file.
    pub(crate) fn new(
        layout: Layout,
        sample: SampleType,
        channels: usize,
        output: W,
    ) -> Result<Self> {
        let checked = layout.check(channels).and_then(|()| layout.integer());
        let integer = checked.context("the layout of the output is not valid")?;
        let buffer = Vec::new();
        let mut writer =
            Self { layout, integer, sample, channels, output, buffer, written: 0, cells_in_row: 0 };
        writer.buffer = writer.sized_header()?.unwrap_or_default();
        if let Layout::Table { names, .. } = &writer.layout {
            push_header(names, &mut writer.buffer);
        }
        Ok(writer)
    }

    /// Writes the next samples, which need not be whole frames.
    pub(crate) fn write(&mut self, samples: &[i64], ends_packet: bool) -> Result<()> {
        for piece in samples.chunks(CHUNK_SAMPLES) {
            self.check_range(piece)?;
            match self.integer {
                Some(integer) => integer.pack(piece, &mut self.buffer),
                None => self.push_cells(piece),
            }
            self.written += piece.len() as u64;
            if self.buffer.len() >= FLUSH_BYTES {
                // A file too long for its header is refused as soon as it is.
                self.sized_header()?;
                self.output.write_all(&self.buffer)?;
                self.buffer.clear();
            }
        }
        if ends_packet && matches!(self.layout, Layout::Waveforms { .. }) {
            self.end_row();
        }
        Ok(())
    }

    /// Completes the file, and hands back the output to be committed.
    pub(crate) fn finish(mut self) -> Result<W> {
        let (written, channels) = (self.written, self.channels as u64);
        ensure!(written % channels == 0, "{written} samples are not whole frames of {channels}");
        self.end_row();
        if matches!(self.layout, Layout::Wav { .. }) && self.data_bytes() % 2 == 1 {
            self.buffer.push(0);
        }
        self.output.write_all(&self.buffer)?;
        if let Some(header) = self.sized_header()? {
            self.output.rewind()?;
            self.output.write_all(&header)?;
        }
        self.output.flush()?;
        Ok(self.output)
    }

    fn data_bytes(&self) -> u64 {
        self.written * self.integer.map_or(0, |integer| integer.bytes as u64)
    }

    /// The header for the samples so far, in the layouts that state their length.
    fn sized_header(&self) -> Result<Option<Vec<u8>>> {
        Ok(match self.layout {
            Layout::Wav { rate, bits, channel_mask } => {
                Some(wav::header(rate, bits, channel_mask, self.channels, self.data_bytes())?)
            }
            Layout::Npy { ref dtype, rank } => {
                Some(npy::header(dtype, rank, self.written / self.channels as u64, self.channels))
            }
            _ => None,
        })
    }

    fn check_range(&self, samples: &[i64]) -> Result<()> {
        let Some(integer) = self.integer else { return Ok(()) };
        let outside = match integer.sample_type() {
            Some(range) => first_outside(samples, range),
            None => samples.iter().position(|&value| !integer.holds(value)),
        };
        let Some(at) = outside else { return Ok(()) };
        let (index, channels) = (self.written + at as u64, self.channels as u64);
        let sign = if self.sample.is_signed() { 'i' } else { 'u' };
        let format = ["8", "16le", "32le", "32le"][self.sample.bytes() - 1];
        bail!(
            "frame {}, channel {}: {} does not fit the {integer} output; use --format {sign}{format}",
            index / channels + 1,
            index % channels + 1,
            samples[at]
        )
    }

    fn push_cells(&mut self, samples: &[i64]) {
        let decimals = self.layout.decimals();
        let is_table = matches!(self.layout, Layout::Table { .. });
        for &value in samples {
            if self.cells_in_row > 0 {
                self.buffer.push(b',');
            }
            push_decimal(value, decimals, &mut self.buffer);
            self.cells_in_row += 1;
            if is_table && self.cells_in_row == self.channels {
                self.end_row();
            }
        }
    }

    fn end_row(&mut self) {
        if self.cells_in_row > 0 {
            self.buffer.push(b'\n');
            self.cells_in_row = 0;
        }
    }
}
