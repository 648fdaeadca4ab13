"""Asks ABC whether any inputs make a faulty core differ from the sound one at its ports."""

import re
from dataclasses import dataclass
from enum import StrEnum
from pathlib import Path

from measure.miter import Miter, Question
from measure.opened import Cores

# `lcorr` merges what the two cores share.
LOCAL = "lcorr; pdr -t"
# The induction keeps those guesses that hold.
GUIDED = "scorr -C 20000; cone -s -O 0; scleanup; pdr -T 1"
PROVED, REFUTED = "Property proved", "was asserted"
# The number that `changed_registers` gives the ports.
PORTS = -1
# A fault that changes more registers than this has spread through a pipeline's empty stages.
FEW_REGISTERS = 10

# A script of ABC's, and its seconds.
Attempt = tuple[Miter, Question, str, int]


class Verdict(StrEnum):
    HARMLESS = "proved harmless"
    REAL = "missed"
    UNDECIDED = "undecided"


@dataclass(frozen=True)
class Checker:
    exact: Miter
    # The same, unless the core has large RAMs or multipliers.
    boxed: Miter
    # For each attempt.
    seconds: int

    @staticmethod
    def of(folder: Path, seconds: int) -> "Checker":
        boxed = Miter.of(Cores.read(folder, has_boxes=True), folder / "boxed")
        if boxed.is_exact:
            return Checker(boxed, boxed, seconds)
        return Checker(
            Miter.of(Cores.read(folder, has_boxes=False), folder / "exact"), boxed, seconds
        )

    def is_plainly_harmless(self, fault: int) -> bool:
        """Most harmless faults leave every register as it is in the sound core."""
        return PROVED in self.boxed.ask(Question(fault), "lcorr; scorr; pdr -F 3", self.seconds)

    def changed_registers(self, fault: int, rounds: int) -> frozenset[int]:
        """Those that differ in a simulation. A round is 500 clocks of each of 256 runs."""
        question = Question(fault, self.exact.each_register_is_the_same(), is_shaped=True)
        said = self.exact.ask(question, f"sim3 -a -W 4 -F 500 -R {rounds}", self.seconds)
        return frozenset(int(at) - 1 for at in re.findall(rf"Output +(\d+) {REFUTED}", said))

    def nearest_registers(self, fault: int) -> frozenset[int]:
        """Those whose own logic the fault may change."""
        every = frozenset(range(len(self.boxed.registers)))
        question = Question(fault, self.boxed.each_register_is_the_same(), shared=every)
        said = self.boxed.ask(question, "lcorr; print_supp -v", self.seconds)
        return every & {int(at) - 1 for at in re.findall(r"^ *(\d+) .*Supp = +[1-9]", said, re.M)}

    def attempts(self, fault: int, changed: frozenset[int]) -> list[Attempt]:
        # With the other registers shared, the solver sees little more than one core.
        others = frozenset(range(len(self.boxed.registers))) - changed
        local = Question(fault, shared=others), LOCAL, self.seconds
        is_local = len(changed) <= FEW_REGISTERS
        attempts = [(self.boxed, *local)] if is_local else []
        if changed:
            guided = Question(fault, list(self.boxed.guesses(changed)))
            attempts.append((self.boxed, guided, GUIDED, 4 * self.seconds))
        if is_local and not self.boxed.is_exact:
            attempts.append((self.exact, *local))
        return attempts

    def verdict(self, fault: int) -> Verdict:
        changed = self.changed_registers(fault, rounds=3)
        if PORTS in changed:
            return Verdict.REAL
        changed = changed or self.nearest_registers(fault)
        for miter, question, script, seconds in self.attempts(fault, changed):
            said = miter.ask(question, script, seconds)
            if PROVED in said:
                return Verdict.HARMLESS
            if REFUTED in said and miter.is_exact and not question.shared:
                return Verdict.REAL
        return Verdict.REAL if PORTS in self.changed_registers(fault, 1000) else Verdict.UNDECIDED
