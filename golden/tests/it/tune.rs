//! `tune`.

use crate::sizes::lidar_saving;
use ricemill_golden::tune::tune;
use ricemill_golden::{Numbers, Options};

fn options(config: &str) -> Options {
    Options::from_toml(config).unwrap()
}

#[test]
fn lidar_after_tuning_saves_at_least_68_percent() {
    let tuned = |width, waveforms: &[Vec<i64>]| {
        let given = options(&format!("preset = 'lidar'\nwidth = {width}"));
        tune(&given, waveforms, Some("switch")).unwrap().designs.remove(0).spec
    };
    let Some(saved) = lidar_saving(tuned) else { return };
    assert!(saved >= 68.0, "{saved}");
}

#[test]
fn mvar_finds_a_channel_that_follows_its_sibling() {
    let mut random = fastrand::Rng::with_seed(1);
    let frame = |_| {
        let leader = random.i64(-9000..9000);
        [leader, 100 - leader / 2 + random.i64(-1..=1)]
    };
    let tuning =
        tune(&options("channels = 2"), &[(0..3000).flat_map(frame).collect()], None).unwrap();
    let best = &tuning.designs[0];
    assert_eq!(best.name, "mvar, 4 taps");
    assert_eq!(
        best.spec.options().weights,
        Some(Numbers::Rows(vec![vec![0; 4], vec![0, 0, 0, -32768]]))
    );
    assert_eq!((tuning.training_samples, tuning.held_out_samples), (4000, 2000));
}

#[test]
fn the_held_out_part_is_never_trained_on() {
    let tuned = |held_out: fn(i64) -> i64| {
        let sample = |at: i64| if at / 500 % 3 == 1 { held_out(at) } else { at * at % 701 };
        let runs = [(0..3000).map(sample).collect()];
        tune(&options(""), &runs, Some("ar"))
            .unwrap()
            .designs
            .into_iter()
            .find(|design| design.name == "ar, 4 taps")
            .unwrap()
    };
    let (quiet, wild) = (tuned(|_| 0), tuned(|at| at * 7919 % 30011));
    assert_eq!((quiet.spec, quiet.training_bits), (wild.spec, wild.training_bits));
    assert!(quiet.held_out_bits + 4.0 < wild.held_out_bits);
}

#[test]
fn the_choice_weighs_size_against_cost() {
    let mut tuning = tune(&options(""), &[vec![0; 64]], Some("ar")).unwrap();
    tuning
        .designs
        .iter_mut()
        .zip([10.0, 10.04, 10.1])
        .for_each(|(design, bits)| design.held_out_bits = bits);
    let choose = |budget| tuning.choose(&[900, 500, 100], budget);
    assert_eq!([None, Some(499), Some(99)].map(choose), [Some(1), Some(2), None]);
}

#[test]
fn too_little_data_is_refused() {
    let error = tune(&options("channels = 2"), &[vec![1; 126]], None).unwrap_err();
    assert_eq!(error.to_string(), "tuning needs at least 64 frames, and there are 63");
}
