//! Motion capture through the command.

use crate::corpus;
use crate::shell::Shell;

fn clips() -> Option<Shell> {
    let shell = Shell::new();
    shell.link("data", corpus::data("mocap")?);
    Some(shell)
}

#[test]
fn each_mode_gives_a_clip_back_byte_for_byte() {
    let Some(shell) = clips() else { return };
    for (clip, flags) in [
        ("09_06-run.amc", "--skeleton data/09-run.asf"),
        ("09_06-run.amc", "--skeleton data/09-run.asf --alpha-table k4 --cluster 7"),
        ("10_03.bvh", "--app-mode baseline"),
    ] {
        shell.ok(&format!("ricemill encode --codec app {flags} data/{clip} -o coded"));
        shell.ok("ricemill decode coded -o back");
        shell.ok(&format!("cmp back data/{clip}"));
    }
}

#[test]
fn a_wrong_skeleton_or_a_short_frame_is_refused_with_its_line() {
    let Some(shell) = clips() else { return };
    shell.write("other.asf", shell.text("data/09-run.asf").replace("lowerback", "spine"));
    let clip = shell.text("data/09_06-run.amc");
    let lines =
        clip.lines().enumerate().map(|(at, line)| if at == 35 { "lowerback 1.5" } else { line });
    shell.write("short.amc", lines.collect::<Vec<_>>().join("\n"));
    shell.fails(
        "ricemill encode --codec app --skeleton other.asf data/09_06-run.amc -o out",
        1,
        "line 6",
    );
    shell.fails(
        "ricemill encode --codec app --skeleton data/09-run.asf short.amc -o out",
        1,
        "line 36",
    );
    shell.fails("ricemill encode --codec app short.amc -o out", 2, "--skeleton");
    shell.fails("ricemill generate --codec app -o out", 2, "--predictor app");
    assert!(!shell.path("out").exists());
}
