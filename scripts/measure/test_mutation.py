"""A short mutation run, and the checker on faults that are known to be real."""

import os
import shutil

import pytest

from measure.equivalence import PROVED, Checker, Verdict
from measure.mutant import Mutant, plant
from measure.mutation import outcome
from measure.shared import RICEMILL, run

FAULTS = range(1, 41)


@pytest.fixture(scope="module")
def mutant(tmp_path_factory):
    if not all(map(shutil.which, [RICEMILL, "yosys", "yosys-abc", "verilator"])):
        (pytest.fail if os.environ.get("CI") else pytest.skip)("ricemill or a tool is missing")
    folder = tmp_path_factory.mktemp("mutation") / "core"
    run(RICEMILL, "generate", "--width=9", "--out-width=16", "--input-fifo=128", "-o", folder)
    return plant(folder, "encoder", len(FAULTS), seed=1)


@pytest.fixture(scope="module")
def checker(mutant):
    checker = Checker.of(mutant.folder, seconds=5)
    assert not checker.boxed.is_exact
    return checker


def test_no_fault_that_passes_is_found_to_change_the_output(mutant, checker):
    outcomes = [outcome(mutant, checker, fault) for fault in FAULTS]
    assert outcomes.count("caught") > len(FAULTS) * 3 // 4 and Verdict.REAL not in outcomes
    assert outcome(mutant, checker, 0) == Verdict.HARMLESS


def test_a_testbench_that_checks_nothing_misses_faults(mutant, checker, tmp_path):
    blind = Mutant(tmp_path, "encoder", mutant.faults)
    (tmp_path / "build/encoder").mkdir(parents=True)
    (tmp_path / "build/encoder/tb").symlink_to(shutil.which("true"))
    caught = [fault for fault in FAULTS[:4] if mutant.fails_within(fault, 60)]
    assert {outcome(blind, checker, fault) for fault in caught} == {Verdict.REAL}


def test_no_proof_calls_a_caught_fault_harmless(mutant, checker):
    for fault in [fault for fault in FAULTS[:3] if mutant.fails_within(fault, 60)]:
        attempts = checker.attempts(fault, changed=frozenset({0}))
        assert len(attempts) == 3
        assert not any(PROVED in miter.ask(*question) for miter, *question in attempts)
