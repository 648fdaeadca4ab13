//! Directed samples for the testbenches. Each kind of stretch aims at one part of some core.

use super::fit_files::made_up_file;
use super::long_packets::{chords, debts, full_silences, lone_steps, quiet_grids, storms};
use fastrand::Rng;
use ricemill_golden::format::Codec;
use ricemill_golden::{SampleType, Spec};
use std::ops::Range;

/// A few dozen frames of every channel.
#[derive(Clone, Copy)]
enum Stretch {
    /// Noise of one size, which settles k, or picks one code option of a block.
    Noise,
    /// Quiet noise with jumps of every size: each quotient, each escape and each overshoot.
    Outliers,
    /// A curve, on which another candidate wins and adaptive weights grow.
    Curve,
    /// Each end of the range, and the values that differ from it in one bit.
    Saturation,
    /// Low bits that stay zero, with a rare one among them.
    WastedBits,
    /// A level with rare steps of one: runs, zero blocks and the shortest codes.
    Blips,
    /// No change at all, for any length up to the longest run that a format counts.
    Silence,
    /// Steps that outgrow k again and again: the longest codes, in a row.
    Explosions,
}

use Stretch::*;

const STRETCHES: [Stretch; 16] = [
    Noise, Outliers, Curve, Saturation, WastedBits, Blips, Noise, Silence, Outliers, Explosions,
    Noise, Curve, Saturation, Blips, Outliers, Noise,
];

struct Maker {
    sample: SampleType,
    random: Rng,
}

impl Maker {
    /// A number of either sign whose size is below 2^`bits`.
    fn noise(&mut self, bits: u32) -> i64 {
        let most = (1 << bits.min(self.sample.width())) - 1;
        self.random.i64(-most..=most)
    }

    fn scale(&mut self) -> u32 {
        self.random.u32(..=self.sample.width())
    }

    fn level(&mut self) -> i64 {
        let (min, max, scale) = (self.sample.min(), self.sample.max(), self.scale());
        match self.random.u8(..6) {
            0 => min + self.noise(scale).abs(),
            1 => max - self.noise(scale).abs(),
            2 => (min + max) / 2 + self.noise(scale),
            _ => self.random.i64(min..=max),
        }
    }

    /// One channel's samples. `turn` counts the channels that have had this kind of stretch.
    fn channel(&mut self, stretch: Stretch, frames: usize, turn: u32, latest: i64) -> Vec<i64> {
        let (sample, width) = (self.sample, self.sample.width());
        let (scale, other_scale) = (turn % (width + 1), self.scale());
        let mut level = if self.random.bool() { latest } else { self.level() };
        let (walks, wraps, rarity) =
            (self.random.bool(), self.random.u8(..4) == 0, 2 << self.random.u32(..5));
        let (mut slope, mut size) = (self.noise(scale.saturating_sub(2)) as f64, 0);
        let (bend, centre) = (self.random.f64().powi(3), level);
        let mut next = |frame: usize| {
            let is_rare = self.random.u32(..rarity) == 0;
            let step = match stretch {
                Noise => (self.noise(scale) + self.noise(scale.min(other_scale))) / 2,
                Outliers if is_rare => {
                    let bits = self.random.u32(scale.min(other_scale)..=width);
                    // A lone high bit must not be taken for a short step.
                    (self.noise(1) << bits >> 1) + self.noise(if walks { bits } else { scale / 2 })
                }
                Outliers => self.noise(scale.min(other_scale)),
                Curve => {
                    slope -= bend * (level - centre) as f64;
                    level += slope as i64;
                    return level + self.noise(scale.min(other_scale) / 2);
                }
                Saturation => {
                    if frame.is_multiple_of(2) || is_rare {
                        let end = [sample.min(), sample.max()][turn as usize % 2];
                        let flipped = self.random.u32(..width + width / 2);
                        level = sample.wrap(end as u64 ^ (1 << flipped));
                    }
                    return level;
                }
                WastedBits => {
                    let wasted = 1 + turn % width.min(9);
                    let value = match self.random.u8(..24) {
                        0 => sample.max(),
                        1 => sample.max() - (1 << self.random.u32(..width)),
                        _ => (level + self.noise(other_scale)).clamp(sample.min(), sample.max()),
                    };
                    let glitch = i64::from(self.random.u8(..60) == 0) << self.random.u32(..wasted);
                    return if value == sample.max() {
                        value
                    } else {
                        value >> wasted << wasted | glitch
                    };
                }
                Blips => i64::from(is_rare) * self.noise(1 + turn % 2),
                Silence => return latest,
                Explosions => {
                    size = if size >= width { 0 } else { size + 1 + scale % 6 };
                    [1, -1][frame % 2] * ((1 << size.min(width)) / 2 + self.noise(size / 2))
                }
            };
            let value = level + step;
            level = if walks { value.clamp(sample.min(), sample.max()) } else { level };
            value
        };
        let fit = |value: i64| match wraps {
            true => sample.wrap(value as u64),
            false => value.clamp(sample.min(), sample.max()),
        };
        (0..frames).map(|frame| fit(next(frame))).collect()
    }
}

