"""The gates of a circuit as they are written: in one gate set, and without those that cancel.

A circuit with a tree is spelled one part at a time, so no gate cancels with one of another call. A routine then has the
same gates wherever it is called. A file that keeps the calls has exactly the gates of a flat file, and 2,016 calls of
one term take the work of one.

Example: if `flip` is one X gate, two calls of it in a row stay two X gates. In a circuit without a tree both would go.
"""

import functools
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace

import numpy as np

from lhrs._jit import Int32s
from lhrs.circuit.cancel import cancelled, with_negations
from lhrs.circuit.form import Form
from lhrs.circuit.gates import MAX_CONTROLS, TARGET, gate_array
from lhrs.circuit.nested import Call, Subcircuit, placed
from lhrs.circuit.parts import Part
from lhrs.circuit.toffoli_level import lowered
from lhrs.circuit.trim import trimmed

MAX_QUBITS_WITHOUT_SPARE = 1 + MAX_CONTROLS
"""Any larger circuit has a qubit for each of its gates to borrow."""
CHUNK_GATES = 1 << 15
"""So many gates are streamed at a time."""


@dataclass(frozen=True)
class Spelling:
    form: Form
    """It names the gate set."""
    negations: bool = False
    """Whether the format has negated controls."""
    whole: bool = False
    """Whether Clifford+T gates keep the ends that would cancel."""

    def in_gate_set(self, gates: Int32s) -> Int32s:
        """Gates that are stored in Clifford+T, before any cancel."""
        return lowered(gates, self.form.oracle == "phase") if self.form.gates == "toffoli" else gates

    def stream(self, chunks: Iterable[Int32s], num_qubits: int) -> Iterator[Int32s]:
        """Stored gates as they are written."""
        # The Toffoli level may borrow one more.
        size = num_qubits + 1
        is_lowered = self.form.gates == "toffoli"
        batches = cancelled(map(self.in_gate_set, chunks), size, is_lowered)
        if not is_lowered and not self.whole:
            batches = trimmed(batches, size, self.form.measured)
        return with_negations(batches, size) if self.negations else batches

    def body(self, subcircuit: Subcircuit) -> Iterator[Part | Call]:
        """One level of a tree. Its parts are as they are written, and so cannot be run backwards."""
        # Each entry keeps the stored gates too, so that no other array can take their id.
        spelled: dict[int, tuple[Int32s, Int32s]] = {}
        for entry in _inlined(subcircuit.body, functools.cache(self._lacks_a_wire_to_borrow)):
            if isinstance(entry, Call):
                yield entry
                continue
            if id(entry.gates) not in spelled:
                spelled[id(entry.gates)] = entry.gates, self._block(entry.gates, len(entry.qubits))
            _, gates = spelled[id(entry.gates)]
            yield _with_borrowed_wire(Part(gates, entry.qubits))

    def tree(self, root: Subcircuit, *, with_twins: bool = False) -> Subcircuit:
        """The whole tree as it is written. All its calls run forwards, and a routine's reverse is one of its own.

        `with_twins` tells each reverse which routine it `undoes`, even if the circuit never runs that forwards.
        """

        @functools.cache
        def spelled(subcircuit: Subcircuit, backward: bool) -> Subcircuit:
            body = (
                entry._replace(subcircuit=spelled(entry.subcircuit, entry.backward), backward=False)
                if isinstance(entry, Call)
                else entry
                for entry in self.body(subcircuit.backward() if backward else subcircuit)
            )
            undoes = spelled(subcircuit, False) if backward and with_twins else None
            return replace(subcircuit, body=tuple(body), undoes=undoes)

        return spelled(root, False)

    def _block(self, gates: Int32s, num_wires: int) -> Int32s:
        chunks = (gates[start : start + CHUNK_GATES] for start in range(0, len(gates), CHUNK_GATES))
        return np.concatenate([gate_array([]), *self.stream(chunks, num_wires)])

    def _lacks_a_wire_to_borrow(self, subcircuit: Subcircuit) -> bool:
        """At the Toffoli level a gate of three or four controls borrows a qubit, which only a caller may have."""
        if subcircuit.num_wires > MAX_QUBITS_WITHOUT_SPARE:
            return False
        parts = (entry for entry in _inlined(subcircuit.body, lambda _: True) if isinstance(entry, Part))
        blocks = (gates for part in parts for gates in (part.gates, part.undoing) if gates is not None)
        return any((self.in_gate_set(gates)[:, TARGET:] >= subcircuit.num_wires).any() for gates in blocks)


def _inlined(entries: Iterable[Part | Call], must_inline: Callable[[Subcircuit], bool]) -> Iterator[Part | Call]:
    for entry in entries:
        if isinstance(entry, Call) and must_inline(entry.subcircuit):
            callee = entry.subcircuit.backward() if entry.backward else entry.subcircuit
            yield from _inlined(placed(callee.body, entry.qubits), must_inline)
        else:
            yield entry


def _with_borrowed_wire(part: Part) -> Part:
    """A gate that uses all wires of its part borrows one more. This puts that on the lowest wire outside the part."""
    num_wires = len(part.qubits)
    if num_wires > MAX_QUBITS_WITHOUT_SPARE or (part.gates[:, TARGET:] < num_wires).all():
        return part
    spare = min(set(range(num_wires + 1)).difference(part.qubits.tolist()))
    return Part(part.gates, np.append(part.qubits, np.int32(spare)))
