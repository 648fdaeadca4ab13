//! The cores for FIT files.

mod blocks;
mod delta;
mod lzss;
mod records;
mod rice;

pub(super) use rice::fit_rice;

use crate::circuit::{Circuit, Signal, constant};
use crate::stages::CodeStream;
use crate::stages::intake::Intake;
use ricemill_golden::format::fit::{SLOTS, ZfitParams};

/// A byte of a file, which counts while `valid` is high.
struct Byte {
    value: Signal,
    last: Signal,
    valid: Signal,
}

/// The `zfit` core. It finishes with one byte before it takes the next.
pub(super) fn zfit(c: &Circuit, params: &ZfitParams, intake: &Intake) -> CodeStream {
    c.module("input", "Takes a byte whenever the rest of the core is idle.");
    let (advance, idle) = (c.later("advance", 1), c.later("idle", 1));
    let open = c.flag("open", &advance, &idle & !&intake.accept);
    c.drive(&intake.codec_ready, &advance & open);
    let byte = Byte {
        value: c.capture("byte", &intake.accept, intake.samples[0].clone()),
        last: c.capture("last", &intake.accept, intake.ends_packet.clone()),
        valid: c.flag("valid", &advance, intake.accept.clone()),
    };
    let (delta, delta_busy) = delta::delta(c, &advance, &byte, params.pool_bytes());
    let (codes, lzss_busy) = lzss::lzss(c, &advance, &delta, *params);
    c.drive(&idle, !(byte.valid | delta_busy | lzss_busy));
    codes
}

/// A mask with the bit of `slot` set.
fn slot_mask(slot: &Signal) -> Signal {
    constant(1, SLOTS as u32).shift_left(slot)
}

/// `flags`, with those that `mask` marks set to `value`.
fn with_flag(flags: &Signal, mask: &Signal, value: &Signal) -> Signal {
    (flags & !mask) | mask.only_if(value)
}
