//! `ricemill report`. Yosys and nextpnr are deterministic, so these figures are not timings of ours.

use crate::corpus::{self, has_tool};
use crate::shell::Shell;
use serde_json::Value;

fn has_tools() -> bool {
    ["yosys", "nextpnr-ice40", "sta", "verilator"].into_iter().all(has_tool)
}

fn number(report: &Value, key: &str) -> f64 {
    report[key].as_f64().unwrap_or_else(|| panic!("{key} in {report}"))
}

#[test]
fn the_default_core_beats_the_open_peers_and_its_netlist_matches() {
    if !has_tools() {
        return;
    }
    let report = Shell::new().json("ricemill report --target ice40-hx8k");
    assert!(number(&report, "luts") <= 743.0 && number(&report, "fmax_mhz") >= 125.0, "{report}");
    assert_eq!((&report["ram_blocks"], &report["netlist_match"]), (&0.into(), &true.into()));
    assert!(!report["critical_stages"].as_str().unwrap().is_empty());
}

#[test]
fn imu_tiny_takes_under_400_gates_a_channel_on_sky130() {
    let Some(cells) =
        corpus::data("../pdk/sky130_fd_sc_hd__tt_025C_1v80.lib.gz").filter(|_| has_tools())
    else {
        return;
    };
    let shell = Shell::new();
    shell.link("sky130.lib.gz", cells);
    let report =
        shell.json("ricemill report --preset imu-tiny --target asic --liberty sky130.lib.gz");
    assert!(number(&report, "gate_equivalents_per_channel") <= 400.0, "{report}");
    assert!(report["netlist_match"] == true && number(&report, "power_mw_at_fmax") > 0.0);
}

#[test]
fn a_netlist_that_differs_from_the_golden_model_fails_the_report() {
    if !has_tools() {
        return;
    }
    let (shell, call) = (Shell::new(), "ricemill report --width 4 --out-width 8 --target asic");
    assert!(shell.ok(call).contains("before layout"));

    // This Yosys is given a core with a wrong bit.
    let yosys = ricemill_hdl::tool::find("yosys").unwrap();
    let fault = "sed -i 's/= output_last_q;/= ~output_last_q;/' rtl/ricemill_core.v";
    shell.write("yosys", format!("#!/bin/sh\n{fault}\nexec '{}' \"$@\"\n", yosys.display()));
    shell.ok("chmod +x yosys");
    let path = format!("{}:{}", shell.path("").display(), std::env::var("PATH").unwrap());
    let output = shell.command(call).env("PATH", path).output().unwrap();
    let said = String::from_utf8_lossy(&output.stderr);
    assert!(output.status.code() == Some(1) && said.contains("netlist differs"), "{said}");

    shell.write("junk.lib", "not a library");
    shell.fails(&format!("{call} --liberty junk.lib"), 1, "cannot use the liberty file");
}
