//! Waveforms through the command, with the LiDAR codecs.

use crate::corpus;
use crate::shell::Shell;

const CODECS: [&str; 4] = ["edc", "de", "grc", "ssd"];

#[test]
fn waveforms_of_every_kind_come_back_as_rows() {
    let shell = Shell::new();
    let rows = "7\n0,1023\n5,5,5,5,5,5,5,5\n0,1023,0,1023,0,1023,0,1023\n9,10,11\n";
    shell.write("in.csv", rows);
    for codec in CODECS {
        let spec = format!("--preset lidar-edc --codec {codec} --width 10 --packet 8");
        shell.ok(&format!("ricemill encode {spec} --waveforms in.csv -o {codec}.rm"));
        assert_eq!(shell.ok(&format!("ricemill decode {codec}.rm -o -")), rows);

        shell.ok(&format!("ricemill encode {spec} --waveforms --raw in.csv -o {codec}.raw"));
        let decode = format!("ricemill decode --raw {spec} --waveforms {codec}.raw -o -");
        assert_eq!(shell.ok(&decode), rows);

        let report = shell.json(&format!("ricemill cosim {spec} --waveforms in.csv --sim builtin"));
        assert_eq!(report["match"], true);
        assert_eq!(report["bytes"], shell.read(&format!("{codec}.raw")).len());
    }
}

#[test]
fn a_long_waveform_or_a_wide_value_is_refused_with_its_line_and_the_flag() {
    let shell = Shell::new();
    shell.write("long.csv", "1,2\n1,2,3,4\n1,2,3,4,5\n");
    shell.write("wide.csv", "1,2\n255,256\n");
    for codec in CODECS {
        let spec = format!("--preset lidar-edc --codec {codec} --packet 4 --waveforms");
        for (file, line, flag) in [("long", "line 3", "--packet"), ("wide", "line 2", "--width")] {
            for command in ["encode -o out", "cosim --sim builtin"] {
                let call = format!("ricemill {command} {spec} {file}.csv");
                shell.fails(&call, 1, line);
                shell.fails(&call, 1, flag);
            }
        }
    }
    assert!(!shell.path("out").exists());
}

#[test]
fn edc_needs_a_packet_length() {
    Shell::new().fails("ricemill generate --codec edc -o core", 2, "--packet must be 1 to");
}

#[test]
fn a_recording_takes_its_reference_size() {
    let Some(recording) = corpus::data("lidar/neon_return.csv") else { return };
    let shell = Shell::new();
    shell.link("neon.csv", recording);
    let spec = "--codec edc --width 10 --unsigned --packet 256 --delta-bits 6 --waveforms";
    shell.ok(&format!("ricemill encode {spec} --raw neon.csv -o neon.raw"));
    assert_eq!(shell.read("neon.raw").len(), 37872);
    shell.ok(&format!("ricemill decode --raw {spec} neon.raw -o back.csv"));
    assert!(corpus::rows(&shell.path("back.csv")) == corpus::rows(&shell.path("neon.csv")));
}
