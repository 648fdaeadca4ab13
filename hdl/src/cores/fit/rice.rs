//! The `fit-rice` core: find each byte's context, update it, and code the residual.

use super::Byte;
use super::records::records;
use crate::circuit::{Circuit, Field, Pipe, Signal, bits_for, concat};
use crate::stages::intake::Intake;
use crate::stages::logic::floor_log2;
use crate::stages::{Code, CodeStream};
use ricemill_golden::format::fit::{
    CONTEXTS, DEFINITION_CONTEXT, Dialect, ESCAPE_BITS, ESCAPE_ZEROS, GAP_BITS, QUIET_STREAK,
};

const MAGNITUDE_BITS: u32 = 9;
const STREAK_BITS: u32 = 3;

/// What a byte's context says about it.
struct Residual {
    rank: Field,
    k: Field,
    /// The context's streak is at its top.
    settled: Field,
}

pub(in crate::cores) fn fit_rice(c: &Circuit, intake: &Intake) -> CodeStream {
    c.module(
        "input",
        "Registers each byte, and passes it on when the next comes or the file ends.",
    );
    let (advance, cleared) = (c.later("advance", 1), c.later("cleared", 1));
    let (open, holding) = (c.control("open", 1, 0), c.control("holding", 1, 0));
    c.drive(&intake.codec_ready, &advance & &open);
    c.note("The input stays closed from a file's end until the contexts have been cleared.");
    c.load(&open, &advance, &cleared | (&open & !(&intake.accept & &intake.ends_packet)));
    c.load(&holding, &advance, &intake.accept | (&holding & &open));
    let held = c.capture("held", &intake.accept, intake.samples[0].clone());
    let input = Byte {
        value: c.capture("byte", &advance, held),
        last: c.capture("last", &advance, !&open),
        valid: c.flag("valid", &advance, holding & (&intake.accept | !&open)),
    };
    let mut pipe = Pipe::new(c, &advance, input.valid.clone());
    let byte = pipe.carry("byte", input.value.clone());
    let last = pipe.carry("last", input.last.clone());
    let residual = contexts(&mut pipe, &input, &byte, &last, &cleared);
    code(pipe, &byte, &last, &residual)
}

/// Takes two stages. Drives `cleared` on the last clock of the sweep that clears the contexts.
fn contexts(
    pipe: &mut Pipe,
    input: &Byte,
    byte: &Field,
    last: &Field,
    cleared: &Signal,
) -> Residual {
    let (c, advance) = (pipe.circuit, &pipe.advance.clone());
    let record = records(c, advance, input, Dialect::Full);
    c.module("contexts", "Compares each byte with the last one in its place, and learns from it.");
    let purpose = "Holds each context: its previous byte, its magnitude and its streak.";
    let ram = c.ram("contexts", purpose, 8 + MAGNITUDE_BITS + STREAK_BITS, CONTEXTS);
    let address = c.control("address", ram.address_bits, 0);
    let first_of_slot = concat(record.slot.chunks(1)).shifted_up(ram.address_bits - 4);
    let onward =
        record.starts_definition.mux(address.like(DEFINITION_CONTEXT as u64), &address + 1);
    let next = record.starts_data.mux(first_of_slot, onward);
    c.load(&address, &pipe.beat_leaves(), next.only_if(&!&input.last));
    let used_address = pipe.carry("address", address.clone());
    pipe.step();

    let (byte, used_address) = (pipe.get(byte), pipe.get(&used_address));
    let written = c.register("written", ram.read_data.width());
    c.note("Two bytes in a row may share a context. The second then bypasses the RAM.");
    let is_shared = c.wire("is_shared", pipe.valid() & address.equals(&used_address));
    let bypass = c.capture("bypass", advance, is_shared.clone());
    let word = c.wire("word", bypass.mux(written.clone(), ram.read_data.clone()));
    let previous = c.wire("previous", word.above(MAGNITUDE_BITS + STREAK_BITS));
    let magnitude = c.wire("magnitude", word.slice(STREAK_BITS, MAGNITUDE_BITS));
    let streak = c.wire("streak", word.low(STREAK_BITS));
    let delta = c.wire("delta", &byte - &previous);
    let rank = c.wire("rank", delta.low(7).shifted_up(1) ^ delta.top_bit().repeat(8));
    let settled = streak.is(QUIET_STREAK.into());
    let new_magnitude = magnitude.above(1).resize(MAGNITUDE_BITS) + rank.resize(MAGNITUDE_BITS);
    let new_streak = settled.mux(streak.clone(), &streak + 1).only_if(&byte.equals(&previous));
    let updated = [byte, c.wire("new_magnitude", new_magnitude), c.wire("new_streak", new_streak)];
    let updated = c.wire("updated", concat(updated));
    c.load(&written, advance, updated.clone());

    let (clearing, sweep) = (c.control("clearing", 1, 1), c.control("sweep", ram.address_bits, 0));
    c.load(&sweep, &(advance & &clearing), &sweep + 1);
    c.drive(cleared, sweep.all());
    c.note("After reset, and after each file, a sweep sets every context to zero.");
    c.load(&clearing, advance, (pipe.valid() & pipe.get(last)) | (&clearing & !cleared));
    let write_address = clearing.mux(sweep, used_address);
    let write = advance & (pipe.valid() | &clearing);
    c.connect_ram(
        &ram,
        [&write, &write_address, &updated.only_if(&!clearing)],
        [&(advance & &input.valid & !is_shared), &address],
    );

    let residual = Residual {
        rank: pipe.result("rank", rank),
        k: pipe.result("k", floor_log2(c, "k", &magnitude.above(1))),
        settled: pipe.result("settled", settled),
    };
    pipe.step();
    residual
}

