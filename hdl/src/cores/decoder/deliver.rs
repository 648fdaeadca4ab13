//! The output port of a decoder.

use super::Body;
use crate::circuit::{Circuit, Signal, constant};
use crate::stages::AxiStream;

/// Drives `body.advance`. `ended` says that the input's `tlast` has been reached.
pub(super) fn deliver(
    c: &Circuit,
    body: &Body,
    sample: &Signal,
    ended: &Signal,
    ready: Signal,
) -> AxiStream {
    c.module(
        "output",
        "Drives the output port. Each sample waits for the next one or for the packet's end, so \
         that even a damaged packet ends with tlast. A skid register catches the sample that is \
         already on its way when tready falls.",
    );
    let holding = c.control("holding", 1, 0);
    let releases = c.wire("releases", &body.fresh | (&body.dropping & ended));
    let held_changes = c.wire("held_changes", &body.advance & &releases);
    c.load(&holding, &held_changes, body.fresh.clone());
    let held = c.capture("held", &held_changes, sample.clone());

    let (valid, skid_empty) = (c.control("valid", 1, 0), c.control("skid_empty", 1, 1));
    c.drive(&body.advance, skid_empty.clone());
    let port_free = c.wire("port_free", &ready | !&valid);
    let waiting = c.wire("waiting", (holding & releases) | !&skid_empty);
    c.load_always(&valid, &waiting | !&port_free);
    c.load_always(&skid_empty, &port_free | !waiting);
    let [data, last] = [("data", held), ("last", body.dropping.clone())].map(|(name, next)| {
        let skid = c.capture(&format!("skid_{name}"), &skid_empty, next.clone());
        c.capture(name, &port_free, skid_empty.mux(next, skid))
    });
    AxiStream { data, keep: constant(0, 0), last, valid, ready }
}
