//! `--codec ccsds121`, judged by libaec's `aec`.

use crate::corpus::{self, LIDAR_FILES, has_tool};
use crate::shell::Shell;
use crate::specs;
use proptest::prelude::*;
use ricemill_golden::{Options, Spec, decode, encode};
use ricemill_hdl::Core;
use ricemill_sim::{Builtin, Lockstep, Traffic};

/// Whether `aec` reads our bytes as the samples, we read its own, and ours are no longer.
fn agrees(spec: &Spec, samples: &[i64], ours: &[u8]) -> bool {
    let (shell, sample, options) = (Shell::new(), spec.sample(), spec.options());
    let word = sample.bytes().next_power_of_two();
    let flags = format!(
        "-n {} -j {} -r {} {} {}",
        sample.width(),
        options.block.unwrap(),
        options.rsi.unwrap(),
        if sample.is_signed() { "-s" } else { "" },
        if options.restricted.is_some() { "-t" } else { "" },
    );
    let pattern = |value: &i64| sample.to_bits(*value).to_le_bytes().into_iter().take(word);
    shell.write("samples", samples.iter().flat_map(pattern).collect::<Vec<u8>>());
    shell.write("ours", ours);
    shell.ok(&format!("aec {flags} samples theirs"));
    let judged = shell.run(&format!("aec -d {flags} ours judged")).status.success();
    let value = |bytes: &[u8]| {
        sample.wrap(bytes.iter().rev().fold(0, |high, byte| high << 8 | u64::from(*byte)))
    };
    judged
        && shell.read("judged").chunks(word).map(value).collect::<Vec<_>>().starts_with(samples)
        && decode(spec, &shell.read("theirs")).unwrap().concat().starts_with(samples)
        && ours.len() <= shell.read("theirs").len()
}

/// The lockstep shows that the core's bytes are the ones that are judged.
fn judge(spec: &Spec, samples: &[i64]) {
    let core = Core::encoder(spec).unwrap();
    let mut lockstep = Lockstep::new(spec, Builtin::new(&core, 1), Traffic::new(1));
    lockstep.feed(samples, true).and_then(|()| lockstep.finish()).unwrap();
    assert!(
        agrees(spec, samples, &encode(spec, &[samples]).unwrap()),
        "{}",
        spec.options().to_toml()
    );
}

fn spec(settings: &str) -> Spec {
    Spec::from_toml(&format!("codec = 'ccsds121'\n{settings}")).unwrap()
}

proptest! {
    #![proptest_config(specs::seeded(150))]

    #[test]
    fn aec_agrees_on_any_stream(seed: u64) {
        let mut options = Options::from_toml(&specs::ccsds121(seed)).unwrap();
        options.packet = None;
        let spec = Spec::from_options(&options).unwrap();
        if has_tool("aec") {
            judge(&spec, &specs::near_ties(&spec, seed));
        }
    }
}

#[test]
fn aec_agrees_on_real_recordings() {
    let Some(cases) = corpus::imu_cases("walking").filter(|_| has_tool("aec")) else { return };
    judge(&spec("channels = 6"), &cases[0]);
    for axis in 0..6 {
        judge(&spec(""), &cases[18][axis..].iter().step_by(6).copied().collect::<Vec<_>>());
    }
    judge(
        &spec("width = 11\nunsigned = true\nchannels = 2"),
        &corpus::other("ecg_mitbih_100").unwrap(),
    );
    for (name, width) in LIDAR_FILES {
        judge(
            &spec(&format!("width = {width}\nunsigned = true")),
            &corpus::waveforms(name).unwrap().concat(),
        );
    }
}

#[test]
fn aec_notices_a_planted_wrong_bit() {
    let (spec, samples) = (spec(""), (0..64).map(|at| at * at).collect::<Vec<i64>>());
    let mut bytes = encode(&spec, &[&samples]).unwrap();
    bytes[9] ^= 1;
    assert!(!has_tool("aec") || !agrees(&spec, &samples, &bytes));
}

#[test]
fn our_file_keeps_the_true_length_and_a_cut_stream_is_refused() {
    let shell = Shell::new();
    shell.write("in.csv", "5\n-900\n7\n");
    shell.ok("ricemill encode --codec ccsds121 --block 8 in.csv -o in.rml");
    assert_eq!(shell.ok("ricemill decode in.rml -o -"), "5\n-900\n7\n");
    shell.ok("ricemill encode --codec ccsds121 --block 8 --raw in.csv -o in.rz");
    assert_eq!(
        shell.ok("ricemill decode --codec ccsds121 --block 8 --raw in.rz -o -"),
        "5\n-900\n7\n7\n7\n7\n7\n7\n"
    );
    shell.write("cut.rz", &shell.read("in.rz")[..5]);
    shell.fails(
        "ricemill decode --codec ccsds121 --block 8 --raw cut.rz -o out",
        1,
        "ends in the middle",
    );
    shell.fails("ricemill encode --codec ccsds121 --block 24 in.csv -o out", 2, "--block must be");
    assert!(!shell.path("out").exists());
}
