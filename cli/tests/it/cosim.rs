//! `ricemill cosim`.

use crate::corpus::{self, has_tool};
use crate::shell::Shell;

#[test]
fn a_real_walk_matches_under_verilator_at_a_sample_a_clock() {
    let Some(walk) =
        corpus::data("imu/HuGaDB_v1_walking_10_03.txt").filter(|_| has_tool("verilator"))
    else {
        return;
    };
    let shell = Shell::new();
    shell.link("walk.txt", walk);
    let report = shell.json("ricemill cosim --channels 6 --columns 1-6 walk.txt");
    assert_eq!((&report["match"], &report["simulator"]), (&true.into(), &"verilator".into()));
    assert_eq!((&report["samples"], &report["cycles"]), (&28896.into(), &28910.into()));
    shell.ok("ricemill encode --channels 6 --columns 1-6 --raw walk.txt -o walk.raw");
    assert_eq!(report["bytes"], shell.read("walk.raw").len());
}

#[test]
fn a_mismatch_is_placed_and_its_command_repeats_it() {
    if !has_tool("verilator") {
        return;
    }
    let shell = Shell::new();
    shell.ok("ricemill generate -o core");
    assert_eq!(shell.json("ricemill cosim --rtl core/rtl")["match"], true);
    shell.replace("core/rtl/ricemill_core.v", "= output_data_q;", "= output_data_q | 32'h8000;");
    let first = shell.run("ricemill cosim --rtl core/rtl --stall 20 --vcd run.vcd");
    let said = String::from_utf8(first.stderr).unwrap();
    assert_eq!(first.status.code(), Some(1));
    for part in ["mismatch on cycle ", "m_axis_tdata is 0x", "expected 0x", "at sample "] {
        assert!(said.contains(part), "{said}");
    }
    assert!(shell.text("run.vcd").contains("m_axis_tdata"));
    shell.fails(said.split_once("repeat it with: ").unwrap().1, 1, &said);
}

#[test]
fn both_simulators_agree_on_both_cores_and_write_waveforms() {
    let shell = Shell::new();
    for core in ["", "--decoder"] {
        let run = |sim| {
            shell.json(&format!(
                "ricemill cosim {core} --preset ecg --stall 30 --seed 7 --sim {sim} --vcd {sim}.vcd"
            ))
        };
        let builtin = run("builtin");
        assert_eq!((&builtin["match"], &builtin["stimulus"]), (&true.into(), &"synthetic".into()));
        assert!(shell.text("builtin.vcd").contains("s_axis_tready"));
        if has_tool("verilator") {
            assert_eq!(run("verilator")["cycles"], builtin["cycles"]);
        }
    }
    shell.fails("ricemill cosim --decoder --codec grc", 2, "no decoder core");
}

#[test]
fn without_verilator_it_says_which_simulator_ran_or_how_to_install_it() {
    let shell = Shell::new();
    let run = |line| shell.command(line).env("PATH", "").output().unwrap();
    assert!(String::from_utf8_lossy(&run("ricemill cosim").stdout).contains("builtin"));
    for (line, package) in [
        ("ricemill cosim --sim verilator", "verilator"),
        ("ricemill prove", "yosys"),
        ("ricemill report --target asic --no-netlist-check", "yosys"),
    ] {
        let said = String::from_utf8(run(line).stderr).unwrap();
        assert!(said.contains(&format!("apt-get install {package}")), "{said}");
    }
}

#[test]
fn two_runs_share_a_cache_and_a_broken_entry_is_built_again() {
    if !has_tool("verilator") {
        return;
    }
    let shell = Shell::new();
    let start = || {
        let mut command = shell.command("ricemill cosim --width 5");
        command.env("RICEMILL_CACHE", shell.path("cache")).stdout(std::process::Stdio::null());
        command.spawn().unwrap()
    };
    assert!([start(), start()].iter_mut().all(|run| run.wait().unwrap().success()));
    let entries =
        std::fs::read_dir(shell.path("cache")).unwrap().map(|entry| entry.unwrap().path());
    let is_model = |path: &std::path::PathBuf| std::fs::read(path).unwrap()[16] == 3;
    let [model] = &entries.filter(is_model).collect::<Vec<_>>()[..] else {
        panic!("one shared object")
    };
    std::fs::write(model, &std::fs::read(model).unwrap()[..999]).unwrap();
    assert!(start().wait().unwrap().success());
    assert!(std::fs::read(model).unwrap().len() > 999);
}

#[test]
fn a_slower_link_needs_a_deeper_fifo() {
    let shell = Shell::new();
    let depth = |link| {
        let line = format!("ricemill cosim --sim builtin --sample-rate 1e6 --link-rate {link}");
        shell.json(&line)["fifo_depth"].as_u64().unwrap()
    };
    assert!(depth("1e9") <= 2 && depth("8e6") > 20);
    let starved = shell.json("ricemill cosim --sim builtin --sample-rate 100 --link-rate 100");
    assert!(
        (starved["link_load"].as_f64().unwrap() - starved["bits_per_sample"].as_f64().unwrap())
            .abs()
            < 1e-9
    );
    let slow = "ricemill cosim --sim builtin --serial --sample-rate 5e7 --link-rate 1e10";
    shell.fails(slow, 0, "the core cannot keep up");
    shell.fails("ricemill cosim --sample-rate 1e9 --link-rate 1e9", 2, "raise --clock-mhz");
}
