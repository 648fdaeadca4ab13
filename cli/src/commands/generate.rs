//! `ricemill generate`.

use crate::output::Results;
use crate::spec_args::SpecArgs;
use anyhow::Result;
use ricemill_golden::timing::TimingModel;
use ricemill_hdl::{Core, GeneratedFile};
use std::path::PathBuf;

/// Write a core and its bundle
#[derive(clap::Args)]
#[command(after_help = "Example:\n  ricemill generate --preset imu --name imu_tx -o imu_core")]
pub(crate) struct Args {
    /// The folder to write
    #[arg(short, long, value_name = "DIR")]
    output: PathBuf,
    /// Print the results as JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    spec: SpecArgs,
}

pub(crate) fn run(args: &Args) -> Result<()> {
    let spec = args.spec.spec()?;
    let core = Core::encoder(&spec)?;
    let within = |folder: &str, files: Vec<GeneratedFile>| -> Vec<GeneratedFile> {
        files
            .iter()
            .map(|file| GeneratedFile::new(format!("{folder}/{}", file.path), &file.text))
            .collect()
    };
    let mut files = within("rtl", core.verilog());
    files.extend(within("constraints", ricemill_constraints::files(&core, 100.0)));
    files.push(GeneratedFile::new("core.toml", spec.options().to_toml()));
    for file in &files {
        let path = args.output.join(&file.path);
        path.parent().map(std::fs::create_dir_all).transpose()?;
        std::fs::write(path, &file.text)?;
    }
    Results::default()
        .with("top", core.top())
        .with("latency_cycles", TimingModel::latency_cycles(&spec))
        .print(args.json)
}
