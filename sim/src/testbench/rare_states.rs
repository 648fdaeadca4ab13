//! Packets that are too long for an event-driven simulator. Only the replays play them, and the
//! long script of a block.

use fastrand::Rng;
use ricemill_golden::Spec;
use ricemill_golden::format::{Codec, Lms, Predictor};

/// No packet here has more samples.
const MAX_SAMPLES: usize = 32_000;
/// k is down to zero, and a run has begun, after this many frames of silence.
const CALMING_FRAMES: usize = 300;

pub(super) fn rare_states(spec: &Spec, samples: usize) -> Vec<Vec<i64>> {
    let (random, mut runs) = (&mut Rng::with_seed(2), Vec::new());
    let params = match spec.codec() {
        Codec::Rice(params) => params,
        Codec::Ccsds121(params) => {
            return Vec::from_iter(
                (0..3).map(|_| uneven_blocks(spec, params.block, samples, random)),
            );
        }
        _ => return runs,
    };
    if params.runs {
        runs.push(broken_runs(spec, samples / 3, random));
    }
    if let Predictor::Lattice { .. } = params.predictor {
        // Its replays with white noise are too short to fill the slowest means.
        let count = (samples / 12).next_multiple_of(spec.channels());
        runs.push((0..count).map(|_| spec.sample().wrap(random.u64(..))).collect());
    }
    if let Some(lms) = params.lms {
        // A weight's limit is 2 << rate steps away. It gains a step in every two or three frames.
        let frames = |factor: usize| (factor << lms.rate).min(MAX_SAMPLES / spec.channels());
        let signs = if spec.channels() > 1 { &[1, -1][..] } else { &[] };
        runs.extend(signs.iter().map(|sign| foretold_steps(spec, lms, frames(5), *sign, random)));
        runs.extend(growing_steps(spec, frames(8), random));
    }
    runs
}

/// A packet that only its length ends, unless `runs` has one.
pub(super) fn full_packet(spec: &Spec, runs: &[Vec<i64>]) -> Option<Vec<i64>> {
    let full = spec.packet_frames()? * spec.channels();
    let is_needed = full <= MAX_SAMPLES && runs.iter().all(|run| run.len() < full);
    is_needed.then(|| runs.iter().flatten().copied().cycle().take(full).collect())
}

/// A slow core has time for one full packet only, which is the start of `runs` with no `tlast`.
/// This makes it end in a run, and leaves the first `kept` where they are.
pub(super) fn end_the_first_packet_in_silence(spec: &Spec, runs: &mut Vec<Vec<i64>>, kept: usize) {
    let has_runs = matches!(spec.codec(), Codec::Rice(params) if params.runs);
    let Some(frames) = spec.packet_frames().filter(|_| has_runs) else { return };
    let (mut at, mut before) = (0, 0);
    while let Some(run) = runs.get(at).map(|run| run.len() / spec.channels())
        && (at < kept || before + run + CALMING_FRAMES <= frames)
    {
        (at, before) = (at + 1, before + run);
    }
    let silence = (frames + 1).saturating_sub(before) * spec.channels();
    if (1..=MAX_SAMPLES).contains(&silence) {
        runs.insert(at, vec![0; silence]);
    }
}

/// Blocks whose residuals have a sum of any size, which few or many of them share. The totals
/// that choose a block's option then pass through each of their values.
fn uneven_blocks(spec: &Spec, block: u32, samples: usize, random: &mut Rng) -> Vec<i64> {
    let (sample, block) = (spec.sample(), block as usize);
    let middle = (sample.min() + sample.max()) / 2;
    let (mut level, mut run) = (middle, Vec::new());
    while run.len() < samples {
        let least = 2 << random.u32(..sample.width() + 2);
        let (mut left, mut steps) = (random.i64(least..2 * least), vec![0; block]);
        let shares = 1 << random.u32(..=block.ilog2() + 1);
        for later in (0..shares).rev() {
            let share = if later == 0 { left } else { random.i64(0..=2 * left / (later + 1)) };
            steps[random.usize(..block)] += share;
            left -= share;
        }
        for step in steps {
            level += if level > middle { -step } else { step };
            level = level.clamp(sample.min(), sample.max());
            run.push(level);
        }
    }
    run.resize(run.len().next_multiple_of(spec.channels()), level);
    run
}

