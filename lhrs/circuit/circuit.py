"""A circuit: blocks of gates, each stored once and called on many sets of qubits."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from lhrs._jit import Int32s, Int64s, kernel
from lhrs.circuit.form import UNITARY_COMPUTE, Form, GateSet
from lhrs.circuit.gates import CODE, INVERSES, KIND_SHIFT, NEGATIONS, ROW, TARGET, gate_array
from lhrs.circuit.layout import Layout, Role
from lhrs.circuit.nested import Subcircuit, flattened
from lhrs.circuit.parts import Calls as Calls
from lhrs.circuit.parts import Part as Part
from lhrs.circuit.spelling import CHUNK_GATES, MAX_QUBITS_WITHOUT_SPARE, Spelling
from lhrs.circuit.toffoli_level import lowered_size
from lhrs.logic.network import Design, Port
from lhrs.logic.sketch import Sketches


class Promise(NamedTuple):
    """What a circuit needs of its inputs."""

    texts: Sequence[str] = ()
    witness: frozenset[int] = frozenset()
    """The qubits that are 1 in one input that meets it."""


@dataclass(frozen=True, eq=False)
class Circuit:
    """The blocks hold the Clifford+T form, from which the Toffoli level follows gate by gate."""

    name: str
    inputs: tuple[Port, ...]
    outputs: tuple[Port, ...]
    num_qubits: int
    blocks: Sequence[Int32s]
    calls: Calls
    form: Form = UNITARY_COMPUTE
    undoings: Mapping[int, Int32s] = field(default_factory=dict)
    """For a block that is not undone by running it backwards, the gates that do undo it: a lookup and its erasure."""
    tree: Subcircuit | None = None
    """The same gates as calls of named routines, if they were planned so. Whatever changes the gates must drop it."""
    promise: Promise = field(default_factory=Promise)
    sketches: Sketches | None = None
    """For a circuit without a tree, what its gates were made from. The proof takes them as claims."""

    @staticmethod
    def of(
        design: Design, form: Form, num_qubits: int, blocks: Sequence[Int32s], calls: Calls | None = None
    ) -> "Circuit":
        """A design's circuit. Without calls, the blocks run in turn on the circuit's own qubits."""
        calls = calls or Calls.in_turn(len(blocks), np.arange(num_qubits, dtype=np.int32))
        outputs = () if form.oracle == "phase" else design.outputs
        circuit = Circuit(design.name, design.inputs, outputs, num_qubits, blocks, calls, form)
        return circuit.at_toffoli_level() if form.gates == "toffoli" else circuit

    @staticmethod
    def nested(design: Design, form: Form, tree: Subcircuit) -> "Circuit":
        blocks, calls, undoings = flattened(tree)
        return replace(Circuit.of(design, form, tree.num_wires, blocks, calls), undoings=undoings, tree=tree)

    @staticmethod
    def of_routine(subcircuit: Subcircuit, form: Form) -> "Circuit":
        """It has the subcircuit's wires, and no ports."""
        blocks, calls, undoings = flattened(subcircuit)
        return Circuit(subcircuit.name, (), (), subcircuit.num_wires, blocks, calls, form, undoings, subcircuit)

    def with_parts(self, parts: Sequence[Part]) -> "Circuit":
        calls = Calls.in_turn(len(parts), np.concatenate([np.zeros(0, np.int32), *(part.qubits for part in parts)]))
        starts = np.cumsum([0, *(len(part.qubits) for part in parts[:-1])], dtype=np.int64)
        undoings = {index: part.undoing for index, part in enumerate(parts) if part.undoing is not None}
        return replace(
            self,
            blocks=[part.gates for part in parts],
            calls=calls._replace(starts=starts),
            undoings=undoings,
            tree=None,
        )

    def parts(self) -> Iterator[Part]:
        """Each call of a block with an undoing, and all gates between two of those."""
        blocks, inverse, starts, qubits = self.calls
        own, done = np.arange(self.num_qubits, dtype=np.int32), 0
        for call in (*np.flatnonzero(np.isin(blocks, list(self.undoings))).tolist(), len(blocks)):
            between = replace(self, calls=Calls(blocks[done:call], inverse[done:call], starts[done:call], qubits))
            yield Part(np.concatenate([gate_array([]), *between.chunks("clifford+t")]), own)
            if call < len(blocks):
                gates, undoing = self.blocks[blocks[call]], self.undoings[int(blocks[call])]
                wires = 1 + max(int(each[:, TARGET:].max(initial=-1)) for each in (gates, undoing))
                yield Part(gates, qubits[starts[call] : starts[call] + wires], undoing)
            done = call + 1

    def backward(self) -> "Circuit":
        blocks, inverse, starts, qubits = self.calls
        inverse = inverse == np.isin(blocks, list(self.undoings))
        return replace(
            self,
            blocks=[self.undoings.get(index, block) for index, block in enumerate(self.blocks)],
            calls=Calls(blocks[::-1].copy(), inverse[::-1].copy(), starts[: len(blocks)][::-1].copy(), qubits),
            undoings={index: self.blocks[index] for index in self.undoings},
            tree=self.tree and self.tree.backward(),
            sketches=None,
        )

    def at_toffoli_level(self) -> "Circuit":
        """It has one more ancilla if some gate has no qubit to borrow."""
        circuit = replace(self, form=replace(self.form, gates="toffoli"))
        if self.num_qubits > MAX_QUBITS_WITHOUT_SPARE:
            return circuit
        highest = max((int(chunk[:, TARGET:].max(initial=-1)) for chunk in circuit.chunks()), default=-1)
        return replace(circuit, num_qubits=max(self.num_qubits, highest + 1))

    @cached_property
    def layout(self) -> Layout:
        return Layout.of(self.inputs, self.outputs, self.form)

    @property
    def num_inputs(self) -> int:
        return self.layout.count(Role.KEPT, Role.OVERWRITTEN)

    @property
    def num_outputs(self) -> int:
        """Those with qubits of their own."""
        return self.layout.count(Role.PRODUCED, Role.ADDED)

    @property
    def num_ancillae(self) -> int:
        return self.num_qubits - self.layout.num_qubits

    @cached_property
    def num_gates(self) -> int:
        is_lowered, keep_signs = self.form.gates == "toffoli", self.form.oracle == "phase"
        sizes = (lowered_size(block, keep_signs) if is_lowered else len(block) for block in self.blocks)
        return int(np.fromiter(sizes, np.int64)[self.calls.blocks].sum())

    def chunks(self, gates: GateSet | None = None) -> Iterator[Int32s]:
        """All gates in order, on the circuit's own qubits, a bounded number at a time. By default those of its form."""
        return map(Spelling(self._form_in(gates)).in_gate_set, _unrolled(self.blocks, self.calls))

    def written(
        self, gates: GateSet | None = None, *, negations: bool = False, whole: bool = False
    ) -> Iterator[Int32s]:
        """The gates as they are counted and written. In Clifford+T they are trimmed, unless wanted `whole`.

        Only some formats have `negations` on controls. In a circuit with a tree, no gates cancel across a call.
        """
        spelling = Spelling(self._form_in(gates), negations, whole)
        if self.tree is None:
            return spelling.stream(_unrolled(self.blocks, self.calls), self.num_qubits)
        # The Toffoli level may borrow one more.
        root = replace(spelling.tree(self.tree), num_wires=self.num_qubits + 1)
        blocks, calls, _ = flattened(root)
        return _unrolled(blocks, calls)

    def _form_in(self, gates: GateSet | None) -> Form:
        return replace(self.form, gates=gates or self.form.gates)


