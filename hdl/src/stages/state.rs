//! State that each channel has its own copy of.

use crate::cells::{from_low, lane_name, next_modulo};
use crate::circuit::{Pipe, RamRead, RamWrite, Signal, concat};

/// From this many channels on, a RAM is smaller than a shift register.
const RAM_CHANNELS: usize = 16;

/// Channels come in turn, so their states are kept in a shift register and need no address. `step` gets the
/// state of the channel in this stage and gives its next. Returns the state that `step` got.
///
/// A state is unknown until `step` has set it once, and reset does not reach it.
pub(crate) fn per_channel(
    pipe: &Pipe,
    name: &str,
    width: u32,
    channels: usize,
    step: impl FnOnce(&Signal) -> Signal,
) -> Signal {
    let (c, enable) = (pipe.circuit, pipe.beat_leaves());
    if channels >= RAM_CHANNELS {
        return in_ram(pipe, name, width, channels, &enable, step);
    }
    let ring = c.register(name, width * channels as u32);
    if channels == 1 {
        let next = step(&ring);
        probe(pipe, name, [&ring, &next, &enable], ("ring", &ring));
        c.load(&ring, &enable, next);
        return ring;
    }
    c.note(
        "The channels' states are in a shift register. This beat's state is lowest, and its new \
         state goes in at the top.",
    );
    let current = c.wire(name, ring.low(width));
    let next = c.wire(&format!("next_{name}"), step(&current));
    probe(pipe, name, [&current, &next, &enable], ("ring", &ring));
    c.load(&ring, &enable, concat([next, ring.above(width)]));
    current
}

/// `place` is what says where the other channels' states are.
fn probe(pipe: &Pipe, name: &str, [now, next, updates]: [&Signal; 3], place: (&str, &Signal)) {
    let group = format!("{}.{name}", pipe.circuit.module_name());
    pipe.probe(&group, &[("now", now), ("next", next), ("updates", updates), place]);
}

fn in_ram(
    pipe: &Pipe,
    name: &str,
    width: u32,
    channels: usize,
    enable: &Signal,
    step: impl FnOnce(&Signal) -> Signal,
) -> Signal {
    let c = pipe.circuit;
    let purpose = format!("Holds each channel's {}.", name.replace('_', " "));
    let ram = c.ram(&format!("{}_{name}", c.module_name()), &purpose, width, channels);
    let slot = c.control(&format!("{name}_slot"), ram.address_bits, 0);
    let next = step(&ram.read_data);
    probe(pipe, name, [&ram.read_data, &next, enable], ("slot", &slot));
    c.note("The next channel's word is read while this channel's is written.");
    let next_slot = c.wire(&format!("{name}_next_slot"), next_modulo(&slot, channels as u64));
    c.load(&slot, enable, next_slot.clone());
    c.write_port(&ram, RamWrite { enable: enable.clone(), address: slot, data: next });
    c.read_port(&ram, RamRead { enable: enable.clone(), address: next_slot });
    ram.read_data
}

/// As [`per_channel`], with `step` applied once for each lane. Returns the state before each.
pub(crate) fn per_sample(
    pipe: &Pipe,
    name: &str,
    width: u32,
    (channels, lanes): (usize, usize),
    mut step: impl FnMut(usize, &Signal) -> Signal,
) -> Vec<Signal> {
    let mut before = Vec::new();
    per_channel(pipe, name, width, channels, |state| {
        (0..lanes).fold(state.clone(), |state, lane| {
            let state = if lane == 0 {
                state
            } else {
                pipe.circuit.wire(&lane_name(name, lane, lanes), state)
            };
            before.push(state.clone());
            step(lane, &state)
        })
    });
    before
}

/// The latest `count` values, newest first, of a stream that gives `values` on each beat.
/// While `refill` is given and high, they all become its value.
pub(crate) fn recent(
    pipe: &Pipe,
    name: &str,
    (channels, count): (usize, usize),
    values: &[Signal],
    refill: Option<(&Signal, &Signal)>,
) -> Vec<Signal> {
    let width = values[0].width();
    let mut past = Vec::new();
    per_channel(pipe, name, width * count as u32, channels, |state| {
        let filled = match refill {
            Some((now, value)) => now.mux(value.repeat(count as u32), state.clone()),
            None => state.clone(),
        };
        // Later lanes of the refilling beat already look back on it.
        let filled = if values.len() > 1 {
            pipe.circuit.wire(&format!("{name}_filled"), filled)
        } else {
            filled
        };
        past = if values.len() > 1 { &filled } else { state }.chunks(width);
        concat([filled, from_low(values.iter().rev().cloned())]).low(state.width())
    });
    past
}

/// As [`recent`] for one value of one channel, in a register that holds its inverse.
pub(crate) fn latest_inverted(pipe: &Pipe, name: &str, value: &Signal) -> Signal {
    let (c, enable) = (pipe.circuit, pipe.beat_leaves());
    c.note("The subtraction needs the inverse. Here the inverters are outside its path.");
    let latest = !c.capture(&format!("inverted_{name}"), &enable, !value);
    probe(pipe, name, [&latest, value, &enable], ("ring", &latest));
    latest
}
