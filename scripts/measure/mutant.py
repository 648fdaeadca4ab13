"""Plants faults in a bundle with Yosys's `mutate`, and builds the bundle's own testbench."""

import re
import subprocess
from dataclasses import dataclass
from pathlib import Path
from random import Random

from measure.miter_text import SELECTOR_BITS
from measure.shared import run, yosys

SELECTOR = f"""reg [{SELECTOR_BITS - 1}:0] fault;
  initial if (!$value$plusargs("fault=%d", fault)) fault = 0;"""
# A block's testbench writes to these registers.
COUNTER = r"dut\.u_(\w+)\.(\w+)"


@dataclass(frozen=True)
class Mutant:
    """A bundle whose Verilog holds many faults. The plusarg `fault` turns one on, from 1."""

    folder: Path
    role: str
    faults: list[str]

    def fails_within(self, fault: int, seconds: int) -> bool:
        command = [f"build/{self.role}/tb", f"+fault={fault}", "+verilator+rand+reset+2"]
        try:
            done = subprocess.run(command, cwd=self.folder, capture_output=True, timeout=seconds)
        except subprocess.TimeoutExpired:
            return False
        return done.returncode != 0 and b"FAIL" in done.stdout

    def describe(self, fault: int) -> str:
        words = dict(re.findall(r"-(\w+) (\S+)", self.faults[fault - 1]))
        place = words.get("src", "").split("/")[-1].split(".v:")
        source = f"{place[0]}.v:{place[-1].split('.')[0]}"
        kind = "".join(re.findall(r"\$(\w+)\$[^$]*$", words["cell"]))
        mode = words["mode"] + (f" by bit {words['ctrlbit']}" if "ctrlbit" in words else "")
        return f"{mode} on bit {words['portbit']} of {kind}.{words['port']} at {source}"


def plant(folder: Path, role: str, count: int, seed: int) -> Mutant:
    """Also writes both netlists as JSON. The sound one keeps its assertions."""
    part = folder / "decoder" if role == "decoder" else folder
    sources = sorted((part / "rtl").glob("*.v"))
    top = min(sources, key=lambda path: len(path.name))
    bench = part / "tb" / f"{top.stem}_tb.v"
    counters = re.findall(COUNTER, bench.read_text())
    names = " ".join(str(path.relative_to(folder)) for path in sources)
    spared = "".join(f" w:u_{stage}.{name} %a %ci1:+[Q] t:* %i %u" for stage, name in counters)
    # `pmuxtree` and `setundef` leave nothing that Verilator and ABC would read differently.
    yosys(
        folder,
        f"""read_verilog -formal {names}; prep -nordff -flatten -top {top.stem}
        setundef -zero; chformal -remove -cover -assume
        design -push-copy; pmuxtree; write_json sound.json; design -pop
        chformal -remove; opt_clean; write_rtlil sound.il
        mutate -list {count + count // 4 + 8} -seed {seed} -o faults.ys t:$mem_v2{spared} %n""",
    )
    # No check here models time within a clock, so none could judge a fault on a clock pin.
    faults = [it for it in (folder / "faults.ys").read_text().splitlines() if " CLK " not in it]
    faults = Random(seed).sample(faults, min(count, len(faults)))
    planted = (f"{it} -ctrl fault {SELECTOR_BITS} {at}" for at, it in enumerate(faults, 1))
    written = "pmuxtree; write_json faulty.json; write_verilog -noattr faulty.v"
    yosys(folder, "\n".join(["read_rtlil sound.il", *planted, written]))

    text = re.sub(r", fault\b(?=.*\);)", "", (folder / "faulty.v").read_text(), count=1)
    text = re.sub(r"input \[\d+:0\] fault;\s*(wire \[\d+:0\] fault;)?", SELECTOR, text)
    (folder / "sound").mkdir()
    for path in sources:
        path.rename(folder / "sound" / path.name)
        path.write_text(text if path == top else "")

    def flat_name(counter: re.Match[str]) -> str:
        names = re.findall(rf"reg \S+ (\S*{counter[1]}[._]{counter[2]} ?);", text)
        return f"dut.{names[0]}"

    bench.write_text(re.sub(COUNTER, flat_name, bench.read_text()))
    verilator = "VERILATOR=verilator -Wno-fatal -Wno-lint -Wno-style -Wno-UNOPTFLAT"
    # This also shows that the testbench passes while no fault is on.
    run("make", "-s", "-C", folder, f"sim-{role}", verilator, "DEFINES=-DRICEMILL_SET_COUNTERS")
    return Mutant(folder, role, faults)
