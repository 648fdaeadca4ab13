//! The `rice` core.

use crate::harness::{assert_clean, builtin, core, matches_its_model, verilated};
use crate::{corpus, specs};
use proptest::prelude::*;
use ricemill_sim::{Traffic, synthetic};

proptest! {
    #![proptest_config(specs::seeded(400))]

    #[test]
    fn any_core_matches_its_model(seed: u64) {
        matches_its_model(&specs::rice(seed), seed);
    }
}

proptest! {
    #![proptest_config(specs::seeded(40))]

    #[test]
    fn any_core_is_clean(seed: u64) {
        assert_clean(&core(&specs::rice(seed)));
    }
}
