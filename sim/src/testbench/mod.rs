//! Testbenches that a user can run without ricemill.
//!
//! ```
//! use ricemill_golden::Spec;
//! use ricemill_hdl::bundle::{Bundle, Clock};
//! use ricemill_sim::testbench;
//!
//! let spec = Spec::preset("ecg")?;
//! let files = testbench::files(&Bundle::new(&spec, Clock::default())?, &testbench::stimulus(&spec))?;
//! assert!(files.iter().any(|file| file.path == "tb/ricemill_core_tb.v"));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod block;
mod corners;
mod fit_files;
mod long_packets;
mod model;
mod rare_states;
mod replay;
mod replay_plan;
mod signature;
mod vectors;
mod waivers;

use crate::SimError;
use askama::Template;
use rare_states::{end_the_first_packet_in_silence, full_packet, rare_states};
use replay::Replay;
use replay_plan::Pace;
use ricemill_golden::Spec;
use ricemill_golden::timing::TimingModel;
use ricemill_hdl::GeneratedFile;
use ricemill_hdl::bundle::{Bundle, NOTICE, Part};
use vectors::{Layout, Vectors, beats_of, packets_of};

/// Event-driven simulators are slow, so the built-in vectors stop at about this many samples, or
/// clocks of a core, or clocks of a sensor block.
const MAX_SAMPLES: u64 = 32_000;
const MAX_CLOCKS: u64 = 80_000;
const MAX_BLOCK_CLOCKS: u64 = 20_000;
/// A slow core's replays get more samples, for about this many clocks.
const MAX_REPLAY_CLOCKS: u64 = 1_500_000;

/// What both testbenches of a core are made from.
struct Bench<'a> {
    part: &'a Part<'a>,
    top: &'a str,
    input: Layout,
    output: Layout,
    vectors: &'a Vectors,
    /// The beats of the input file. Only the replays play those after the vectors.
    all_beats: usize,
    replays: Vec<Replay>,
    notice: &'a str,
}

#[derive(Template)]
#[template(path = "testbench/tb.v", escape = "none")]
struct InVerilog<'a> {
    bench: &'a Bench<'a>,
}

#[derive(Template)]
#[template(path = "testbench/tb.cpp", escape = "none")]
struct InCpp<'a> {
    bench: &'a Bench<'a>,
}

#[derive(Template)]
#[template(path = "testbench/coverage.sh", escape = "none")]
struct CoverageScript<'a> {
    notice: &'a str,
}

impl Bench<'_> {
    fn is_decoder(&self) -> bool {
        self.flag() == Some("error")
    }

    /// The sticky output, where the core has one.
    fn flag(&self) -> Option<&str> {
        ["overflow", "error"].into_iter().find(|name| self.part.core.has_port(name))
    }

    fn has_control_ports(&self) -> bool {
        self.part.core.has_port("flush")
    }

    fn input_file(&self) -> String {
        self.part.path("tb", "_input.hex")
    }

    fn expected_file(&self) -> String {
        self.part.path("tb", "_expected.hex")
    }
}

/// Made-up runs of samples that reach the corners of a core, and are few enough for any simulator.
pub fn stimulus(spec: &Spec) -> Vec<Vec<i64>> {
    match spec.host_fifo() {
        Some(_) => frames_of_corners(spec, MAX_BLOCK_CLOCKS / TimingModel::min_frame_clocks(spec)),
        None => core_stimulus(spec),
    }
}

fn core_stimulus(spec: &Spec) -> Vec<Vec<i64>> {
    frames_of_corners(spec, samples_for_icarus(spec) / spec.channels() as u64)
}

fn samples_for_icarus(spec: &Spec) -> u64 {
    // The worst case of a core that takes a sample a clock is far from its usual one.
    let clocks = (TimingModel::worst_case(spec).cycles_per_sample / 2.0).max(1.0);
    MAX_SAMPLES.min(MAX_CLOCKS / clocks as u64)
}

/// What the replays play after `runs`.
fn longer_stimulus(spec: &Spec, runs: &[Vec<i64>], clocks_a_beat: u64) -> Vec<Vec<i64>> {
    let samples = MAX_SAMPLES.min(MAX_REPLAY_CLOCKS / clocks_a_beat.max(1));
    let mut all = [runs.to_vec(), rare_states(spec, samples as usize)].concat();
    if samples > 2 * samples_for_icarus(spec) {
        all.extend(frames_of_corners(spec, samples / spec.channels() as u64));
        end_the_first_packet_in_silence(spec, &mut all, runs.len());
    }
    all.split_off(runs.len())
}

fn frames_of_corners(spec: &Spec, frames: u64) -> Vec<Vec<i64>> {
    corners::corners(spec, frames.max(8) as usize * spec.channels())
}

/// For each core of `bundle`: a Verilog testbench, one for Verilator, and vectors made from `runs`,
/// each of which is ended by `tlast`. A sensor block has only the first. Paths are from the bundle's
/// folder.
pub fn files(bundle: &Bundle, runs: &[Vec<i64>]) -> Result<Vec<GeneratedFile>, SimError> {
    let spec = bundle.encoder().spec();
    let mut files = vec![
        GeneratedFile::new("tb/coverage.sh", CoverageScript { notice: NOTICE }),
        GeneratedFile::new("tb/waivers.txt", waivers::text(spec)),
    ];
    if spec.host_fifo().is_some() {
        let corners = [core_stimulus(spec), rare_states(spec, samples_for_icarus(spec) as usize)];
        files.extend(block::files(&bundle.parts()[0], runs, &corners.concat())?);
        return Ok(files);
    }
    let all_vectors = Vectors::for_encoder_and_decoder(spec, runs)?;
    let clocks_a_beat = all_vectors[0].cycles / all_vectors[0].input.len() as u64;
    let mut more = longer_stimulus(spec, runs, clocks_a_beat);
    for (part, vectors) in bundle.parts().iter().zip(&all_vectors) {
        let (input, output) = (Layout::of(part.core, "s_axis"), Layout::of(part.core, "m_axis"));
        let is_decoder = part.core.has_port("error");
        let mut beats = vectors.input.clone();
        if is_decoder {
            // Only an encoder's replays can make a full packet out of short ones.
            more.extend(full_packet(spec, &[runs, &more].concat()));
            beats.extend(packets_of(spec, &more)?);
        } else {
            beats.extend(more.iter().flat_map(|run| beats_of(spec, run)));
        }
        let samples = |runs: &[Vec<i64>]| runs.iter().map(Vec::len).sum::<usize>() as u64;
        let pace = Pace {
            cycles: vectors.cycles + vectors.cycles * samples(&more) / samples(runs),
            clocks_an_input: vectors.cycles / vectors.input.len() as u64,
            clocks_an_output: vectors.cycles.div_ceil(vectors.expected.len() as u64),
        };
        let replays = if is_decoder { Replay::of_decoder } else { Replay::of_encoder };
        let replays = replays(spec, &beats, pace);
        let (top, all_beats) = (part.core.top(), beats.len());
        let bench =
            &Bench { part, top, input, output, vectors, all_beats, replays, notice: NOTICE };
        files.extend([
            GeneratedFile::new(part.path("tb", "_tb.v"), InVerilog { bench }),
            GeneratedFile::new(part.path("tb", "_tb.cpp"), InCpp { bench }),
            GeneratedFile::new(bench.input_file(), input.print(&beats)),
            GeneratedFile::new(bench.expected_file(), output.print(&vectors.expected)),
        ]);
    }
    Ok(files)
}
