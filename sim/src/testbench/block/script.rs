//! A sensor block's testbench: a script of steps, and the words that DATA must give.
//!
//! The host keeps up while words are compared, so that they do not depend on the clocks.

use crate::SimError;
use crate::block::offset::{CHANNELS, CONTROL, DATA, DROPPED, ID, LEVEL, PACKET, WATERMARK};
use askama::Template;
use ricemill_golden::Spec;
use ricemill_golden::block::{Encoder, Header, MAX_FRAMES};
use ricemill_golden::format::crc_seed;
use ricemill_golden::timing::TimingModel;
use ricemill_hdl::GeneratedFile;
use ricemill_hdl::bundle::{NOTICE, Part};

/// The testbench's `timestamp` is the number of the step, times this.
const TIMESTAMP_STEP: u32 = 0x9E37_79B1;
/// The frames that show each setting other than those of reset.
const FEW_FRAMES: usize = 7;

/// In the order of the testbench's `localparam`s.
#[derive(Clone, Copy)]
enum Step {
    Sample,
    Write,
    Read,
    RefusedRead,
    RefusedWrite,
    Serve,
    Finish,
    Overflow,
    Reset,
}

#[derive(Template)]
#[template(path = "testbench/block_tb.v", escape = "none")]
struct Script<'a> {
    part: &'a Part<'a>,
    spec: &'a Spec,
    steps: Vec<String>,
    bytes: Vec<u8>,
    encoder: Encoder,
    /// The header of the open packet, or of the next.
    header: Header,
    packet_frames: usize,
    open: Vec<i64>,
}

impl Script<'_> {
    fn step(&mut self, step: Step, offset: u8, value: u32) {
        self.steps.push(format!("{:02x}{offset:02x}{value:08x}", step as u8));
    }

    /// Sends a frame's samples. Returns the time stamp of the first.
    fn frame(&mut self, samples: &[i64]) -> u32 {
        let timestamp = (self.steps.len() as u32).wrapping_mul(TIMESTAMP_STEP);
        for (at, value) in samples.iter().enumerate() {
            self.step(Step::Sample, (at == 0).into(), self.spec.sample().to_bits(*value) as u32);
        }
        self.step(Step::Serve, 0, 0);
        timestamp
    }

    fn frames(&mut self, samples: &[i64]) -> Result<(), SimError> {
        for frame in samples.chunks(self.spec.channels()) {
            let timestamp = self.frame(frame);
            if self.open.is_empty() {
                self.header.timestamp = timestamp;
            }
            self.open.extend(frame);
            if self.open.len() == self.packet_frames * frame.len() {
                self.end_packet()?;
            }
        }
        Ok(())
    }

    fn end_packet(&mut self) -> Result<(), SimError> {
        if !self.open.is_empty() {
            self.bytes.extend(self.encoder.record(&self.header, &self.open)?);
            self.header.advance(std::mem::take(&mut self.open).len() / self.spec.channels());
        }
        Ok(())
    }

    /// Writes CHANNELS or PACKET, and reads all that is left.
    fn change(&mut self, offset: u8, value: u32) -> Result<(), SimError> {
        self.step(Step::Write, offset, value);
        self.flush_with(1 | u32::from(self.header.bypass) << 1)
    }

    fn flush_with(&mut self, control: u32) -> Result<(), SimError> {
        self.end_packet()?;
        self.step(Step::Write, CONTROL, control | 4);
        self.step(Step::Finish, 0, self.bytes.len() as u32 / 4);
        self.header.bypass = control & 2 != 0;
        Ok(())
    }

    /// Starts again from an enable, with the registers as after reset.
    fn enable(&mut self) {
        self.step(Step::Read, CONTROL, 0);
        self.step(Step::Read, LEVEL, 0);
        self.step(Step::Read, DATA, 0);
        self.step(Step::Write, CONTROL, 1);
        self.header = Header::first(self.spec);
        self.packet_frames = self.spec.packet_frames().unwrap_or(MAX_FRAMES);
    }

    fn write(&mut self, runs: &[Vec<i64>]) -> Result<(), SimError> {
        let (spec, every_channel) = (self.spec, self.header.channels);
        self.step(Step::Read, ID, crc_seed(spec));
        self.step(Step::Read, CHANNELS, every_channel);
        self.step(Step::Read, PACKET, spec.packet_frames().unwrap_or(0) as u32);
        self.step(Step::RefusedRead, 0xFC, 0);
        self.step(Step::RefusedRead, CONTROL + 1, 0);
        self.step(Step::RefusedWrite, ID, 0);
        self.enable();
        for run in runs {
            self.frames(run)?;
            self.flush_with(1)?;
        }
        let few = Vec::from_iter(runs.iter().flatten().copied().take(FEW_FRAMES * spec.channels()));
        self.change(PACKET, 3)?;
        self.packet_frames = self.packet_frames.min(3);
        self.frames(&few)?;
        self.flush_with(3)?;
        self.frames(&few)?;
        self.change(CHANNELS, every_channel & !1)?;
        self.header.channels &= !1;
        self.frames(&few)?;
        self.flush_with(1)?;
        self.frames(&few)?;
        self.flush_with(3)?;
        self.step(Step::Read, DROPPED, 0);

        self.step(Step::Write, PACKET, 1);
        self.step(Step::Write, WATERMARK, u32::MAX);
        self.step(Step::Overflow, 0, 0);
        self.step(Step::Reset, 1, 0);
        self.enable();
        self.frames(&few)?;
        self.flush_with(1)?;
        self.step(Step::Reset, 0, 0);
        self.header = Header::first(spec);
        self.frames(&few)?;
        self.flush_with(1)
    }
}

pub(super) fn files(part: &Part, runs: &[Vec<i64>]) -> Result<Vec<GeneratedFile>, SimError> {
    let spec = part.core.spec();
    let (steps, bytes, open) = Default::default();
    let (encoder, header) = (Encoder::new(spec), Header::first(spec));
    let mut script = Script { part, spec, steps, bytes, encoder, header, packet_frames: 0, open };
    script.write(runs)?;
    let words = script
        .bytes
        .as_chunks()
        .0
        .iter()
        .map(|word| format!("{:08x}\n", u32::from_le_bytes(*word)));
    Ok(vec![
        GeneratedFile::new(part.path("tb", "_tb.v"), &script),
        GeneratedFile::new(part.path("tb", "_input.hex"), script.steps.join("\n")),
        GeneratedFile::new(part.path("tb", "_expected.hex"), String::from_iter(words)),
    ])
}
