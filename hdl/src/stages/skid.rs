//! The registers of an output port.

use crate::circuit::{Circuit, Signal};

/// Holds a beat for a port whose `tready` is `ready`. A skid register catches the beat that is
/// already on its way when that falls, so `advance`, which this drives, comes from a register.
pub(crate) struct Skid {
    pub valid: Signal,
    port_free: Signal,
    is_empty: Signal,
}

impl Skid {
    /// A beat is handed over whenever `offered` and `advance` are both high.
    pub fn new(c: &Circuit, offered: Signal, advance: &Signal, ready: &Signal) -> Self {
        let (valid, is_empty) = (c.control("valid", 1, 0), c.control("skid_empty", 1, 1));
        c.drive(advance, is_empty.clone());
        let port_free = c.wire("port_free", ready | !&valid);
        let waiting = c.wire("waiting", offered | !&is_empty);
        c.load_always(&valid, &waiting | !&port_free);
        c.load_always(&is_empty, &port_free | !waiting);
        Self { valid, port_free, is_empty }
    }

    /// The port's copy of each named field of the beat.
    pub fn hold<const N: usize>(&self, c: &Circuit, fields: [(&str, Signal); N]) -> [Signal; N] {
        let caught = fields.map(|(name, fresh)| {
            (name, c.capture(&format!("skid_{name}"), &self.is_empty, fresh.clone()), fresh)
        });
        caught.map(|(name, skid, fresh)| {
            c.capture(name, &self.port_free, self.is_empty.mux(fresh, skid))
        })
    }
}
