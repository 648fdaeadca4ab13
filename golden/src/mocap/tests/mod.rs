//! Tests of the codec as a whole.

mod corpus;
mod damage;
mod refusals;
mod round_trips;
mod vectors;

use super::{AppParams, decode, encode};

const ASF: &str = "\
:version 1.10
:root
  order TX RX RY
:bonedata
  begin
    name hip
  end
  begin
    name thigh
    dof rx rz
  end
  begin
    name shin
    dof rx
  end
:hierarchy
  begin
    root hip
    hip thigh
    thigh shin
  end
";

const AMC: &str = "\
:DEGREES
9
root 1.5 10.25 -0
thigh 20.5 6.3e-015
shin -5.125
10
root 1.75 11.25 0
thigh 22.5 -6.3e-015
shin -6.125
11
root 2 12.5 0
thigh 25 1e-045
shin -7.375
";

const BVH: &str = "\
HIERARCHY
ROOT hip
{
\tOFFSET 0 0 0
\tCHANNELS 2 Xposition Zrotation
\tJOINT left leg {
\t\tOFFSET 0 -1.5 0
\t\tCHANNELS 1 Zrotation
\t\tEnd Site
\t\t{
\t\t\tOFFSET 0 -1 0
\t\t}
\t}
}
MOTION
Frames: 2
Frame Time: .01
1.500 -0.000 3.250
1.625 2.000 4.250
";

fn mode(name: &str) -> AppParams {
    AppParams::new(Some(name), None, None).unwrap()
}

fn modes() -> [AppParams; 3] {
    ["best", "paper", "baseline"].map(mode)
}

/// Encodes a clip, checks that it comes back byte for byte, and returns the stream.
fn round_trip(params: &AppParams, clip: impl AsRef<[u8]>, skeleton: Option<&str>) -> Vec<u8> {
    let clip = clip.as_ref();
    let (mut stream, mut text) = (Vec::new(), Vec::new());
    let summary = encode(params, clip, skeleton.map(str::as_bytes), &mut stream).unwrap();
    assert_eq!((summary.text_bytes, summary.coded_bytes), (clip.len() as u64, stream.len() as u64));
    assert_eq!(decode(&stream[..], &mut text).unwrap(), summary);
    assert!(text == clip, "{params:?} changed the clip");
    stream
}

/// A BVH file of one joint with a channel for each column.
fn bvh_of(rows: &[Vec<String>]) -> String {
    let names: Vec<_> = (0..rows[0].len()).map(|column| format!("X{column}")).collect();
    let frames: Vec<_> = rows.iter().map(|row| row.join(" ")).collect();
    format!(
        "HIERARCHY\nROOT a {{ CHANNELS {} {} }}\nMOTION\nFrames: {}\nFrame Time: 1\n{}\n",
        names.len(),
        names.join(" "),
        rows.len(),
        frames.join("\n")
    )
}

fn seeded(cases: u32) -> proptest::test_runner::Config {
    let rng_seed = proptest::test_runner::RngSeed::Fixed(6);
    proptest::test_runner::Config {
        cases,
        rng_seed,
        failure_persistence: None,
        ..Default::default()
    }
}
