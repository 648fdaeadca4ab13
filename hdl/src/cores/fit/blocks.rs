//! Keeps track of where each slot's previous message lies in zfit's pool.

use super::records::Records;
use super::{Byte, slot_mask, with_flag};
use crate::circuit::{Circuit, Signal, any, bits_for, concat};
use ricemill_golden::format::fit::{MAX_BLOCK_BYTES, SLOTS};

pub(super) struct Blocks {
    /// High on the clock after a data message's record header. The next three then describe
    /// its slot's block.
    pub found: Signal,
    pub start: Signal,
    /// Zero if the slot has no block.
    pub size: Signal,
    /// The block holds a message. Until it does, it counts as zeros.
    pub primed: Signal,
    /// The pool is to read this byte, and on the next clock write it to `move_to`.
    pub moves: Signal,
    pub move_from: Signal,
    pub move_to: Signal,
    /// A definition is still being dealt with.
    pub busy: Signal,
}

pub(super) fn blocks(
    c: &Circuit,
    advance: &Signal,
    input: &Byte,
    record: &Records,
    pool_bytes: usize,
) -> Blocks {
    c.module(
        "blocks",
        "Gives each slot a block of the pool. A definition frees the slot's block, renumbers the \
         blocks above it, moves their bytes down, and takes a new block at the top.",
    );
    let (start_bits, size_bits) =
        (bits_for(pool_bytes as u64 - 1), bits_for(MAX_BLOCK_BYTES as u64));
    let sum_bits = bits_for((pool_bytes + MAX_BLOCK_BYTES) as u64);
    let wide = |value: &Signal| value.resize(sum_bits);
    let purpose = "Holds the start and the size of each slot's block.";
    let table = c.ram("blocks", purpose, start_bits + size_bits, SLOTS);
    let [has_block, is_primed] =
        ["has_block", "is_primed"].map(|name| c.control(name, SLOTS as u32, 0));
    let [renumbering, moving] = ["renumbering", "moving"].map(|name| c.control(name, 1, 0));
    let used = c.control("used", sum_bits, 0);

    let goes_on = c.wire("goes_on", &input.valid & !&input.last);
    let found = c.flag("found", advance, &goes_on & &record.starts_data);
    let freeing = c.flag("freeing", advance, &goes_on & &record.ends_definition);
    let wanted = record.starts_data.mux(record.slot.clone(), record.defined_slot.clone());
    let wanted = c.wire("wanted_slot", wanted);
    let slot = c.capture("slot", &(advance & &input.valid), wanted.clone());
    let mask = c.wire("slot_mask", slot_mask(&slot));
    let exists = c.wire("exists", (&has_block & &mask).any());
    let entry_start = c.wire("entry_start", table.read_data.above(size_bits));
    let entry_size = c.wire("entry_size", table.read_data.low(size_bits));
    let size = c.wire("size", entry_size.only_if(&exists));

    let frees = &(advance & &freeing);
    let freed_start = c.capture("freed_start", frees, entry_start.only_if(&exists));
    let freed_size = c.capture("freed_size", frees, size.clone());
    let visited = c.control("visited", table.address_bits, 0);
    c.load(&visited, &(advance & &renumbering), &visited + 1);
    c.load(&renumbering, advance, &freeing | (&renumbering & !visited.all()));
    let rewriting = c.flag("rewriting", advance, renumbering.clone());
    let rewritten = c.capture("rewritten", advance, visited.clone());
    let lowered = &entry_start - freed_size.resize(start_bits);
    let new_start =
        c.wire("new_start", freed_start.less_than(&entry_start).mux(lowered, entry_start.clone()));

    let source = c.register("source", used.width());
    let moves = c.wire("moves", &moving & !source.equals(&used));
    let freed_end = exists.mux(wide(&entry_start) + wide(&entry_size), used.clone());
    c.load(&source, &(advance & (&freeing | &moves)), freeing.mux(freed_end, &source + 1));
    c.load(&moving, advance, visited.all() | &moves);
    let move_from = source.low(start_bits);
    let move_to = c.capture("move_to", advance, &move_from - freed_size.resize(start_bits));

    let moved_all = c.wire("moved_all", &moving & !&moves);
    let taking = c.flag("taking", advance, moved_all.clone());
    let length = &record.defined_length;
    let is_long = length.above(MAX_BLOCK_BYTES.ilog2()).any();
    let needed = is_long.mux(size.like(MAX_BLOCK_BYTES as u64), length.low(size_bits));
    let needed = c.capture("needed", frees, needed);
    let top = c.wire("top", &used + wide(&needed));
    let fits = c.wire("fits", top.is_below(pool_bytes as u64 + 1));
    let restarts = c.wire("restarts", &input.valid & &input.last);
    c.note("A block that does not fit still uses up the rest of the pool.");
    let after = taking.mux(fits.mux(top, used.like(pool_bytes as u64)), &used - wide(&freed_size));
    c.load(&used, &(advance & (&restarts | moved_all | &taking)), after.only_if(&!&restarts));
    let granted = with_flag(&has_block, &mask, &(fits & needed.any()));
    c.load(&has_block, &(advance & (&restarts | &taking)), granted.only_if(&!&restarts));
    c.load(&is_primed, &(advance & (&found | &taking)), with_flag(&is_primed, &mask, &found));

    let entry = taking.mux(concat([used.low(start_bits), needed]), concat([new_start, entry_size]));
    c.connect_ram(
        &table,
        [&(advance & (&taking | rewriting)), &taking.mux(slot, rewritten), &entry],
        [&(advance & (&input.valid | &renumbering)), &renumbering.mux(visited, wanted)],
    );
    let primed = c.wire("primed", (is_primed & mask).any());
    let busy = c.wire("busy", any([freeing, renumbering, moving, taking]));
    Blocks { found, start: entry_start, size, primed, moves, move_from, move_to, busy }
}
