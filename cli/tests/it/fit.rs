//! FIT files through the command.

use crate::corpus;
use crate::shell::Shell;

fn ride(shell: &Shell) -> Option<Vec<u8>> {
    shell.link("theirs.zfit", corpus::data("fit/2013-02-06-12-11-14.zfit")?);
    shell.link("ride.fit", corpus::data("fit/2013-02-06-12-11-14.fit")?);
    Some(shell.read("ride.fit"))
}

#[test]
fn a_whole_a_cut_and_a_damaged_ride_come_back_byte_for_byte() {
    let shell = Shell::new();
    let Some(ride) = ride(&shell) else { return };
    shell.ok("ricemill decode theirs.zfit -o back.fit");
    assert!(shell.read("back.fit") == ride);
    let bad_crc = [&ride[..ride.len() - 1], b"!"].concat();
    for file in [&ride, &ride[..9001], &ride[..13], &bad_crc] {
        shell.write("in.fit", file);
        for codec in ["zfit", "fit-rice"] {
            for raw in ["", "--raw"] {
                shell.ok(&format!("ricemill encode --codec {codec} {raw} in.fit -o coded"));
                shell.ok(&format!("ricemill decode --codec {codec} {raw} coded -o back.fit"));
                assert!(shell.read("back.fit") == file, "{codec} {raw}");
            }
        }
    }
}

#[test]
fn another_kind_of_file_is_refused() {
    let shell = Shell::new();
    shell.write("table.fit", "time,heart rate\n1,90\n");
    for command in ["encode -o out --codec zfit", "cosim --codec fit-rice"] {
        shell.fails(&format!("ricemill {command} table.fit"), 1, "is not a FIT file");
    }
}

/// With a pool of one byte no message has a history, so the deltas are the file itself.
#[test]
fn heatshrink_decodes_our_lzss_stream() {
    let shell = Shell::new();
    let (Some(ride), Some(python)) = (ride(&shell), corpus::python()) else { return };
    shell.write("judge.py", "import sys, heatshrink2\ndata = open('coded', 'rb').read()\n\
        sys.stdout.buffer.write(heatshrink2.decompress(data[3:], window_sz2=data[1] >> 4, lookahead_sz2=data[1] & 15))");
    let judge = || shell.run(&format!("{} judge.py", python.display())).stdout;
    for (w, l) in (4..=15).flat_map(|w| (3..w).map(move |l| (w, l))) {
        let flags = format!("--window-bits {w} --lookahead-bits {l} --history-bits 0");
        shell.ok(&format!("ricemill encode --codec zfit {flags} --raw ride.fit -o coded"));
        assert!(judge() == ride, "{flags}");
    }
    shell.ok("ricemill encode --codec zfit --raw ride.fit -o coded");
    let (our_deltas, mut planted) = (judge(), shell.read("coded"));
    shell.write("coded", shell.read("theirs.zfit"));
    assert!(our_deltas.len() == ride.len() && our_deltas == judge());
    planted[99] ^= 1;
    shell.write("coded", planted);
    assert!(judge() != our_deltas);
}
