"""The gates of a Toffoli-level circuit as Qualtran's bloqs: counted, or wired up."""

import functools
from collections import Counter
from collections.abc import Mapping, Sequence

import numpy as np
from qualtran import Bloq, BloqBuilder, QBit, Register, Side, Soquet
from qualtran.bloqs.basic_gates import CNOT, CZ, Toffoli, XGate, ZGate
from qualtran.bloqs.mcmt import And

from lhrs.circuit.circuit import Circuit
from lhrs.circuit.gates import CODE, KIND_SHIFT, NUM_CODES, Kind

Ports = Sequence[tuple[Register, range]]
"""Each register with its qubits, lowest bit first."""
_Step = tuple[Bloq, dict[str, int | tuple[int, int]]]
"""A bloq, and the operands of each of its registers. Operand 0 is the gate's target."""


@functools.cache
def _steps(code: int, measured: bool) -> list[_Step]:
    kind, first, second = Kind(code >> KIND_SHIFT), code & 1, code >> 1 & 1
    if kind in (Kind.X, Kind.Z):
        return [(XGate() if kind == Kind.X else ZGate(), {"q": 0})]
    if kind == Kind.CX:
        return [(CNOT(), {"ctrl": 1, "target": 0}), *_steps(Kind.X << KIND_SHIFT, measured) * first]
    if kind == Kind.CZ:
        return [(CZ(), {"q1": 1, "q2": 0}), *_steps(Kind.Z << KIND_SHIFT, measured) * first]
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
    for chunk in circuit.written(negations=True):
        for code, *qubits in chunk.tolist():
            for bloq, operands in _steps(code, circuit.form.measured):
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
