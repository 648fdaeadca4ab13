//! From a sample and its prediction to the number that is coded: its rank by distance.

use super::Context;
use super::extras::Grid;
use super::sum::{Sum, range_bits};
use crate::circuit::{Field, Pipe, Signal, concat, constant};
use ricemill_golden::format::FRACTION_BITS;

/// How far `sample` lies under its prediction, in halves: wrapped to one bit more than a sample,
/// or as wide as it must be if `exact`. Its top bit says that the prediction was too low.
pub(super) fn gap(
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
    } else {
        // Half a step under the rounded prediction, so that the ranks are the usual zigzag.
        concat([whole + !sample, constant(1, 1)])
    }
}

/// Gaps of 0, -1, 1, -2, ... halves become 0, 0, 1, 1, ...
fn magnitude(gap: &Signal) -> Signal {
    let width = gap.width() - 1;
    gap.low(width) ^ gap.top_bit().repeat(width)
}

/// The rank of a lane's sample, wrapped, for judging a prediction. Takes two stages.
pub(super) fn wrapped_rank(
    pipe: &mut Pipe,
    context: &Context,
    name: &str,
    prediction: &Sum,
    lane: usize,
) -> Field {
    let sample = pipe.get(&context.beats.samples[lane]);
    let gap = pipe.result(&format!("{name}_gap"), gap(pipe, context, prediction, &sample, false));
    pipe.step();
    let rank = pipe.result(name, magnitude(&pipe.get(&gap)));
    pipe.step();
    rank
}

/// Each lane's rank. Takes two stages, or four with folding.
pub(super) fn map(
    pipe: &mut Pipe,
    context: &Context,
    predictions: &[Sum],
    grids: &[Grid],
) -> Vec<Field> {
    let c = pipe.circuit;
    c.module("map", "Ranks each sample by its distance from the prediction: 0, -1, 1, -2, ... become 0, 1, 2, 3, ...");
    context.each_lane(pipe, |pipe, lane| {
        let name = |name: &str| context.name(name, lane);
        let (sample, fold) = (&grids[lane].on_grid, context.params.fold);
        let gap = gap(pipe, context, &predictions[lane], &pipe.get(sample), fold);
        c.note("How far the sample lies under its prediction, in halves.");
        let gap = pipe.result(&name("gap"), gap);
        pipe.step();
        let gap = pipe.get(&gap);
        let distance = pipe.result(&name(if fold { "distance" } else { "rank" }), magnitude(&gap));
        if !fold {
            pipe.step();
            return distance;
        }
        let width = context.sample.width();
        let above_least = pipe.get(sample) ^ context.sample.to_bits(context.sample.min());
        c.note("Past the nearer end of the range, ranks count from that end, one a value.");
        let room = pipe.result(&name("room"), above_least ^ (!gap.top_bit()).repeat(width));
        pipe.step();
        let folds = pipe.get(&room).resize(distance.width()).less_than(&pipe.get(&distance));
        let folds = pipe.result(&name("folds"), folds);
        pipe.step();
        let rank = pipe.result(
            &name("rank"),
            pipe.get(&folds).mux(pipe.get(&room), pipe.get(&distance).low(width)),
        );
        pipe.step();
        rank
    })
}
