//! The two ends of a codec that codes each beat as it comes. Its timing is the golden model's
//! `Streaming`: after a packet's last beat the input waits one clock, for the end mark.

use super::intake::Intake;
use super::join::join_codes;
use super::logic::lane_name;
use super::{Code, CodeStream};
use crate::circuit::{Circuit, Field, Pipe, Signal, bits_for, constant};

/// What travels with each beat, from the first stage on.
pub(crate) struct Beats {
    pub samples: Vec<Field>,
    pub channel: Field,
    pub ends_frame: Field,
    pub ends_packet: Field,
    /// The beat belongs to its packet's first frame.
    pub first_frame: Field,
}

/// What an encoder needs to end its packets.
pub(crate) struct Ending {
    present: Vec<Field>,
    /// This is the gap after a packet's last beat.
    closing: Field,
    /// In that gap: the packet was full.
    was_full: Field,
}

/// The bits that end a packet which is not full.
#[derive(Clone, Copy)]
pub(crate) struct EndMark {
    pub value: u64,
    pub length: u32,
}

impl Beats {
    /// Registers the input: the first stage.
    pub fn register<'c>(c: &'c Circuit, intake: &Intake) -> (Pipe<'c>, Self, Ending) {
        let advance = c.later("advance", 1);
        let open = c.control("open", 1, 0);
        c.drive(&intake.codec_ready, &advance & &open);
        c.note(
            "The input leaves a gap of one beat after a packet, and the end mark travels in it.",
        );
        c.load(&open, &advance, !(&intake.accept & &intake.ends_packet));
        let pipe = Pipe::new(c, &advance, c.flag("valid", &advance, intake.accept.clone()));
        let held =
            |name: &str, value: &Signal| pipe.carry(name, c.capture(name, &advance, value.clone()));
        let lanes = |name: &str, values: &[Signal]| -> Vec<Field> {
            values
                .iter()
                .enumerate()
                .map(|(lane, value)| held(&lane_name(name, lane, values.len()), value))
                .collect()
        };
        let (samples, present) =
            (lanes("sample", &intake.samples), lanes("has_sample", &intake.present));
        let channel = held("sample_channel", &intake.channel);
        let ends_frame = held("frame_end", &intake.ends_frame);
        let ends_packet = held("last", &intake.ends_packet);
        let full = held("full", &intake.fills_packet);
        let was_full = held("was_full", &pipe.get(&full));
        let closing = pipe.carry_control(
            "closing",
            c.flag("closing", &advance, pipe.valid() & pipe.get(&ends_packet)),
        );
        let beats = Self::new(&pipe, samples, channel, ends_frame, ends_packet);
        (pipe, beats, Ending { present, closing, was_full })
    }

    /// From what `pipe`'s stage knows of its beat.
    pub fn new(
        pipe: &Pipe,
        samples: Vec<Field>,
        channel: Field,
        ends_frame: Field,
        ends_packet: Field,
    ) -> Self {
        let first = pipe.circuit.control("first_frame", 1, 1);
        pipe.circuit.load(
            &first,
            &(pipe.beat_leaves() & pipe.get(&ends_frame)),
            pipe.get(&ends_packet),
        );
        Self {
            samples,
            channel,
            ends_frame,
            ends_packet,
            first_frame: pipe.carry("first_frame", first),
        }
    }
}

impl Ending {
    /// Registers each lane's code, with the end mark in its gap, and joins the lanes.
    /// Takes one stage, and two more for each halving of the lanes.
    pub fn finish(&self, pipe: Pipe, codes: Vec<Code>, end: EndMark) -> CodeStream {
        let [value, length] = [end.value, end.length.into()].map(|n| constant(n, bits_for(n)));
        self.finish_with(pipe, codes, Code { value, length, max_length: end.length })
    }

    /// As `finish`, with an end mark that `pipe`'s stage works out in the gap.
    pub fn finish_with(&self, mut pipe: Pipe, codes: Vec<Code>, end: Code) -> CodeStream {
        let (closing, marked, lanes) =
            (pipe.get(&self.closing), !pipe.get(&self.was_full), codes.len());
        let mut registered = Vec::new();
        pipe.circuit.note(
            "Leading zeros are in the length alone. The end mark takes the gap after a packet.",
        );
        for (lane, code) in codes.into_iter().enumerate() {
            let max_length = code.max_length.max(end.max_length);
            let value = code.value.resize(code.value.width().max(end.value.width()));
            let length = code.length.resize(bits_for(max_length.into()));
            let choose = |name: &str, coded: Signal, mark: &Signal| {
                let chosen = match lane {
                    0 => closing.mux(mark.resize(coded.width()).only_if(&marked), coded),
                    _ => coded.only_if(&(pipe.get(&self.present[lane]) & !&closing)),
                };
                pipe.result(&lane_name(name, lane, lanes), chosen)
            };
            let (value, length) =
                (choose("value", value, &end.value), choose("length", length, &end.length));
            registered.push(Code { value, length, max_length });
        }
        pipe.step();
        let code = join_codes(&mut pipe, "join", registered);
        let code = Code {
            value: pipe.get(&code.value),
            length: pipe.get(&code.length),
            max_length: code.max_length,
        };
        let last = pipe.get(&self.closing);
        let valid = pipe.circuit.wire("valid", pipe.valid() | &last);
        CodeStream { code, valid, last, advance: pipe.advance }
    }
}
