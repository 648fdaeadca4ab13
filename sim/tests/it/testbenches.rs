//! The bundle's Verilog testbench must fail on faults at the ports.

use crate::corpus::has_tool;
use crate::faults::planted;
use crate::harness::core;
use ricemill_golden::{Encoder, Spec};
use ricemill_hdl::Core;
use ricemill_hdl::bundle::{Bundle, Clock};
use ricemill_hdl::tool::Workshop;
use ricemill_sim::{synthetic, testbench};

/// What the testbench of `core` says, with `right` replaced by `wrong` in its Verilog.
pub fn verdict(core: &Core, right: &str, wrong: &str) -> String {
    let bundle = Bundle::new(core.spec(), Clock::default()).unwrap();
    let benches = testbench::files(&bundle, &synthetic(core.spec(), 1)[3..6]).unwrap();
    let rtl = planted(core, right, wrong);
    let workshop = Workshop::new(benches.iter().chain(&rtl)).unwrap();
    let bench = benches.iter().find(|file| file.path.ends_with(&format!("{}_tb.v", core.top())));
    let paths = bench.into_iter().chain(&rtl).map(|file| file.path.as_str());
    workshop.run("iverilog", ["-g2005", "-o", "compiled"].into_iter().chain(paths)).unwrap();
    workshop.run("vvp", ["-n", "compiled"]).unwrap_or_else(|error| error.to_string())
}

#[test]
fn faults_in_reset_in_an_overflow_and_in_null_beats_are_caught() {
    if !has_tool("iverilog") {
        return;
    }
    let encoder = core("channels = 3\ninput-fifo = 6");
    let decoder = Core::decoder(encoder.spec()).unwrap().unwrap();
    let (ready, valid) = ("s_axis_tready = aresetn & ", "m_axis_tvalid = aresetn & ");
    // These two are right at power-up, and wrong only when a running core is reset.
    let late_ready = "s_axis_tready = (aresetn | $time > 20) & ";
    let late_valid = "m_axis_tvalid = (aresetn | $time > 20) & ";
    for (core, right, wrong, expected) in [
        (&encoder, ready, ready, "PASS"),
        (&encoder, ready, late_ready, "s_axis_tready is not low in reset"),
        (&encoder, valid, late_valid, "m_axis_tvalid is not low in reset"),
        (
            &encoder,
            "wire lost = ",
            "wire lost = 1'b0;\nwire ignored = ",
            "recover from an overflow",
        ),
        (&decoder, ready, ready, "PASS"),
        (&decoder, ready, late_ready, "s_axis_tready is not low in reset"),
        (&decoder, valid, late_valid, "m_axis_tvalid is not low in reset"),
        (&decoder, "has_byte = |s_axis_tkeep", "has_byte = 1'b1", "FAIL"),
    ] {
        let said = verdict(core, right, wrong);
        assert!(said.contains(expected), "{wrong}: {said}");
    }
}

#[test]
fn the_built_in_vectors_reach_capped_mode() {
    for preset in ["auto", "auto-max"] {
        let mut options = Spec::preset(preset).unwrap().options();
        let bounded = Spec::from_options(&options).unwrap();
        options.bounded = Some(false);
        let unbounded = Spec::from_options(&options).unwrap();
        let bytes = |spec: &Spec, run: &[i64]| {
            let mut encoder = Encoder::new(spec);
            encoder.push(run).and_then(|()| encoder.end_packet()).unwrap();
            encoder.bytes()
        };
        let differs = |run: &Vec<i64>| bytes(&bounded, run) != bytes(&unbounded, run);
        assert!(testbench::stimulus(&bounded).iter().any(differs), "{preset}");
    }
}

#[test]
fn the_built_in_vectors_are_whole_frames_of_valid_samples() {
    let kinds = [
        "codec = 'ccsds121'",
        "predictor = 'lms'",
        "predictor = 'lattice'\nk-rule = 'best'\nbounded = true\nruns = true\npacket = 99",
    ];
    for kind in kinds {
        for (width, channels) in [(2, 7), (32, 3)] {
            let core = core(&format!("{kind}\nwidth = {width}\nchannels = {channels}"));
            let bundle = Bundle::new(core.spec(), Clock::default()).unwrap();
            let files = testbench::files(&bundle, &testbench::stimulus(core.spec()));
            assert!(files.is_ok(), "{kind}: {:?}", files.err());
        }
    }
}
