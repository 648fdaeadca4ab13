//! A bounded Rice code: the quotient in unary, a one, and the remainder; or an escape.

use super::Code;
use super::logic::below_constant;
use crate::circuit::{Field, Pipe, Signal, bits_for, concat, constant};

/// What one sample's code is made from.
pub(crate) struct RiceInput {
    pub sample: Field,
    /// The number to code.
    pub rank: Field,
    pub k: Field,
    /// The sample goes raw, after just a one.
    pub warming_up: Field,
    /// Low bits of the remainder to leave out.
    pub dead_count: Field,
    /// The sample must take the escape.
    pub off_grid: Field,
    /// The shortest code is kept for a repeated rail, so the quotient counts from one.
    pub rail_offered: Field,
    pub rail_repeats: Field,
}

impl RiceInput {
    /// The plain code, with every extra switched off.
    pub fn plain(pipe: &Pipe, sample: Field, rank: Field, k: Field) -> Self {
        let off = pipe.carry("off", constant(0, 1));
        let [warming_up, dead_count, off_grid, rail_offered, rail_repeats] =
            [(); 5].map(|()| off.clone());
        Self { sample, rank, k, warming_up, dead_count, off_grid, rail_offered, rail_repeats }
    }
}

/// Takes two stages, and gives the code as logic of the third. `name` makes a lane's own names.
pub(crate) fn rice_code(
    pipe: &mut Pipe,
    input: &RiceInput,
    escape: u32,
    name: impl Fn(&str) -> String,
) -> Code {
    let c = pipe.circuit;
    let (rank, k, width) = (pipe.get(&input.rank), pipe.get(&input.k), input.sample.width());
    let max_length = escape + 1 + width;
    let (run_bits, length_bits) = (bits_for(u64::from(escape) - 1), bits_for(max_length.into()));
    let number = |value: u32| constant(value.into(), length_bits);
    let widen = |value: Signal| value.resize(length_bits);

    c.note("Split the rank at k. The tail is the stop bit and the remainder.");
    let shifted = c.wire(&name("rank_over_k"), rank.shift_right(&k));
    let stop_bit = c.wire(&name("stop_bit"), constant(1, width + 1).shift_left(&k));
    let from_k_up = c.wire(&name("from_k_up"), (!rank.like(0)).shift_left(&k));
    let (rail, dead) = (pipe.get(&input.rail_offered), pipe.get(&input.dead_count));
    let quotient = pipe.result(&name("quotient"), shifted.resize(run_bits));
    let overflows =
        pipe.result(&name("overflows"), (&rank & from_k_up.shifted_up(run_bits).low(width)).any());
    let tail = pipe.result(&name("tail"), stop_bit | (&rank & !from_k_up).resize(width + 1));
    let other_bits =
        pipe.result(&name("other_bits"), widen(k) - widen(dead) + rail.mux(number(2), number(1)));
    pipe.step();

    let (quotient, rail) = (pipe.get(&quotient), pipe.get(&input.rail_offered));
    let fits = rail.mux(
        below_constant(&quotient, u64::from(escape) - 1),
        below_constant(&quotient, escape.into()),
    );
    let raw =
        pipe.get(&input.warming_up) | pipe.get(&input.off_grid) | pipe.get(&overflows) | !fits;
    let live_tail = pipe.get(&tail).shift_right(&pipe.get(&input.dead_count));
    let rice_length = widen(quotient) + pipe.get(&other_bits);
    c.note(&format!("A quotient of {escape} or more escapes to the raw sample."));
    let raw = pipe.result(&name("send_raw"), raw);
    let live_tail = pipe.result(&name("live_tail"), live_tail);
    let rice_length = pipe.result(&name("rice_length"), rice_length);
    pipe.step();

    let (raw, repeats) = (pipe.get(&raw), pipe.get(&input.rail_repeats));
    let raw_length = pipe.get(&input.warming_up).mux(number(width + 1), number(max_length));
    let value = raw.mux(concat([constant(1, 1), pipe.get(&input.sample)]), pipe.get(&live_tail));
    let length = raw.mux(raw_length, pipe.get(&rice_length));
    Code {
        value: repeats.mux(value.like(1), value),
        length: repeats.mux(number(1), length),
        max_length,
    }
}
