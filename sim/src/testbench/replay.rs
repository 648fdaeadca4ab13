//! Runs that play the input vectors round and round, and compare one signature of all outputs.
//!
//! They reach what a list of beats cannot: a loss, damage, and the wrap of a long counter. Both
//! testbenches follow the rules of [`Replay::sign`], clock by clock.

use super::model::Model;
use super::signature::{next_noise, signed};
use ricemill_golden::timing::Transfer;

/// Event-driven simulators are slow. They leave out a longer run unless they are asked for it.
pub(super) const SHORT_CLOCKS: u64 = 20_000;
/// The most of [`Replay::gaps`] and [`Replay::stalls`].
pub(super) const ALWAYS: u32 = 4096;

/// The value of [`Replay::last_every`] that takes `tlast` from the vectors.
pub(super) const AS_IN_THE_VECTORS: u64 = 0;

/// One run, from reset on.
#[derive(Clone, Copy, Default)]
pub(super) struct Replay {
    /// What is wrong if the signature is.
    pub failure: &'static str,
    pub clocks: u64,
    /// The sink stops for this many clocks at first.
    pub stall_clocks: u64,
    /// In 4096ths: how often the source has no beat, and how often the sink is busy.
    pub gaps: u32,
    pub stalls: u32,
    /// The source offers a refused beat again.
    pub waits: bool,
    /// Every so many beats have `tlast`, and no others.
    pub last_every: u64,
    /// Every so many beats have one wrong bit. With 0, none has.
    pub damage_every: u64,
    /// Some beats get another `tkeep` or `tlast`, and half of the packets a wrong bit at their end.
    pub is_ragged: bool,
    /// After every so many beats, other bits of the vectors are inverted. With 0, none are.
    pub vary_every: u64,
    /// A reset comes on about one clock in so many. With 0, only the first does. The vectors
    /// then go on with their next packet.
    pub reset_odds: u32,
    /// It starts with this beat of the vectors.
    pub first_beat: u64,
    pub signature: u32,
}

impl Replay {
    pub fn is_long(&self) -> bool {
        self.clocks > SHORT_CLOCKS
    }

    /// Runs the model. The run ends early once `beats` beats have gone in.
    pub fn sign(
        mut self,
        new_model: impl Fn() -> Model,
        input: &[Transfer],
        data_bits: u32,
        beats: u64,
    ) -> Self {
        let (mut noise, mut sent, mut is_waiting, mut cycle) = (1u32, self.first_beat, false, 0);
        let mut model = new_model();
        let mut sign = |value: u8| self.signature = signed(self.signature, value.into());
        while cycle < self.clocks && sent < beats {
            noise = next_noise(noise);
            if self.reset_odds > 0 && (noise >> 8).is_multiple_of(self.reset_odds) {
                (model, is_waiting) = (new_model(), false);
                while sent > 0 && !input[(sent - 1) as usize % input.len()].last {
                    sent += 1;
                }
            }
            let is_offered = is_waiting || noise >> 20 >= self.gaps;
            let sink_is_ready = cycle >= self.stall_clocks && (noise >> 16) % ALWAYS >= self.stalls;
            let flush = self.gaps > 0 && noise >> 16 & 255 == 0;

            let mut beat = input[sent as usize % input.len()];
            let turn = sent.checked_div(self.vary_every).unwrap_or(0);
            let inverted = scrambled(turn as u32);
            for (at, byte) in beat.data[..data_bits as usize / 8].iter_mut().enumerate() {
                *byte ^= inverted.to_le_bytes()[at % 4];
            }
            if self.last_every != AS_IN_THE_VECTORS {
                beat.last = (sent + 1).is_multiple_of(self.last_every);
            }
            if self.damage_every > 0 && (sent + 1).is_multiple_of(self.damage_every) {
                let bit = (sent / self.damage_every * 7 % u64::from(data_bits)) as usize;
                beat.data[bit / 8] ^= 1 << (bit % 8);
            }
            if self.is_ragged {
                make_ragged(&mut beat, sent as u32, data_bits / 8);
            }

            let (is_ready, (output, user, [flag, idle])) = (model.ready(), model.shown());
            sign(
                [is_ready, output.is_some(), flag, idle]
                    .iter()
                    .fold(0, |all, bit| all << 1 | u8::from(*bit)),
            );
            if let Some(output) = output {
                output.kept().iter().for_each(|byte| sign(*byte));
                sign(u8::from(user) << 1 | u8::from(output.last));
            }
            is_waiting = self.waits && is_offered && !is_ready;
            sent += u64::from(is_offered && !is_waiting);
            model.tick(is_offered.then_some(&beat), flush, sink_is_ready);
            cycle += 1;
        }
        Self { clocks: cycle, ..self }
    }
}

/// Zero stays zero, and no other number can be predicted from the one before.
fn scrambled(number: u32) -> u32 {
    let mix = |value: u32| {
        let product = value.wrapping_mul(0x9E37_79B1);
        product ^ product >> 15
    };
    mix(mix(number))
}

fn make_ragged(beat: &mut Transfer, number: u32, bytes: u32) {
    let dice = scrambled(number);
    if beat.last && dice >> 31 == 1 {
        let from_the_last_kept = (0..bytes).filter(|at| beat.keep >> at >> 1 == 0);
        from_the_last_kept.for_each(|at| beat.data[at as usize] ^= 1 << (dice >> 28 & 7));
    }
    if dice >> 23 & 31 == 0 {
        let whole = u32::MAX >> (32 - bytes);
        let partial = whole >> ((dice >> 17 & 31) % bytes) >> 1;
        beat.keep = if dice >> 22 & 1 == 1 { partial } else { dice & whole };
        beat.last ^= dice >> 15 & 3 == 0;
    }
}
