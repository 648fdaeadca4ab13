//! The two ends of a codec that codes each beat as it comes. Its timing is the golden model's
//! `Streaming`: after a packet's last beat the input waits one clock, for the end mark.

use super::intake::Intake;
use super::join::join_codes;
use super::stream::{Code, CodeStream};
use crate::cells::lane_name;
use crate::circuit::{Circuit, Field, Pipe, Signal, bits_for, constant, named};
use ricemill_golden::Spec;

/// What travels with each beat, from the first stage on.
pub(crate) struct Beats {
    pub samples: Vec<Field>,
    pub channel: Field,
    pub ends_frame: Field,
    /// The beat is the last before a fresh start. Without `--restart`, that is each packet's last.
    pub restarts: Field,
    /// The beat belongs to the first frame after a fresh start.
    pub first_frame: Field,
}

/// What the first stage must know of its beat.
pub(crate) struct BeatFields {
    pub samples: Vec<Field>,
    pub channel: Field,
    pub ends_frame: Field,
    pub restarts: Field,
}

/// What an encoder needs to end its packets.
pub(crate) struct Ending {
    /// Whether each lane holds a sample.
    pub present: Vec<Field>,
    ends_packet: Field,
    fills_packet: Field,
}

/// The idle clock after a packet's last beat, as one stage sees it. The end mark takes its place.
pub(crate) struct Closing {
    pub is_now: Signal,
    /// With `is_now`: the packet was full.
    pub was_full: Signal,
}

/// The bits that end a packet which is not full.
#[derive(Clone, Copy)]
pub(crate) struct EndMark {
    pub value: u64,
    pub length: u32,
}

impl Beats {
    /// Starts the module `input`, which registers each beat: the first stage.
    pub fn register<'c>(c: &'c Circuit, spec: &Spec, intake: &Intake) -> (Pipe<'c>, Self, Ending) {
        c.module("input", "Registers each input beat, and keeps track of its place in the packet.");
        c.explain(&[
            ("codec_ready", "the codec can take a beat"),
            ("sample", "the sample"),
            ("sample_channel", "the sample's channel"),
            ("has_sample", "this lane holds a sample"),
            ("frame_end", "the beat ends its frame"),
            ("last", "the beat ends its packet"),
            ("before_fresh_start", "the beat is the last before a fresh start"),
            ("full", "with last: the packet has all of its frames"),
        ]);
        let advance = c.later("advance", 1);
        let open = c.control("open", 1, 0);
        c.note(
            "The input closes for one clock after a packet. The end mark travels in that place.",
        );
        c.load(&open, &advance, !(&intake.accept & &intake.ends_packet));
        let mut pipe = Pipe::new(c, &advance, c.flag("valid", &advance, intake.accept.clone()));
        pipe.shallow_or_deep(spec.is_shallow());
        let ready = &advance & &open;
        let ready = if pipe.merge_stages { ready } else { c.precomputed("ready", ready) };
        c.probe("input", &[("ready", &ready), ("is_open", &open)]);
        c.drive(&intake.codec_ready, ready);
        let held = |name: &str, value: &Signal| {
            pipe.carry(name, c.capture(name, &intake.accept, value.clone()))
        };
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
        let restarts = match intake.restarts == intake.ends_packet {
            true => ends_packet.clone(),
            false => held("before_fresh_start", &intake.restarts),
        };
        let fills_packet = held("full", &intake.fills_packet);
        pipe.probe("input", &[("valid", &pipe.valid())]);
        pipe.probe_fields("input", &[("sample", &samples[0]), ("channel", &channel)]);
        let beats = Self::new(&pipe, BeatFields { samples, channel, ends_frame, restarts });
        (pipe, beats, Ending { present, ends_packet, fills_packet })
    }

    /// From what `pipe`'s stage knows of its beat.
    pub fn new(pipe: &Pipe, fields: BeatFields) -> Self {
        let BeatFields { samples, channel, ends_frame, restarts } = fields;
        pipe.circuit
            .explain(&[("first_frame", "the beat is in the first frame after a fresh start")]);
        let first = pipe.circuit.control("first_frame", 1, 1);
        // As a case, this hold would become a clock enable of its own, which is slow on an FPGA.
        let ends = pipe.circuit.wire("frame_leaves", pipe.valid() & pipe.get(&ends_frame));
        pipe.circuit.note("The end of each frame decides whether the next frame is a first one.");
        pipe.circuit.load(&first, &pipe.moves(), (&ends & pipe.get(&restarts)) | (!ends & &first));
        pipe.probe("input", &[("first_frame", &first)]);
        Self {
            samples,
            channel,
            ends_frame,
            restarts,
            first_frame: pipe.carry("first_frame", first),
        }
    }
}

