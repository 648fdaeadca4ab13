//! Runs that play the input vectors round and round, and compare one signature of all outputs.
//!
//! They reach what a list of beats cannot: a loss, damage, and the wrap of a long counter. Both
//! testbenches follow the rules of [`Replay::sign`], clock by clock.

use super::model::Model;
use super::signature::{next_noise, sign_each, signed};
use ricemill_golden::timing::{TimingModel, Transfer};
use ricemill_golden::{Framing, Spec};

/// Event-driven simulators are slow. They leave out a longer run unless they are asked for it.
const SHORT_CLOCKS: u64 = 20_000;
/// A counter that takes longer to wrap only counts as far as it gets.
pub(super) const MAX_CLOCKS: u64 = 2_600_000;
const LONG_CLOCKS: u64 = 200_000;
const STORM_BEATS: u64 = 2000;
/// Values of [`Replay::gaps`] and [`Replay::stalls`].
const ALWAYS: u32 = 4096;
const SIXTEENTH: u32 = ALWAYS / 16;

/// Clocks for which the sink stays stopped after the first loss, and for which it then runs.
const LOSING_CLOCKS: u64 = 41;
const RECOVERING_CLOCKS: u64 = 1000;

/// The value of [`Replay::last_every`] that takes `tlast` from the vectors.
const AS_IN_THE_VECTORS: u64 = 0;
const NEVER: u64 = i32::MAX as u64;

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
    pub signature: u32,
}

/// How a core takes its vectors at full speed.
#[derive(Clone, Copy)]
pub(super) struct Pace {
    pub cycles: u64,
    pub clocks_an_input: u64,
    pub clocks_an_output: u64,
}

impl Replay {
    pub fn is_long(&self) -> bool {
        self.clocks > SHORT_CLOCKS
    }

    pub fn of_encoder(spec: &Spec, input: &[Transfer], pace: Pace) -> Vec<Self> {
        let cycles = pace.cycles;
        let usual = Self { waits: true, vary_every: input.len() as u64, ..Self::default() };
        let failure = "a tlast in another place is not treated as the model does";
        let cut_anywhere = Self {
            failure,
            clocks: SHORT_CLOCKS / 4,
            last_every: 37,
            stalls: 4 * SIXTEENTH,
            ..usual
        };
        let failure = "the core does not code white noise as the model does";
        let storms = [(1, AS_IN_THE_VECTORS), (2, NEVER)].map(|(vary_every, last_every)| Self {
            failure,
            clocks: (STORM_BEATS * cycles / input.len() as u64)
                .clamp(LONG_CLOCKS / 4, 2 * LONG_CLOCKS),
            vary_every,
            last_every,
            ..usual
        });
        let mut runs: Vec<_> = (Self::overflow(spec, input).into_iter())
            .chain(Self::with_stalls(pace, usual))
            .chain([cut_anywhere])
            .chain(storms)
            .chain(Self::with_resets(spec, cycles / input.len() as u64, usual))
            .map(|run| (run, u64::MAX))
            .collect();

        let beats_of = |frames: u64| frames * spec.channels() as u64 / spec.lanes() as u64;
        let frames = spec.packet_frames().unwrap_or(0) as u64 + spec.restart_frames();
        let frame = beats_of(1).max(1);
        let wraps = [
            ("a long packet is wrong", NEVER, beats_of(frames).max(1 << 13) + 64 * frame),
            ("the sequence number does not wrap as it should", frame, frame * ((1 << 16) + 4)),
        ];
        let counters = if spec.framing() == Framing::Crc { 2 } else { 1 };
        for (failure, last_every, beats) in wraps.into_iter().take(counters) {
            runs.push((Self { failure, clocks: MAX_CLOCKS, last_every, ..usual }, beats));
        }
        let model = || Model::encoder(spec);
        sign_each(runs, |(run, beats)| run.sign(model, input, spec.in_width(), beats))
    }

