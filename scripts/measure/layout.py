"""Cores through place, route, DRC and LVS, with qflow on the osu018 library."""

import os
import re
import shutil
import subprocess
import sys
from contextlib import chdir
from dataclasses import dataclass
from pathlib import Path

from measure.layout_picture import draw
from measure.shared import DOCS, RICEMILL, publish, ricemill, run, table

TECHNOLOGY = Path("/usr/share/qflow/tech/osu018")
LAYOUTS = DOCS.parent / "target" / "layout"
TOP = "ricemill_core"
STEPS = ["synthesize", "place", "route", "migrate"]
PASSED = "all pass"
CHECKS = ["sta", "backanno", "drc", "lvs"]


@dataclass(frozen=True)
class Placing:
    # The share of the rows that the cells fill.
    density: float
    # The placer tries this many times fewer moves than it would.
    haste: int


# In a larger core the router needs more room, and the placer's full effort takes half an hour.
SMALL, LARGE = Placing(1.0, 1), Placing(0.7, 5)
CORES = [
    ("imu-tiny", "--preset imu-tiny", SMALL),
    ("auto", "--preset auto --pipeline shallow", LARGE),
]

HEADER = [
    "Core",
    "`report`: µm²",
    "`report`: MHz",
    "qflow's cells: µm²",
    "MHz with no wires",
    "Die: µm",
    "Die: µm²",
    "MHz with wires",
    "Cycles simulated",
    "Checks",
]


@dataclass(frozen=True)
class Project:
    """A folder of qflow's."""

    folder: Path

    def text(self, path: str) -> str:
        file = self.folder / path
        return file.read_text(errors="replace") if file.exists() else ""

    def find(self, log: str, pattern: str) -> str | None:
        """The pattern's group, where a log has it."""
        found = re.search(pattern, self.text(f"log/{log}"), re.MULTILINE)
        return found[1] if found else None

    def mhz(self, log: str) -> str:
        mhz = self.find(log, r"maximum clock frequency \(zero margin\) = ([\d.]+) MHz")
        # vesta goes on after an error, with a part of the delays.
        return (
            f"{float(mhz):.0f}" if mhz and not self.find(log, "^(ERROR:(?! +Design))") else "none"
        )


def with_plain_names(source: Path) -> str:
    """qflow's converters are upset by long names, and take `stage.ending` for the module's end.
    So they get one flat module, in which only the ports keep their names."""
    script = (
        f"read_verilog -DSYNTHESIS {source}; prep -flatten -top {TOP}; "
        "rename -hide w:* x:* %d; opt_clean -purge; write_verilog -noattr"
    )
    return run("yosys", "-q", "-p", script + " /dev/stdout")


def lay_out(project: Project, verilog: str, placing: Placing) -> None:
    stamp = f"{placing}\n{verilog}"
    if project.text("made-from") == stamp:
        return
    shutil.rmtree(project.folder, ignore_errors=True)
    for folder in ["source", "synthesis", "layout", "log"]:
        (project.folder / folder).mkdir(parents=True)
    (project.folder / "core.v").write_text(verilog)
    (project.folder / "source" / f"{TOP}.v").write_text(with_plain_names(project.folder / "core.v"))
    effort = f"TWSC*fast : {placing.haste}\n" if placing.haste > 1 else ""
    parameters = (TECHNOLOGY / "osu018.par").read_text() + effort
    (project.folder / "layout" / f"{TOP}.par").write_text(parameters)
    settings = f"set initial_density = {placing.density}\n" if placing.density < 1 else ""
    (project.folder / "project_vars.sh").write_text(settings)
    log = project.folder / "log" / "qflow.log"
    print(f"running qflow; its log is {log}", file=sys.stderr)
    with log.open("w") as output:
        # Each check has a call of its own, so that one that fails does not stop the next.
        for steps in [STEPS, *([check] for check in CHECKS)]:
            command = ["qflow", "-T", "osu018", *steps, TOP]
            status = subprocess.run(command, cwd=project.folder, stdout=output, stderr=output)
            if steps == STEPS and status.returncode != 0:
                raise SystemExit(f"qflow has failed: see {log}")
    (project.folder / "made-from").write_text(stamp)


