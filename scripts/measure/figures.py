"""The area, the clock and the energy of every preset and codec, on FPGAs and in standard cells."""

import sys
from concurrent.futures import ThreadPoolExecutor, as_completed
from dataclasses import dataclass
from itertools import islice
from pathlib import Path
from statistics import mean
from tempfile import TemporaryDirectory
from typing import Any

from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, NullFormatter

from measure.shared import (
    CORPUS,
    LIDAR_FILES,
    imu_cases,
    lidar_path,
    publish,
    raw_size,
    renew_rows,
    ricemill,
    save,
    table,
)

SKY130 = CORPUS / "pdk" / "sky130_fd_sc_hd__tt_025C_1v80.lib.gz"

HX8K, UP5K, ECP5 = "ice40-hx8k", "ice40-up5k", "ecp5"
SENSOR_RATES = "--sample-rate 100 --clock-mhz 1"


@dataclass(frozen=True)
class Recording:
    """The start of a file of the corpus, and how it is read."""

    name: str
    path: str
    lines: int | None
    flags: str

    def arguments(self, folder: Path) -> list[object]:
        path = CORPUS / "data" / self.path
        if self.lines is not None:
            with path.open("rb") as whole:
                path = folder / path.name
                path.write_bytes(b"".join(islice(whole, self.lines)))
        return ["--activity", path, *self.flags.split()]


WALK_FILE = "imu/HuGaDB_v1_walking_01_02.txt"
WALK = Recording("walk", WALK_FILE, 1004, f"--columns 1-6 {SENSOR_RATES}")
ONE_AXIS = Recording("walk, one axis", WALK_FILE, 1004, f"--columns 1 {SENSOR_RATES}")
ECG = Recording("ECG", "other/ecg_mitbih_100.csv", 2001, SENSOR_RATES)
LIDAR = Recording("LiDAR", "lidar/riegl_q680_return.csv", 50, "--waveforms")
FIT = Recording("FIT", "fit/2013-02-06-12-11-14.fit", None, "")


@dataclass(frozen=True)
class Core:
    name: str
    flags: str
    recording: Recording
    # If it fits none of these, it goes on the ECP5.
    fpgas: tuple[str, ...] = (HX8K,)
    # The recordings that its size is plotted for.
    plot: str | None = None
    seeds: int = 1
    counts_ram: bool = False


SIX = "--channels 6"
BLOCK = f"--preset auto {SIX} --host apb --host-fifo 16"
CORES = [
    Core("default", "", ONE_AXIS, (HX8K, UP5K, ECP5), seeds=3),
    Core("auto", "--preset auto", ONE_AXIS, (HX8K, UP5K)),
    Core("auto, 6 channels", f"--preset auto {SIX}", WALK, plot="imu"),
    Core("block around auto, 6 channels", BLOCK, WALK, counts_ram=True),
    Core("auto-max, 6 channels", f"--preset auto-max {SIX}", WALK, (HX8K, ECP5), "imu"),
    Core("imu", "--preset imu", WALK, plot="imu", seeds=3),
    Core("imu, shallow", "--preset imu --pipeline shallow", WALK, (UP5K,), "imu"),
    Core("imu-max", "--preset imu-max", WALK, (ECP5,), "imu"),
    Core("imu-tiny", "--preset imu-tiny", WALK, (HX8K, UP5K), "imu"),
    Core("imu-paper", "--preset imu-paper", WALK, plot="imu"),
    Core("ecg", "--preset ecg", ECG),
    Core("lidar", "--preset lidar", LIDAR, plot="lidar"),
    Core("lidar, 8 lanes", "--preset lidar --lanes 8", LIDAR, (ECP5,), "lidar"),
    Core("lidar-edc", "--preset lidar-edc", LIDAR, plot="lidar"),
    Core("lidar-edc, 8 lanes", "--preset lidar-edc --lanes 8", LIDAR, plot="lidar"),
    Core("ccsds121", "--codec ccsds121", ONE_AXIS),
    Core("zfit", "--codec zfit", FIT),
    Core("fit-rice", "--codec fit-rice", FIT),
]


@dataclass(frozen=True)
class Measured:
    core: Core
    saved: float | None
    fpgas: list[Any]
    plain: Any
    gated: Any


def percent_saved(flags: list[str], data: str | None) -> float | None:
    if data == "imu":
        sizes = [raw_size(*flags, *case.arguments()) for case in imu_cases()]
        return float(
            100 - 50 * sum(each["bytes"] for each in sizes) / sum(each["samples"] for each in sizes)
        )
    if data == "lidar":
        paths = [lidar_path(name) for name, width, _ in LIDAR_FILES if width == 8]
        return float(
            mean(100 - 100 / raw_size(*flags, "--waveforms", path)["ratio"] for path in paths)
        )
    return None


def measure(core: Core) -> Measured:
    flags = core.flags.split()
    report = ["report", *flags, "--no-netlist-check", "--target"]
    with TemporaryDirectory() as folder:
        # The run on the recording checks each of these two netlists against the golden model.
        chip = [*report, "asic", "--liberty", SKY130, *core.recording.arguments(Path(folder))]
        chip += [] if core.counts_ram else ["--logic-only"]
        plain, gated = ricemill(*chip), ricemill(*chip, "--clock-gating")
    fpgas = [ricemill(*report, target, "--seeds", core.seeds) for target in core.fpgas]
    if not any(fpga["fits"] for fpga in fpgas) and ECP5 not in core.fpgas:
        fpgas.append(ricemill(*report, ECP5, "--seeds", core.seeds))
    print(f"measured {core.name}", file=sys.stderr)
    return Measured(core, percent_saved(flags, core.plot), fpgas, plain, gated)


