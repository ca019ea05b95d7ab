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
from lhrs.logic.sketch import Sketches


@dataclass(frozen=True, eq=False)
class Claim:
    """What a subcircuit is said to do. The proof by parts checks it once, and then uses it for each call.

    The inputs of the netlist start on the first wires, and all other wires start at 0. A wire on which no output ends
    comes back as it was.
    """

    netlist: Netlist
    ports: Sequence[int]
    """The wire on which each output ends."""
    inverse: Netlist | None = None
    """If it runs backwards on words that it has not made, how its inputs follow from its wires at the end."""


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
    claim: Claim | None = None
    sketches: Sketches | None = None
    """What its gates were made from, unless they are the textbook's for its claim."""
    undoes: "Subcircuit | None" = None
    """In a tree as it is written, where all calls run forwards: the subcircuit whose reverse this one is."""

    def backward(self) -> "Subcircuit":
        body = (entry.backward() if isinstance(entry, Part) else entry.reversed() for entry in reversed(self.body))
        return Subcircuit(self.name, self.num_ports, self.num_wires, tuple(body))


class Call(NamedTuple):
    subcircuit: Subcircuit
    qubits: Int32s
    """One for each of its wires."""
    backward: bool = False
    operators: Sequence[Operator] = ()
    """Those of the design that it runs, in the order of the subcircuit's `netlist`. If none, it serves its caller's."""
    clean_before: Sequence[int] = ()
    """Wires that are said to be 0 just before the call. The proof by parts checks that, and forgets their past."""
    clean_after: Sequence[int] = ()

    def reversed(self) -> "Call":
        return self._replace(backward=not self.backward, clean_before=self.clean_after, clean_after=self.clean_before)


def placed(entries: Iterable[Part | Call], qubits: Int32s) -> Iterator[Part | Call]:
    """The same entries, with each wire w moved to `qubits[w]`."""
    for entry in entries:
        if isinstance(entry, Part):
            yield entry._replace(qubits=qubits[entry.qubits])
        else:
            before, after = (qubits[list(wires)].tolist() for wires in (entry.clean_before, entry.clean_after))
            yield entry._replace(qubits=qubits[entry.qubits], clean_before=before, clean_after=after)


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
