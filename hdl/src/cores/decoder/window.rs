//! From input words to a view of the next bits, wherever in a word they start.

use crate::cells::below_constant;
use crate::circuit::{Circuit, Encoding, Signal, bits_for, concat, constant, named};
use crate::stages::AxiStream;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Place {
    Starting,
    BetweenPackets,
    InPacket,
    AwaitingLast,
}
use Place::*;

/// Some bytes of a word.
pub(super) struct Chunks {
    /// The first bit is the highest.
    bits: Signal,
    /// Bytes at the end that hold nothing, and are zero. Only a packet's last chunk has any.
    spare_bytes: Signal,
    last: Signal,
    /// Its word had a `tkeep` that the core does not take.
    malformed: Signal,
    /// The port takes bytes that come after their packet's partial word, and they are lost.
    stray: Signal,
    valid: Signal,
    /// Driven by the window.
    taken: Signal,
}

/// The unread bits of one packet.
pub(super) struct Window {
    pub ahead: Signal,
    /// All of `ahead` is there, or no more will come.
    pub primed: Signal,
    /// The packet's last bit is in the window.
    pub ended: Signal,
    /// A word of this packet had a `tkeep` that the core does not take.
    pub malformed: Signal,
    /// Bytes are dropped that belong to no packet.
    pub stray: Signal,
    /// With `ended`: how many bits the window has.
    pub unread: Signal,
    /// Driven by the reader: the bits that it uses up on this clock.
    pub used: Signal,
    /// Driven by the reader: the core moves on this clock.
    pub advance: Signal,
    /// Driven by the reader: bits are thrown away as far as the packet's end.
    pub dropping: Signal,
}

pub(super) fn unpack(c: &Circuit, port: AxiStream, chunk_bits: u32) -> Chunks {
    c.module("unpack", &format!("Holds an input word, and hands it on {chunk_bits} bits a clock."));
    c.explain(&[
        ("chunk", "the next bytes, the first highest"),
        ("spare_bytes", "bytes at its end that hold nothing"),
        ("last_chunk", "it ends its packet"),
        ("malformed", "its word had a tkeep that is not taken"),
        ("stray", "bytes come after their packet's partial word"),
        ("full", "a chunk is on offer"),
    ]);
    let (word_bits, chunk_bytes) = (port.data.width(), chunk_bits / 8);
    let place =
        c.machine("place", Encoding::Binary, &[Starting, BetweenPackets, InPacket, AwaitingLast]);
    let (word, kept) = (c.register("word", word_bits), c.register("kept", word_bits / 8));
    let (full, last) = (c.control("full", 1, 0), c.register("last", 1));
    let taken = c.later("chunk_taken", 1);
    let has_bytes = |count: u32| kept.resize(count).all();

    let more = c.wire("more", &full & has_bytes(chunk_bytes + 1));
    let moves = c.wire("moves", !&full | &taken);
    c.drive(&port.ready, !place.is(Starting) & &moves & !&more);
    let (has_byte, is_whole) =
        (c.wire("has_byte", port.keep.any()), c.wire("is_whole", port.keep.all()));
    let accept = c.wire("accept", &port.valid & &port.ready);
    c.note(
        "A partial word ends its packet's bytes. Only beats with no byte may follow, up to tlast.",
    );
    c.clocked(|on| {
        on.when(place.is(Starting), |on| on.go(&place, BetweenPackets));
        on.else_when(&accept, |on| {
            on.when(&port.last, |on| on.go(&place, BetweenPackets));
            on.else_when(&has_byte & !place.is(AwaitingLast), |on| {
                if word_bits == 8 {
                    return on.go(&place, InPacket);
                }
                on.when(&is_whole, |on| on.go(&place, InPacket));
                on.otherwise(|on| on.go(&place, AwaitingLast));
            });
        });
    });
    let stray = c.wire("stray", accept & &has_byte & place.is(AwaitingLast));
    c.note("A beat with no byte is skipped, unless it ends a packet that has begun.");
    let counts =
        (place.is(BetweenPackets) & &has_byte) | (place.is(InPacket) & (has_byte | &port.last));
    let counts = c.wire("counts", &port.valid & counts);
    c.load(&full, &moves, &more | counts);
    c.clocked(|on| {
        on.when(&moves, |on| {
            on.when(&more, |on| {
                on.set(&word, word.above(chunk_bits).resize(word_bits));
                on.set(&kept, kept.above(chunk_bytes).resize(kept.width()));
            });
            on.otherwise(|on| {
                on.set(&word, &port.data);
                on.set(&kept, &port.keep);
                on.set(&last, &port.last | !is_whole);
            });
        });
    });
    c.note("The kept bytes must be the lowest.");
    let has_hole = (port.keep.above(1) & !port.keep.low(kept.width() - 1)).any();
    let malformed = c.capture("malformed", &port.ready, has_hole);

    let bytes = (0..chunk_bytes).map(|at| word.slice(8 * at, 8).only_if(&has_bytes(at + 1)));
    let spare = |bytes: u32| constant(bytes.into(), bits_for(chunk_bytes.into()));
    let spare_bytes = (1..=chunk_bytes)
        .fold(spare(chunk_bytes), |fewer, at| has_bytes(at).mux(spare(chunk_bytes - at), fewer));
    Chunks {
        bits: c.wire("chunk", concat(bytes)),
        spare_bytes: c.wire("spare_bytes", spare_bytes),
        last: c.wire("last_chunk", last & !more),
        malformed,
        stray,
        valid: full,
        taken,
    }
}

