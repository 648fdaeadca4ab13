//! The LiDAR codecs: `edc`, `de`, `grc` and `ssd`.

mod cores;
mod recordings;
mod streams;

use crate::specs::lidar as any_config;

const CODECS: [&str; 4] = ["edc", "de", "grc", "ssd"];

/// A codec over the `lidar-edc` preset.
fn config(codec: &str, settings: &str) -> String {
    format!("preset = 'lidar-edc'\ncodec = '{codec}'\n{settings}")
}

/// The lowest and the highest 8-bit sample in turn: nothing but overshoots.
fn alternating(length: usize) -> Vec<i64> {
    (0..length).map(|at| [0, 255][at % 2]).collect()
}
