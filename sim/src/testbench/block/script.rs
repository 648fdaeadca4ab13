//! The script of a block's testbench, and the words that DATA must give, from the golden model.
//!
//! The host keeps up while words are compared, so that they do not depend on the clocks.

use super::step::{Kind, Step};
use crate::SimError;
use crate::block::TIMESTAMP_STEP;
use crate::block::offset::{CHANNELS, CONTROL, DATA, DROPPED, ID, LEVEL, PACKET, WATERMARK};
use crate::testbench::signature::signed;
use ricemill_golden::Spec;
use ricemill_golden::block::{Encoder, Header, MAX_FRAMES};
use ricemill_golden::format::crc_seed;

/// The frames that show each setting other than those of reset.
const FEW_FRAMES: usize = 7;
/// A packet of more samples is not filled.
const MAX_PACKET_SAMPLES: usize = 32_000;
/// About the depth of the longest pipeline.
const MAX_GAP_CLOCKS: u32 = 29;
/// Clocks of `aclk` in which a count crosses to the bus, at any period that the testbench has.
const CROSSING_CLOCKS: u32 = 40;

/// What a part of the script needs of the simulation.
enum Needs {
    LongRuns,
    Counters,
}

/// The counters that no simulation has time to fill, in the order of the testbench's cases.
enum Counter {
    FrameNumber,
    Dropped,
    Sequence,
    FramesInPacket,
}

pub(super) struct Script<'a> {
    spec: &'a Spec,
    steps: Vec<Step>,
    words: Vec<u32>,
    /// The words that a `Finish` has signed.
    signed_words: usize,
    encoder: Encoder,
    /// The header of the open packet, or of the next.
    header: Header,
    packet_frames: usize,
    open: Vec<i64>,
}

impl<'a> Script<'a> {
    /// The steps, and the words of the part that always runs.
    pub fn write(
        spec: &'a Spec,
        runs: &[Vec<i64>],
        corners: &[Vec<i64>],
    ) -> Result<(Vec<Step>, Vec<u32>), SimError> {
        let (steps, words, open, signed_words, packet_frames) = Default::default();
        let (encoder, header) = (Encoder::new(spec), Header::first(spec));
        let mut script =
            Self { spec, steps, words, signed_words, encoder, header, packet_frames, open };
        script.every_setting(runs)?;
        let words = script.words.clone();
        script.only_if(Needs::LongRuns, |script| script.long_runs(corners))?;
        script.only_if(Needs::Counters, |script| script.counters(&corners.concat()))?;
        Ok((script.steps, words))
    }

    fn step(&mut self, kind: Kind, offset: u8, value: u32) {
        self.steps.push(Step { kind, offset, value });
    }

    fn frame(&mut self, samples: &[i64]) -> Result<(), SimError> {
        if self.open.is_empty() {
            self.header.timestamp = (self.steps.len() as u32).wrapping_mul(TIMESTAMP_STEP);
        }
        for (at, value) in samples.iter().enumerate() {
            self.step(Kind::Sample, (at == 0).into(), self.spec.sample().to_bits(*value) as u32);
        }
        self.open.extend(samples);
        match self.open.len() == self.packet_frames * samples.len() {
            true => self.end_packet(),
            false => Ok(()),
        }
    }

    /// The host reads all words after each frame.
    fn frames(&mut self, samples: &[i64]) -> Result<(), SimError> {
        for frame in samples.chunks(self.spec.channels()) {
            self.frame(frame)?;
            self.step(Kind::Serve, 0, 1);
        }
        Ok(())
    }

    /// The host keeps the FIFO nearly full, so that the core stalls with frames in every stage. The
    /// block has room for two frames of one packet, however long the stall.
    fn frames_in_pairs(&mut self, samples: &[i64]) -> Result<(), SimError> {
        let mut frames = samples.chunks(self.spec.channels());
        while let Some(frame) = frames.next() {
            self.frame(frame)?;
            if let Some(second) = (!self.open.is_empty()).then(|| frames.next()).flatten() {
                self.step(Kind::Rest, 0, self.steps.len() as u32 % MAX_GAP_CLOCKS);
                self.frame(second)?;
            }
            self.step(Kind::Serve, 1, 2);
        }
        Ok(())
    }

    fn end_packet(&mut self) -> Result<(), SimError> {
        if !self.open.is_empty() {
            let bytes = self.encoder.record(&self.header, &self.open)?;
            self.words.extend(bytes.as_chunks().0.iter().map(|word| u32::from_le_bytes(*word)));
            self.header.advance(std::mem::take(&mut self.open).len() / self.spec.channels());
        }
        Ok(())
    }

    /// Writes CHANNELS or PACKET, and reads all that is left.
    fn change(&mut self, offset: u8, value: u32) -> Result<(), SimError> {
        self.step(Kind::Write, offset, value);
        self.flush_with(1 | u32::from(self.header.bypass) << 1)
    }

    fn set_packet(&mut self, frames: usize) -> Result<(), SimError> {
        self.change(PACKET, frames as u32)?;
        self.packet_frames = frames.min(self.spec.packet_frames().unwrap_or(MAX_FRAMES));
        Ok(())
    }

    fn runs(&mut self, runs: &[Vec<i64>]) -> Result<(), SimError> {
        runs.iter().try_for_each(|run| self.frames(run).and_then(|()| self.flush_with(1)))
    }

