//! The optional FIFO before the intake, for a source that cannot wait.

use super::AxiStream;
use super::logic::next_modulo;
use crate::circuit::{Circuit, Signal, bits_for, concat};

/// Returns the buffered stream, and the sticky flag that says a beat was offered while full.
pub(crate) fn fifo(c: &Circuit, input: AxiStream, depth: usize) -> (AxiStream, Signal) {
    c.module("fifo", "Holds input beats while the core is busy, and notes any that find it full.");
    let beat = concat([input.last, input.keep.clone(), input.data.clone()]);
    let ram = c.ram("fifo", "Holds the input FIFO's beats.", beat.width(), depth);
    let stored = c.control("stored", bits_for(depth as u64), 0);
    // It is open from reset on, since a source that cannot wait may offer a beat at once.
    let open = c.control("open", 1, 1);
    let [head_valid, overflow] = ["head_valid", "overflow"].map(|name| c.control(name, 1, 0));
    let [write_slot, read_slot] =
        ["write_slot", "read_slot"].map(|name| c.control(name, ram.address_bits, 0));
    let head_taken = c.later("head_taken", 1);

    c.drive(&input.ready, open.clone());
    let write = c.wire("write", &input.valid & &open);
    let read = c.wire("read", stored.any() & (!&head_valid | &head_taken));
    let width = stored.width();
    c.load_always(&stored, &stored + write.resize(width) - read.resize(width));
    let fills = stored.is(depth as u64 - 1) & &write;
    c.load_always(&open, &read | !(stored.is(depth as u64) | fills));
    c.load_always(&head_valid, &read | (&head_valid & !&head_taken));
    c.load_always(&overflow, &overflow | (&input.valid & !&open));
    c.load(&write_slot, &write, next_modulo(&write_slot, depth as u64));
    c.load(&read_slot, &read, next_modulo(&read_slot, depth as u64));
    c.connect_ram(&ram, [&write, &write_slot, &beat], [&read, &read_slot]);

    let (data_bits, head) = (input.data.width(), ram.read_data);
    let (data, keep) = (head.low(data_bits), head.slice(data_bits, input.keep.width()));
    (AxiStream { data, keep, last: head.top_bit(), valid: head_valid, ready: head_taken }, overflow)
}
