"""The command, the recordings and the tables that every measurement uses."""

import json
import os
import re
import subprocess
from collections.abc import Iterable, Sequence
from contextlib import redirect_stdout
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib import rcParams
from matplotlib.figure import Figure
from numpy.typing import NDArray

RICEMILL = os.environ.get("RICEMILL", "ricemill")
CORPUS = Path(os.environ.get("RICEMILL_CORPUS", "../shared"))
DOCS = Path(__file__).parents[2] / "docs"

# The name, the sample width and the packet length of each file of waveforms.
LIDAR_FILES = [("neon", 10, 256), ("lvis", 8, 512), ("riegl_q680", 8, 256), ("las13", 8, 256)]
SEGMENTS = ["right foot", "right shin", "right thigh", "left foot", "left shin", "left thigh"]

Samples = NDArray[np.int64]


def run(*command: object) -> str:
    words = [str(word) for word in command]
    return subprocess.run(words, check=True, stdout=subprocess.PIPE, text=True).stdout


def yosys(folder: Path, script: str) -> None:
    """Runs in `folder`, where the script stays as `script.ys`."""
    (folder / "script.ys").write_text(script)
    subprocess.run(["yosys", "-q", "script.ys"], cwd=folder, check=True)


def ricemill(*arguments: object) -> Any:
    return json.loads(run(RICEMILL, *arguments, "--json"))


def raw_size(*arguments: object) -> Any:
    """What `encode --raw` reports."""
    return ricemill("encode", "--raw", *arguments, "-o", os.devnull)


def lidar_path(name: str) -> Path:
    return CORPUS / "data" / "lidar" / f"{name}_return.csv"


@dataclass(frozen=True)
class Case:
    """The six axes of one body segment in one IMU recording."""

    path: Path
    activity: str
    segment: int

    def arguments(self) -> list[object]:
        return ["--columns", f"{6 * self.segment + 1}-{6 * self.segment + 6}", self.path]

    def samples(self) -> Samples:
        columns = range(6 * self.segment, 6 * self.segment + 6)
        return np.loadtxt(self.path, dtype=np.int64, skiprows=4, usecols=columns)


def imu_cases() -> list[Case]:
    cases = [
        Case(path, "walking" if "walking" in path.name else "cycling", segment)
        for path in sorted((CORPUS / "data" / "imu").glob("HuGaDB*.txt"))
        for segment in range(len(SEGMENTS))
    ]
    if not cases:
        raise SystemExit(f"there are no recordings under {CORPUS}: set RICEMILL_CORPUS")
    return cases


def table(header: Sequence[str], rows: Iterable[Sequence[object]], text_columns: int = 1) -> str:
    rule = ["---" if at < text_columns else "---:" for at in range(len(header))]
    return "\n".join(f"| {' | '.join(map(str, row))} |" for row in [header, rule, *rows])


def publish(page: str, name: str, text: str) -> None:
    """Prints `text`, and puts it between the page's marks of this name."""
    print(text, end="\n\n")
    path, start, end = DOCS / page, f"<!-- {name} -->", "<!-- end -->"
    pattern = re.compile(f"{start}.*?{end}", re.DOTALL)
    renewed, count = pattern.subn(lambda _: f"{start}\n{text}\n{end}", path.read_text())
    if count != 1:
        raise SystemExit(f"{path} needs one {start}")
    path.write_text(renewed)


def renew_rows(page: str, mark: str, fresh: str, names: Sequence[str]) -> None:
    """Puts the rows of the table `fresh` into the page's table, and keeps those of other names."""
    old = (DOCS / page).read_text().partition(f"<!-- {mark} -->\n")[2].partition("<!-- end")[0]
    lines = fresh.splitlines()

    def rows(among: list[str], name: str) -> list[str]:
        return [line for line in among if line.startswith(f"| {name} |")]

    body = [row for name in names for row in rows(lines, name) or rows(old.splitlines(), name)]
    with redirect_stdout(None):
        publish(page, mark, "\n".join(lines[:2] + body))


def save(figure: Figure, name: str) -> None:
    """The same figures give the same file."""
    rcParams["svg.hashsalt"] = "ricemill"
    rcParams["svg.fonttype"] = "none"
    figure.savefig(DOCS / name, metadata={"Date": None, "Creator": None})
