//! What a restless sensor and a restless host do in a replay. Neither waits for the other.

use super::step::{Kind, Step};
use crate::block::offset::{CHANNELS, CONTROL, DATA, DROPPED, LEVEL, PACKET, STATUS, WATERMARK};
use fastrand::Rng;
use ricemill_golden::Spec;
use ricemill_golden::timing::TimingModel;
use ricemill_hdl::host::MAX_WAIT_STATES;

const SENSOR_STEPS: usize = 6000;
const HOST_STEPS: usize = 4000;

pub(super) struct Tracks<'a> {
    pub spec: &'a Spec,
    pub random: Rng,
    /// One scene in so many has a reset or a stopped clock.
    pub upset_odds: u32,
}

impl Tracks<'_> {
    /// A number whose bit length is spread evenly.
    fn up_to(&mut self, most: u32) -> u32 {
        let bits = self.random.u32(..=most.max(1).ilog2() + 1);
        self.random.u32(..=most.min(((1u64 << bits) - 1) as u32))
    }

    fn one_in(&mut self, odds: u32) -> bool {
        self.random.u32(..odds) == 0
    }

    /// Scenes of a few frames: close together or far apart, spread out, or of the wrong length.
    pub fn sensor(&mut self, samples: &[i64]) -> Vec<Step> {
        let (channels, clocks) = (self.spec.channels(), TimingModel::min_frame_clocks(self.spec));
        let start = self.random.usize(..samples.len() / channels);
        let mut frames = samples.chunks(channels).cycle().skip(start);
        let mut steps = Vec::new();
        while steps.len() < SENSOR_STEPS {
            let gap = self.up_to(clocks as u32);
            let (spreads, is_ragged) = (self.one_in(4), self.one_in(4));
            for frame in frames.by_ref().take(1 + self.up_to(24) as usize) {
                let is_wrong = is_ragged && self.random.bool();
                let length = if is_wrong { self.random.usize(1..channels + 3) } else { channels };
                for (at, value) in frame.iter().cycle().take(length).enumerate() {
                    let value = self.spec.sample().to_bits(*value) as u32;
                    steps.push(Step { kind: Kind::Sample, offset: (at == 0).into(), value });
                    steps.extend(lasting(Kind::Rest, if spreads { self.up_to(7) } else { 0 }));
                }
                steps.extend(lasting(Kind::Rest, gap + self.up_to(2)));
            }
            steps.extend(lasting(Kind::Rest, self.up_to(3 * clocks as u32)));
            if self.one_in(self.upset_odds) {
                steps.extend(match self.one_in(4) {
                    true => lasting(Kind::Stop, self.random.u32(..4 * MAX_WAIT_STATES)),
                    false => lasting(Kind::Reset, 1),
                });
            }
        }
        steps
    }

    /// Mostly reads of DATA, among every other transfer.
    pub fn host(&mut self) -> Vec<Step> {
        let read = |offset| Step { kind: Kind::Read, offset, value: 0 };
        let write = |offset, value| Step { kind: Kind::Write, offset, value };
        let mut steps = vec![write(CONTROL, 1)];
        while steps.len() < HOST_STEPS {
            steps.extend(vec![read(DATA); self.up_to(30) as usize]);
            steps.push(read([LEVEL, STATUS, STATUS, DROPPED][self.random.usize(..4)]));
            steps.extend(lasting(Kind::Rest, self.up_to(3)));
            let any_offset = match self.random.bool() {
                true => self.random.u8(..10) * 4,
                false => (self.random.u8(..9) * 4) ^ (1 << self.random.u8(..8)),
            };
            match self.random.u32(..2 * self.upset_odds) {
                0 if self.random.bool() => steps.extend(lasting(Kind::Stop, self.up_to(500))),
                0 => {
                    steps.extend(lasting(Kind::Reset, 1));
                    steps.extend([read(any_offset), write(CONTROL, 1)]);
                }
                1 => steps.extend(lasting(Kind::Rest, self.up_to(500))),
                2 => steps.extend([write(any_offset, self.random.u32(..)), write(CONTROL, 1)]),
                3 => {
                    steps.push(write(CONTROL, self.random.u32(..) & !1));
                    steps.extend(lasting(Kind::Rest, self.up_to(60)));
                    steps.extend([write(CONTROL, 1), read(DROPPED)]);
                }
                4 | 5 => steps.push(write(CONTROL, [5, 5, 1, 3, 7][self.random.usize(..5)])),
                6 | 7 => {
                    let offset = [CHANNELS, PACKET, PACKET, WATERMARK][self.random.usize(..4)];
                    steps.extend([write(offset, self.setting(offset)), read(offset)]);
                }
                _ if self.one_in(4) => steps.push(read(any_offset)),
                _ => {}
            }
        }
        steps
    }

    /// A value for a register: within its range, or just outside, or with one high bit.
    fn setting(&mut self, offset: u8) -> u32 {
        let most = match offset {
            CHANNELS => return if self.random.bool() { u32::MAX } else { self.random.u32(..) },
            PACKET => self.spec.packet_frames().unwrap_or(0xFFFF),
            _ => self.spec.host_fifo().unwrap_or_default(),
        } as u32;
        match self.random.u8(..6) {
            0 => most + self.random.u32(..3) - 1,
            1 => self.up_to(most) | 1 << self.random.u32(..32),
            _ => self.up_to(most),
        }
    }
}

fn lasting(kind: Kind, clocks: u32) -> Option<Step> {
    (clocks > 0).then_some(Step { kind, offset: 0, value: clocks })
}
