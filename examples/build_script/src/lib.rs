//! A crate whose build script generates a core.

/// The core's Verilog.
pub const VERILOG: &str = include_str!(concat!(env!("OUT_DIR"), "/core.v"));

#[test]
fn the_build_script_has_generated_the_core() {
    assert!(VERILOG.contains("module ecg_tx (") && VERILOG.contains("module ecg_tx_pack ("));
}
