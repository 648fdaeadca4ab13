//! A sensor block's testbench: a script whose words the golden model gives, and then replays.

mod replay;
mod script;
mod step;
mod tracks;

use crate::SimError;
use crate::block::TIMESTAMP_STEP;
use askama::Template;
use replay::Replay;
use ricemill_golden::Spec;
use ricemill_golden::timing::TimingModel;
use ricemill_hdl::GeneratedFile;
use ricemill_hdl::bundle::{NOTICE, Part};
use script::Script;

#[derive(Template)]
#[template(path = "testbench/block_tb.v", escape = "none")]
struct Bench<'a> {
    part: &'a Part<'a>,
    spec: &'a Spec,
    script_steps: usize,
    /// The replays' tracks follow the script.
    all_steps: usize,
    words: usize,
    replays: Vec<Replay>,
}

/// `corners` are more vectors, for a simulator that is fast.
pub(super) fn files(
    part: &Part,
    runs: &[Vec<i64>],
    corners: &[Vec<i64>],
) -> Result<Vec<GeneratedFile>, SimError> {
    let spec = part.core.spec();
    let (mut steps, words) = Script::write(spec, runs, corners)?;
    let script_steps = steps.len();
    let replays = Replay::all(part.core, &corners.concat(), &mut steps);
    let bench =
        Bench { part, spec, script_steps, all_steps: steps.len(), words: words.len(), replays };
    let steps = String::from_iter(steps.iter().map(|step| format!("{step}\n")));
    let words = String::from_iter(words.iter().map(|word| format!("{word:08x}\n")));
    Ok(vec![
        GeneratedFile::new(part.path("tb", "_tb.v"), bench),
        GeneratedFile::new(part.path("tb", "_input.hex"), steps),
        GeneratedFile::new(part.path("tb", "_expected.hex"), words),
    ])
}