pub(super) fn window(c: &Circuit, chunks: Chunks, ahead_bits: u32) -> Window {
    c.module(
        "window",
        "Holds a packet's next bits. They enter at the low end and never move when they are read, \
         so reading only lowers a count.",
    );
    c.explain(&[
        ("ahead", "the next bits, the first highest"),
        ("primed", "all of them are there, or no more will come"),
        ("ended", "the packet's last bit has come"),
        ("malformed", "the packet had a tkeep that is not taken"),
        ("unread", "the bits that the packet has left"),
        ("chunk_taken", "the chunk on offer is taken"),
    ]);
    let chunk_bits = chunks.bits.width();
    // With room for a second chunk, a reader that takes a chunk's worth a clock never waits.
    let capacity = ahead_bits + 2 * chunk_bits - 1;
    let (level, bits) =
        (c.control("level", bits_for(capacity.into()), 0), c.register("bits", capacity));
    let ended = c.control("ended", 1, 0);
    let used = c.later("bits_used", level.width());
    let [advance, dropping] = ["advance", "dropping"].map(|name| c.later(name, 1));

    let has_room = &dropping | below_constant(&level, (ahead_bits + chunk_bits).into());
    let (has_room, taken) = (c.wire("has_room", has_room), &chunks.taken);
    c.drive(taken, &advance & chunks.valid & !&ended & has_room);
    c.load(&bits, taken, concat([bits.low(capacity - chunk_bits), chunks.bits]));
    let spare_bytes = c.capture("spare_bytes", taken, chunks.spare_bytes);
    let arriving = named("CHUNK_BITS", chunk_bits.into(), level.width()).only_if(taken);
    let filled = c.wire("filled", &level + arriving);
    let malformed = c.control("malformed", 1, 0);
    c.clocked(|on| {
        on.when(&advance, |on| {
            on.when(&dropping, |on| {
                on.set(&level, 0);
                on.set(&malformed, 0);
            });
            on.otherwise(|on| {
                on.set(&level, filled - &used);
                on.set(&malformed, &malformed | (taken & chunks.malformed));
            });
            on.when(&ended, |on| on.set(&ended, !&dropping));
            on.otherwise(|on| on.set(&ended, taken & chunks.last));
        });
    });
    let fits = &dropping | level.is_below(u64::from(capacity) + 1);
    c.assert("no_bit_is_lost", fits, "Unread bits leave the window.");

    let aligned = c.wire("aligned", bits.shifted_up(ahead_bits).shift_right(&level));
    Window {
        ahead: c.wire("ahead", aligned.low(ahead_bits)),
        primed: c.wire("primed", &ended | !below_constant(&level, ahead_bits.into())),
        unread: c.wire("unread", &level - spare_bytes.shifted_up(3).resize(level.width())),
        ended,
        malformed,
        stray: chunks.stray,
        used,
        advance,
        dropping,
    }
}
