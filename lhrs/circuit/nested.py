"""A circuit as a tree of calls, in which each distinct routine is stored once.

The sum of 2,016 equal terms is one subcircuit for the term, and 2,016 calls of it on different qubits. Formats that
have subroutines keep this tree. For all other readers it becomes the blocks and calls of a `Circuit`.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from lhrs._jit import Int32s
from lhrs.circuit.parts import Calls, Part
from lhrs.logic.operators import Netlist, Operator


@dataclass(frozen=True, eq=False)
class Subcircuit:
    """Its wires are its ports, and then ancillae that start and end at 0."""

    name: str
    """The user's module, or what the routine does. Different subcircuits may have the same name."""
    num_ports: int
    num_wires: int
    body: tuple["Part | Call", ...]
    """The qubits of each entry are wires of this subcircuit."""
    netlist: Netlist | None = None
    """If it was planned on bits, what it computes. The inputs start on its first wires."""

    def backward(self) -> "Subcircuit":
        body = (
            entry.backward() if isinstance(entry, Part) else entry._replace(backward=not entry.backward)
            for entry in reversed(self.body)
        )
        return Subcircuit(self.name, self.num_ports, self.num_wires, tuple(body))


class Call(NamedTuple):
    subcircuit: Subcircuit
    qubits: Int32s
    """One for each of its wires."""
    backward: bool = False
    operators: Sequence[Operator] = ()
    """Those of the design that it runs, in the order of the subcircuit's `netlist`. If none, it serves its caller's."""


def placed(entries: Iterable[Part | Call], qubits: Int32s) -> Iterator[Part | Call]:
    """The same entries, with each wire w moved to `qubits[w]`."""
    return (entry._replace(qubits=qubits[entry.qubits]) for entry in entries)


class Flattened(NamedTuple):
    blocks: list[Int32s]
    calls: Calls
    undoings: dict[int, Int32s]


def flattened(root: Subcircuit) -> Flattened:
    """The tree as a list of calls of blocks. No block is copied."""
    blocks: list[Int32s] = []
    undoings: dict[int, Int32s] = {}
    numbers: dict[int, int] = {}
    called, is_inverse, wirings = [], [], [np.zeros(0, dtype=np.int32)]
    for part, backward in _parts(root, np.arange(root.num_wires, dtype=np.int32), backward=False):
        if backward and part.undoing is not None:
            part, backward = part.backward(), False
        number = numbers.setdefault(id(part.gates), len(blocks))
        if number == len(blocks):
            blocks.append(part.gates)
        if part.undoing is not None:
            undoings[number] = part.undoing
        called.append(number)
        is_inverse.append(backward)
        wirings.append(part.qubits)
    starts = np.cumsum(list(map(len, wirings)), dtype=np.int64)[:-1]
    calls = Calls(np.array(called, np.int32), np.array(is_inverse, np.bool_), starts, np.concatenate(wirings))
    return Flattened(blocks, calls, undoings)


def _parts(subcircuit: Subcircuit, qubits: Int32s, backward: bool) -> Iterator[tuple[Part, bool]]:
    """Each part on the circuit's own qubits, and whether it runs backwards. Trees are only a few calls deep."""
    for entry in reversed(subcircuit.body) if backward else subcircuit.body:
        if isinstance(entry, Part):
            yield entry._replace(qubits=qubits[entry.qubits]), backward
        else:
            yield from _parts(entry.subcircuit, qubits[entry.qubits], backward != entry.backward)