def _unrolled(blocks: Sequence[Int32s], calls: Calls) -> Iterator[Int32s]:
    gates = np.concatenate([gate_array([]), *blocks])
    block_starts = np.cumsum([0, *map(len, blocks)], dtype=np.int64)
    call = done = 0
    while call < len(calls.blocks):
        chunk = np.empty((CHUNK_GATES, ROW), dtype=np.int32)
        call, done, size = _unroll(gates, block_starts, calls, call, done, chunk)
        yield chunk[:size]


@kernel
def _unroll(
    gates: Int32s, block_starts: Int64s, calls: Calls, call: int, done: int, chunk: Int32s
) -> tuple[int, int, int]:
    """Fill the chunk from a call of which some gates are `done`. Return the next such place, and the gates written."""
    blocks, inverse, starts, qubits = calls
    size = 0
    while call < len(blocks) and size < len(chunk):
        first, end = block_starts[blocks[call]], block_starts[blocks[call] + 1]
        while done < end - first and size < len(chunk):
            row = end - 1 - done if inverse[call] else first + done
            code = gates[row, CODE]
            chunk[size, CODE] = INVERSES[code >> KIND_SHIFT] << KIND_SHIFT | code & NEGATIONS if inverse[call] else code
            for column in range(TARGET, ROW):
                chunk[size, column] = qubits[starts[call] + gates[row, column]] if gates[row, column] >= 0 else -1
            done += 1
            size += 1
        if done == end - first:
            call, done = call + 1, 0
    return call, done, size