def cells(report: Any, *keys: str) -> list[str]:
    return [f"{report[key]:,.0f}" for key in keys]


def amount(value: float | None) -> str:
    """With two digits that count, or more."""
    if value is None:
        return ""
    return f"{value:,.0f}" if value >= 9.95 else f"{value:#.2g}"


SPEED = ["MHz", "Peak Msamples/s", "Critical path"]


def speed(report: Any) -> list[str]:
    if report["fmax_mhz"] is None:
        return ["does not fit", "", ""]
    path = report["critical_stages"].replace("->", "→")
    return [amount(report["fmax_mhz"]), amount(report["peak_msamples_per_second"]), path]


def fpga_table(cores: list[Measured]) -> str:
    keys = ["luts", "flip_flops", "ram_blocks", "dsp_blocks"]
    rows = [
        [row.core.name, fpga["target"], *cells(fpga, *keys), *speed(fpga)]
        for row in cores
        for fpga in row.fpgas
    ]
    header = ["Core", "Target", "LUT4", "Flip-flops", "Block RAMs", "DSP blocks", *SPEED]
    return table(header, rows, text_columns=2)


def chip_table(cores: list[Measured]) -> str:
    rows = [
        [
            row.core.name,
            *cells(row.plain, "ram_bits", "gate_equivalents", "area"),
            *speed(row.plain),
            *cells(row.gated, "gate_equivalents", "gate_equivalents_per_channel", "fmax_mhz"),
        ]
        for row in cores
    ]
    gated = ["Gated: gates", "Gated: gates a channel", "Gated: MHz"]
    return table(["Core", "RAM bits", "Gates", "µm²", *SPEED, *gated], rows)


def energy_table(cores: list[Measured]) -> str:
    keys = ["pj_per_sample", "pj_per_idle_clock", "average_uw"]
    rows = [
        [
            row.core.name,
            row.core.recording.name,
            *(amount(report.get(key)) for report in [row.plain, row.gated] for key in keys),
            amount(row.gated["break_even_pj_per_bit"]),
        ]
        for row in cores
    ]
    plain = ["pJ a sample", "pJ an idle clock", "µW"]
    header = ["Core", "Recording", *plain, *(f"Gated: {each}" for each in plain)]
    return table([*header, "Gated: break-even pJ a bit"], rows, text_columns=2)


def nearness(cores: list[Measured]) -> str:
    reports = [row.plain for row in cores if row.plain["ram_bits"] == 0]
    ratios = [each["gates_that_tune_estimates"] / each["gate_equivalents"] for each in reports]
    return (
        f"For the cores with no RAM, `tune`'s estimate is {min(ratios):.2f} to {max(ratios):.2f} "
        "times the gates without clock gating."
    )


def plot(cores: list[Measured]) -> None:
    figure = Figure(figsize=(8, 3.4), layout="constrained")
    titles = {"imu": "IMU, six axes of 16 bits", "lidar": "LiDAR, 8 bits"}
    for axes, (data, title) in zip(figure.subplots(1, 2), titles.items(), strict=True):
        for row in cores:
            if row.core.plot == data and row.saved is not None:
                point = (row.plain["gate_equivalents"], row.saved)
                axes.scatter(*point, color="tab:blue")
                name = row.core.name.removesuffix(", 6 channels")
                above = -14 if name.endswith(("lanes", "shallow")) or name[:4] == "auto" else 7
                across = 14 if name == "auto-max" else -8 if name.endswith("shallow") else 0
                axes.annotate(name, point, (across, above), textcoords="offset points", ha="center")
        axes.set(
            title=title,
            xscale="log",
            xlabel="sky130 gate equivalents, less RAM",
            ylabel="percent saved",
        )
        axes.margins(0.25)
        axes.set_xticks([tick for tick in [3e3, 1e4, 3e4, 1e5] if tick > axes.get_xlim()[0]])
        axes.xaxis.set_major_formatter(FuncFormatter(lambda gates, _: f"{gates:,.0f}"))
        axes.xaxis.set_minor_formatter(NullFormatter())
    save(figure, "hardware.svg")


def main() -> None:
    names, order = sys.argv[1:], [core.name for core in CORES]
    if unknown := set(names) - set(order):
        raise SystemExit(f"these cores are not in the tables: {sorted(unknown)}")
    cores = []
    with ThreadPoolExecutor(2) as pool:
        runs = [pool.submit(measure, core) for core in CORES if core.name in names or not names]
        # Each core's rows are written at once, so that a run which is cut short loses nothing.
        for run in as_completed(runs):
            if run.exception() is None:
                cores.append(run.result())
                renew_rows("hardware.md", "fpga", fpga_table(cores), order)
                renew_rows("hardware.md", "sky130", chip_table(cores), order)
                renew_rows("energy.md", "energy", energy_table(cores), order)
    cores = [run.result() for run in runs]
    print(fpga_table(cores), chip_table(cores), energy_table(cores), sep="\n\n", end="\n\n")
    if not names:
        publish("hardware.md", "estimate", nearness(cores))
        plot(cores)


if __name__ == "__main__":
    main()
