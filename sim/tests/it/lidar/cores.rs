//! The cores against their models, on made-up samples.

use super::{CODECS, alternating, any_config, config};
use crate::harness::{assert_clean, builtin, core, matches_its_model};
use crate::specs;
use proptest::prelude::*;
use ricemill_sim::{Builtin, Lockstep, Traffic, synthetic};

proptest! {
    #![proptest_config(specs::seeded(400))]

    #[test]
    fn any_core_matches_its_model(seed: u64) {
        matches_its_model(&any_config(seed), seed);
    }
}

proptest! {
    #![proptest_config(specs::seeded(10))]

    #[test]
    fn any_core_is_clean(seed: u64) {
        assert_clean(&core(&any_config(seed)));
    }
}

/// Each codec over the preset, and `edc` with each number of lanes.
fn each_core(settings: &str) -> impl Iterator<Item = String> {
    let wide = [2, 4, 8].map(|lanes| config("edc", &format!("{settings}\nlanes = {lanes}")));
    CODECS.map(|codec| config(codec, settings)).into_iter().chain(wide)
}

#[test]
fn the_smallest_and_the_largest_cores_are_clean() {
    for codec in CODECS {
        assert_clean(&core(&config(codec, "width = 2\npacket = 1\nout-width = 256")));
        assert_clean(&core(&config(codec, "width = 32\nsigned = true\nout-width = 8")));
    }
    assert_clean(&core(&config("edc", "width = 2\nlanes = 8\npacket = 8\ndelta-bits = 1")));
    assert_clean(&core(&config("edc", "width = 32\nlanes = 8\npacket = 65536\nout-width = 256")));
}

#[test]
fn the_shortest_fullest_flattest_and_wildest_waveforms_come_back() {
    let shapes = |length| [vec![77; length], alternating(length)];
    let waveforms: Vec<_> = [1, 2, 512, 1, 1, 511, 2, 512].into_iter().flat_map(shapes).collect();
    for core in each_core("").map(|config| core(&config)) {
        for traffic in [Traffic::new(1), Traffic::new(2).with_stalls(50)] {
            let outcome = builtin(&core, &waveforms, traffic);
            assert_eq!(outcome.packets, waveforms.len() as u64);
        }
    }
}

/// Among these are packets that end exactly on a word, and every partial last beat.
#[test]
fn every_length_to_70_passes_at_each_output_width() {
    for out_width in [8, 16, 32, 64, 128, 256] {
        for core in each_core(&format!("out-width = {out_width}")).map(|config| core(&config)) {
            let samples = synthetic(core.spec(), out_width).concat();
            let waveforms: Vec<_> = (1..=70).map(|n| samples[10 * n..][..n].to_vec()).collect();
            assert_eq!(builtin(&core, &waveforms, Traffic::new(0)).packets, 70);
        }
    }
}

#[test]
fn a_sink_that_waits_for_valid_or_stalls_until_the_core_is_full_loses_nothing() {
    for core in each_core("framing = 'crc'").chain(each_core("")).map(|config| core(&config)) {
        let waveforms = synthetic(core.spec(), 3);
        let sinks = [Traffic::new(1).with_reluctant_sink(), Traffic::new(1).with_long_stalls(1500)];
        for traffic in sinks {
            assert_eq!(
                builtin(&core, &waveforms, traffic).samples,
                waveforms.concat().len() as u64
            );
        }
    }
}

#[test]
fn a_reset_at_any_moment_leaves_nothing_behind() {
    for core in each_core("packet = 24").map(|config| core(&config)) {
        let waveforms = [alternating(13), vec![9; 24], alternating(3)];
        let clean = builtin(&core, &waveforms, Traffic::new(0));
        for samples_before in 1..100 {
            let mut run = Lockstep::new(core.spec(), Builtin::new(&core, 5), Traffic::new(0));
            run.feed(&alternating(samples_before), samples_before % 3 == 0).unwrap();
            let mut run = run.reset();
            waveforms.iter().for_each(|waveform| run.feed(waveform, true).unwrap());
            assert_eq!(run.finish().unwrap(), clean);
        }
    }
}

/// The clocks that one more waveform adds to a long run of them.
fn clocks_a_waveform(config: &str, waveform: &[i64]) -> u64 {
    let core = core(config);
    let cycles = |count| builtin(&core, &vec![waveform.to_vec(); count], Traffic::new(0)).cycles;
    (cycles(12) - cycles(8)).div_ceil(4)
}

#[test]
fn the_rivals_take_a_sample_a_clock_whatever_its_code() {
    for codec in ["de", "grc", "ssd"] {
        let wild: Vec<i64> = (0..400).map(|at| [127, 255][at % 2]).collect();
        assert_eq!(clocks_a_waveform(&config(codec, ""), &wild), 401, "{codec}");
    }
    assert_eq!(clocks_a_waveform(&config("grc", "k = 0"), &[255; 400]), 401);
}

#[test]
fn edc_is_slowest_on_nothing_but_overshoots() {
    let clocks = |settings, waveform: &[i64]| clocks_a_waveform(&config("edc", settings), waveform);
    assert_eq!(clocks("", &[7; 512]), 512);
    assert_eq!(clocks("", &alternating(512)), 516);
    assert_eq!(clocks("lanes = 8\nout-width = 128", &[7; 512]), 68);
    assert_eq!(clocks("lanes = 8\nout-width = 128", &alternating(512)), 129);
}
