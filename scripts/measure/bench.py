"""Speed and memory, against their targets. It exits with 1 if one is missed."""

import json
import os
import shlex
from collections.abc import Iterator
from contextlib import chdir
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from measure.shared import RICEMILL, imu_cases, publish, ricemill, run, table

MEGABYTE = 1_000_000
MEMORY_LIMIT_MB = 64
# Ten times the input may take this many times as long.
IN_STEP = 12


@dataclass(frozen=True)
class Row:
    what: str
    measured: str
    peer: str
    target: str
    is_met: bool


def seconds(*commands: str, runs: int = 5) -> list[float]:
    """The median time of each command."""
    lines = [command.replace("ricemill", shlex.quote(RICEMILL), 1) for command in commands]
    run(
        "hyperfine",
        "-N",
        "--style",
        "none",
        "-w",
        1,
        "-r",
        runs,
        "--export-json",
        "times.json",
        *lines,
    )
    return [result["median"] for result in json.loads(Path("times.json").read_text())["results"]]


def write_recording(name: str, samples: bytes, megabytes: int) -> None:
    """Real samples over and over, in whole frames of six."""
    with open(name, "wb") as file:
        while file.tell() < megabytes * MEGABYTE:
            file.write(samples)
        file.truncate(megabytes * MEGABYTE // 12 * 12)


def simulation() -> Iterator[Row]:
    call = "cosim --channels 6 --format i16le 20.bin --sim"
    cycles = ricemill(*call.split(), "verilator")["cycles"]
    ours, peer = (
        cycles / time / 1e6
        for time in seconds(f"ricemill {call} verilator", f"ricemill {call} builtin", runs=2)
    )
    yield Row(
        "Lockstep under Verilator, six-channel delta",
        f"{ours:.1f} M cycles/s",
        f"built-in: {peer:.1f}",
        "≥ 1",
        ours >= 1,
    )
    for preset in ["imu-paper", "imu-max"]:
        [time] = seconds(f"ricemill generate --preset {preset} -o {preset}")
        yield Row(f"`generate --preset {preset}`", f"{time:.3f} s", "", "< 1", time < 1)


def coding() -> Iterator[Row]:
    aec = "aec -n16 -s -j16 -r128"
    for verb, *commands in [
        ("encode", "ricemill encode --format i16le 200.bin -o 200.rml", f"{aec} 200.bin 200.rz"),
        ("decode", "ricemill decode 200.rml -o back.bin", f"{aec} -d 200.rz theirs.bin"),
    ]:
        ours, peer = (200 / time for time in seconds(*commands))
        yield Row(
            f"`{verb}`, raw 16-bit", f"{ours:.0f} MB/s", f"aec: {peer:.0f}", "≥ aec", ours >= peer
        )
    run("cmp", "200.bin", "back.bin")


def under_time(call: str) -> tuple[float, float]:
    """Seconds, and the most megabytes resident."""
    run("/usr/bin/time", "-f", "%e %M", "-o", "used.txt", RICEMILL, *call.split())
    time, kilobytes = map(float, Path("used.txt").read_text().split())
    return time, kilobytes * 1024 / MEGABYTE


def scale() -> Iterator[Row]:
    for call in [
        "encode --format i16le {0}.bin -o {0}.rml",
        "decode {0}.rml -o back.bin",
        "cosim --format i16le {0}.bin",
    ]:
        verb = call.split()[0]
        if verb == "cosim":
            ricemill("cosim")  # The compiler's memory is not ours.
        (short, _), (long, memory) = (under_time(call.format(size)) for size in [100, 1000])
        yield Row(
            f"`{verb}`, memory for 1 GB",
            f"{memory:.0f} MB",
            "",
            f"< {MEMORY_LIMIT_MB}",
            memory < MEMORY_LIMIT_MB,
        )
        yield Row(
            f"`{verb}`, time for 1 GB over 100 MB",
            f"{long / short:.1f}",
            "",
            f"≤ {IN_STEP}",
            long / short <= IN_STEP,
        )


def hardware() -> Iterator[Row]:
    found = ricemill("report", "--target", "ice40-hx8k")
    yield Row(
        "Default core on the HX8K", f"{found['luts']} LUT4", "", "≤ 743", found["luts"] <= 743
    )
    yield Row("Its clock", f"{found['fmax_mhz']:.0f} MHz", "", "≥ 125", found["fmax_mhz"] >= 125)


def main() -> None:
    axes = np.concatenate([case.samples().T.ravel() for case in imu_cases()])
    with TemporaryDirectory() as folder, chdir(folder):
        os.environ["RICEMILL_CACHE"] = f"{folder}/cache"
        for megabytes in [20, 100, 200, 1000]:
            write_recording(f"{megabytes}.bin", axes.astype("<i2").tobytes(), megabytes)
        software, synthesis = [*simulation(), *coding(), *scale()], list(hardware())

    def shown(rows: list[Row]) -> str:
        cells = [[r.what, r.measured, r.peer, r.target, "yes" if r.is_met else "NO"] for r in rows]
        return table(["What", "Measured", "Peer", "Target", "Met"], cells)

    publish("speed.md", "bench", shown(software))
    print(shown(synthesis))
    raise SystemExit(not all(row.is_met for row in software + synthesis))


if __name__ == "__main__":
    main()
