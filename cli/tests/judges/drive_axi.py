"""Drives core/rtl with in.csv through cocotbext-axi, with pauses on both sides."""

import itertools
import os
import struct
import sys
from pathlib import Path

import cocotb
from cocotb.clock import Clock
from cocotb.triggers import ClockCycles
from cocotb_tools.check_results import get_results
from cocotb_tools.runner import get_runner
from cocotbext.axi import AxiStreamBus, AxiStreamSink, AxiStreamSource

PACKETS = 3


@cocotb.test(timeout_time=1, timeout_unit="ms")
async def the_packets_are_the_golden_ones(dut):
    folder = Path(os.environ["JUDGED_FOLDER"])
    dut.aresetn.value = 0
    Clock(dut.aclk, 10, unit="ns").start()
    await ClockCycles(dut.aclk, 2)
    source = AxiStreamSource(AxiStreamBus.from_prefix(dut, "s_axis"), dut.aclk, byte_size=8)
    sink = AxiStreamSink(AxiStreamBus.from_prefix(dut, "m_axis"), dut.aclk)
    source.set_pause_generator(itertools.cycle([0, 0, 1, 0, 1]))
    sink.set_pause_generator(itertools.cycle([1] * 9 + [0, 1, 0, 0]))
    dut.aresetn.value = 1

    samples = [int(cell) for cell in (folder / "in.csv").read_text().replace(",", " ").split()]
    await source.send(struct.pack(f"<{len(samples)}h", *samples))
    packets = [bytes((await sink.recv()).tdata) for _ in range(PACKETS)]
    assert all(packet.startswith(b"\xeb\x90") for packet in packets)
    assert b"".join(packets) == (folder / "expected.bin").read_bytes()


if __name__ == "__main__":
    runner = get_runner("icarus")
    sources = sorted(Path("core/rtl").resolve().glob("*.v"))
    runner.build(sources=sources, hdl_toplevel="tx", timescale=("1ns", "1ps"), always=True)
    environment = {"JUDGED_FOLDER": str(Path.cwd())}
    results = runner.test(Path(__file__).stem, hdl_toplevel="tx", extra_env=environment)
    sys.exit(get_results(results) != (1, 0))