def verdict(project: Project) -> str:
    """qflow exits with 0 after some faults, so each step's own words are read. The router's log
    is deleted by a later step, but the log of the whole run has its verdict."""
    needs = [
        ("qflow.log", "Final: No failed routes!", "some nets are not routed"),
        ("post_sta.log", "Design meets minimum hold timing", "a hold time is not met"),
        ("lvs.log", "Result: Circuits match uniquely", "LVS does not match"),
        ("lvs.log", "Total errors = 0$", "LVS does not match"),
    ]
    faults = [fault for log, line, fault in needs if not project.find(log, f"^({line})")]
    if project.mhz("post_sta.log") == "none":
        faults.append("no timing with wires")
    if (count := project.find("qflow.log", r"^drc = (\d+)$")) != "0":
        faults.append(f"{count} DRC errors" if count else "no DRC result")
    return "; ".join(dict.fromkeys(faults)) or PASSED


def simulate(project: Project, flags: list[str]) -> int:
    """Runs the routed netlist, with its buffers and its clock tree, against the golden model."""
    (project.folder / "simulation").mkdir(exist_ok=True)
    script = (
        f"read_liberty -ignore_miss_func {TECHNOLOGY}/osu018_stdcells.lib; "
        f"read_verilog synthesis/{TOP}.rtlnopwr.v; delete t:FILL; hierarchy -check -top {TOP}; "
        f"flatten; hierarchy -top {TOP}; opt_clean -purge; write_verilog -noattr simulation/{TOP}.v"
    )
    with chdir(project.folder):
        run("yosys", "-q", "-w", "implicitly declared", "-p", script)
    return int(
        ricemill("cosim", *flags, "--stall", 20, "--rtl", project.folder / "simulation")["cycles"]
    )


def cell_sizes() -> dict[str, tuple[float, float]]:
    pattern = r"^MACRO (\w+).*?SIZE ([\d.]+) BY ([\d.]+)"
    found = re.findall(pattern, (TECHNOLOGY / "osu018_stdcells.lef").read_text(), re.M | re.S)
    return {name: (float(width), float(height)) for name, width, height in found}


def measure(name: str, flags: list[str], placing: Placing, picture: Path) -> list[str]:
    flags, project, sizes = [*flags, "--name", TOP], Project(LAYOUTS / name), cell_sizes()
    bundle = LAYOUTS / f"{name}-bundle"
    shutil.rmtree(bundle, ignore_errors=True)
    LAYOUTS.mkdir(parents=True, exist_ok=True)
    run(RICEMILL, "generate", *flags, "-o", bundle)
    verilog = "".join(path.read_text() for path in sorted((bundle / "rtl").glob("*.v")))
    lay_out(project, verilog, placing)
    cycles = simulate(project, flags)
    width, height = draw(project.text(f"layout/{TOP}.def"), sizes, picture)
    cells = re.findall(r"^(\w+) \w+ \( \.", project.text(f"synthesis/{TOP}.rtlnopwr.v"), re.M)
    area = sum(sizes[cell][0] * sizes[cell][1] for cell in cells if cell != "FILL")
    before = ricemill("report", *flags, "--target", "asic", "--no-netlist-check")
    return [
        name,
        f"{before['area']:,.0f}",
        f"{before['fmax_mhz']:.0f}",
        f"{area:,.0f}",
        project.mhz("sta.log"),
        f"{width:,.0f} × {height:,.0f}",
        f"{width * height:,.0f}",
        project.mhz("post_sta.log"),
        f"{cycles:,}",
        verdict(project),
    ]


def main() -> None:
    if flags := sys.argv[1:]:
        with chdir(os.environ.get("CALLED_FROM", ".")):
            rows = [measure("core", flags, LARGE, LAYOUTS / "core.png")]
        print(table(HEADER, rows))
    else:
        rows = [
            measure(name, preset.split(), placing, DOCS / f"layout-{name}.png")
            for name, preset, placing in CORES
        ]
        publish("layout.md", "layout", table(HEADER, rows))
    if any(row[-1] != PASSED for row in rows):
        raise SystemExit(f"a layout fails a check: see the logs under {LAYOUTS}")


if __name__ == "__main__":
    main()
