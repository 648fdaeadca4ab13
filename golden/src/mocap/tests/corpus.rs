//! Exact sizes on real clips.

use super::{AppParams, mode, round_trip};
use std::fs;

/// The sizes in the default mode, with the tables k2, k3, k3-uniform and k4, and of the baseline.
fn check(clip: &str, skeleton: Option<&str>, expected: [usize; 6]) {
    let Some(folder) = crate::corpus::data("mocap") else { return };
    let clip = fs::read(folder.join(clip)).unwrap();
    let skeleton = skeleton.map(|name| fs::read_to_string(folder.join(name)).unwrap());
    let table = |name| AppParams::new(None, Some(name), None).unwrap();
    let all = [
        mode("best"),
        table("k2"),
        table("k3"),
        table("k3-uniform"),
        table("k4"),
        mode("baseline"),
    ];
    let sizes = all.map(|params| round_trip(&params, &clip, skeleton.as_deref()).len());
    assert_eq!(sizes, expected);
    assert!(clip.len() as f64 / sizes[0] as f64 >= 6.2);
}

#[test]
fn walk() {
    check("07_05-walk.amc", Some("07-walk.asf"), [51006, 93826, 93954, 97619, 94148, 97840]);
}

#[test]
fn run() {
    check("09_06-run.amc", Some("09-run.asf"), [15634, 26433, 26464, 27390, 26504, 27624]);
}

#[test]
fn dance() {
    check(
        "131_04-dance.amc",
        Some("131-dance.asf"),
        [65796, 194597, 194573, 202261, 194650, 204711],
    );
}

#[test]
fn bvh() {
    check("10_03.bvh", None, [47949, 111223, 110788, 137067, 110892, 138168]);
}
