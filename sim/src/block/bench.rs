//! Two clocks, a sensor that sends queued frames, and an APB master.

use super::history::{
    CONTROL, DATA, DROPPED, Frame, History, ID, LEVEL, Registers, STATUS, Version, WATERMARK,
};
use super::model::{Model, Outcome};
use super::wires::{Block, BusPins, SensorPins, Shown};
use crate::SimError;
use ricemill_golden::Spec;
use ricemill_golden::format::crc_seed;
use ricemill_golden::timing::TimingModel;
use ricemill_hdl::host::MAX_WAIT_STATES;
use std::collections::VecDeque;

/// Makes each clock's time stamp another, with changes in all bits.
pub(crate) const TIMESTAMP_STEP: u32 = 0x9E37_79B1;
/// The clocks of each side that any crossing stays well within.
const CROSSING_CLOCKS: u64 = 32;

macro_rules! expect {
    ($holds:expr, $($why:tt)*) => {
        if !$holds {
            return Err(SimError::Stream(format!($($why)*)));
        }
    };
}

/// How a transfer ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Answer {
    /// `prdata`.
    pub data: u32,
    /// `pslverr`.
    pub error: bool,
    /// `irq`.
    pub irq: bool,
    /// Its wait states.
    pub waits: u32,
}

/// A sample, and the idle clocks before it.
struct Beat {
    idle_clocks: u64,
    value: i64,
    first: bool,
}

/// Drives a block, and keeps its history. Each method that fails gives a [`SimError::Stream`].
pub struct Bench<'a> {
    spec: &'a Spec,
    block: &'a mut Block,
    noise: fastrand::Rng,
    /// The periods of `aclk` and `pclk`, in any unit.
    periods: [u64; 2],
    next_edges: [u64; 2],
    now: u64,
    cycles: u64,
    sensor: SensorPins,
    bus: BusPins,
    /// The sample on the sensor's pins, and those to come.
    shown_beat: Option<Beat>,
    beats: VecDeque<Beat>,
    clocks_after_beats: u64,
    min_frame_clocks: u64,
    /// Every frame has been whole, and far enough from the next.
    is_regular: bool,
    registers: Registers,
    history: History,
}

impl<'a> Bench<'a> {
    /// Resets `block`, whose `aclk` and `pclk` have these `periods`.
    pub fn new(
        spec: &'a Spec,
        block: &'a mut Block,
        periods: [u64; 2],
        seed: u64,
    ) -> Result<Self, SimError> {
        let mut noise = fastrand::Rng::with_seed(seed);
        let mut bench = Self {
            spec,
            block,
            periods,
            next_edges: periods.map(|period| 1 + noise.u64(..period)),
            noise,
            now: 0,
            cycles: 0,
            sensor: SensorPins::default(),
            bus: BusPins::default(),
            shown_beat: None,
            beats: VecDeque::new(),
            clocks_after_beats: 0,
            min_frame_clocks: TimingModel::min_frame_clocks(spec),
            is_regular: true,
            registers: Registers::after_reset(spec),
            history: History::default(),
        };
        bench.reset([true, true])?;
        let id = bench.read(ID)?;
        expect!(id == crc_seed(spec), "ID is {id:#010x}, and must be {:#010x}", crc_seed(spec));
        Ok(bench)
    }

    /// Queues a frame, which may have too few or too many samples. The next one starts `clocks`
    /// after it, or as soon as it can. With `spreads`, its samples come at random in that time.
    pub fn send(&mut self, samples: &[i64], clocks: u64, spreads: bool) {
        self.is_regular &= samples.len() >= self.spec.channels() && clocks >= self.min_frame_clocks;
        let mut spare = clocks.saturating_sub(samples.len() as u64);
        for (at, &value) in samples.iter().enumerate() {
            let idle_clocks = match at {
                0 => self.clocks_after_beats,
                _ if spreads => self.noise.u64(..=2 * spare).min(spare),
                _ => 0,
            };
            spare -= if at == 0 { 0 } else { idle_clocks };
            self.beats.push_back(Beat { idle_clocks, value, first: at == 0 });
        }
        self.clocks_after_beats = spare;
    }

    /// The samples that are queued.
    pub fn samples_to_come(&self) -> usize {
        self.beats.len() + usize::from(self.shown_beat.is_some())
    }

    /// Stops `aclk` (0) or `pclk` (1) for so many periods of the other clock.
    pub fn stop_clock(&mut self, side: usize, periods: u64) {
        self.next_edges[side] += periods * self.periods[1 - side];
    }

    /// Lets clocks of `pclk` pass, with noise on the bus that is meant for others. Returns `irq`.
    pub fn idle(&mut self, clocks: u64) -> bool {
        let mut irq = false;
        for _ in 0..clocks {
            let [enable, write] = [self.noise.bool(), self.noise.bool()];
            let (address, data) = (self.noise.u8(..10) * 4, self.noise.u32(..));
            self.bus = BusPins { select: false, enable, write, address, data, ..self.bus };
            irq = self.bus_clock().irq;
        }
        irq
    }