/// Runs of whole frames, each to be ended by `tlast`, with about `samples` samples in all.
pub(super) fn corners(spec: &Spec, samples: usize) -> Vec<Vec<i64>> {
    let has_developer_fields = match spec.codec() {
        Codec::Zfit(_) => false,
        Codec::FitRice(_) => true,
        _ => return stretches(spec, samples),
    };
    let (mut files, mut random) = (Vec::new(), Rng::with_seed(1));
    while files.iter().map(Vec::len).sum::<usize>() < samples * 3 / 4 {
        files.push(made_up_file(&mut random, has_developer_fields));
    }
    files.into_iter().chain(stretches(spec, (samples / 4).max(8))).collect()
}

fn stretches(spec: &Spec, samples: usize) -> Vec<Vec<i64>> {
    let (channels, random) = (spec.channels(), Rng::with_seed(1));
    let mut maker = Maker { sample: spec.sample(), random };
    let (mut stream, mut turns) = (vec![maker.sample.min(); channels], [0; 8]);
    let mut whole = Vec::new();
    for stretch in STRETCHES.into_iter().cycle() {
        if stream.len() >= samples {
            break;
        }
        let turn = &mut turns[stretch as usize];
        let frames = match stretch {
            Silence => {
                let most = (20 << (*turn / channels as u32 % 7)).min(samples / 16);
                maker.random.usize(most / 2..=most).div_ceil(channels) + 1
            }
            // Wasted bits are learned from a fresh start, or over two windows.
            WastedBits => [20, 150, 20, 20][*turn as usize / channels % 4],
            // A slow mean takes this long to bring k down to zero.
            Blips if (*turn as usize / channels).is_multiple_of(8) => 300,
            _ => maker.random.usize(16..if channels > 2 { 32 } else { 80 }),
        };
        let frames = frames.min((samples / channels / 12).max(8));
        if matches!(stretch, WastedBits | Blips | Silence) && maker.random.u8(..4) > 0
            || frames == 300
        {
            whole.push(stream.len()..stream.len() + frames * channels);
        }
        let latest = stream[stream.len() - channels..].to_vec();
        let columns = latest.into_iter().map(|latest| {
            *turn += 1;
            maker.channel(stretch, frames, *turn, latest)
        });
        let columns = columns.collect::<Vec<_>>();
        stream
            .extend((0..frames).flat_map(|frame| columns.iter().map(move |column| column[frame])));
    }
    stream.truncate(samples.div_ceil(channels) * channels);
    let mut runs = cut(spec, &stream, &whole, &mut maker.random);
    // The runs with stalls play only the first packets. These give them every kind of last word.
    for _ in 0..samples / channels / 400 {
        let start = maker.random.usize(..stream.len() / channels - 6) * channels;
        runs.insert(1, stream[start..][..maker.random.usize(2..=6) * channels].to_vec());
    }
    runs.splice(1..1, chords(spec, samples, &mut maker.random));
    for kind in [storms, debts, quiet_grids, full_silences, lone_steps] {
        runs.extend(kind(spec, samples, &mut maker.random));
    }
    runs
}

/// Cuts into packets of every short length, and of lengths around a full one. The others are cut
/// before each range of `whole`, and not inside it.
fn cut(spec: &Spec, stream: &[i64], whole: &[Range<usize>], random: &mut Rng) -> Vec<Vec<i64>> {
    let (channels, mut start, mut runs) = (spec.channels(), 0, Vec::new());
    let longest = (stream.len() / channels / 12).max(2);
    let full = spec.packet_frames().filter(|frames| *frames < 2 * longest).unwrap_or(longest);
    while start < stream.len() {
        let turn = runs.len() / 8;
        let frames = match runs.len() % 8 {
            0 => 1 + turn % 3,
            1 | 5 => 1 + random.usize(..longest.min(40)),
            2 => (1usize << random.u32(..=longest.ilog2().min(7))).max(2) + random.usize(..3) - 1,
            3 if turn.is_multiple_of(2) => (full + [0, 2, 1][turn / 2 % 3]).max(2) - 1,
            _ => 1 + random.usize(..longest.min(200)),
        };
        let mut end = stream.len().min(start + frames * channels);
        if runs.len() % 8 != 3 {
            let met = whole.iter().find(|range| (start..end).contains(&range.start));
            end =
                met.map_or(
                    end,
                    |range| if range.start > start { range.start } else { end.max(range.end) },
                );
            end = end.min(stream.len());
        }
        runs.push(stream[start..end].to_vec());
        start = end;
    }
    runs
}
