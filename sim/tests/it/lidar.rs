//! The LiDAR codecs: `edc`, `de`, `grc` and `ssd`.

mod cores;
mod recordings;
mod streams;

use crate::specs::pick;

const CODECS: [&str; 4] = ["edc", "de", "grc", "ssd"];

/// Any specification of one of these codecs. Half are `edc`, which has the most to go wrong.
pub fn any_config(seed: u64) -> String {
    let random = &mut fastrand::Rng::with_seed(seed);
    let codec = pick(random, &["edc", "edc", "edc", "de", "grc", "ssd"]);
    let any_width = random.u32(2..=32);
    let width = pick(random, &[2, 8, 32, any_width, any_width, any_width]);
    let lanes = if codec == "edc" { 1 << random.u32(..4) } else { 1 };
    let beats = [1, 2, 3, 5, 16, 17, 100, 512, 0, 0, 0];
    let packet = lanes * pick(random, &beats[..if codec == "edc" { 8 } else { 11 }]);
    let own = match codec {
        _ if random.u8(..5) == 0 => String::new(),
        "grc" => format!("k = {}\nescape = {}\n", random.u32(..=width), random.u32(2..32)),
        "ssd" => {
            let mut widths: Vec<u32> =
                (0..3).map(|_| random.u32(..=width) >> random.u32(..2)).collect();
            widths.extend(random.bool().then_some(width));
            format!("segment-bits = {widths:?}\n")
        }
        _ => format!("delta-bits = {}\n", random.u32(1..=width)),
    };
    format!(
        "codec = '{codec}'\nwidth = {width}\nsigned = {}\nlanes = {lanes}\npacket = {packet}\n\
         framing = '{}'\n{own}{}",
        random.bool(),
        pick(random, &["none", "crc"]),
        crate::specs::ports(random),
    )
}

/// A codec over the `lidar-edc` preset.
fn config(codec: &str, settings: &str) -> String {
    format!("preset = 'lidar-edc'\ncodec = '{codec}'\n{settings}")
}

/// The lowest and the highest 8-bit sample in turn: nothing but overshoots.
fn alternating(length: usize) -> Vec<i64> {
    (0..length).map(|at| [0, 255][at % 2]).collect()
}
