//! The `zfit` and `fit-rice` cores.

#[path = "../../src/testbench/fit_files.rs"]
mod fit_files;

use crate::corpus;
use crate::harness::{assert_clean, builtin, core, matches_its_model, verilated};
use fit_files::made_up_file;
use ricemill_hdl::Core;
use ricemill_sim::{Builtin, Lockstep, Traffic};

const ZFIT: &str = "codec = 'zfit'";
const FIT_RICE: &str = "codec = 'fit-rice'";

fn zfit(w: u32, l: u32, b: u32) -> String {
    format!("{ZFIT}\nwindow-bits = {w}\nlookahead-bits = {l}\nhistory-bits = {b}")
}

/// Adds the settings that all cores share.
fn with_ports(config: &str, random: &mut fastrand::Rng) -> String {
    let (out_width, fifo) = (8 << random.u32(..6), [0, 0, 5][random.usize(..3)]);
    let reset = ["sync", "async"][random.usize(..2)];
    format!("{config}\nout-width = {out_width}\ninput-fifo = {fifo}\nreset = '{reset}'")
}

fn recording(name: &str) -> Option<Vec<i64>> {
    let bytes = std::fs::read(corpus::data(&format!("fit/{name}.fit"))?).unwrap();
    Some(bytes.into_iter().map(i64::from).collect())
}

#[test]
fn fit_rice_matches_its_model_on_made_up_files_and_on_noise() {
    for seed in 0..40 {
        let random = &mut fastrand::Rng::with_seed(seed);
        let config = with_ports(FIT_RICE, random);
        let files = [(); 3].map(|()| made_up_file(random, true));
        builtin(&core(&config), &files, Traffic::new(seed).with_stalls(seed as u8 % 3 * 30));
        if seed < 5 {
            matches_its_model(&config, seed);
        }
    }
}

#[test]
fn zfit_matches_its_model_on_made_up_files_and_on_noise() {
    for seed in 0..24 {
        let random = &mut fastrand::Rng::with_seed(seed);
        let w = random.u32(4..6);
        let config = with_ports(&zfit(w, random.u32(2..=w), seed as u32 % 12), random);
        let files = [(); 2].map(|()| made_up_file(random, false));
        builtin(&core(&config), &files, Traffic::new(seed).with_stalls(seed as u8 % 3 * 40));
        if seed < 5 {
            matches_its_model(&config, seed);
        }
    }
}

#[test]
fn zfit_matches_its_model_at_the_largest_parameters() {
    let runs: Vec<i64> = (0..700).map(|at| i64::from(at > 600 && at % 3 == 0)).collect();
    for config in [zfit(15, 15, 20), zfit(15, 2, 12), zfit(8, 8, 13)] {
        builtin(&core(&config), &[runs.clone(), vec![7]], Traffic::new(1));
    }
}

#[test]
fn a_file_may_end_on_any_byte() {
    let file = made_up_file(&mut fastrand::Rng::with_seed(3), true);
    let starts: Vec<_> = (1..70).map(|length| file[..length].to_vec()).collect();
    for config in [FIT_RICE, &zfit(4, 2, 4)] {
        assert_eq!(builtin(&core(config), &starts, Traffic::new(1)).packets, 69);
    }
}

#[test]
fn a_reset_in_mid_file_leaves_nothing_behind() {
    let file = made_up_file(&mut fastrand::Rng::with_seed(3), false);
    for config in [FIT_RICE, &zfit(4, 3, 5)] {
        let core = core(config);
        let mut lockstep = Lockstep::new(core.spec(), Builtin::new(&core, 1), Traffic::new(1));
        for length in 10..60 {
            lockstep.feed(&file[..length], false).unwrap();
            lockstep = lockstep.reset();
        }
        lockstep.feed(&file, true).unwrap();
        assert_eq!(lockstep.finish().unwrap().samples, file.len() as u64);
    }
}

#[test]
fn real_files_pass_under_verilator_in_the_documented_cycles() {
    for (config, name, bytes, cycles) in [
        (FIT_RICE, "compressed-speed-distance", 4_109, 6_308),
        (FIT_RICE, "developer-types-sample", 49_009, 148_463),
        (ZFIT, "compressed-speed-distance", 4_979, 1_863_915),
        (ZFIT, "2013-02-06-12-11-14", 9_526, 3_346_230),
    ] {
        let Some(file) = recording(name) else { return };
        let Some(outcome) = verilated(&core(config), &[file], Traffic::new(1)) else { return };
        assert_eq!((outcome.bytes, outcome.cycles), (bytes, cycles), "{name}");
    }
}

#[test]
fn the_cores_are_clean() {
    for config in [FIT_RICE, ZFIT, &zfit(4, 2, 0), &zfit(15, 15, 20)] {
        assert_clean(&core(config));
    }
}

/// The bits of every register and RAM that the Verilog declares.
fn state_bits(core: &Core) -> u32 {
    let size = |range: &str| {
        let (from, to) = range.split_once(']').unwrap().0.split_once(':').unwrap();
        from.trim().parse::<u32>().unwrap().abs_diff(to.parse().unwrap()) + 1
    };
    let of_file = |file: &ricemill_hdl::GeneratedFile| {
        let declared = |line: &str| {
            let declaration = line.split("//").next()?.split_once(" reg ")?.1;
            // Any other `reg` is a wire that is set by cases.
            let holds_state = declaration.contains("_q") || file.path.ends_with("_ram.v");
            holds_state.then(|| declaration.split('[').skip(1).map(size).product::<u32>())
        };
        let synthesized = file.text.split("`ifndef SYNTHESIS").next().unwrap();
        synthesized.lines().filter_map(declared).sum::<u32>()
    };
    core.verilog().iter().map(of_file).sum()
}

#[test]
fn the_default_cores_hold_under_2048_bytes() {
    let bytes = |config: &str| state_bits(&core(config)).div_ceil(8);
    assert_eq!([bytes(ZFIT), bytes(FIT_RICE)], [1210, 1377]);
    assert!(bytes(&zfit(10, 4, 10)) > 2048);
}
