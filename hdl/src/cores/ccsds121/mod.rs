//! The `ccsds121` core: map, measure, store, send.
//!
//! One block is measured and stored while the one before it is sent. Sending takes as many clocks
//! as a block has samples, so the input never waits for it.

mod measure;
mod send;

use crate::circuit::{Circuit, Field, Pipe, Signal, concat, constant};
use crate::stages::CodeStream;
use crate::stages::intake::{Intake, counter};
use ricemill_golden::format::ccsds121::{Ccsds121Params, SEGMENT_BLOCKS};

/// Where a sample lies.
struct Place {
    /// Within its block.
    position: Field,
    starts_block: Field,
    ends_block: Field,
    /// The next three describe its block, and count with `ends_block`.
    has_reference: Field,
    ends_segment: Field,
    ends_packet: Field,
}

impl Place {
    fn is_reference(&self, pipe: &Pipe) -> Signal {
        pipe.get(&self.has_reference) & pipe.get(&self.starts_block)
    }
}

pub(super) fn encode(c: &Circuit, params: &Ccsds121Params, intake: &Intake) -> CodeStream {
    let (mut pipe, sample, place) = register(c, params, intake);
    let error = map(&mut pipe, params, &sample, &place);
    let (stored, verdicts) = measure::measure(&mut pipe, params, &error, &place);
    send::send(&pipe, params, &stored, &verdicts, &place)
}

fn register<'c>(
    c: &'c Circuit,
    params: &Ccsds121Params,
    intake: &Intake,
) -> (Pipe<'c>, Field, Place) {
    c.module("input", "Registers each sample. A packet's last sample repeats to fill its block.");
    let advance = c.later("advance", 1);
    let (open, padding) = (c.control("open", 1, 0), c.control("padding", 1, 0));
    c.drive(&intake.codec_ready, &advance & &open);
    let enters = c.wire("enters", &intake.accept | (&advance & &padding));
    let (next, fills_block) = counter(c, "place", params.block as usize, &enters, &constant(0, 1));
    let pads = c.wire("pads", (&padding | (&intake.accept & &intake.ends_packet)) & !&fills_block);
    c.load(&padding, &advance, pads.clone());
    c.load(&open, &advance, !pads);

    let pipe = Pipe::new(c, &advance, c.flag("valid", &advance, enters));
    let held = |name: &str, enable: &Signal, value: Signal| {
        pipe.carry(name, c.capture(name, enable, value))
    };
    let sample = held("sample", &intake.accept, intake.samples[0].clone());
    let ends_packet = held("last", &intake.accept, intake.ends_packet.clone());
    let starts_block = held("starts_block", &advance, !next.any());
    let ends_block = held("ends_block", &advance, fills_block);
    let position = held("position", &advance, next);

    let block_leaves = c.wire("block_leaves", pipe.beat_leaves() & pipe.get(&ends_block));
    let (block, ends_interval) =
        counter(c, "block", params.rsi as usize, &block_leaves, &pipe.get(&ends_packet));
    let ends_segment = ends_interval | block.resize(SEGMENT_BLOCKS.ilog2()).all();
    let [has_reference, ends_segment] =
        [("has_reference", !block.any()), ("ends_segment", ends_segment)]
            .map(|(name, value)| pipe.carry(name, c.wire(name, value)));
    let place =
        Place { position, starts_block, ends_block, has_reference, ends_segment, ends_packet };
    (pipe, sample, place)
}

/// Each sample's mapped prediction error; for a reference, the sample itself. Takes three stages.
fn map(pipe: &mut Pipe, params: &Ccsds121Params, sample: &Field, place: &Place) -> Field {
    let (c, kind, width) = (pipe.circuit, params.sample, params.sample.width());
    c.module(
        "map",
        "Maps each step from the sample before: 0, -1, 1, -2, ... become 0, 1, 2, 3, ... Past the \
         nearer end of the range, numbers count from that end. A reference passes as it is.",
    );
    let previous = c.capture("previous", &pipe.beat_leaves(), pipe.get(sample));
    let widen = |value: Signal| value.extend(width + 1, kind.is_signed());
    let step = pipe.result("step", widen(pipe.get(sample)) - widen(previous));
    pipe.step();

    let (step, value) = (pipe.get(&step), pipe.get(sample));
    let falls = step.top_bit();
    let zigzag =
        pipe.result("zigzag", concat([step.low(width) ^ falls.repeat(width), falls.clone()]));
    let from_end = &value ^ kind.to_bits(kind.min()) ^ falls.repeat(width);
    let from_end = pipe.result("from_end", place.is_reference(pipe).mux(value, from_end));
    pipe.step();

    let (zigzag, from_end) = (pipe.get(&zigzag), pipe.get(&from_end));
    let folds =
        c.wire("folds", place.is_reference(pipe) | from_end.resize(width + 1).less_than(&zigzag));
    let error = pipe.result("error", folds.mux(from_end, zigzag.low(width)));
    pipe.step();
    error
}
