//! The packer of a serial core.

use super::{AxiStream, CodeStream};
use crate::circuit::{Circuit, Signal, concat, constant};

/// Takes codes of any length, and drives the output port. `ready` is its `tready`.
/// A code stays where it is while its bits are read, so it needs no register here.
pub(crate) fn serial_pack(
    c: &Circuit,
    input: CodeStream,
    word_bits: u32,
    ready: Signal,
) -> AxiStream {
    c.module(
        "pack",
        "Shifts each code into the output word, one bit a clock. A full word waits for the next \
         bit or for the packet's end, since only then is its tlast known.",
    );
    let [started, done, full, valid] =
        ["started", "done", "full", "valid"].map(|name| c.control(name, 1, 0));
    c.drive(&input.advance, !&input.valid | &done);
    let left = c.register("bits_left", input.code.length.width());
    let has_bit = c.wire("has_bit", left.any());
    let working = c.wire("working", &started & !&done);
    c.note("After a packet's last bit, zeros push the word up to its place.");
    let needs_room = c.wire("needs_room", &working & (&has_bit | &input.last) & !&valid);
    let (shift, send) = (c.wire("shift", &needs_room & !&full), c.wire("send", needs_room & &full));

    c.load_always(&started, &input.valid & !&done);
    c.load_always(&done, working & !&has_bit & (!&input.last | &send));
    c.load(&left, &(!&started | (&shift & &has_bit)), started.mux(&left - 1, input.code.length));
    let filled = c.control("filled", word_bits.ilog2(), 0);
    c.load(&filled, &shift, &filled + 1);
    c.load_always(&full, (&shift & filled.all()) | (&full & !&send));
    c.load_always(&valid, &send | (&valid & !&ready));
    let last = c.capture("last", &send, !&has_bit);

    let code = c.wire("code", input.code.value.shifted_up(1).shift_right(&left));
    let word = c.register("word", word_bits);
    c.load(&word, &shift, concat([word.low(word_bits - 1), code.bit(0)]));
    let mut keep = constant(1, 1);
    if word_bits > 8 {
        let later_bytes = c.register("later_bytes_kept", word_bits / 8 - 1);
        c.load(
            &later_bytes,
            &(shift & filled.low(3).is(0)),
            concat([has_bit, later_bytes.above(1)]),
        );
        keep = concat([later_bytes, keep]);
    }
    AxiStream { data: concat(word.chunks(8)), keep, last, valid, ready }
}
