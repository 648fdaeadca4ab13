//! Packs codes into output words, and buffers them for the port.

use super::stream::{AxiStream, CodeStream};
use crate::cells::Skid;
use crate::cells::{below_constant, from_low};
use crate::circuit::{Circuit, Field, Pipe, Signal, any, concat, named};
use ricemill_golden::Spec;

const SHIFT_LEVELS_A_STAGE: u32 = 3;

/// A word that the packer hands over whenever `valid` and `advance` are both high.
struct Word {
    /// The first bit is the highest.
    bits: Signal,
    /// With `last`: the last byte that holds a bit.
    final_byte: Signal,
    last: Signal,
    valid: Signal,
    /// High whenever it is handed over, and low in an idle core.
    may_leave: Signal,
}

/// Takes codes of at most one word, and drives the output port. `ready` is its `tready`.
pub(crate) fn pack(c: &Circuit, spec: &Spec, input: CodeStream, ready: Signal) -> AxiStream {
    let word = fill_words(c, spec, &input);
    buffer(c, word, &input.advance, ready)
}

/// Each code is placed by where it ends, so the zeros in front of its value cost no logic.
fn fill_words(c: &Circuit, spec: &Spec, input: &CodeStream) -> Word {
    c.module(
        "pack",
        "Packs codes into words. A full word waits for the next bit or for the packet's end, \
         since only then is its tlast known.",
    );
    c.explain(&[
        ("word", "a word, with its first bit highest"),
        ("word_valid", "the word is complete"),
        ("flush", "the word is its packet's last"),
        ("final_byte", "with flush: the last byte that holds a bit"),
    ]);
    input.assert_is_sound(c);
    let (advance, word_bits) = (&input.advance, spec.out_width());
    let (mut pipe, place_bits) = (Pipe::new(c, advance, input.valid.clone()), word_bits.ilog2());
    pipe.shallow_or_deep(spec.is_shallow());
    let full = named("WORD_IS_FULL", u64::from(word_bits) - 1, place_bits);
    let place = c.control_from("place", full.clone());
    pipe.probe("pack", &input.probed());
    pipe.probe("pack", &[("free", &!&place)]);
    c.note("The place of this code's last bit in its word. A carry starts a new word.");
    let after =
        c.wire("after", place.resize(place_bits + 1) + input.code.length.resize(place_bits + 1));
    c.load(&place, &pipe.beat_leaves(), input.last.mux(full, after.low(place_bits)));
    let starts_word = pipe.carry_control("starts_word", &input.valid & after.top_bit());
    let last = pipe.carry_control("last", &input.valid & &input.last);
    c.note("An idle clock becomes zeros, so that nothing unknown reaches the word.");
    let end = pipe.result("code_end", after.low(place_bits).only_if(&input.valid));
    let mut placed = pipe.result("value", input.code.value.only_if(&input.valid));
    pipe.step();

    let stages = place_bits.div_ceil(SHIFT_LEVELS_A_STAGE);
    let (mut done, mut placings) = (0, vec![placed.clone()]);
    let mut stage_before = pipe.clone();
    for stage in 0..stages {
        let levels = (place_bits - done).div_ceil(stages - stage);
        // The bits after the code's end are free, and their number is its shift.
        let amount = (!pipe.get(&end).slice(done, levels)).shifted_up(done);
        let width = placed.width() + (((1 << levels) - 1) << done);
        done += levels;
        placed = pipe
            .result(&format!("shifted{done}"), pipe.get(&placed).resize(width).shift_left(&amount));
        placings.push(placed.clone());
        stage_before = pipe.clone();
        pipe.step();
    }

    let flags = [starts_word.clone(), last.clone()];
    let next_starts_word = stage_before.get(&starts_word);
    let (placed, starts_word, last) = (pipe.get(&placed), pipe.get(&starts_word), pipe.get(&last));
    let (filling, in_packet) = (c.register("filling", word_bits), c.control("in_packet", 1, 0));
    let final_byte = pipe.get(&end).above(3);
    c.note("The open word gathers the codes. It is cleared when a code starts the next word.");
    c.load(&filling, &pipe.loads(), placed.low(word_bits) | filling.only_if(&!&starts_word));
    let final_byte = c.capture("final_byte", &pipe.loads(), final_byte);
    c.clocked(|on| {
        on.when(pipe.moves(), |on| {
            on.when(&last, |on| on.set(&in_packet, 0));
            on.else_when(&starts_word, |on| on.set(&in_packet, 1));
        });
    });
    let flush = c.flag("flush", &pipe.moves(), last.clone());
    pipe.end(flush.clone());
    c.assert("flush_ends_the_packet", !(&flush & &in_packet), "A word is sent twice.");
    let is_open = last.implies(&(&in_packet | &starts_word));
    c.assert("packet_has_a_word", is_open, "A packet of no bits gets a word.");
    c.note("What a code has above the new word finishes the old one. A packet's first has none.");
    let bits = c.wire("word", &filling | placed.above(word_bits).resize(word_bits));
    let is_complete = &flush | (&starts_word & &in_packet);
    let valid = if pipe.merge_stages {
        c.wire("word_valid", is_complete)
    } else {
        c.note("This is worked out one stage ahead, since the stall of the whole core follows it.");
        let next = last | (next_starts_word & (starts_word | &in_packet));
        let valid = c.flag("word_valid", &pipe.moves(), next);
        c.assert("word_valid_is_right", valid.equals(&is_complete), "A word is lost, or made up.");
        valid
    };
    let leftovers = any(flags.iter().map(Field::is_set_anywhere))
        | &valid
        | (&in_packet & any(placings.iter().map(Field::is_set_anywhere)));
    pipe.probe("pack", &[("filling", &filling), ("in_packet", &in_packet)]);
    c.probe("pack", &[("has_leftovers", &leftovers)]);
    pipe.probe(
        "word",
        &[("bits", &bits), ("spare_bytes", &!&final_byte), ("last", &flush), ("valid", &valid)],
    );
    let may_leave = if pipe.merge_stages { advance & &valid } else { pipe.moves() };
    Word { bits, final_byte, last: flush, valid, may_leave }
}

fn buffer(c: &Circuit, word: Word, advance: &Signal, ready: Signal) -> AxiStream {
    c.module(
        "output",
        "Drives the output port. A skid register catches the word that is already on its way \
         when tready falls, so that the stall reaches the pipeline from a register.",
    );
    c.explain(&[("data", "tdata"), ("keep", "tkeep"), ("last", "tlast")]);
    let skid = Skid::new(c, word.valid, advance, &ready).loading_on(word.may_leave);
    let bytes = word.bits.width() / 8;
    let is_kept = |byte: u32| !&word.last | !below_constant(&word.final_byte, byte.into());
    c.note("Only a packet's last word has bytes that are not kept.");
    let keep = c.wire("word_keep", from_low((0..bytes).map(is_kept)));
    c.note("The first byte is the lowest.");
    let data = c.wire("word_data", concat(word.bits.chunks(8)));
    let [data, keep, last] = skid.hold(c, [("data", data), ("keep", keep), ("last", word.last)]);
    AxiStream { data, keep, last, valid: skid.valid, ready }
}
