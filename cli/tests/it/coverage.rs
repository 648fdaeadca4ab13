//! A bundle's `make coverage`, and the faults that only a testbench's replays can find.

use crate::corpus::has_tool;
use crate::shell::Shell;

fn said(shell: &Shell, target: &str) -> (bool, String) {
    let output = shell.run(&format!("make -s -C core {target}"));
    (output.status.success(), String::from_utf8_lossy(&output.stdout).into_owned())
}

#[test]
fn the_built_in_vectors_leave_no_hole_open_and_poor_vectors_do() {
    if !has_tool("verilator") || !has_tool("yosys") {
        return;
    }
    let (shell, flags) = (Shell::new(), "--width 9 --channels 2 --k-start 0");
    shell.ok(&format!("ricemill generate {flags} -o core"));
    let (passes, text) = said(&shell, "coverage-encoder");
    assert!(passes && text.matches(", 0 open").count() == 2, "{text}");
    assert!(shell.text("core/build/README.md").contains("explained, 0 open |"));
    assert!(shell.text("core/build/coverage-encoder/holes.txt").contains("cannot toggle"));

    // With no replay, these samples never leave zero.
    shell.write("core/tb/cut.sed", "/: REPLAYS)/d");
    shell.write("flat.csv", "0,0\n".repeat(20));
    shell.ok(&format!("ricemill generate {flags} --vectors flat.csv -o core"));
    shell.ok("sed -i -f core/tb/cut.sed core/tb/ricemill_core_tb.cpp");
    let (passes, text) = said(&shell, "coverage-encoder");
    assert!(!passes && text.contains("open: toggle") && text.contains("open: line"), "{text}");

    let open_bits = |text: &str| text.matches("open: toggle").count();
    shell.write("core/tb/waivers.txt", "^u_pack.value_q$ 2 no code is so long\n");
    // With this, nearly every bit is left to the proof that takes it alone.
    shell.replace("core/tb/coverage.sh", "pdr -a -T 10", "pdr -a -F 2");
    let (passes, with_waiver) = said(&shell, "coverage-encoder");
    assert!(!passes && with_waiver.contains("explained, 1 waived, "), "{with_waiver}");
    let holes = shell.text("core/build/coverage-encoder/holes.txt");
    assert!(holes.contains(" u_pack.value_q[8]: waived: no code is so long"), "{holes}");
    assert!(shell.text("core/build/coverage-encoder/abc.log").contains("Alone "));
    assert!(open_bits(&with_waiver) + 1 >= open_bits(&text), "{with_waiver}");
}

#[test]
fn an_lms_weight_that_passes_its_limit_is_caught() {
    if !has_tool("verilator") {
        return;
    }
    let shell = Shell::new();
    shell.ok("ricemill generate --channels 2 --predictor lms --lms-taps 4 --name tx -o core");
    // One weight is on the other channel, and one on the channel's own past.
    for tap in [2, 3] {
        let right = format!("!= {{down{tap}, {{10{{~down{tap}}}}}}}");
        let wrong = format!("!= {{1'b0, {{10{{~down{tap}}}}}}} || down{tap}");
        shell.replace("core/rtl/tx_lms.v", &right, &wrong);
        let (passes, text) = said(&shell, "sim-encoder");
        assert!(!passes && text.contains("FAIL"), "{text}");
        shell.replace("core/rtl/tx_lms.v", &wrong, &right);
    }
}

#[test]
fn a_frame_counter_that_no_reset_clears_is_caught() {
    if !has_tool("verilator") {
        return;
    }
    let shell = Shell::new();
    shell.ok("ricemill generate --preset lidar-edc --name tx -o core");
    shell.replace("core/rtl/tx_intake.v", "  frame_q <= 9'd0;\n            final", "  final");
    let (passes, text) = said(&shell, "sim-encoder");
    assert!(!passes && text.contains("FAIL"), "{text}");
}

#[test]
fn a_stuck_top_bit_of_the_sequence_number_is_caught() {
    if !has_tool("verilator") {
        return;
    }
    let shell = Shell::new();
    shell.ok("ricemill generate --width 9 --framing crc --name tx -o core");
    shell.replace("core/rtl/tx_frame.v", "sequence_q + 16'd1", "{1'b0, sequence_q[14:0] + 15'd1}");
    let (passes, text) = said(&shell, "sim-encoder");
    assert!(!passes && text.contains("the sequence number does not wrap"), "{text}");
}

#[test]
fn a_blocks_testbench_leaves_no_hole_open_and_reaches_its_long_counters() {
    if !has_tool("verilator") || !has_tool("yosys") {
        return;
    }
    let shell = Shell::new();
    shell.ok("ricemill generate --width 5 --channels 2 --host apb --host-fifo 6 --name tx -o core");
    let (passes, text) = said(&shell, "coverage");
    assert!(passes && text.matches(", 0 open").count() == 2, "{text}");

    for (file, right, wrong, reason) in [
        (
            "admit",
            "frame_number_q + 32'd1",
            "{1'b0, frame_number_q[30:0] + 31'd1}",
            "up to a flush",
        ),
        ("bus", "FINAL_WAIT_STATE = 8'd255", "FINAL_WAIT_STATE = 8'd254", "in a replay"),
    ] {
        shell.replace(&format!("core/rtl/tx_{file}.v"), right, wrong);
        let (passes, text) = said(&shell, "sim DEFINES=-DRICEMILL_SET_COUNTERS");
        assert!(!passes && text.contains(reason), "{text}");
        shell.replace(&format!("core/rtl/tx_{file}.v"), wrong, right);
    }
}

#[test]
fn a_decoder_that_takes_a_tkeep_with_a_hole_is_caught() {
    if !has_tool("iverilog") {
        return;
    }
    let shell = Shell::new();
    shell.write("few.csv", "3\n-9\n100\n7\n".repeat(10));
    shell.ok("ricemill generate --width 9 --packet 7 --vectors few.csv --name tx -o core");
    assert!(said(&shell, "sim-icarus-decoder").0);
    shell.replace("core/decoder/rtl/tx_decoder_unpack.v", "malformed_q <= ", "malformed_q <= 0 & ");
    let (passes, text) = said(&shell, "sim-icarus-decoder");
    assert!(!passes && text.contains("does not treat damage"), "{text}");
}
