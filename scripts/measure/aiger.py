"""Reads a binary AIGER file, and writes it again with other first values, gates and outputs."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import islice


def number(value: int) -> bytes:
    """Seven bits to a byte, the lowest first."""
    return bytes([value]) if value < 128 else bytes([value & 127 | 128]) + number(value >> 7)


@dataclass(frozen=True)
class Aiger:
    """A literal is twice a variable's number, and one more for its inverse."""

    inputs: int
    next_states: list[int]
    first_values: list[int]
    outputs: list[int]
    constraints: list[int]
    gate_count: int
    gates: bytes

    @staticmethod
    def parse(data: bytes) -> "Aiger":
        header, rest = data.split(b"\n", 1)
        _, inputs, latches, outputs, gates, _, constraints = [*map(int, header.split()[1:]), 0, 0][
            :7
        ]
        *lines, rest = rest.split(b"\n", latches + outputs + constraints)
        rows = [[*map(int, line.split()), 0] for line in lines]
        ends = (at + 1 for at, byte in enumerate(rest) if byte < 128)
        return Aiger(
            inputs,
            next_states=[row[0] for row in rows[:latches]],
            first_values=[row[1] for row in rows[:latches]],
            outputs=[row[0] for row in rows[latches : latches + outputs]],
            constraints=[row[0] for row in rows[latches + outputs :]],
            gate_count=gates,
            gates=rest[: next(islice(ends, 2 * gates - 1, None))],
        )

    def written(self, first_values: Mapping[int, int], outputs: Iterable[Sequence[int]]) -> bytes:
        """Each output is the AND of some literals. `first_values` goes by the latch's place."""
        known = self.inputs + len(self.next_states) + self.gate_count
        added: dict[tuple[int, int], int] = {}

        def all_of(literals: Sequence[int]) -> int:
            if len(literals) == 1:
                return literals[0]
            low, high = sorted([all_of(literals[:-1]), literals[-1]])
            return added.setdefault((high, low), 2 * (known + len(added) + 1))

        shown = list(map(all_of, outputs))
        counts = [known + len(added), self.inputs, len(self.next_states), len(shown)]
        counts += [self.gate_count + len(added), 0, len(self.constraints), 0, 0]
        lines = [f"aig {' '.join(map(str, counts))}"]
        lines += [
            f"{literal} {first_values.get(at, self.first_values[at])}"
            for at, literal in enumerate(self.next_states)
        ]
        lines += map(str, shown + self.constraints)
        gates = (number(own - high) + number(high - low) for (high, low), own in added.items())
        return "\n".join([*lines, ""]).encode() + self.gates + b"".join(gates)
