//! zfit's first stage: each message less its slot's previous one.

use super::Byte;
use super::blocks::blocks;
use super::records::records;
use crate::circuit::{Circuit, Signal};
use ricemill_golden::format::fit::Dialect;

/// Gives the delta two clocks after its byte, and says while it is busy after that first clock.
/// `input` must hold until it is idle.
pub(super) fn delta(
    c: &Circuit,
    advance: &Signal,
    input: &Byte,
    pool_bytes: usize,
) -> (Byte, Signal) {
    let record = records(c, advance, input, Dialect::Zfit);
    let block = blocks(c, advance, input, &record, pool_bytes);
    c.module("delta", "Subtracts from each byte the one in its place in the previous message.");
    let pool = c.ram("pool", "Holds each slot's previous message.", 8, pool_bytes.max(2));
    let fetched = c.flag("fetched", advance, input.valid.clone());
    let (cursor, left) =
        (c.register("cursor", pool.address_bits), c.control("left", block.size.width(), 0));
    let in_block = c.wire("in_block", &fetched & left.any());
    let moves_on = c.wire("moves_on", advance & (&block.found | &in_block));
    c.load(&cursor, &moves_on, block.found.mux(block.start, &cursor + 1));
    c.note("The bytes of its block that the message has still to pass.");
    c.load(&left, &moves_on, block.found.mux(block.size, &left - 1).only_if(&!&input.last));
    let primed = c.capture("primed", &(advance & &block.found), block.primed);

    let storing_moved = c.flag("storing_moved", advance, block.moves.clone());
    c.connect_ram(
        &pool,
        [
            &(advance & (&in_block | &storing_moved)),
            &storing_moved.mux(block.move_to, cursor.clone()),
            &storing_moved.mux(pool.read_data.clone(), input.value.clone()),
        ],
        [&(advance & (&input.valid | &block.moves)), &block.moves.mux(block.move_from, cursor)],
    );
    let prediction = c.wire("prediction", pool.read_data.only_if(&(in_block & primed)));
    let delta = Byte {
        value: c.capture("delta", advance, &input.value - prediction),
        last: input.last.clone(),
        valid: c.flag("delta_valid", advance, fetched.clone()),
    };
    let busy = c.wire("busy", fetched | &delta.valid | block.busy);
    (delta, busy)
}
