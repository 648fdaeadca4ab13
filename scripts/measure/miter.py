"""Both cores as one AIGER file for ABC. The sound core's own assertions are its constraints."""

import json
import re
import subprocess
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations, product
from pathlib import Path

from measure.aiger import Aiger
from measure.miter_text import SELECTOR_BITS, miter_text
from measure.opened import Cores, Register
from measure.shared import yosys

SOURCES = [Path(__file__).with_name(name) for name in ["apb_master.v", "shaped_source.v"]]
# Each clock is an input that says whether it has an edge at this instant.
ANY_CLOCKS = """module \\$_DFF_P_ (input C, D, output Q);
    \\$_FF_ instant (.D(C ? D : Q), .Q(Q));
endmodule"""
# In a core with more flags, only the stages that a fault reaches get guesses.
MAX_FLAGS = 80

# Each is the AND of some literals, and is expected to stay low.
Claims = Sequence[Sequence[int]]


@dataclass(frozen=True)
class Question:
    fault: int
    # More than that the ports agree.
    claims: Claims = ()
    # The inputs come from `shaped_source`, and not from anywhere.
    is_shaped: bool = False
    # The registers that the faulty core reads from the sound one.
    shared: frozenset[int] = frozenset()


@dataclass(frozen=True)
class Miter:
    folder: Path
    graph: Aiger
    choice_latches: list[int]
    registers: list[Register]
    flags: list[Register]
    # It has no box, so each run that it allows is one of the real cores.
    is_exact: bool

    @staticmethod
    def of(cores: Cores, folder: Path) -> "Miter":
        folder.mkdir()
        (folder / "cores.json").write_text(json.dumps({"modules": cores.netlists}))
        (folder / "miter.v").write_text(miter_text(cores) + "".join(map(Path.read_text, SOURCES)))
        (folder / "any_clocks.v").write_text(ANY_CLOCKS)
        script = """read_json cores.json; async2sync; read_verilog -sv -formal miter.v
            hierarchy -top miter; proc -noopt; flatten; chformal -assert2assume
            memory_map; techmap; dffunmap; setundef -zero -undriven -init
            techmap -map any_clocks.v; aigmap; opt_clean; write_aiger -vmap miter.map miter.aig"""
        yosys(folder, script)
        found = re.findall(r"^latch (\d+) (\d+) choices$", (folder / "miter.map").read_text(), re.M)
        latches = [int(at) for at, _ in sorted(found, key=lambda pair: int(pair[1]))]
        graph = Aiger.parse((folder / "miter.aig").read_bytes())
        return Miter(folder, graph, latches, cores.registers, cores.flags, not cores.boxes)

    def each_register_is_the_same(self) -> Claims:
        return [[parted] for parted in self.graph.outputs[2 : 2 + len(self.registers)]]

    def guesses(self, changed: frozenset[int]) -> Iterator[Sequence[int]]:
        """At invariants, for a fault that a simulation has seen to change these registers."""
        count, shown = len(self.registers), self.graph.outputs[2:]
        reached = {self.registers[at].stage for at in changed}
        is_small = len(self.flags) <= MAX_FLAGS
        flags = [
            (literal ^ inverted, flag.stage)
            for flag, literal in zip(self.flags, shown[2 * count :], strict=True)
            for inverted in [0, 1]
            if is_small or flag.stage in reached
        ]
        # While a flag has one value, a register is the same in both cores.
        near = [at for at, it in enumerate(self.registers) if it.stage in reached or is_small]
        yield from ([flag, shown[at]] for (flag, _), at in product(flags, near))
        words = [at for at in changed if self.registers[at].width > 1]
        for (one, stage), (other, its_stage) in combinations(flags, 2):
            # Two flags never have these values together, or a word of their stage is then zero.
            yield [one, other]
            own = [at for at in words if stage == its_stage == self.registers[at].stage]
            yield from ([one, other, shown[count + at]] for at in own)

    def ask(self, question: Question, script: str, seconds: int) -> str:
        """What ABC says, within that much processor time. Output 0 is that the ports differ."""
        bits = [question.fault >> bit & 1 for bit in range(SELECTOR_BITS)]
        bits += [int(question.is_shaped)]
        bits += [int(at in question.shared) for at in range(len(self.registers))]
        differs, started = self.graph.outputs[:2]
        outputs = ([started, *claim] for claim in [[differs], *question.claims])
        chosen = dict(zip(self.choice_latches, bits, strict=True))
        (self.folder / "question.aig").write_bytes(self.graph.written(chosen, outputs))
        script = f"read question.aig; zero; strash; fold; scleanup; {script}"
        limited = ["prlimit", f"--cpu={seconds}", "stdbuf", "-oL", "yosys-abc", "-c", script]
        return subprocess.run(limited, cwd=self.folder, capture_output=True, text=True).stdout
