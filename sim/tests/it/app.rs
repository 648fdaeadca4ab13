//! The `app` predictor's core, on a real motion-capture clip.

use crate::corpus;
use crate::harness::{core, verilated};
use ricemill_golden::{Spec, encode};
use ricemill_sim::Traffic;

/// Each channel's parent, from 1: the same kind of channel of the nearest joint above it.
fn parents(hierarchy: &str) -> Vec<usize> {
    let (mut joints, mut parents): (Vec<Vec<(&str, usize)>>, _) = (Vec::new(), Vec::new());
    for line in hierarchy.lines() {
        match line.split_whitespace().collect::<Vec<_>>()[..] {
            ["{"] => joints.push(Vec::new()),
            ["}"] => drop(joints.pop()),
            ["CHANNELS", _, ref kinds @ ..] => {
                for kind in kinds {
                    let above = joints.iter().flatten().rfind(|(other, _)| other == kind);
                    parents.push(above.map_or(0, |(_, channel)| *channel));
                    joints.last_mut().unwrap().push((kind, parents.len()));
                }
            }
            _ => {}
        }
    }
    parents
}

#[test]
fn a_real_clip_in_ten_thousandths_passes_under_verilator() {
    let Some(path) = corpus::data("mocap/10_03.bvh") else { return };
    let text = std::fs::read_to_string(path).unwrap();
    let (hierarchy, motion) = text.split_once("Frame Time:").unwrap();
    let scaled = |word: &str| (word.parse::<f64>().unwrap() * 1e4).round() as i64;
    let runs = [motion.split_whitespace().skip(1).map(scaled).collect::<Vec<_>>()];
    let parents = parents(hierarchy);
    let shape = format!("width = 24\nchannels = {}\nout-width = 64", parents.len());

    let core = core(&format!("{shape}\npredictor = 'app'\nparents = {parents:?}"));
    let Some(outcome) = verilated(&core, &runs, Traffic::new(1)) else { return };
    assert!(outcome.cycles * 100 <= outcome.samples * 102);
    verilated(&core, &runs, Traffic::new(1).with_stalls(30));
    let delta_bytes = encode(&Spec::from_toml(&shape).unwrap(), &runs).unwrap().len();
    assert_eq!((outcome.samples, outcome.bytes, delta_bytes), (47_916, 38_518, 38_400));
}
