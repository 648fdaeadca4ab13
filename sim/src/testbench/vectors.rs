//! What goes into a core and what must come out, from its timing model, and as `$readmemh` text.

use super::model::Model;
use crate::SimError;
use ricemill_golden::timing::Transfer;
use ricemill_golden::{Encoder, Spec};
use ricemill_hdl::Core;
use ricemill_hdl::bundle::NOTICE;

const FIRST_SAMPLES: usize = 100;

pub(super) fn beats_of(spec: &Spec, run: &[i64]) -> impl Iterator<Item = Transfer> {
    let count = run.len().div_ceil(spec.lanes());
    let beat = move |(at, samples)| Transfer::of_samples(spec.sample(), samples, at == count);
    (1..).zip(run.chunks(spec.lanes())).map(beat)
}

/// The beats that a decoder gets for `runs`.
pub(super) fn packets_of(spec: &Spec, runs: &[Vec<i64>]) -> Result<Vec<Transfer>, SimError> {
    match runs {
        [] => Ok(Vec::new()),
        _ => Ok(Vectors::for_encoder(spec, runs)?.0.expected),
    }
}

pub(super) struct Vectors {
    pub input: Vec<Transfer>,
    pub expected: Vec<Transfer>,
    /// Clocks from reset until the last beat has left, with no stalls.
    pub cycles: u64,
    /// The beats in and out of the first few packets, which the slower runs play.
    pub first_beats: (usize, usize),
}

impl Vectors {
    /// Also gives the number of the first packets, and of all.
    fn for_encoder(spec: &Spec, runs: &[Vec<i64>]) -> Result<(Self, [u64; 2]), SimError> {
        let (mut encoder, mut beats) = (Encoder::new(spec), Vec::new());
        let (samples, mut first) = (runs.iter().map(Vec::len).sum::<usize>(), None);
        for run in runs {
            encoder.push(run)?;
            encoder.end_packet()?;
            beats.extend(beats_of(spec, run));
            if beats.len() * spec.lanes() >= samples.min(FIRST_SAMPLES.max(samples / 16)) {
                first.get_or_insert((beats.len(), encoder.packets()));
            }
        }
        if beats.is_empty() {
            return Err(SimError::Stream("a testbench needs at least one frame".to_owned()));
        }
        let first = first.unwrap_or_default();
        let encoding = Self::record(Model::encoder(spec), beats, encoder.packets(), first);
        Ok((encoding, [first.1, encoder.packets()]))
    }

    pub fn for_encoder_and_decoder(spec: &Spec, runs: &[Vec<i64>]) -> Result<Vec<Self>, SimError> {
        let (encoding, [first_packets, packets]) = Self::for_encoder(spec, runs)?;
        let first = (encoding.first_beats.1, first_packets);
        let record = |model| Self::record(model, encoding.expected.clone(), packets, first);
        let decoding = Model::decoder(spec).map(record);
        Ok([encoding].into_iter().chain(decoding).collect())
    }

    fn record(
        mut model: Model,
        input: Vec<Transfer>,
        mut packets: u64,
        (first_input, first_packets): (usize, u64),
    ) -> Self {
        let (mut expected, mut sent, mut cycles) = (Vec::new(), 0, 0);
        while packets > 0 {
            let (ready, output) = (model.ready(), model.shown().0.copied());
            model.tick(input.get(sent), false, true);
            sent += usize::from(ready);
            packets -= u64::from(output.is_some_and(|beat| beat.last));
            expected.extend(output);
            cycles += 1;
        }
        let packet_ends = (1..).zip(&expected).filter(|(_, beat)| beat.last);
        let first_output = packet_ends.take(first_packets as usize).last().map_or(0, |(at, _)| at);
        Self { input, expected, cycles, first_beats: (first_input, first_output) }
    }
}

/// The widths of one AXI4-Stream port.
#[derive(Clone, Copy)]
pub(super) struct Layout {
    pub data_bits: u32,
    /// 0 where there is no `tkeep`.
    pub keep_bits: u32,
}

impl Layout {
    pub fn of(core: &Core, prefix: &str) -> Self {
        let width = |signal: &str| {
            let name = format!("{prefix}_{signal}");
            core.ports().find(|port| port.name == name).map_or(0, |port| port.width)
        };
        Self { data_bits: width("tdata"), keep_bits: width("tkeep") }
    }

    pub fn keep_digits(&self) -> u32 {
        self.keep_bits.div_ceil(4)
    }

    /// Where `tlast` lies in a line that is read as one number.
    pub fn last_bit(&self) -> u32 {
        self.data_bits + 4 * self.keep_digits()
    }

    pub fn print(&self, beats: &[Transfer]) -> String {
        let fields = if self.keep_bits > 0 { "tlast_tkeep_tdata" } else { "tlast_tdata" };
        let mut text = format!("// A beat a line, in hex: {fields}.\n// {NOTICE}\n");
        let digit = |value: u32| char::from(b"0123456789abcdef"[value as usize % 16]);
        for beat in beats {
            text.extend([digit(beat.last.into()), '_']);
            text.extend((0..self.keep_digits()).rev().map(|at| digit(beat.keep >> (4 * at))));
            text.extend((self.keep_bits > 0).then_some('_'));
            let bytes = beat.data[..self.data_bits as usize / 8].iter().rev();
            text.extend(bytes.flat_map(|byte| [byte >> 4, *byte]).map(|half| digit(half.into())));
            text.push('\n');
        }
        text
    }
}
