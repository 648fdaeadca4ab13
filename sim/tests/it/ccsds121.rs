//! The `ccsds121` core.

use crate::harness::{assert_clean, builtin, core, matches_its_model, verilated};
use crate::{corpus, specs};
use proptest::prelude::*;
use ricemill_sim::Traffic;

proptest! {
    #![proptest_config(specs::seeded(120))]

    #[test]
    fn any_core_matches_its_model(seed: u64) {
        matches_its_model(&specs::ccsds121(seed), seed);
    }

    /// Small errors, where the options lie closest together, and runs of zero blocks.
    #[test]
    fn any_core_chooses_as_its_model_does(seed: u64) {
        let core = core(&specs::ccsds121(seed));
        builtin(&core, &[specs::near_ties(core.spec(), seed)], Traffic::new(seed).with_stalls(10));
    }
}

#[test]
fn the_smallest_and_the_largest_cores_are_clean() {
    for settings in [
        "",
        "width = 1\nblock = 8\nrsi = 1\nrestricted = true\nout-width = 256",
        "width = 2\nblock = 64\nrsi = 3\nchannels = 256",
        "width = 4\nblock = 32\nrestricted = true\nreset = 'async'",
        "width = 32\nblock = 64\nrsi = 4096\nout-width = 8",
    ] {
        assert_clean(&core(&format!("codec = 'ccsds121'\n{settings}")));
    }
}

#[test]
fn the_core_codes_every_published_vector() {
    let Some(vectors) = corpus::ccsds121_vectors() else { return };
    for vector in vectors {
        let outcome = builtin(&core(&vector.config), &[vector.samples], Traffic::new(1));
        assert_eq!(outcome.bytes, vector.stream.len() as u64, "{}", vector.name);
    }
}

#[test]
fn real_16_bit_data_takes_at_most_1_05_cycles_a_sample() {
    let Some(cases) = corpus::imu_cases("walking") else { return };
    let core = core("codec = 'ccsds121'");
    let one_axis = cases[0].iter().step_by(6).copied().collect();
    for recording in [one_axis, cases[18].clone()] {
        let Some(outcome) = verilated(&core, &[recording], Traffic::new(1)) else { return };
        assert!(outcome.cycles * 100 <= outcome.samples * 105, "{outcome:?}");
    }
}
