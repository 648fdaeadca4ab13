//! Joins the codes of several lanes into one.

use super::stream::Code;
use crate::cells::part_name;
use crate::circuit::{Field, Pipe, bits_for};

/// The first code comes first. With more than one, it starts a module of this name and takes two
/// stages for each halving of their number. The caller may know that no joined value has more than
/// `value_bits` bits.
pub(crate) fn join_codes(
    pipe: &mut Pipe,
    module: &str,
    mut codes: Vec<Code<Field>>,
    value_bits: Option<u32>,
) -> Code<Field> {
    if codes.len() > 1 {
        pipe.circuit.module(
            module,
            "Joins the codes of one clock, two by two. Each shift takes two clocks.",
        );
        Code::explain_ports(pipe.circuit);
    }
    while codes.len() > 1 {
        let (mut second_stage, count) = (pipe.clone(), codes.len().div_ceil(2));
        second_stage.step();
        let join = |(index, pair): (usize, &[Code<Field>])| {
            let [early, late] = pair else { return pair[0].clone() };
            let name = |what: &str| part_name(what, index, count);
            let (max_length, width) =
                (early.max_length + late.max_length, early.value.width() + late.max_length);
            let width = width.min(value_bits.unwrap_or(width));
            let fine_bits = late.length.width().div_ceil(2);
            let nudged_width = width.min(early.value.width() + (1 << fine_bits) - 1);
            let nudged = pipe
                .get(&early.value)
                .resize(nudged_width)
                .shift_left(&pipe.get(&late.length).low(fine_bits));
            let nudged = pipe.result(&name("nudged"), nudged);
            let length =
                |code: &Code<Field>| pipe.get(&code.length).resize(bits_for(max_length.into()));
            let length = pipe.result(&name("length"), length(early) + length(late));

            let coarse = second_stage.get(&late.length).above(fine_bits).shifted_up(fine_bits);
            let placed = second_stage.get(&nudged).resize(width).shift_left(&coarse);
            let value = second_stage
                .result(&name("value"), placed | second_stage.get(&late.value).resize(width));
            Code { value, length, max_length }
        };
        codes = codes.chunks(2).enumerate().map(join).collect();
        second_stage.step();
        pipe.catch_up(&second_stage);
    }
    codes.remove(0)
}