    /// As [`Bench::idle`], for about so many clocks of `aclk`.
    pub fn idle_for_sensor(&mut self, clocks: u64) -> bool {
        self.idle((clocks * self.periods[0]).div_ceil(self.periods[1]))
    }

    /// One transfer, which the history does not note: a write of `data`, or else a read.
    pub fn transfer(&mut self, address: u8, data: Option<u32>) -> Result<Answer, SimError> {
        let (write, data) = (data.is_some(), data.unwrap_or(self.noise.u32(..)));
        self.bus = BusPins { reset: false, select: true, enable: false, write, address, data };
        self.bus_clock();
        self.bus.enable = true;
        for waits in 0..=MAX_WAIT_STATES {
            let Shown { data, ready, error, irq } = self.bus_clock();
            if ready {
                (self.bus.select, self.bus.enable) = (false, false);
                return Ok(Answer { data, error, irq, waits });
            }
        }
        Err(SimError::Stream(format!("pready stays low in a transfer at offset {address:#04x}")))
    }

    /// Reads a register other than DATA.
    pub fn read(&mut self, offset: u8) -> Result<u32, SimError> {
        let Answer { data, error, .. } = self.transfer(offset, None)?;
        expect!(!error, "a read at offset {offset:#04x} gives pslverr");
        Ok(data)
    }

    /// Writes a register, and on some calls reads it back.
    pub fn write(&mut self, offset: u8, value: u32) -> Result<Answer, SimError> {
        let (before, written) = (self.registers, self.now);
        let stored = self.registers.write(self.spec, offset, value);
        let answer = self.transfer(offset, Some(value))?;
        expect!(
            answer.error == stored.is_none(),
            "pslverr is wrong in a write at offset {offset:#04x}"
        );
        let Some(stored) = stored else { return Ok(answer) };
        if offset != WATERMARK {
            if self.registers != before || (offset == CONTROL && value & 4 != 0) {
                self.add_version(written, self.registers.is_enabled() && !before.is_enabled());
            }
            if answer.waits < MAX_WAIT_STATES {
                self.mark_in_force();
            }
        }
        if self.noise.bool() {
            let found = self.read(offset)?;
            expect!(
                found == stored,
                "offset {offset:#04x} holds {found:#x}, and must hold {stored:#x}"
            );
        }
        Ok(answer)
    }

    /// Reads up to `most` of the words that are there, and checks `irq`. Returns LEVEL.
    pub fn take_words(&mut self, most: u32) -> Result<u32, SimError> {
        let (earlier, watermark) = (self.read(LEVEL)?, self.registers.watermark);
        let Answer { data: level, irq, .. } = self.transfer(LEVEL, None)?;
        let depth = self.spec.host_fifo().unwrap_or(0) as u32;
        expect!((earlier..=depth).contains(&level), "LEVEL goes from {earlier} to {level}");
        let [must, may] = [earlier, level].map(|level| watermark > 0 && level >= watermark);
        expect!(
            irq == must || irq == may,
            "irq is wrong, with LEVEL {level} and WATERMARK {watermark}"
        );
        for _ in 0..level.min(most) {
            let word = self.read(DATA)?;
            self.history.bytes.extend(word.to_le_bytes());
            self.history.read_times.push(self.now);
        }
        Ok(level)
    }

    /// Checks the words so far, and gives one clock of `aresetn`, of `presetn` or of both. The
    /// history starts again, once the block is ready.
    pub fn reset(&mut self, sides: [bool; 2]) -> Result<(), SimError> {
        self.model().check_stream(false).map_err(SimError::Stream)?;
        self.history = History::default();
        self.pulse_reset(sides);
        self.add_version(self.now, true);
        self.idle(4);
        self.wait_until_in_force()
    }

    /// Only gives the resets, until each has had an edge. [`Bench::reset`] must follow.
    pub fn pulse_reset(&mut self, sides: [bool; 2]) {
        if sides[1] {
            self.registers = Registers::after_reset(self.spec);
        }
        [self.sensor.reset, self.bus.reset] = sides;
        let mut waits = sides;
        while waits != [false; 2] {
            let (edges, _) = self.step();
            waits = [waits[0] && !edges[0], waits[1] && !edges[1]];
        }
        (self.sensor.reset, self.bus.reset) = (false, false);
    }

    /// Polls STATUS until the sensor's side has every write.
    pub fn wait_until_in_force(&mut self) -> Result<(), SimError> {
        let deadline = self.next_edges[0].max(self.next_edges[1]) + 2 * self.crossing_time();
        while self.read(STATUS)? & 1 == 1 {
            expect!(self.now < deadline, "PENDING stays high");
        }
        self.mark_in_force();
        Ok(())
    }

