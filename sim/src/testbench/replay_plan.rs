//! The replays that each kind of core gets.

use super::model::Model;
use super::replay::{ALWAYS, AS_IN_THE_VECTORS, Replay, SHORT_CLOCKS};
use super::signature::sign_each;
use ricemill_golden::timing::{TimingModel, Transfer};
use ricemill_golden::{Framing, Spec};

/// A counter that takes longer to wrap only counts as far as it gets.
pub(super) const MAX_CLOCKS: u64 = 2_600_000;
const LONG_CLOCKS: u64 = 200_000;
const STORM_BEATS: u64 = 2000;

/// Clocks for which the sink stays stopped after the first loss, and for which it then runs.
const LOSING_CLOCKS: u64 = 41;
const RECOVERING_CLOCKS: u64 = 1000;

const SIXTEENTH: u32 = ALWAYS / 16;
const NEVER: u64 = i32::MAX as u64;

/// How a core takes its vectors at full speed.
#[derive(Clone, Copy)]
pub(super) struct Pace {
    pub cycles: u64,
    pub clocks_an_input: u64,
    pub clocks_an_output: u64,
}

/// A value of `gaps` or `stalls` that lets a beat through on one of so many clocks.
fn all_but_one_in(clocks: u64) -> u32 {
    ALWAYS - (u64::from(ALWAYS) / clocks).max(1) as u32
}

impl Pace {
    /// A source that is slower than the core starves each state, and lets a beat travel alone.
    fn long_gaps(self) -> u32 {
        all_but_one_in(2 * self.clocks_an_input + 6)
    }
}

impl Replay {
    pub fn of_encoder(spec: &Spec, input: &[Transfer], pace: Pace) -> Vec<Self> {
        let usual = Self { waits: true, vary_every: input.len() as u64, ..Self::default() };
        let beats_of = |frames: u64| frames * spec.channels() as u64 / spec.lanes() as u64;
        let frame = beats_of(1).max(1);
        let failure = "a tlast in another place is not treated as the model does";
        let cut_anywhere = Self {
            failure,
            clocks: SHORT_CLOCKS / 4,
            last_every: 37,
            stalls: 4 * SIXTEENTH,
            ..usual
        };
        // A packet's end is then held up with nothing behind it.
        let lone_ends = Self {
            clocks: LONG_CLOCKS / 2,
            last_every: 3 * frame + 2,
            gaps: pace.long_gaps(),
            stalls: 14 * SIXTEENTH,
            ..cut_anywhere
        };
        let failure = "the core does not code white noise as the model does";
        let storms = [(1, AS_IN_THE_VECTORS), (2, NEVER)].map(|(vary_every, last_every)| Self {
            failure,
            clocks: (STORM_BEATS * pace.cycles / input.len() as u64)
                .clamp(LONG_CLOCKS / 4, 2 * LONG_CLOCKS),
            vary_every,
            last_every,
            ..usual
        });
        let mut runs: Vec<_> = (Self::overflow(spec, input).into_iter())
            .chain(Self::with_stalls(pace, usual))
            .chain([cut_anywhere, lone_ends])
            .chain(storms)
            .chain(Self::with_resets(spec, pace.clocks_an_input, usual))
            .chain(Self::full_after_resets(spec, pace, usual))
            .map(|run| (run, u64::MAX))
            .collect();

        let frames = spec.packet_frames().unwrap_or(0) as u64 + spec.restart_frames();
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
        let all = all.chain(Self::longest_packets_first(input, pace, usual));
        let model = || Model::decoder(spec).expect("it has a core");
        sign_each(all.chain(Self::with_resets(spec, 4, usual)), |run| {
            run.sign(model, input, spec.out_width(), u64::MAX)
        })
    }

    /// These hold every clock against the model, which the runs with a seed cannot.
    fn with_stalls(pace: Pace, usual: Self) -> [Self; 6] {
        let Pace { cycles, clocks_an_output, .. } = pace;
        let failure = "under stalls, the core's ports are not the model's on every clock";
        let most = if cycles > LONG_CLOCKS / 4 { 3 * LONG_CLOCKS } else { LONG_CLOCKS };
        let run = Self { failure, clocks: most.min(4 * cycles), ..usual };
        let longer = |factor: u64| Self {
            clocks: (factor * cycles).min((3 * LONG_CLOCKS).max(cycles.min(MAX_CLOCKS) / 2)),
            ..run
        };
        // Only a sink that is slower than the core holds up every stage, also in quiet stretches.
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
            Self { gaps: pace.long_gaps(), stalls: 2 * SIXTEENTH, ..longer(4) },
        ]
    }

    /// Each register that needs a reset must at some time hold something when one comes.
    fn with_resets(spec: &Spec, clocks_a_beat: u64, usual: Self) -> [Self; 3] {
        let failure = "a reset does not bring the core back to its start";
        let reset_odds =
            (clocks_a_beat.max(1) * (60 + 4 * spec.channels() as u64)).min(20_000) as u32;
        let run = Self { failure, clocks: LONG_CLOCKS / 2, reset_odds, ..usual };
        [
            Self { gaps: 3 * SIXTEENTH, stalls: 11 * SIXTEENTH, last_every: 7, ..run },
            Self { gaps: SIXTEENTH, stalls: 3 * SIXTEENTH, ..run },
            // Some registers only count late in a packet.
            Self { clocks: 2 * LONG_CLOCKS, reset_odds: 6 * reset_odds, ..run },
        ]
    }

    /// A decoder clears its counters after each packet, so only the first shows what a reset left.
    fn longest_packets_first(input: &[Transfer], pace: Pace, usual: Self) -> Vec<Self> {
        let (mut packets, mut start) = (Vec::new(), 0);
        for packet in input.split_inclusive(|beat| beat.last) {
            packets.push((packet.len() as u64, start));
            start += packet.len() as u64;
        }
        packets.sort();
        let failure = "a long packet is wrong if it is the first after a reset";
        let run = |&(beats, first_beat): &(u64, u64)| {
            let clocks = (3 * beats * pace.clocks_an_input).clamp(SHORT_CLOCKS + 1, LONG_CLOCKS);
            Self { failure, clocks, first_beat, ..usual }
        };
        packets.iter().rev().take(3).map(run).collect()
    }

    /// Only a full packet shows that a reset has not cleared the count of its frames.
    fn full_after_resets(spec: &Spec, pace: Pace, usual: Self) -> Option<Self> {
        let beats = spec.packet_frames()? * spec.channels() / spec.lanes();
        let full_clocks = beats as u64 * pace.clocks_an_input.max(1);
        (full_clocks <= LONG_CLOCKS / 4).then_some(Self {
            failure: "after a reset, a full packet is wrong",
            clocks: (10 * full_clocks).max(SHORT_CLOCKS + 1),
            last_every: NEVER,
            reset_odds: 2 * full_clocks as u32 + 50,
            ..usual
        })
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
}
