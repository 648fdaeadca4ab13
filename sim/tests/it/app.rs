//! The `app` predictor's core, on real motion capture.

use crate::corpus;
use crate::harness::{core, verilated};
use ricemill_golden::mocap::Clip;
use ricemill_golden::{Spec, encode};
use ricemill_sim::Traffic;

/// The bytes of `app` and of delta, for a clip in ten-thousandths with its skeleton's parents.
fn sizes(clip: &str, skeleton: Option<&str>) -> Option<(u64, usize)> {
    let read = |name: &str| Some(std::fs::read(corpus::data(&format!("mocap/{name}"))?).unwrap());
    let (text, skeleton) = (read(clip)?, skeleton.and_then(read));
    let clip = Clip::open(&text[..], skeleton.as_deref()).unwrap();
    let parents: Vec<usize> =
        clip.channels().iter().map(|channel| channel.parent.map_or(0, |at| at + 1)).collect();
    let scaled = |value: f32| (f64::from(value) * 1e4).round() as i64;
    let runs = [clip.flat_map(Result::unwrap).map(scaled).collect::<Vec<_>>()];

    let shape = format!("width = 24\nchannels = {}\nout-width = 64", parents.len());
    let core = core(&format!("{shape}\npredictor = 'app'\nparents = {parents:?}"));
    let outcome = verilated(&core, &runs, Traffic::new(1))?;
    assert!(outcome.cycles * 100 <= outcome.samples * 102);
    verilated(&core, &runs, Traffic::new(1).with_stalls(30));
    Some((outcome.bytes, encode(&Spec::from_toml(&shape).unwrap(), &runs).unwrap().len()))
}

#[test]
fn real_clips_pass_under_verilator_at_their_documented_sizes() {
    let Some(walk) = sizes("07_05-walk.amc", Some("07-walk.asf")) else { return };
    assert_eq!([walk, sizes("10_03.bvh", None).unwrap()], [(49_924, 50_773), (38_518, 38_400)]);
}
