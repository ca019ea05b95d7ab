"""The routines of a Q# file: which there are, what each calls, and which gates each holds."""

import functools
from collections import Counter
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from lhrs._jit import Int32s
from lhrs.circuit.circuit import Circuit
from lhrs.circuit.gates import CODE, ROW, kind_of
from lhrs.circuit.nested import Call, Subcircuit
from lhrs.circuit.toffoli_level import SIGNS
from lhrs.export.bodies import Body, body_of, body_of_routine
from lhrs.export.qsharp_table import CALL


class _Call(NamedTuple):
    callee: "Routine"
    wiring: str
    """A Q# array of ranges of the caller's wires."""


class Routine:
    """What becomes one operation: the whole circuit, or a subcircuit in one direction.

    `Adjoint` cannot stand for the other direction: it neither inverts a measurement nor knows what undoes a lookup.
    """

    def __init__(
        self,
        name: str,
        num_wires: int,
        body: Callable[[], Body],
        callee_of: Callable[[Subcircuit, bool], "Routine"],
        backward: bool,
    ) -> None:
        self.name = name
        self.num_wires = num_wires
        self.backward = backward
        self._body = body
        self.calls: list[_Call] = []
        self.code_counts = Counter[int]()
        """How often each gate is written in its own body."""
        for entry in body():
            if isinstance(entry, Call):
                self.calls.append(_Call(callee_of(entry.subcircuit, entry.backward), _ranges(entry.qubits)))
            else:
                counts = np.bincount(entry[:, CODE])
                self.code_counts.update({code: int(counts[code]) for code in np.flatnonzero(counts).tolist()})
        self.callees = list(dict.fromkeys(call.callee for call in self.calls))
        self.wirings = list(dict.fromkeys(call.wiring for call in self.calls))

    @property
    def num_rows(self) -> int:
        return self.code_counts.total() + len(self.calls)

    @functools.cached_property
    def has_signs(self) -> bool:
        """Whether it holds a Z or CZ gate, or calls a routine that does."""
        has_its_own = any(kind_of(code) in SIGNS for code in self.code_counts)
        return has_its_own or any(callee.has_signs for callee in self.callees)

    def rows(self) -> Iterator[Int32s]:
        """Its gates as they are written, and a row with the code `CALL` for each call.

        The operands of that row are the callee and the wiring. The wires are numbered first, then the `callees`, and
        then the `wirings`, so that one list has the text of every operand.
        """
        numbers = {each: number for number, each in enumerate([*self.callees, *self.wirings], self.num_wires)}
        calls = iter(self.calls)
        for entry in self._body():
            if isinstance(entry, Call):
                call = next(calls)
                row = [CALL, numbers[call.callee], numbers[call.wiring]]
                yield np.array([row + [-1] * (ROW - len(row))], dtype=np.int32)
            else:
                yield entry


def routines_of(circuit: Circuit) -> list[Routine]:
    """Each routine comes before those that it calls, so the first is the whole circuit."""
    found: dict[tuple[Subcircuit, bool], Routine] = {}

    def callee_of(subcircuit: Subcircuit, backward: bool) -> Routine:
        if (subcircuit, backward) not in found:
            body = functools.partial(body_of_routine, subcircuit, circuit.form, backward=backward)
            found[subcircuit, backward] = Routine(subcircuit.name, subcircuit.num_wires, body, callee_of, backward)
        return found[subcircuit, backward]

    root = Routine(circuit.name, circuit.num_qubits, functools.partial(body_of, circuit), callee_of, backward=False)
    return [root, *reversed(found.values())]


def _ranges(wires: Int32s) -> str:
    """No wire comes twice, so a run of neighbours either rises or falls."""
    if not len(wires):
        return "[]"
    breaks = np.flatnonzero(np.abs(np.diff(wires)) != 1)
    firsts = wires[np.append(0, breaks + 1)].tolist()
    lasts = wires[np.append(breaks, -1)].tolist()
    ranges = (
        f"{first}..{last}" if first <= last else f"{first}..-1..{last}"
        for first, last in zip(firsts, lasts, strict=True)
    )
    return f"[{', '.join(ranges)}]"