    /// Sends what is queued, flushes, reads every word, and checks the whole stream.
    pub fn finish(mut self) -> Result<Outcome, SimError> {
        while self.samples_to_come() > 0 {
            self.take_words(u32::MAX)?;
        }
        self.write(CONTROL, self.registers.control | 4)?;
        self.wait_until_in_force()?;
        let (patience, most_words) =
            (self.patience(), self.history.read_times.len() + self.most_words_held());
        let mut deadline = self.now + patience;
        while self.read(STATUS)? != 0 {
            if self.take_words(u32::MAX)? > 0 {
                deadline = self.now + patience;
            }
            expect!(self.now < deadline, "BUSY stays high after a flush");
            expect!(self.history.read_times.len() <= most_words, "the words never end");
        }
        self.take_words(u32::MAX)?;
        self.idle(self.crossing_time() / self.periods[1]);
        expect!(self.read(LEVEL)? == 0, "words come after BUSY has fallen");
        expect!(
            self.read(DATA)? == 0 && self.read(LEVEL)? == 0,
            "a read of the empty FIFO does harm"
        );
        let dropped = self.read(DROPPED)?;
        let mut model = self.model();
        model
            .check_stream(true)
            .and_then(|()| model.check_totals(dropped))
            .map_err(SimError::Stream)?;
        SimError::unless_sound(self.block.0.failed_assertion())?;
        let outcome = model.outcome;
        Ok(Outcome { cycles: self.cycles, bytes: self.history.bytes, ..outcome })
    }

    fn model(&self) -> Model<'_> {
        Model::new(self.spec, &self.history, self.is_regular.then(|| self.patience()))
    }

    /// Far more than the FIFO, the core and the frame buffer can hold.
    fn most_words_held(&self) -> usize {
        self.spec.host_fifo().unwrap_or(0) + 16 * self.spec.channels() + 1000
    }

    fn crossing_time(&self) -> u64 {
        CROSSING_CLOCKS * (self.periods[0] + self.periods[1])
    }

    /// The time in which a block catches up once its FIFO has room.
    fn patience(&self) -> u64 {
        8 * self.min_frame_clocks * self.periods[0] + self.crossing_time()
    }

    fn add_version(&mut self, written: u64, enables: bool) {
        let versions = &mut self.history.versions;
        let enables = versions.last().map_or(0, |last| last.enables) + u32::from(enables);
        if versions.is_empty() {
            // After a reset, the sensor's side takes no frame until it has the settings.
            let registers = Registers { control: 0, ..self.registers };
            versions.push(Version { registers, enables: 0, written: 0, in_force: 0 });
        }
        versions.push(Version { registers: self.registers, enables, written, in_force: u64::MAX });
    }

    fn mark_in_force(&mut self) {
        let latest = self.history.versions.iter_mut().rev();
        latest
            .take_while(|version| version.in_force == u64::MAX)
            .for_each(|version| version.in_force = self.now);
    }

    /// Runs up to the next edge of `pclk`, and returns what the block showed at it.
    fn bus_clock(&mut self) -> Shown {
        loop {
            if let ([_, true], shown) = self.step() {
                return shown;
            }
        }
    }

    fn step(&mut self) -> ([bool; 2], Shown) {
        self.now = self.next_edges[0].min(self.next_edges[1]);
        let edges = self.next_edges.map(|edge| edge == self.now);
        let shown = self.block.0.step(self.sensor, self.bus, edges);
        for side in (0..2).filter(|side| edges[*side]) {
            self.next_edges[side] += self.periods[side];
        }
        if edges[0] {
            self.note_beat();
            self.show_next_beat();
        }
        (edges, shown)
    }

    fn note_beat(&mut self) {
        let Some(Beat { value, first, .. }) = self.shown_beat.take() else { return };
        let History { frames, samples, .. } = &mut self.history;
        if first {
            let (time, timestamp) = (self.now, self.sensor.timestamp);
            frames.push(Frame { time, timestamp, samples: samples.len()..samples.len() });
        }
        if let Some(frame) = frames.last_mut() {
            samples.push(value);
            frame.samples.end += 1;
        }
    }

    /// Idle inputs and spare bits carry noise.
    fn show_next_beat(&mut self) {
        self.cycles += 1;
        self.shown_beat = match self.beats.front_mut() {
            Some(Beat { idle_clocks: left @ 1.., .. }) => {
                *left -= 1;
                None
            }
            _ => self.beats.pop_front(),
        };
        let (sample, noise) =
            (self.spec.sample(), self.noise.u64(..) >> (64 - self.spec.in_width()));
        let with_spare_bits =
            |value| sample.to_bits(value) | noise >> sample.width() << sample.width();
        let beat = self.shown_beat.as_ref();
        self.sensor = SensorPins {
            reset: self.sensor.reset,
            data: beat.map_or(noise, |beat| with_spare_bits(beat.value)) as u32,
            valid: beat.is_some(),
            first: beat.map_or(self.noise.bool(), |beat| beat.first),
            timestamp: (self.cycles as u32).wrapping_mul(TIMESTAMP_STEP),
        };
    }
}
