//! The input port: which lanes hold samples, and where frames and packets end.

use super::AxiStream;
use super::logic::lane_name;
use crate::circuit::{Circuit, Signal, all, bits_for, constant};
use ricemill_golden::Spec;

/// The beat on the input port. None of it is registered yet, and it counts only with `accept`.
pub(crate) struct Intake {
    /// Driven by the codec: it would take a beat on this clock.
    pub codec_ready: Signal,
    pub accept: Signal,
    /// One for each lane, cut to the sample width.
    pub samples: Vec<Signal>,
    /// Whether each lane holds a sample. The first always does.
    pub present: Vec<Signal>,
    pub channel: Signal,
    pub ends_frame: Signal,
    pub ends_packet: Signal,
    /// With `ends_packet`: the packet has all of its `--packet` frames.
    pub fills_packet: Signal,
}

/// `open` can hold the input back, whatever the codec says.
pub(crate) fn intake(c: &Circuit, spec: &Spec, port: AxiStream, open: &Signal) -> Intake {
    c.module("intake", "Takes input beats, and finds where frames and packets end.");
    let (sample, lanes) = (spec.sample(), spec.lanes());
    let codec_ready = c.later("codec_ready", 1);
    c.drive(&port.ready, &codec_ready & open);
    let accept = c.wire("accept", &port.valid & &port.ready);

    let samples = port
        .data
        .chunks(8 * sample.bytes() as u32)
        .iter()
        .map(|lane| lane.low(sample.width()))
        .collect();
    let kept =
        |lane: usize| all((1..=lane).map(|lane| port.keep.bit((lane * sample.bytes()) as u32)));
    let present = |lane| c.wire(&lane_name("present", lane, lanes), !&port.last | kept(lane));
    let present: Vec<Signal> = (0..lanes).map(present).collect();

    let (channel, ends_frame) = counter(c, "channel", spec.channels(), &accept, &constant(0, 1));
    let ends_packet = c.later("ends_packet", 1);
    let final_frame = spec.packet_frames().map_or(constant(0, 1), |frames| {
        counter(c, "frame", frames / lanes, &(&accept & &ends_frame), &ends_packet).1
    });
    let mut asked_to_end = port.last;
    if spec.channels() > 1 {
        let last_seen = c.control("last_seen", 1, 0);
        asked_to_end = asked_to_end | &last_seen;
        c.note("A tlast in mid-frame takes effect at the frame's end.");
        c.load(&last_seen, &accept, &asked_to_end & !&ends_frame);
    }
    c.drive(&ends_packet, &ends_frame & (asked_to_end | &final_frame));
    let fills_packet = c.wire("fills_packet", final_frame & &present[lanes - 1]);
    Intake { codec_ready, accept, samples, present, channel, ends_frame, ends_packet, fills_packet }
}

/// Counts from zero to `count - 1`. Returns the count and a registered flag for its top value.
pub(crate) fn counter(
    c: &Circuit,
    name: &str,
    count: usize,
    enable: &Signal,
    restart: &Signal,
) -> (Signal, Signal) {
    if count == 1 {
        return (constant(0, 1), constant(1, 1));
    }
    let value = c.control(name, bits_for(count as u64 - 1), 0);
    let is_final = c.control(&format!("final_{name}"), 1, 0);
    c.load(&value, enable, (restart | &is_final).mux(value.like(0), &value + 1));
    c.load(&is_final, enable, !restart & value.is(count as u64 - 2));
    (value, is_final)
}