/// Steps that end runs of every length. Each leaves k at zero, and most take the longest code.
fn broken_runs(spec: &Spec, samples: usize, random: &mut Rng) -> Vec<i64> {
    const BREAKS: [i64; 12] = [-7, -6, -5, -5, -3, -1, 1, 2, 4, 5, 6, 7];
    let (channels, mut quiet) = (spec.channels(), 0);
    let mut run = vec![0; channels];
    for at in 0..samples / channels * channels {
        let step = if quiet == 0 { BREAKS[random.usize(..BREAKS.len())] } else { 0 };
        quiet = if quiet == 0 { random.usize(16..100) } else { quiet - 1 };
        run.push(spec.sample().wrap((run[at] + step) as u64));
    }
    run
}

/// The other channels foretell each step of the first, with steps far too small. So each LMS weight
/// on them goes to a limit. Noise then shows the weights' lowest bits, and swings over the whole range
/// give the largest predictions.
fn foretold_steps(spec: &Spec, lms: Lms, frames: usize, sign: i64, random: &mut Rng) -> Vec<i64> {
    let (sample, channels) = (spec.sample(), spec.channels());
    let reach = lms.taps.div_ceil(channels);
    let ways = Vec::from_iter((0..frames + reach).map(|_| [1, -1][random.usize(..2)]));
    let (mut levels, mut run) = ([(sample.min() + sample.max()) / 2; 2], Vec::new());
    for ways in ways.windows(reach + 1) {
        let hint = ways[1..].iter().rfold(0, |later, way| way - later);
        levels[0] += 4 * lms.taps as i64 * ways[0];
        levels[1] += sign * hint.signum();
        run.extend((0..channels).map(|channel| sample.wrap(levels[channel.min(1)] as u64)));
    }
    let loudness = 1 << lms.rate.min(sample.width().saturating_sub(4));
    let noise = |_| sample.wrap((levels[1] + random.i64(-loudness..=loudness)) as u64);
    run.extend((0..16 * channels).map(noise));
    let swings = [sample.min(), sample.max()].repeat(reach + 2);
    run.extend(swings.into_iter().flat_map(|end| vec![end; channels]));
    run
}

/// Steps that grow faster than any weight can predict take a channel's weights on its own past to
/// their limits. Each pattern of signs sends them another way.
fn growing_steps(spec: &Spec, frames: usize, random: &mut Rng) -> Vec<Vec<i64>> {
    const SIGNS: [[i64; 4]; 3] = [[1, 1, 1, 1], [1, -1, 1, -1], [1, 1, -1, -1]];
    let (sample, channels) = (spec.sample(), spec.channels());
    let (middle, ages) = ((sample.min() + sample.max()) / 2, sample.width() as usize / 2 + 1);
    let leeway = (sample.max() - middle) / 4;
    let packet = |first: usize| {
        let (mut run, mut ways) = (vec![middle; channels], vec![0; channels]);
        for at in 0..frames * channels {
            let (channel, age, level) = (at % channels, at / channels % ages, run[at]);
            if age == 0 {
                ways[channel] = (middle + random.i64(-leeway..=leeway) - level).signum();
            }
            let sign = ways[channel] * SIGNS[(first + channel) % SIGNS.len()][age % 4];
            run.push(sample.wrap((level + sign * 3i64.pow(age as u32)) as u64));
        }
        run
    };
    (0..SIGNS.len()).step_by(channels).map(packet).collect()
}
