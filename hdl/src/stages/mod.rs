//! The stages that cores are chained from. Each starts its own Verilog module.
//!
//! An encoder is: [`fifo`] and [`intake`], then a codec's own stages, which give a
//! [`CodeStream`], then [`frame`], [`split`] and [`pack`].

pub(crate) mod beats;
pub(crate) mod checksum;
pub(crate) mod fifo;
pub(crate) mod frame;
pub(crate) mod intake;
pub(crate) mod join;
pub(crate) mod logic;
pub(crate) mod pack;
pub(crate) mod rice_code;
pub(crate) mod serial_pack;
pub(crate) mod skid;
pub(crate) mod split;
pub(crate) mod state;

use crate::circuit::Signal;

/// An AXI4-Stream. Whoever takes it drives `ready`.
pub(crate) struct AxiStream {
    pub data: Signal,
    pub keep: Signal,
    pub last: Signal,
    pub valid: Signal,
    pub ready: Signal,
}

/// `length` bits of a packet: `value`, with as many zeros in front as it takes.
#[derive(Clone)]
pub(crate) struct Code<T = Signal> {
    /// Has no bit set at or above `length`. It need only be as wide as its highest one.
    pub value: T,
    /// May be 0.
    pub length: T,
    pub max_length: u32,
}

/// At most one code a clock, straight from registers.
pub(crate) struct CodeStream {
    pub code: Code,
    /// While low, the code and `last` may hold anything.
    pub valid: Signal,
    /// The code is its packet's last. A packet has at least one bit.
    pub last: Signal,
    /// Driven by the next stage: it takes what is here on this clock, code or gap.
    pub advance: Signal,
}
