//! Writes the core that core.toml describes to `$OUT_DIR/core.v`.

use ricemill_golden::Spec;
use ricemill_hdl::Core;
use std::path::PathBuf;
use std::{env, fs};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    println!("cargo::rerun-if-changed=core.toml");
    let core = Core::encoder(&Spec::from_toml(&fs::read_to_string("core.toml")?)?)?;
    let verilog: String = core.verilog().into_iter().map(|file| file.text).collect();
    Ok(fs::write(PathBuf::from(env::var("OUT_DIR")?).join("core.v"), verilog)?)
}
