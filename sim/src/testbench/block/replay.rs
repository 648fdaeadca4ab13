//! Runs in which the two clocks tick in a fixed, irregular order, and all that the bus shows is signed.
//!
//! No model says what a block does on each clock, so the signature is that of the circuit, on the
//! built-in simulator. The testbench follows the rules of [`Replay::sign`], edge by edge.

use super::step::{Kind, Step};
use super::tracks::Tracks;
use crate::block::{Block, BusPins, SensorPins};
use crate::testbench::signature::{next_noise, signed};
use ricemill_hdl::Core;
use std::ops::Range;

const SHORT_EDGES: u32 = 4000;
const LONG_EDGES: u32 = 80_000;
/// Edges of each clock in the reset that starts a run.
const RESET_EDGES: u32 = 4;

pub(super) struct Replay {
    pub edges: u32,
    /// In sixteenths: the share of the edges that `aclk` has.
    pub sensor_share: u32,
    /// The steps that each side plays round and round.
    pub sensor: Range<usize>,
    pub host: Range<usize>,
    pub signature: u32,
}

/// One side's steps, each repeated for as many clocks as it lasts.
fn played(track: &[Step]) -> impl Iterator<Item = Step> {
    track.iter().cycle().flat_map(|step| {
        let lasts = matches!(step.kind, Kind::Rest | Kind::Stop);
        std::iter::repeat_n(*step, if lasts { step.value as usize } else { 1 })
    })
}

impl Replay {
    /// Appends the tracks to `steps`.
    pub fn all(core: &Core, samples: &[i64], steps: &mut Vec<Step>) -> Vec<Self> {
        let mut append = |track: Vec<Step>| {
            steps.extend(&track);
            steps.len() - track.len()..steps.len()
        };
        let [restless, calm] = [5, 60].map(|upset_odds| {
            let random = fastrand::Rng::with_seed(upset_odds.into());
            let mut tracks = Tracks { spec: core.spec(), random, upset_odds };
            (append(tracks.sensor(samples)), append(tracks.host()))
        });
        let runs = [
            (SHORT_EDGES, 8, &restless),
            (LONG_EDGES, 9, &restless),
            (LONG_EDGES, 14, &restless),
            (LONG_EDGES, 3, &restless),
            (LONG_EDGES, 6, &calm),
            (LONG_EDGES, 12, &calm),
        ];
        Vec::from_iter(runs.map(|(edges, sensor_share, (sensor, host))| {
            let (sensor, host) = (sensor.clone(), host.clone());
            Self { edges, sensor_share, sensor, host, signature: 0 }.sign(core, steps)
        }))
    }

    pub fn is_long(&self) -> bool {
        self.edges > SHORT_EDGES
    }

    fn sign(mut self, core: &Core, steps: &[Step]) -> Self {
        let Block(mut wires) = Block::with_exact_delays(core);
        let mut sensor = SensorPins { reset: true, ..SensorPins::default() };
        let mut bus = BusPins { reset: true, ..BusPins::default() };
        for edges in [[true, false], [false, true]].repeat(RESET_EDGES as usize) {
            wires.step(sensor, bus, edges);
        }
        let [mut sensor_steps, mut host_steps] =
            [&self.sensor, &self.host].map(|track| played(&steps[track.clone()]));
        let (mut noise, mut in_transfer) = (1u32, false);
        let data_mask = u32::MAX >> (32 - core.spec().in_width());
        for _ in 0..self.edges {
            noise = next_noise(noise);
            let [heads, tails] = [27, 26].map(|bit| noise >> bit & 1 == 1);
            if noise >> 28 < self.sensor_share {
                let Step { kind, offset, value } = sensor_steps.next().expect("it has no end");
                let (reset, valid) = (kind == Kind::Reset, kind == Kind::Sample);
                let (first, data) = if valid { (offset == 1, value) } else { (heads, noise) };
                sensor =
                    SensorPins { reset, valid, first, data: data & data_mask, timestamp: noise };
                wires.step(sensor, bus, [kind != Kind::Stop, false]);
                continue;
            }
            let mut ticks = true;
            if in_transfer {
                bus.enable = true;
            } else {
                let Step { kind, offset, value } = host_steps.next().expect("it has no end");
                let (reset, select) =
                    (kind == Kind::Reset, matches!(kind, Kind::Read | Kind::Write));
                let (enable, write, address) = match select {
                    true => (false, kind == Kind::Write, offset),
                    false => (heads, tails, (noise >> 16) as u8 & 0x3C),
                };
                let data = if kind == Kind::Write { value } else { noise };
                (bus, ticks) =
                    (BusPins { reset, select, enable, write, address, data }, kind != Kind::Stop);
            }
            let shown = wires.step(sensor, bus, [false, ticks]);
            let ends = in_transfer && shown.ready;
            let flags = [shown.irq && !bus.reset, ends, ends && shown.error];
            let flags = flags.iter().fold(0, |all, flag| all << 1 | u32::from(*flag));
            let data = if ends && !bus.write { shown.data } else { 0 };
            self.signature = signed(signed(self.signature, flags), data ^ data >> 16);
            in_transfer = bus.select && !ends;
        }
        self
    }
}
