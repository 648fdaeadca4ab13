//! Area and clock figures, from open synthesis tools.
//!
//! ```no_run
//! use ricemill_constraints::report;
//! use ricemill_golden::Spec;
//! use ricemill_hdl::Core;
//!
//! let core = Core::encoder(&Spec::preset("imu")?)?;
//! let fpga = report::ice40_hx8k(&core, &[1, 2, 3])?;
//! let chip = report::asic(&core, report::OSU018_LIBERTY.as_ref())?;
//! println!("{} LUT4, or {:.0} gates", fpga.luts, chip.gate_equivalents);
//! println!("{:.0} MHz, set by {:?}", chip.timing.fmax_mhz, chip.timing.stages());
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod asic;
mod ice40;
mod liberty;
mod netlist;
mod nextpnr;
mod rate;
mod sta;

pub use asic::{AsicReport, OSU018_LIBERTY, Power, asic};
pub use ice40::{Ice40Report, Placement, ice40_hx8k};
pub use rate::Rate;

use ricemill_hdl::Core;
use ricemill_hdl::tool::{ToolError, Workshop};
use std::path::PathBuf;

/// Why there is no report.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum ReportError {
    /// A tool is missing or has failed.
    #[error(transparent)]
    Tool(#[from] ToolError),
    /// The cell library cannot be used.
    #[error("cannot use the liberty file {}: {reason}", path.display())]
    #[non_exhaustive]
    Liberty {
        /// The file.
        path: PathBuf,
        /// What is wrong with it.
        reason: String,
    },
}

impl From<std::io::Error> for ReportError {
    fn from(error: std::io::Error) -> Self {
        Self::Tool(error.into())
    }
}

/// The fastest clock, and the path that sets it.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Timing {
    /// The fastest clock.
    pub fmax_mhz: f64,
    /// From the register or port that starts the path to the one that ends it.
    pub critical_path: Vec<PathStep>,
}

impl Timing {
    /// The stages that the critical path is known to pass through, in order.
    pub fn stages(&self) -> Vec<&str> {
        let mut stages: Vec<&str> =
            self.critical_path.iter().filter_map(|step| step.stage.as_deref()).collect();
        stages.dedup();
        stages
    }
}

/// One net of a critical path.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct PathStep {
    /// The stage that drives it; `None` for a port, or a net that synthesis made.
    pub stage: Option<String>,
    /// Its name in that stage's Verilog; `None` for a net that synthesis made.
    pub net: Option<String>,
    /// The cell inputs that it drives.
    pub fanout: usize,
    /// Time since the clock edge. The last step's includes the set-up time.
    pub arrival_ns: f64,
}

/// One stage's share of a core: its registers, and the logic that feeds them. Logic that feeds
/// several stages is counted once, with the nearest register.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct StageShare {
    /// The stage's name.
    pub stage: String,
    /// LUTs on an FPGA; gate equivalents, flip-flops included, on an ASIC.
    pub size: f64,
    /// Its flip-flops.
    pub flip_flops: usize,
}

/// Runs `script` on the core's Verilog, read as `yosys rtl/*.v` would read it: the order of the
/// files moves the results a little.
fn run_yosys(workshop: &Workshop, core: &Core, script: &str) -> Result<(), ToolError> {
    let mut paths = Vec::new();
    for file in core.verilog() {
        let path = format!("rtl/{}", file.path);
        workshop.write(&path, file.text)?;
        paths.push(path);
    }
    paths.sort();
    workshop.write("synthesize.ys", script)?;
    let flags = ["-q", "-s", "synthesize.ys"].map(String::from);
    workshop.run("yosys", flags.into_iter().chain(paths)).map(drop)
}

fn read(workshop: &Workshop, path: &str) -> std::io::Result<String> {
    Ok(String::from_utf8_lossy(&std::fs::read(workshop.path().join(path))?).into_owned())
}

/// `tool` has run, but its output is not what it should be.
fn unreadable(tool: &str, output: &str, missing: &str) -> ToolError {
    ToolError::failed(tool, &format!("{output}\nits output has no {missing}"))
}
