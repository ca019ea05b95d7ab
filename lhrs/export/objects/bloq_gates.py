"""The gates of a Toffoli-level circuit as Qualtran's bloqs: counted, or wired up."""

import functools
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from qualtran import Bloq, BloqBuilder, QBit, Register, Side, Signature, Soquet
from qualtran.bloqs.basic_gates import CNOT, CZ, MeasureX, Toffoli, XGate, ZGate
from qualtran.bloqs.mcmt import And
from qualtran.resource_counting import SympySymbolAllocator

from lhrs.circuit.circuit import Circuit
from lhrs.circuit.gates import CODE, ERASURE, KIND_SHIFT, NUM_CODES, Kind

Ports = Sequence[tuple[Register, range]]
"""Each register with its qubits, lowest bit first."""
_Step = tuple[Bloq, dict[str, int | tuple[int, ...]]]
"""A bloq, and the operands of each of its registers. Operand 0 is the gate's target."""


@dataclass(frozen=True)
class Erasure(Bloq):
    """Like the adjoint of `And`, for a target that holds a sum of products: an X measurement, and a CZ for each."""

    products: tuple[tuple[int, int], ...]
    """Of controls, which are numbered from 0."""

    @property
    def signature(self) -> Signature:
        controls = Register("ctrl", QBit(), shape=(1 + max(map(max, self.products)),))
        return Signature([controls, Register("target", QBit(), side=Side.LEFT)])

    def build_call_graph(self, ssa: SympySymbolAllocator) -> dict[Bloq, int]:
        return {MeasureX(): 1, CZ(): len(self.products)}

    def on_classical_vals(self, ctrl: Sequence[int], target: int) -> dict[str, Sequence[int]]:
        if target != sum(int(ctrl[a] & ctrl[b]) for a, b in self.products) % 2:
            raise ValueError(f"the target of {self} is not the sum of its products")
        return {"ctrl": ctrl}

    def __str__(self) -> str:
        return "Erasure"


def _all_steps(circuit: Circuit) -> Iterator[tuple[_Step, list[int]]]:
    """Each with the qubits of its operands."""
    pairs: list[list[int]] = []
    for chunk in circuit.written(negations=True):
        for code, *qubits in chunk.tolist():
            if code >> KIND_SHIFT not in ERASURE:
                yield from ((step, qubits) for step in _steps(code, circuit.form.measured))
            elif code >> KIND_SHIFT == Kind.CORRECT:
                pairs.append(qubits[1:3])
            elif code >> KIND_SHIFT == Kind.RESET:
                controls = {qubit: index for index, qubit in enumerate(sorted(set().union(*pairs)))}
                bloq, pairs = Erasure(tuple((controls[a], controls[b]) for a, b in pairs)), []
                yield (bloq, {"ctrl": tuple(range(1, 1 + len(controls))), "target": 0}), [qubits[0], *controls]


@functools.cache
def _steps(code: int, measured: bool) -> list[_Step]:
    kind, first, second = Kind(code >> KIND_SHIFT), code & 1, code >> 1 & 1
    if kind in (Kind.X, Kind.Z):
        return [(XGate() if kind == Kind.X else ZGate(), {"q": 0})]
    if kind == Kind.CX:
        return [(CNOT(), {"ctrl": 1, "target": 0}), *_steps(Kind.X << KIND_SHIFT, measured) * first]
    if kind == Kind.CZ:
        return [(CZ(), {"q1": 1, "q2": 0}), *_steps(Kind.Z << KIND_SHIFT, measured) * first]
    if kind in ERASURE:
        # These are only counted.
        return [] if kind == Kind.RESET else [(MeasureX() if kind == Kind.MEASURE else CZ(), {})]
    # Qualtran undoes every And by measurement, so a unitary circuit has none.
    if measured and kind != Kind.CCX:
        return [(And(1 - first, 1 - second, uncompute=kind == Kind.UNAND), {"ctrl": (1, 2), "target": 0})]
    flips: list[_Step] = [(XGate(), {"q": operand}) for operand, negated in ((1, first), (2, second)) if negated]
    return [*flips, (Toffoli(), {"ctrl": (1, 2), "target": 0}), *flips]


def gate_counts(circuit: Circuit) -> dict[Bloq, int]:
    """Without splits, joins and allocations, as in Qualtran's own call graphs."""
    codes, counts = np.zeros(NUM_CODES, dtype=np.int64), Counter[Bloq]()
    for chunk in circuit.written(negations=True):
        codes += np.bincount(chunk[:, CODE], minlength=NUM_CODES)
    for code in np.flatnonzero(codes).tolist():
        for bloq, _ in _steps(code, circuit.form.measured):
            counts[bloq] += int(codes[code])
    return dict(counts)


def add_gates(bb: BloqBuilder, circuit: Circuit, ports: Ports, soquets: Mapping[str, Soquet]) -> dict[str, Soquet]:
    """A qubit that is known to be 0 has no wire until a gate needs one."""
    wires: dict[int, Soquet] = {}

    def take(qubit: int) -> Soquet:
        return wires.pop(qubit) if qubit in wires else bb.allocate(dtype=QBit())

    # Qualtran puts the highest bit first.
    for register, bits in ports:
        if register.side & Side.LEFT:
            soquet = soquets[register.name]
            wires.update(zip(reversed(bits), bb.split(soquet) if len(bits) > 1 else [soquet], strict=True))
    for (bloq, operands), qubits in _all_steps(circuit):
        taken = {}
        for name, at in operands.items():
            if isinstance(at, tuple):
                taken[name] = [take(qubits[operand]) for operand in at]
            elif not isinstance(bloq, And) or bloq.uncompute:
                taken[name] = take(qubits[at])
            elif qubits[at] in wires:
                # An And allocates its own target.
                bb.free(take(qubits[at]))
        for name, soquet in bb.add_d(bloq, **taken).items():
            if isinstance(at := operands[name], tuple):
                wires.update(zip((qubits[operand] for operand in at), soquet, strict=True))
            else:
                wires[qubits[at]] = soquet
    ends = {
        register.name: bb.join([*map(take, reversed(bits))], register.dtype) if len(bits) > 1 else take(bits[0])
        for register, bits in ports
        if register.side & Side.RIGHT
    }
    for wire in wires.values():
        bb.free(wire)
    return ends
