//! Packets for the states that take a core hundreds of frames to reach. Each kind has a share of
//! `samples`, the size of all vectors, and is empty for a core that it does not concern.

use fastrand::Rng;
use ricemill_golden::Spec;
use ricemill_golden::format::ccsds121::SEGMENT_BLOCKS;
use ricemill_golden::format::{Codec, KChoice, Predictor, RiceParams};

/// Most of a packet, with jumps on most frames. It fills each list and each buffer of a codec.
pub(super) fn storms(spec: &Spec, samples: usize, random: &mut Rng) -> Vec<Vec<i64>> {
    let most = spec.packet_frames().unwrap_or(0).min(samples / spec.channels() / 48);
    let storm = |_| {
        let frames = most - random.usize(..most / 2) * random.usize(..2);
        let (calm_odds, mut level) = (3 + (random.u8(..250) >> random.u8(..6)), 0);
        let next = |_| {
            if random.u8(..calm_odds) > 0 {
                level = random.u64(..);
            }
            spec.sample().wrap(level)
        };
        (0..frames * spec.channels()).map(next).collect()
    };
    (0..if most > 1 { 6 } else { 0 }).map(storm).collect()
}

/// A few tones that all channels share. Only a lattice that has adapted for long predicts them.
pub(super) fn chords(spec: &Spec, samples: usize, random: &mut Rng) -> Vec<Vec<i64>> {
    let Codec::Rice(params) = spec.codec() else { return Vec::new() };
    let (sample, frames) = (spec.sample(), (samples / spec.channels() / 10).max(1));
    let chord = |_| {
        let bits = random.u32(sample.width() / 2..=sample.width());
        let (size, noise) = ((1u64 << bits) as f64 / 8.0, 1 << random.u32(..=bits / 3));
        let mut tones =
            Vec::from_iter((0..random.u8(2..6)).map(|_| (size, 0.0, 3.0 * random.f64())));
        let gains = Vec::from_iter((0..spec.channels()).map(|_| random.f64() / 2.0 + 0.5));
        let (min, max, mut chord) = (sample.min(), sample.max(), Vec::new());
        for _ in 0..frames {
            let swing = |(level, slope, bend): &mut (f64, f64, f64)| {
                *slope -= *bend * *level;
                *level += *slope;
                *level
            };
            let sum: f64 = tones.iter_mut().map(swing).sum();
            let heard =
                |gain| (min + max) / 2 + (sum * gain) as i64 + random.i64(..).rem_euclid(noise);
            chord.extend(gains.iter().map(heard).map(|value| value.clamp(min, max)));
        }
        chord
    };
    let count = if matches!(params.predictor, Predictor::Lattice { .. }) { 5 } else { 0 };
    (0..count).map(chord).collect()
}

/// Noise is too cheap to start capped mode. These samples take escape after escape.
pub(super) fn debts(spec: &Spec, samples: usize, random: &mut Rng) -> Vec<Vec<i64>> {
    let Codec::Rice(params) = spec.codec() else { return Vec::new() };
    match params.k {
        _ if !params.bounded => Vec::new(),
        KChoice::Mean { rate, start } => {
            debts_of_a_mean(spec, params, [rate, start], samples, random)
        }
        _ => vec![debt_of_any_rule(spec, random)],
    }
}

/// No simple pattern outruns three means. Hill climbing on the size of a 16-bit packet found these
/// powers of two for the jumps. Noise then keeps the debt as it is, and a level pays it off.
fn debt_of_any_rule(spec: &Spec, random: &mut Rng) -> Vec<i64> {
    const POWERS: &str = "000009003000f009a300540ff0f00f00f00f02f807ff0701fe320fffff2030ff";
    let (sample, mut run) = (spec.sample(), Vec::new());
    let middle = (sample.min() + sample.max() + 1) / 2;
    let mut level = middle;
    for power in POWERS.chars().filter_map(|digit| digit.to_digit(16)) {
        let power = if power > 0 { (power + sample.width()).saturating_sub(16) } else { 0 };
        let jump = 15 << power >> 4 | 1;
        level = sample.wrap((if level > middle { level - jump } else { level + jump }) as u64);
        run.extend(vec![level; spec.channels()]);
    }
    run.extend((0..3 * spec.channels()).map(|_| sample.wrap(random.u64(..))));
    run.extend(vec![level; 24 * spec.channels()]);
    run
}

