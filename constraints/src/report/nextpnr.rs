//! One run of nextpnr, and its critical path.

use super::netlist::{Bit, Netlist};
use super::{Timing, read, unreadable};
use ricemill_hdl::tool::{self, ToolError, Workshop};
use serde_json::Value;
use std::fs::File;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

pub(super) const TOOL: &str = "nextpnr-ice40";

/// What nextpnr says when the cells do not go into the device.
const NO_ROOM: [&str; 4] = [
    "Unable to place cell",
    "Unable to find legal placement",
    "Failed to expand region",
    "failed to place",
];

/// nextpnr 0.4 can route for ever. A full device takes it a few minutes.
const PATIENCE: Duration = Duration::from_secs(20 * 60);

/// Arcs that the router may try for each arc of the design. A good run tries fewer than five.
const TRIES_PER_ARC: u64 = 100;

/// `None` if the design does not fit. `run` keeps the files of parallel runs apart.
pub(super) fn run(
    workshop: &Workshop,
    file: &str,
    netlist: &Netlist,
    run: usize,
    seed: u32,
) -> Result<Option<Timing>, ToolError> {
    let (log, report) = (format!("nextpnr{run}.log"), format!("nextpnr{run}.json"));
    let output = File::create(workshop.path().join(&log))?;
    let mut child = Command::new(tool::find(TOOL)?)
        .args(["--hx8k", "--package", "ct256", "--timing-allow-fail", "--json", file])
        .args(["--seed", &seed.to_string(), "--report", &report])
        .current_dir(workshop.path())
        .stdin(Stdio::null())
        .stdout(output.try_clone()?)
        .stderr(output)
        .spawn()?;
    let started = Instant::now();
    let status = loop {
        if let Some(status) = child.try_wait()? {
            break status;
        }
        let log = read(workshop, &log).unwrap_or_default();
        if started.elapsed() > PATIENCE || router_is_stuck(&log) {
            child.kill().and(child.wait())?;
            return Err(ToolError::failed(TOOL, &gave_up(netlist, seed)));
        }
        std::thread::sleep(Duration::from_millis(200));
    };
    let log = read(workshop, &log)?;
    if !status.success() {
        let is_full = NO_ROOM.iter().any(|words| log.contains(words));
        return if is_full { Ok(None) } else { Err(ToolError::failed(TOOL, &log)) };
    }
    let report: Value = serde_json::from_str(&read(workshop, &report)?).unwrap_or_default();
    timing(&report, netlist).map(Some).ok_or_else(|| unreadable(TOOL, &log, "critical path"))
}

/// Reads the router's table of progress, whose first column counts the arcs tried.
fn router_is_stuck(log: &str) -> bool {
    let Some((_, routing)) = log.split_once("Info: Routing..") else { return false };
    let number = |line: &str, before: &str, after: &str| -> Option<u64> {
        line.strip_prefix(before)?.split_once(after)?.0.trim().parse().ok()
    };
    let arcs = routing.lines().find_map(|line| number(line, "Info: Routing", "arcs"));
    let tried = routing.lines().rev().find_map(|line| number(line, "Info:", "|"));
    arcs.zip(tried).is_some_and(|(arcs, tried)| tried > TRIES_PER_ARC * arcs)
}

fn gave_up(netlist: &Netlist, seed: u32) -> String {
    let carries = netlist.cells.values().filter(|cell| cell.kind == "SB_CARRY");
    let mut doubled =
        carries.filter_map(|cell| cell.input("I0").filter(|bit| cell.input("I1") == Some(*bit)));
    let cause = doubled.next().map_or(String::new(), |bit| {
        let step = netlist.step(Some(bit), 0.0);
        let name: Vec<String> = step.stage.into_iter().chain(step.net).collect();
        format!(": it cannot always route a carry cell with one net on both inputs ({name:?})")
    });
    format!("it was stopped, since it does not finish with seed {seed}{cause}")
}

fn timing(report: &Value, netlist: &Netlist) -> Option<Timing> {
    let fmax_mhz = report["fmax"].as_object()?.values().next()?["achieved"].as_f64()?;
    let mut paths = report["critical_paths"].as_array()?.iter();
    let path = paths.find(|path| path["from"] == path["to"] && path["to"] != "<async>")?;
    let (mut critical_path, mut arrival_ns) = (Vec::new(), 0.0);
    for segment in path["path"].as_array()? {
        arrival_ns += segment["delay"].as_f64()?;
        if let Some(net) = segment["net"].as_str() {
            let before_global_buffer = net.split("_$glb_").next()?;
            let bit = netlist.bit(before_global_buffer.trim_end_matches("$SB_IO_OUT"));
            critical_path.push(netlist.step(bit, arrival_ns));
        } else if segment["type"] == "setup" {
            let register = register_in(netlist, segment["to"]["cell"].as_str()?);
            critical_path.push(netlist.step(register, arrival_ns));
        }
    }
    Some(Timing { fmax_mhz, critical_path })
}

/// The output of the register in a packed cell, which is named after it or after its LUT.
fn register_in(netlist: &Netlist, packed: &str) -> Option<Bit> {
    let (name, packing) = packed.rsplit_once('_')?;
    let output = netlist.cells.get(name)?.output();
    if packing != "LC" {
        return output;
    }
    netlist.cells.values().find(|cell| cell.input("D") == output)?.output()
}

#[cfg(test)]
mod tests {
    use super::router_is_stuck;

    #[test]
    fn a_router_that_goes_round_in_circles_is_noticed() {
        let log = |tried: u64| {
            format!(
                "Info: Routing..\nInfo: Setting up routing queue.\nInfo: Routing 2000 arcs.\n\
                 Info:    IterCnt |  w/ripup   wo/ripup |\nInfo: {tried:10} |       31        968 |\n"
            )
        };
        assert!(!router_is_stuck("Info: Placed 0 cells based on constraints."));
        assert!(!router_is_stuck(&log(9000)));
        assert!(router_is_stuck(&log(201_000)));
    }
}