fn code(mut pipe: Pipe, byte: &Field, last: &Field, residual: &Residual) -> CodeStream {
    let c = pipe.circuit;
    c.module(
        "code",
        "Makes each byte's code: a Rice code, an escape, or none if the byte is quiet.",
    );
    let (rank, k, is_last) = (pipe.get(&residual.rank), pipe.get(&residual.k), pipe.get(last));
    let gap = c.control("gap", GAP_BITS, 0);
    let quiet = c.wire("quiet", pipe.get(&residual.settled) & !gap.all());
    let omitted = c.wire("omitted", &quiet & !rank.any() & !&is_last);
    c.note("Bytes since the last code.");
    c.load(&gap, &pipe.beat_leaves(), (&gap + 1).only_if(&omitted));
    let quotient = c.wire("quotient", rank.shift_right(&k));
    let run_bits = ESCAPE_ZEROS.ilog2();
    let escapes = is_last | quotient.above(run_bits).any() | (quiet & rank.any());
    let from_k_up = c.wire("from_k_up", (!rank.like(0)).shift_left(&k));
    let tail = pipe.result("tail", rank.like(1).shift_left(&k) | (&rank & !from_k_up));
    let (escapes, omitted) = (pipe.result("escapes", escapes), pipe.result("omitted", omitted));
    let (zeros, gap) = (pipe.result("zeros", quotient.low(run_bits)), pipe.carry("gap", gap));
    pipe.step();

    let (escapes, coded) = (pipe.get(&escapes), !pipe.get(&omitted));
    let escape = concat([pipe.get(last), pipe.get(&gap), pipe.get(byte)]);
    let rice = pipe.get(&tail).only_if(&coded).resize(escape.width());
    let wide = |field: &Field| pipe.get(field).resize(bits_for(ESCAPE_BITS.into()));
    let rice_length = (wide(&zeros) + wide(&residual.k) + 1).only_if(&coded);
    let value = pipe.result("value", escapes.mux(escape, rice));
    let length =
        pipe.result("length", escapes.mux(rice_length.like(ESCAPE_BITS.into()), rice_length));
    pipe.step();
    let code = Code { value: pipe.get(&value), length: pipe.get(&length), max_length: ESCAPE_BITS };
    CodeStream { code, valid: pipe.valid(), last: pipe.get(last), advance: pipe.advance }
}
