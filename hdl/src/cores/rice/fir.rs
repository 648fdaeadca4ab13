//! Past samples, and weighted sums of them.

use super::context::Context;
use super::sum::{Sum, add_all};
use crate::circuit::{Pipe, Signal};
use crate::stages::state::{latest_inverted, recent};
use ricemill_golden::format::{FRACTION_BITS, Fir};

/// The samples before those in the first stage.
pub(super) struct History {
    /// This beat's lanes and then the past, newest first.
    window: Vec<Signal>,
    lanes: usize,
    /// Samples of the interleaved stream from one entry of the past to the next.
    stride: usize,
}

impl History {
    pub fn new(pipe: &Pipe, context: &Context) -> Self {
        pipe.circuit
            .module("history", "Remembers the past samples that predictions are made from.");
        pipe.circuit.explain(&[
            ("past", "earlier samples, the newest lowest"),
            ("inverted_past", "the last sample, with each bit inverted"),
            ("previous", "the channel's last sample"),
        ]);
        let (predictor, channels) = (&context.params.predictor, context.channels);
        let frames = predictor.history_frames(channels);
        let own_past_only = predictor
            .sums()
            .iter()
            .flat_map(|fir| &fir.taps)
            .all(|tap| tap.distance % channels == 0);
        let stride = if own_past_only { channels } else { 1 };
        let samples = pipe.get_all(&context.beats.samples);
        let first_frame = pipe.get(&context.beats.first_frame);
        // After a short warm-up, the first frame stands in for the past that is missing.
        let refill =
            (frames > context.params.warm_up as usize).then_some((&first_frame, &samples[0]));
        let past = match context.inverts_history {
            true => vec![latest_inverted(pipe, "past", &samples[0])],
            false => recent(pipe, "past", (stride, frames * channels / stride), &samples, refill),
        };
        Self {
            window: samples.into_iter().rev().chain(past).collect(),
            lanes: context.lanes,
            stride,
        }
    }

    /// The sample `distance` places before a lane's own.
    pub fn back(&self, lane: usize, distance: usize) -> Signal {
        self.window[self.lanes - 1 - lane + distance / self.stride].clone()
    }
}

/// The nonzero digits of `value` written with digits -1, 0 and 1, no two of them side by side:
/// each digit's place, and whether it is negative.
fn signed_digits(mut value: i64) -> Vec<(u32, bool)> {
    let mut digits = Vec::new();
    while value != 0 {
        let place = value.trailing_zeros();
        let negative = value >> place & 2 != 0;
        value -= if negative { -1 << place } else { 1 << place };
        digits.push((place, negative));
    }
    digits
}

/// Half a sample step, which turns cutting off the fraction into rounding half up.
pub(super) const ROUNDING: i64 = 1 << (FRACTION_BITS - 1);

/// Each lane's prediction in 16.16, with the rounding constant in it wherever a fraction can arise.
pub(super) fn weighted_sums(
    pipe: &mut Pipe,
    context: &Context,
    module: &str,
    fir: &Fir,
    history: &History,
) -> Vec<Sum> {
    let same_for_all = |values: &[i64]| values.iter().all(|value| *value == values[0]);
    let multiplies = fir.taps.iter().any(|tap| !same_for_all(&tap.weights));
    let weights: Vec<String> =
        fir.taps.iter().rev().map(|tap| tap.weights[0].to_string()).collect();
    let purpose = match multiplies {
        true => {
            "Predicts each sample as a weighted sum of past ones, with each channel's own weights."
                .to_owned()
        }
        false => format!(
            "Predicts each sample as a weighted sum of past ones. Each weight is a few shifted copies of its \
             sample, added in a tree. The weights, oldest first, in units of 2^-16: {}.",
            weights.join(", ")
        ),
    };
    pipe.circuit.module(module, &purpose);
    pipe.circuit.explain(&[
        ("sum", "the prediction, in fixed point"),
        ("product", "the prediction, in fixed point"),
        ("back", "the earlier sample that is the prediction"),
        ("offset", "the constant part of the prediction"),
    ]);
    let (top, channel) = (context.sum_bits(), &context.beats.channel);
    let rounding = if (has_fraction(fir) || context.params.lms.is_some()) && !context.params.lean {
        ROUNDING
    } else {
        0
    };
    let constants: Vec<i64> = fir.offsets.iter().map(|offset| offset + rounding).collect();

    context.each_lane(pipe, |pipe, lane| {
        let mut addends = Vec::new();
        for tap in &fir.taps {
            let name = |what: &str| context.name(&format!("{what}{}", tap.distance), lane);
            let sample = Sum::of_sample(
                pipe.carry(&name("back"), history.back(lane, tap.distance)),
                context.sample,
            );
            if same_for_all(&tap.weights) {
                addends.extend(
                    signed_digits(tap.weights[0])
                        .iter()
                        .map(|&(place, negative)| sample.scaled(place, negative)),
                );
            } else {
                let weight = Sum::of_table(pipe, &name("weight"), channel, &tap.weights);
                addends.push(sample.times(pipe, &name("product"), &weight, top));
            }
        }
        if multiplies {
            pipe.step();
        }
        if rounding != 0 || fir.offsets.iter().any(|offset| *offset != 0) {
            addends.push(Sum::of_table(pipe, &context.name("offset", lane), channel, &constants));
        }
        add_all(pipe, &context.name("sum", lane), addends, top)
    })
}

fn has_fraction(fir: &Fir) -> bool {
    let mut values = fir.taps.iter().flat_map(|tap| &tap.weights).chain(&fir.offsets);
    values.any(|value| value.trailing_zeros() < FRACTION_BITS)
}