    fn flush_with(&mut self, control: u32) -> Result<(), SimError> {
        self.end_packet()?;
        self.step(Kind::Write, CONTROL, control | 4);
        let fresh = std::mem::replace(&mut self.signed_words, self.words.len());
        self.step(Kind::Finish, 0, self.words[fresh..].iter().copied().fold(1, signed));
        self.header.bypass = control & 2 != 0;
        Ok(())
    }

    /// Starts again from an enable, with the registers as after reset.
    fn enable(&mut self) {
        self.step(Kind::Read, CONTROL, 0);
        self.step(Kind::Read, LEVEL, 0);
        self.step(Kind::Read, DATA, 0);
        self.step(Kind::Write, CONTROL, 1);
        self.header = Header::first(self.spec);
        self.packet_frames = self.spec.packet_frames().unwrap_or(MAX_FRAMES);
    }

    fn every_setting(&mut self, runs: &[Vec<i64>]) -> Result<(), SimError> {
        let (spec, every_channel) = (self.spec, self.header.channels);
        self.step(Kind::Read, ID, crc_seed(spec));
        self.step(Kind::Read, CHANNELS, every_channel);
        self.step(Kind::Read, PACKET, spec.packet_frames().unwrap_or(0) as u32);
        self.step(Kind::RefusedRead, 0xFC, 0);
        self.step(Kind::RefusedRead, CONTROL + 1, 0);
        self.step(Kind::RefusedWrite, ID, 0);
        self.enable();
        self.runs(runs)?;
        let few = Vec::from_iter(runs.iter().flatten().copied().take(FEW_FRAMES * spec.channels()));
        self.set_packet(3)?;
        self.frames(&few)?;
        self.flush_with(3)?;
        self.frames(&few)?;
        for channels in [every_channel >> 1, every_channel & !1] {
            self.change(CHANNELS, channels)?;
            self.header.channels = channels;
            self.frames(&few)?;
        }
        self.flush_with(1)?;
        self.frames(&few)?;
        self.flush_with(3)?;
        self.step(Kind::Read, DROPPED, 0);

        self.step(Kind::Write, PACKET, 1);
        self.step(Kind::Write, WATERMARK, u32::MAX);
        self.step(Kind::Overflow, 0, 0);
        self.step(Kind::Reset, 1, 0);
        self.enable();
        self.frames(&few)?;
        self.flush_with(1)?;
        self.step(Kind::Reset, 0, 0);
        self.header = Header::first(spec);
        self.frames(&few)?;
        self.flush_with(1)
    }

    /// A part that the testbench may leave out. It starts from a reset.
    fn only_if(
        &mut self,
        needs: Needs,
        part: impl FnOnce(&mut Self) -> Result<(), SimError>,
    ) -> Result<(), SimError> {
        let start = self.steps.len();
        self.step(Kind::OnlyIf, needs as u8, 0);
        self.step(Kind::Reset, 1, 0);
        self.enable();
        part(self)?;
        self.steps[start].value = self.steps.len() as u32 - 1;
        Ok(())
    }

    fn long_runs(&mut self, corners: &[Vec<i64>]) -> Result<(), SimError> {
        let (channels, mut runs) = (self.spec.channels(), corners.to_vec());
        let full = self.packet_frames * channels;
        // Frames take the block's two slots in turn, and a full packet must end in each.
        for slot in (0..2).filter(|_| full <= MAX_PACKET_SAMPLES) {
            let (mut frames, mut is_done) = (0, false);
            for run in &runs {
                is_done |= run.len() >= full && frames % 2 == slot;
                frames += run.len() / channels;
            }
            let samples = |count| corners.iter().flatten().copied().cycle().take(count).collect();
            if !is_done {
                runs.extend([(frames + slot) % 2 * channels, full + 2 * channels].map(samples));
            }
        }
        for run in &runs {
            self.frames_in_pairs(run)?;
            self.end_packet()?;
            self.step(Kind::Write, CONTROL, 5);
            self.step(Kind::Serve, 1, 1);
        }
        self.flush_with(1)
    }

    /// Makes each bit of each long counter carry, and then gives the counters mixed bits.
    fn counters(&mut self, samples: &[i64]) -> Result<(), SimError> {
        let carries = (0..32).rev().map(|zeros| u32::MAX >> zeros);
        let values = Vec::from_iter(carries.chain((1..17).map(|n| TIMESTAMP_STEP.wrapping_mul(n))));
        let frame = &samples[..self.spec.channels()];
        if self.spec.packet_frames().is_none() {
            for length in values.iter().map(|value| usize::from(*value as u16) + 1) {
                self.set_packet(length.max(3))?;
                self.frames(frame)?;
                self.step(Kind::Set, Counter::FramesInPacket as u8, length.max(3) as u32 - 2);
                self.packet_frames = 3;
                self.frames(&frame.repeat(4))?;
            }
        }
        self.set_packet(1)?;
        // The first packet clears the sequence number.
        self.runs(&[frame.to_vec()])?;
        for &value in &values {
            (self.header.frame, self.header.sequence) = (value, value as u16);
            self.step(Kind::Set, Counter::FrameNumber as u8, value);
            self.step(Kind::Set, Counter::Sequence as u8, value);
            self.runs(&[frame.repeat(2)])?;
        }
        self.step(Kind::Overflow, 0, 0);
        for value in values {
            self.step(Kind::Set, Counter::Dropped as u8, value);
            self.step(Kind::Sample, 1, 0);
            self.step(Kind::Rest, 0, CROSSING_CLOCKS);
            self.step(Kind::Read, DROPPED, value.wrapping_add(1));
        }
        Ok(())
    }
}
