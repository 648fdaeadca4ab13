//! Outside judges: cocotbext-axi, pyslang and FuseSoC.

use crate::corpus::{self, has_tool};
use crate::shell::Shell;

const JUDGES: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/judges");

/// A bundle of the `imu` preset, in a folder with the judges and their Python.
fn bundle() -> Option<Shell> {
    let (shell, python) = (Shell::new(), corpus::python().filter(|_| has_tool("iverilog"))?);
    shell.link("venv", python.parent()?.parent()?);
    shell.link("judges", JUDGES);
    shell.write(
        "in.csv",
        (0..70)
            .map(|at| format!("{at},-{},32767,0,-32768,{}\n", at * at, at % 3))
            .collect::<String>(),
    );
    shell.ok("ricemill generate --preset imu --packet 32 --name tx --vectors in.csv -o core");
    Some(shell)
}

/// The call passes, and no longer once the core has this fault.
fn judges(shell: &Shell, call: &str, fault: &str) {
    shell.ok(call);
    shell.replace("core/rtl/tx.v", "= output_data_q;", fault);
    assert!(!shell.run(call).status.success(), "{call} misses a planted fault");
}

#[test]
fn the_source_and_sink_of_cocotbext_axi_get_the_golden_bytes() {
    let Some(shell) = bundle() else { return };
    shell.ok("ricemill encode --config core/core.toml --raw in.csv -o expected.bin");
    judges(&shell, "venv/bin/python judges/drive_axi.py", "= output_data_q ^ 32'd2;");
}

#[test]
fn pyslang_elaborates_both_cores_without_a_warning() {
    let Some(shell) = bundle() else { return };
    judges(
        &shell,
        "venv/bin/python judges/elaborate.py core/rtl core/decoder/rtl",
        "= no_such_net;",
    );
}

#[test]
fn fusesoc_runs_the_simulation_target() {
    let Some(shell) = bundle() else { return };
    let call = "venv/bin/fusesoc --cores-root core run --clean --target sim tx";
    assert!(shell.ok(call).contains("PASS: tx"));
    judges(&shell, call, "= output_data_q ^ 32'd2;");
}