impl Ending {
    /// For the stage that makes the end mark, which is `pipe`'s.
    pub fn closing(&self, pipe: &Pipe) -> Closing {
        let c = pipe.circuit;
        c.explain(&[("closing", "the idle clock after a packet's last beat")]);
        c.note("This is high on the idle clock after a packet's last beat.");
        let is_now = c.flag("closing", &pipe.moves(), pipe.valid() & pipe.get(&self.ends_packet));
        let was_full = c.capture("was_full", &pipe.loads(), pipe.get(&self.fills_packet));
        c.assert(
            "end_mark_has_its_place",
            !(pipe.valid() & &is_now),
            "The end mark takes the place of a sample's code.",
        );
        Closing { is_now, was_full }
    }

    /// Registers each lane's code, with the end mark after a packet's last, and joins the lanes.
    /// Takes one stage, and two more for each halving of the lanes.
    pub fn finish(&self, pipe: Pipe, codes: Vec<Code>, end: EndMark) -> CodeStream {
        let value = named("END_MARK", end.value, bits_for(end.value));
        let length = named("END_MARK_BITS", end.length.into(), bits_for(end.length.into()));
        self.finish_with(pipe, codes, Code { value, length, max_length: end.length })
    }

    /// As `finish`, with an end mark that `pipe`'s stage works out on the idle clock.
    pub fn finish_with(&self, pipe: Pipe, codes: Vec<Code>, end: Code) -> CodeStream {
        let Closing { is_now, was_full } = self.closing(&pipe);
        let unless_full = |mark: Signal, width: u32| {
            let mark = mark.resize(width.max(mark.width()));
            (!&was_full).mux(mark.clone(), mark.like(0).remarked("a full packet has no end mark"))
        };
        let length_bits = bits_for(codes[0].max_length.max(end.max_length).into());
        let value = unless_full(end.value, codes[0].value.width());
        let end = Code { value, length: unless_full(end.length, length_bits), ..end };
        self.send(&pipe, codes, end, is_now)
    }

    /// As `finish_with`, where `end` also says how a full packet ends.
    pub fn send(&self, beats: &Pipe, codes: Vec<Code>, end: Code, closing: Signal) -> CodeStream {
        let (c, lanes) = (beats.circuit, codes.len());
        let mut pipe = beats.continued("has_code", beats.valid() | &closing);
        let last = pipe.carry_control("last_code", closing.clone());
        let mut registered = Vec::new();
        Code::explain_ports(c);
        c.explain(&[("has_code", "the stage holds a code")]);
        c.note("A code's leading zeros count in its length, and are not stored in its value.");
        for (lane, code) in codes.into_iter().enumerate() {
            let max_length = code.max_length.max(end.max_length);
            let value = code.value.resize(code.value.width().max(end.value.width()));
            let length = code.length.resize(bits_for(max_length.into()));
            let choose = |name: &str, coded: Signal, mark: &Signal| {
                let chosen = match lane {
                    0 => closing.mux(mark.resize(coded.width()), coded),
                    _ => coded.only_if(&(beats.get(&self.present[lane]) & !&closing)),
                };
                pipe.result(&lane_name(name, lane, lanes), chosen)
            };
            let (value, length) =
                (choose("value", value, &end.value), choose("length", length, &end.length));
            registered.push(Code { value, length, max_length });
        }
        pipe.step();
        // Even a shallow core keeps these cuts: the CRC of several lanes needs the time.
        pipe.merge_stages = false;
        let code = join_codes(&mut pipe, "join", registered, None);
        pipe.end(constant(0, 1));
        let code = Code {
            value: pipe.get(&code.value),
            length: pipe.get(&code.length),
            max_length: code.max_length,
        };
        let (valid, last, advance) = (pipe.valid(), pipe.get(&last), pipe.advance.clone());
        let output = CodeStream { code, valid, last, advance };
        pipe.probe("sent", &output.probed());
        output
    }
}
