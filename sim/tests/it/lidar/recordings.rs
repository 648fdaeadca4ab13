//! Sizes and cycle counts on real waveforms.

use super::config;
use crate::corpus::{self, LIDAR_FILES};
use crate::harness::{core, run};
use ricemill_golden::{Spec, encode};
use ricemill_sim::{Outcome, Traffic, Verilated};

/// For each file: `--packet`, the best `--delta-bits`, and the bytes that an independent model of
/// the paper's layout gives.
const EDC: [(u32, u32, usize); 4] =
    [(256, 6, 37872), (512, 3, 211432), (256, 2, 364314), (256, 2, 289193)];

fn edc_config(file: usize, settings: &str) -> String {
    let ((_, width), (packet, delta_bits, _)) = (LIDAR_FILES[file], EDC[file]);
    let format = format!("width = {width}\npacket = {packet}\ndelta-bits = {delta_bits}");
    config("edc", &format!("{format}\n{settings}"))
}

/// Co-simulates each file under Verilator, with stalls and without. Returns the runs without.
fn cosimulate(config: &str, files: &[usize]) -> Vec<Outcome> {
    let core = core(config);
    let on_file = |file: &usize| {
        let waveforms = corpus::waveforms(LIDAR_FILES[*file].0)?;
        let [stalled, free] = [Traffic::new(1).with_stalls(30), Traffic::new(1)].map(|traffic| {
            let outcome = run(&core, Verilated::new(&core, 1).unwrap(), &waveforms, traffic);
            outcome.unwrap_or_else(|error| panic!("{error}\n{config}"))
        });
        assert_eq!(free.samples, waveforms.concat().len() as u64);
        assert!(stalled.cycles > free.cycles && stalled.bytes == free.bytes);
        Some(free)
    };
    files.iter().filter(|_| corpus::has_tool("verilator")).filter_map(on_file).collect()
}

#[test]
fn edc_has_the_reference_sizes_with_any_lanes() {
    for (file, (name, _)) in LIDAR_FILES.iter().enumerate() {
        let Some(waveforms) = corpus::waveforms(name) else { return };
        let [narrow, wide] = ["", "lanes = 8"].map(|lanes| {
            encode(&Spec::from_toml(&edc_config(file, lanes)).unwrap(), &waveforms).unwrap()
        });
        assert_eq!(narrow.len(), EDC[file].2, "{name}");
        assert!(narrow == wide, "{name}");
    }
}

#[test]
fn edc_takes_at_most_eleven_clocks_for_ten_samples() {
    for (file, (.., bytes)) in EDC.into_iter().enumerate() {
        for outcome in cosimulate(&edc_config(file, ""), &[file]) {
            assert_eq!(outcome.bytes, bytes as u64);
            assert!(outcome.cycles * 10 <= outcome.samples * 11, "{outcome:?}");
        }
    }
}

#[test]
fn edc_with_eight_lanes_takes_at_most_0_155_clocks_a_sample() {
    for outcome in cosimulate(&edc_config(1, "lanes = 8\nout-width = 128"), &[1]) {
        assert_eq!(outcome.bytes, EDC[1].2 as u64);
        assert!(outcome.cycles * 1000 <= outcome.samples * 155, "{outcome:?}");
        assert_eq!(format!("{:.3}", outcome.cycles as f64 / outcome.samples as f64), "0.138");
    }
}

/// One clock a sample, one for each waveform's end mark, and the depth of the pipeline.
fn keeps_pace(codec: &str) {
    let eight_bits = cosimulate(&config(codec, ""), &[1, 2, 3]);
    for outcome in eight_bits.into_iter().chain(cosimulate(&config(codec, "width = 10"), &[0])) {
        assert!(outcome.cycles <= outcome.samples + outcome.packets + 12, "{outcome:?}");
    }
}

#[test]
fn de_takes_a_sample_a_clock() {
    keeps_pace("de");
}

#[test]
fn grc_takes_a_sample_a_clock() {
    keeps_pace("grc");
}

#[test]
fn ssd_takes_a_sample_a_clock() {
    keeps_pace("ssd");
}
