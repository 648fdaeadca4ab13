//! Prints the Verilog that the build script has generated.

const VERILOG: &str = include_str!(concat!(env!("OUT_DIR"), "/core.v"));

fn main() {
    print!("{VERILOG}");
}

#[test]
fn the_build_script_has_generated_the_core() {
    assert!(VERILOG.contains("module ecg_tx (") && VERILOG.contains("module ecg_tx_pack ("));
}
