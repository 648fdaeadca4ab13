//! Sizes on real recordings, with all headers counted and every stream decoded back.

use crate::corpus::{self, LIDAR_FILES};
use crate::spec;
use ricemill_golden::tune::methods;
use ricemill_golden::{Spec, decode, encode};

const ACTIVITIES: [&str; 2] = ["walking", "bicycling"];

pub fn size(spec: &Spec, runs: &[Vec<i64>]) -> usize {
    let bytes = encode(spec, runs).unwrap();
    assert!(decode(spec, &bytes).unwrap().concat() == runs.concat());
    bytes.len()
}

/// Bits a sample, pooled over the cases of each activity.
fn imu_bits(choose: impl Fn(&[Vec<i64>]) -> Spec) -> Option<[f64; 2]> {
    let bits = |activity| {
        let cases = corpus::imu_cases(activity)?;
        let bytes: usize = cases.chunks(1).map(|case| size(&choose(case), case)).sum();
        Some(8.0 * bytes as f64 / cases.concat().len() as f64)
    };
    Some([bits(ACTIVITIES[0])?, bits(ACTIVITIES[1])?])
}

/// The figures are those of an independent model of the paper's coder, whose codes have no bound.
#[test]
fn each_predictor_with_its_best_fixed_k_has_its_reference_size() {
    let six = spec("channels = 6");
    for (name, reference) in [
        ("delta", [13.032, 12.557]),
        ("spline", [13.307, 12.764]),
        ("linear", [13.615, 13.005]),
        ("poly2", [13.792, 13.111]),
        ("poly3", [13.976, 13.259]),
        ("poly4", [14.162, 13.455]),
        ("poly5", [14.417, 13.789]),
    ] {
        let method = methods(&six, false).into_iter().find(|method| method.name() == name).unwrap();
        let Some(bits) = imu_bits(|case| method.fit(&six, case).unwrap()) else { return };
        for (found, reference) in bits.into_iter().zip(reference) {
            assert!(
                (0.96..=1.01).contains(&(found / reference)),
                "{name}: {found} for {reference}"
            );
        }
    }
}

#[test]
fn the_imu_presets_reach_their_targets() {
    for (preset, documented, target) in [
        ("imu", ["11.285", "11.092"], [11.40, 11.18]),
        ("imu-max", ["11.031", "10.757"], [11.10, 10.80]),
        ("imu-tiny", ["12.829", "12.115"], [13.032 * 1.03, 12.557 * 1.03]),
    ] {
        let Some(bits) = imu_bits(|_| Spec::preset(preset).unwrap()) else { return };
        assert_eq!(bits.map(|bits| format!("{bits:.3}")), documented, "{preset}");
        assert!(bits[0] <= target[0] && bits[1] <= target[1], "{preset}");
    }
}

/// The mean percent saved on the four files.
pub fn lidar_saving(choose: impl Fn(u32, &[Vec<i64>]) -> Spec) -> Option<f64> {
    let saved = |(name, width): (&str, u32)| {
        let waveforms = corpus::waveforms(name)?;
        let bits = 8 * size(&choose(width, &waveforms), &waveforms);
        Some(25.0 * (1.0 - bits as f64 / (waveforms.concat().len() * width as usize) as f64))
    };
    LIDAR_FILES.into_iter().map(saved).sum()
}

#[test]
fn lidar_reaches_its_targets_with_one_lane_and_with_eight() {
    for (lanes, documented, target) in [(1, "68.0", 66.0), (8, "67.7", 59.2)] {
        let config = |width| format!("preset = 'lidar'\nwidth = {width}\nlanes = {lanes}");
        let Some(saved) = lidar_saving(|width, _| spec(&config(width))) else { return };
        assert!(saved >= target && format!("{saved:.1}") == documented, "{saved}");
    }
}

/// `aec` takes 3.90 bits a sample, and `flac -8` 4.08.
#[test]
fn ecg_is_smaller_than_its_peers() {
    let Some(samples) = corpus::other("ecg_mitbih_100") else { return };
    let bits = 8.0 * size(&spec("preset = 'ecg'"), std::slice::from_ref(&samples)) as f64;
    assert_eq!(format!("{:.3}", bits / samples.len() as f64), "3.745");
}