/// These follow the running mean, and take the escape whenever k lets them. While it does not, they
/// bring k down.
fn debts_of_a_mean(
    spec: &Spec,
    params: &RiceParams,
    [rate, start]: [u32; 2],
    samples: usize,
    random: &mut Rng,
) -> Vec<Vec<i64>> {
    // Jumps to either side in turn make a baseline win. Without one, this aims at the last sample.
    let centre_rate = match params.predictor {
        Predictor::Switch { baseline_rate, .. } => baseline_rate.unwrap_or(0),
        _ => 0,
    };
    let (sample, frames) = (spec.sample(), (samples / spec.channels() / 64).max(1));
    let debt = |silent_frames: usize| {
        let (mut total, mut run) = (1i64 << start << rate, Vec::new());
        let (middle, escape) = ((sample.min() + sample.max()) / 2, i64::from(params.escape));
        let (mut centre_total, mut has_escaped) = (middle << centre_rate, false);
        for frame in 0..silent_frames + frames {
            let (k, centre) = ((total >> rate).max(1).ilog2(), centre_total >> centre_rate);
            let quotient = ((15 << sample.width() >> 4) >> k).min(escape);
            // One more large jump after the last escape still costs more than the budget.
            let pays = quotient == escape || has_escaped;
            has_escaped = quotient == escape;
            let mapped = i64::from(pays) * (quotient << k) + random.i64(8..16);
            let mapped = if frame < silent_frames { 0 } else { mapped };
            let jump = if centre > middle { -mapped / 2 } else { mapped / 2 };
            let value = (centre + jump).clamp(sample.min(), sample.max());
            centre_total += value - centre;
            total += mapped - (total >> rate);
            run.extend(vec![value; spec.channels()]);
        }
        run
    };
    // The code that ends a run is part of the debt.
    [1, 24, 30].map(debt).into()
}

/// Each number of wasted bits, in a signal so quiet that they alone keep k up.
pub(super) fn quiet_grids(spec: &Spec, samples: usize, random: &mut Rng) -> Vec<Vec<i64>> {
    let Codec::Rice(params) = spec.codec() else { return Vec::new() };
    let (channels, most) = (spec.channels(), params.dead_bits as usize);
    let runs = most.div_ceil(channels);
    let grid = |run: usize| {
        let frames = (samples / channels / runs / 12).clamp(1, 400);
        let next = |at: usize| {
            let wasted = 1 + (run * channels + at % channels) % most;
            spec.sample().wrap([1, 2][usize::from(random.u8(..24) == 0)] << wasted)
        };
        (0..frames * channels).map(next).collect()
    };
    (0..runs).map(grid).collect()
}

/// A full packet has no end mark, so it ends a run in a way of its own.
pub(super) fn full_silences(spec: &Spec, samples: usize, _: &mut Rng) -> Vec<Vec<i64>> {
    let has_runs = matches!(spec.codec(), Codec::Rice(params) if params.runs);
    let full = spec.packet_frames().map(|frames| frames * spec.channels());
    Vec::from_iter(full.filter(|full| has_runs && *full <= samples).map(|full| vec![0; full]))
}

/// The longest fields of `ccsds121`: a lone step, with as many zeros as each k allows, after a run of
/// zero blocks. Some runs nearly fill their segment.
pub(super) fn lone_steps(spec: &Spec, samples: usize, random: &mut Rng) -> Vec<Vec<i64>> {
    let Codec::Ccsds121(params) = spec.codec() else { return Vec::new() };
    let (sample, block) = (spec.sample(), params.block as usize);
    let (segment, most) = (SEGMENT_BLOCKS as usize, i64::from(params.max_zeros()));
    let lone_step = |turn: usize| {
        let (k, middle) = (turn as u32 / 8 % sample.width(), (sample.min() + sample.max()) / 2);
        let blocks = if turn % 31 == 2 { segment - 1 - turn / 31 * 2 % 9 } else { 1 + turn % 2 };
        let mapped = ((most - turn as i64 / 2 % 4) << k) + random.i64(0..1 << k);
        let step = if mapped % 2 == 0 { mapped / 2 } else { -(mapped + 1) / 2 };
        let place = if random.u8(..3) == 0 { random.usize(..block) } else { 0 };
        let mut run = vec![middle; blocks * block + place];
        let length = ((blocks + 1) * block).next_multiple_of(spec.channels());
        run.resize(length, (middle + step).clamp(sample.min(), sample.max()));
        run
    };
    (0..samples / block.max(spec.channels()) / 16).map(lone_step).collect()
}
