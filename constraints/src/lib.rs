//! Timing constraints for ricemill's cores.
//!
//! ```
//! use ricemill_golden::Spec;
//! use ricemill_hdl::Core;
//!
//! let core = Core::encoder(&Spec::preset("ecg")?)?;
//! let files = ricemill_constraints::files(&core, 125.0);
//! assert!(files[0].text.contains("create_clock -name aclk -period 8.000"));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

pub mod report;

use askama::Template;
use ricemill_hdl::{Core, GeneratedFile};

/// The share of the clock period left to the logic outside each port.
const OUTSIDE_SHARE: f64 = 0.3;

#[derive(Template)]
#[template(path = "core.sdc", escape = "none")]
struct Sdc<'a> {
    core: &'a Core,
    period_ns: f64,
    outside_ns: f64,
}

/// The constraint files of `core` for a clock of `clock_mhz`.
pub fn files(core: &Core, clock_mhz: f64) -> Vec<GeneratedFile> {
    let period_ns = 1000.0 / clock_mhz;
    let sdc = Sdc { core, period_ns, outside_ns: period_ns * OUTSIDE_SHARE };
    vec![GeneratedFile::new(format!("{}.sdc", core.top()), sdc)]
}