    pub fn of_decoder(spec: &Spec, input: &[Transfer], pace: Pace) -> Vec<Self> {
        let usual = Self { waits: true, ..Self::default() };
        let failure = "the core does not treat damage as the model does";
        let damaged = Self { failure, clocks: LONG_CLOCKS, stalls: 2 * SIXTEENTH, ..usual };
        let runs = [
            Self { clocks: 3000, damage_every: 17, ..damaged },
            Self { damage_every: 61, ..damaged },
            Self { damage_every: 7, ..damaged },
            Self { last_every: 37, ..damaged },
            Self { clocks: 3000, is_ragged: true, ..damaged },
            Self { clocks: 3 * LONG_CLOCKS, is_ragged: true, ..damaged },
            // Only a reset lowers `error`, so that it can rise for each cause.
            Self { is_ragged: true, reset_odds: 100, gaps: 5 * SIXTEENTH, ..damaged },
            Self {
                is_ragged: true,
                reset_odds: 30,
                damage_every: 5,
                stalls: 8 * SIXTEENTH,
                ..damaged
            },
        ];
        let all = Self::with_stalls(pace, usual).into_iter().chain(runs);
        let model = || Model::decoder(spec).expect("it has a core");
        sign_each(all.chain(Self::with_resets(spec, 4, usual)), |run| {
            run.sign(model, input, spec.out_width(), u64::MAX)
        })
    }

    /// These hold every clock against the model, which the runs with a seed cannot.
    fn with_stalls(pace: Pace, usual: Self) -> [Self; 6] {
        let Pace { cycles, clocks_an_input, clocks_an_output } = pace;
        let failure = "under stalls, the core's ports are not the model's on every clock";
        let most = if cycles > LONG_CLOCKS / 4 { 3 * LONG_CLOCKS } else { LONG_CLOCKS };
        let run = Self { failure, clocks: most.min(4 * cycles), ..usual };
        // Only a sink that is slower than the core holds up every stage, also in quiet stretches.
        // Only a source that is slower starves each state, and lets a beat travel alone.
        let all_but_one_in = |clocks: u64| ALWAYS - (u64::from(ALWAYS) / clocks).max(1) as u32;
        let longer = |factor: u64| Self {
            clocks: (factor * cycles).min((3 * LONG_CLOCKS).max(cycles.min(MAX_CLOCKS) / 2)),
            ..run
        };
        let slow_sink = |factor| Self {
            gaps: SIXTEENTH,
            stalls: all_but_one_in(factor * clocks_an_output),
            ..longer(factor + 1)
        };
        [
            Self {
                clocks: run.clocks.min(2000),
                gaps: 6 * SIXTEENTH,
                stalls: 9 * SIXTEENTH,
                ..run
            },
            Self { gaps: 2 * SIXTEENTH, stalls: 11 * SIXTEENTH, ..run },
            Self {
                clocks: run.clocks.max(cycles.min(MAX_CLOCKS)),
                gaps: 9 * SIXTEENTH,
                stalls: 3 * SIXTEENTH,
                ..run
            },
            slow_sink(2),
            slow_sink(6),
            Self {
                gaps: all_but_one_in(2 * clocks_an_input + 6),
                stalls: 2 * SIXTEENTH,
                ..longer(4)
            },
        ]
    }

    /// Each register that needs a reset must at some time hold something when one comes.
    fn with_resets(spec: &Spec, clocks_a_beat: u64, usual: Self) -> [Self; 2] {
        let failure = "a reset does not bring the core back to its start";
        let reset_odds =
            (clocks_a_beat.max(1) * (60 + 4 * spec.channels() as u64)).min(20_000) as u32;
        let run = Self { failure, clocks: LONG_CLOCKS / 2, reset_odds, ..usual };
        [
            Self { gaps: 3 * SIXTEENTH, stalls: 11 * SIXTEENTH, last_every: 7, ..run },
            Self { gaps: SIXTEENTH, stalls: 3 * SIXTEENTH, ..run },
        ]
    }

    /// A source that cannot wait offers a beat on every clock, while the sink stops and then runs.
    fn overflow(spec: &Spec, input: &[Transfer]) -> Option<Self> {
        let mut model = (spec.input_fifo() > 0).then(|| TimingModel::new(spec))?;
        let mut offers = input.iter().cycle();
        let filling_clocks = (1..=LONG_CLOCKS).find(|_| {
            model.tick(offers.next(), false);
            model.overflow()
        })?;
        let stall_clocks = filling_clocks + LOSING_CLOCKS;
        Some(Self {
            failure: "the core does not recover from an overflow as the model does",
            clocks: 3 * stall_clocks + RECOVERING_CLOCKS,
            stall_clocks,
            ..Self::default()
        })
    }

    /// Runs the model. The run ends early once `beats` beats have gone in.
    fn sign(
        mut self,
        new_model: impl Fn() -> Model,
        input: &[Transfer],
        data_bits: u32,
        beats: u64,
    ) -> Self {
        let (mut noise, mut sent, mut is_waiting, mut cycle) = (1u32, 0u64, false, 0);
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
