//! From a sample and its prediction to the number that is coded: the mapped residual.

use super::context::Context;
use super::sum::{Sum, range_bits};
use super::wasted_bits::WastedBits;
use crate::circuit::{Field, Pipe, Signal, concat, constant};
use ricemill_golden::format::FRACTION_BITS;

/// How far the prediction lies above `sample`, in half steps: wrapped to one bit more than a sample,
/// or as wide as it must be if `exact`. Its top bit says that the prediction was too low.
pub(super) fn excess(
    pipe: &Pipe,
    context: &Context,
    prediction: &Sum,
    sample: &Signal,
    exact: bool,
) -> Signal {
    let (min, max) = prediction.range(FRACTION_BITS);
    let (least, most) =
        (min - i128::from(context.sample.max()) - 1, max - i128::from(context.sample.min()));
    let width =
        if exact { range_bits(least.min(-1), most).max(sample.width()) } else { sample.width() };
    let (whole, sample) = (
        prediction.bits(pipe, FRACTION_BITS, width),
        sample.extend(width, context.sample.is_signed()),
    );
    if context.params.lean {
        concat([whole - sample, prediction.bits(pipe, FRACTION_BITS - 1, 1)])
    } else if context.inverts_history {
        concat([!(sample - whole), constant(1, 1)])
    } else {
        // Half a step under the rounded prediction, which makes the mapping the usual zigzag.
        concat([whole + !sample, constant(1, 1)])
    }
}

/// Excesses of 0, -1, 1, -2, ... half steps become 0, 0, 1, 1, ...
fn magnitude(excess: &Signal) -> Signal {
    let width = excess.width() - 1;
    excess.low(width) ^ excess.top_bit().repeat(width)
}

/// The mapped residual of a lane's sample, wrapped, for judging a prediction. Takes two stages.
pub(super) fn wrapped_error(
    pipe: &mut Pipe,
    context: &Context,
    name: &str,
    prediction: &Sum,
    lane: usize,
) -> Field {
    let sample = pipe.get(&context.beats.samples[lane]);
    let excess =
        pipe.result(&format!("{name}_excess"), excess(pipe, context, prediction, &sample, false));
    pipe.step();
    let mapped = pipe.result(name, magnitude(&pipe.get(&excess)));
    pipe.step();
    mapped
}

/// Each lane's mapped residual. Takes two stages, or four with folding.
pub(super) fn map(
    pipe: &mut Pipe,
    context: &Context,
    predictions: &[Sum],
    wasted: &[WastedBits],
) -> Vec<Field> {
    let c = pipe.circuit;
    c.module(
        "map",
        "Maps each residual, which is the sample less its prediction, to a number with no sign. \
         The nearer a sample is to its prediction, the smaller that number is.",
    );
    c.explain(&[("mapped", "the mapped residual")]);
    context.each_lane(pipe, |pipe, lane| {
        let name = |name: &str| context.name(name, lane);
        let (sample, fold) = (&wasted[lane].cleared, context.params.fold);
        let excess = excess(pipe, context, &predictions[lane], &pipe.get(sample), fold);
        c.note("How far the prediction lies above the sample, in half steps.");
        let excess = pipe.result(&name("excess"), excess);
        pipe.step();
        let excess = pipe.get(&excess);
        let distance =
            pipe.result(&name(if fold { "distance" } else { "mapped" }), magnitude(&excess));
        if !fold {
            pipe.step();
            return distance;
        }
        let width = context.sample.width();
        let above_least = pipe.get(sample) ^ context.sample.to_bits(context.sample.min());
        c.note(
            "Past the nearer end of the range, the mapped residual is the distance from that end.",
        );
        let room = pipe.result(&name("room"), above_least ^ (!excess.top_bit()).repeat(width));
        pipe.step();
        let folds = pipe.get(&room).resize(distance.width()).less_than(&pipe.get(&distance));
        let folds = pipe.result(&name("folds"), folds);
        pipe.step();
        let mapped = pipe.result(
            &name("mapped"),
            pipe.get(&folds).mux(pipe.get(&room), pipe.get(&distance).low(width)),
        );
        pipe.step();
        mapped
    })
}
