//! Two habits of real sensors: low bits that are always zero, and clipping.

use super::Context;
use crate::circuit::{Field, Pipe, Signal, concat, constant};
use crate::stages::logic::{floor_log2, from_low};
use crate::stages::state::per_sample;
use ricemill_golden::format::DEAD_BITS_WINDOW;

/// A sample against the grid that its channel has lately kept to.
pub(super) struct Grid {
    /// Ones at the dead bits.
    pub dead_mask: Field,
    pub dead_count: Field,
    /// The sample with its dead bits cleared.
    pub on_grid: Field,
    /// Clearing them loses something.
    pub off_grid: Field,
}

pub(super) struct Rail {
    /// The channel's last sample was clipped.
    pub offered: Field,
    /// This one is the same.
    pub repeats: Field,
}

fn is_largest(context: &Context, sample: &Signal) -> Signal {
    sample.is(context.sample.to_bits(context.sample.max()))
}

/// From the first stage. Takes one stage where dead bits are learned, and none where not.
pub(super) fn dead_bits(pipe: &mut Pipe, context: &Context) -> Vec<Grid> {
    let (c, bits, beats, lanes) =
        (pipe.circuit, context.params.dead_bits, &context.beats, context.lanes);
    if bits == 0 {
        let none = pipe.carry("none", constant(0, 1));
        let grid = |sample: &Field| Grid {
            dead_mask: none.clone(),
            dead_count: none.clone(),
            on_grid: sample.clone(),
            off_grid: none.clone(),
        };
        return beats.samples.iter().map(grid).collect();
    }
    c.module(
        "dead_bits",
        "Learns which low bits of each channel are always zero, and clears them.",
    );
    let place = c.control("window_place", (DEAD_BITS_WINDOW / lanes as u64).ilog2(), 0);
    let frame_leaves = pipe.beat_leaves() & pipe.get(&beats.ends_frame);
    c.load(&place, &frame_leaves, (&place + 1).only_if(&!pipe.get(&beats.ends_packet)));
    let states =
        per_sample(pipe, "live_bits", 2 * bits, (context.channels, lanes), |lane, state| {
            let (sample, restart) = (
                pipe.get(&beats.samples[lane]),
                pipe.get(&beats.first_frame) & u64::from(lane == 0),
            );
            c.note("A clipped sample is off the grid, and says nothing about it.");
            let fresh = c.wire(
                &context.name("fresh_bits", lane),
                sample.low(bits).only_if(&!is_largest(context, &sample)),
            );
            let kept = c.wire(&context.name("kept_bits", lane), state.only_if(&!restart));
            let seen = kept.low(bits) | fresh;
            (place.all() & u64::from(lane + 1 == lanes))
                .mux(seen.shifted_up(bits), concat([kept.above(bits), seen]))
        });
    context.each_lane(pipe, |pipe, lane| {
        let name = |name: &str| context.name(name, lane);
        let live = c.wire(&name("live"), states[lane].low(bits) | states[lane].above(bits));
        let mask = from_low((1..=bits).map(|count| !live.low(count).any()));
        let dead_mask =
            pipe.result(&name("dead_mask"), mask.only_if(&!pipe.get(&context.on_probation[lane])));
        pipe.step();

        let (sample, mask) = (pipe.get(&beats.samples[lane]), pipe.get(&dead_mask));
        let wide_mask = mask.resize(sample.width());
        let on_grid = pipe.carry(&name("on_grid"), c.wire(&name("on_grid"), &sample & !&wide_mask));
        let count = floor_log2(c, &name("dead_count"), &concat([mask.clone(), constant(1, 1)]));
        c.note("The largest sample stands for the top cell of the grid.");
        let in_top_cell = c.wire(&name("in_top_cell"), is_largest(context, &(&sample | wide_mask)));
        let off_grid = ((sample.low(bits) ^ in_top_cell.repeat(bits)) & mask).any();
        let (dead_count, off_grid) =
            (pipe.result(&name("dead_count"), count), pipe.result(&name("off_grid"), off_grid));
        Grid { dead_mask, dead_count, on_grid, off_grid }
    })
}

/// From the first stage, beside the others. `previous` is each lane's last sample of its channel.
pub(super) fn rails(start: &Pipe, context: &Context, previous: &[Field]) -> Vec<Rail> {
    if !context.params.rails {
        let never = start.carry("never", constant(0, 1));
        return previous
            .iter()
            .map(|_| Rail { offered: never.clone(), repeats: never.clone() })
            .collect();
    }
    start.circuit.module("rails", "Notices a channel that is clipped, and a sample that stays so.");
    let ends = [("bottom", context.sample.min()), ("top", context.sample.max())];
    context.each_lane(&mut start.clone(), |pipe, lane| {
        let name = |name: &str| context.name(name, lane);
        let at_ends = |what: &str, field: &Field| {
            ends.map(|(end, value)| {
                let is_there = pipe.get(field).is(context.sample.to_bits(value));
                pipe.result(&name(&format!("{what}_at_{end}")), is_there)
            })
        };
        let (was, is) =
            (at_ends("was", &previous[lane]), at_ends("is", &context.beats.samples[lane]));
        pipe.step();
        let (was, is, coded) =
            (pipe.get_all(&was), pipe.get_all(&is), !pipe.get(&context.warming_up[lane]));
        let offered = pipe.result(&name("offered"), &was[0] | &was[1]);
        let repeats =
            pipe.result(&name("repeats"), coded & ((&was[0] & &is[0]) | (&was[1] & &is[1])));
        Rail { offered, repeats }
    })
}
