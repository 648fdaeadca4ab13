"""The sound and the faulty netlist, with ports for their registers, and without their boxes."""

import json
import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any

MAX_RAM_BITS = 1024


@dataclass(frozen=True)
class Box:
    """A large RAM or a multiplier, which a solver cannot follow."""

    name: str
    widths: dict[str, int]


@dataclass(frozen=True)
class Register:
    port: str
    width: int
    stage: str


def is_box(cell: Any) -> bool:
    if cell["type"] != "$mem_v2":
        return bool(cell["type"] == "$mul")
    size, width = (int(cell["parameters"][key], 2) for key in ["SIZE", "WIDTH"])
    return size * width > MAX_RAM_BITS


def take_out_box(module: Any, cell_name: str, name: str) -> Box:
    cell = module["cells"].pop(cell_name)
    for port, bits in cell["connections"].items():
        direction = "output" if cell["port_directions"][port] == "input" else "input"
        module["ports"][f"{name}_{port}"] = {"direction": direction, "bits": bits}
    return Box(name, {port: len(bits) for port, bits in cell["connections"].items()})


def register_cells(module: Any) -> list[str]:
    return [name for name, cell in module["cells"].items() if cell["type"].endswith("dff")]


def show_register(module: Any, cell: str, port: str) -> Register:
    bits = module["cells"][cell]["connections"]["Q"]
    module["ports"][port] = {"direction": "output", "bits": bits}
    return Register(port, len(bits), "".join(re.findall(r"u_\w+", cell)[:1]))


def cut_registers(module: Any, cells: list[str]) -> None:
    """What read register N now reads the input `readN`."""
    nets = [net["bits"] for net in module["netnames"].values()]
    free = 1 + max(bit for bits in nets for bit in bits if isinstance(bit, int))
    for at, name in enumerate(cells):
        connections = module["cells"][name]["connections"]
        module["ports"][f"read{at}"] = {"direction": "input", "bits": connections["Q"]}
        connections["Q"] = list(range(free, free := free + len(connections["Q"])))


@dataclass(frozen=True)
class Cores:
    netlists: dict[str, Any]
    # The widths of the core's own ports.
    inputs: dict[str, int]
    outputs: dict[str, int]
    registers: list[Register]
    # The sound core's registers of one bit, with those that only its assertions read.
    flags: list[Register]
    boxes: list[Box]

    @staticmethod
    def read(folder: Path, has_boxes: bool) -> "Cores":
        """`folder` has sound.json and faulty.json."""
        sound, faulty = (
            next(iter(json.loads((folder / f"{name}.json").read_text())["modules"].values()))
            for name in ["sound", "faulty"]
        )
        inputs, outputs = (
            {name: len(it["bits"]) for name, it in sound["ports"].items() if it["direction"] == way}
            for way in ["input", "output"]
        )
        cells = register_cells(faulty)
        cut_registers(faulty, cells)
        boxed = [name for name, cell in faulty["cells"].items() if has_boxes and is_box(cell)]
        for module in [sound, faulty]:
            registers = [show_register(module, cell, f"q{at}") for at, cell in enumerate(cells)]
            boxes = [take_out_box(module, cell, f"box{at}") for at, cell in enumerate(boxed)]
        flags = [
            show_register(sound, cell, f"flag{at}")
            for at, cell in enumerate(register_cells(sound))
            if len(sound["cells"][cell]["connections"]["Q"]) == 1
        ]
        return Cores({"sound": sound, "faulty": faulty}, inputs, outputs, registers, flags, boxes)
