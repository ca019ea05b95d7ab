"""The gates and calls of a Toffoli-level circuit as Qualtran's bloqs: counted, or wired up."""

import functools
import itertools
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence

import numpy as np
from qualtran import Bloq, BloqBuilder, QBit, Register, Side, Soquet
from qualtran.bloqs.basic_gates import CNOT, CZ, Toffoli, XGate, ZGate
from qualtran.bloqs.mcmt import And

from lhrs.circuit.gates import CODE, ERASURE, KIND_SHIFT, NUM_CODES, TARGET, Kind
from lhrs.circuit.nested import Call
from lhrs.export.bodies import Body
from lhrs.export.objects.bloq_erasure import Erasure
from lhrs.export.objects.bloq_on_port import OnPort

Ports = Sequence[tuple[Register, range]]
"""Each register with its qubits, lowest bit first."""
WIRES = "wires"
"""The one register of a routine's bloq. It is an array of qubits, lowest first."""
_Operands = dict[str, int | tuple[int, ...]]
_Step = tuple[Bloq, _Operands]
"""A bloq, and the operands of each of its registers. Operand 0 is the gate's target."""


def _through_qubits(ports: Ports) -> set[int]:
    return {qubit for register, qubits in ports if register.side == Side.THRU for qubit in qubits}


def _placed(bloq: Bloq, is_on_port: bool) -> Bloq:
    """The bloq, in a form that neither allocates nor frees its target if that is a qubit of a THRU register."""
    return OnPort(bloq) if is_on_port and isinstance(bloq, And | Erasure) else bloq


def _steps_of(rows: Iterable[list[int]], measured: bool) -> Iterator[tuple[_Step, list[int]]]:
    """Each with the qubits of its operands."""
    pairs: list[list[int]] = []
    for code, *qubits in rows:
        if code >> KIND_SHIFT not in ERASURE:
            yield from ((step, qubits) for step in _steps(code, measured))
        elif code >> KIND_SHIFT == Kind.CORRECT:
            pairs.append(qubits[1:3])
        elif code >> KIND_SHIFT == Kind.RESET:
            controls = {qubit: index for index, qubit in enumerate(sorted(set().union(*pairs)))}
            bloq = Erasure(tuple((controls[a], controls[b]) for a, b in pairs))
            yield (bloq, {"ctrl": tuple(range(1, 1 + len(controls))), "target": 0}), [qubits[0], *controls]
            pairs = []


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


def gate_counts(body: Body, ports: Ports, measured: bool, bloq_of_call: Callable[[Call], Bloq]) -> dict[Bloq, int]:
    """Without splits, joins and allocations, as in Qualtran's own call graphs."""
    counts = Counter[Bloq]()
    through = _through_qubits(ports)
    tallies = {is_on_port: np.zeros(NUM_CODES, dtype=np.int64) for is_on_port in (False, True)}
    erasures: list[list[int]] = []
    for chunk in body:
        if isinstance(chunk, Call):
            counts[bloq_of_call(chunk)] += 1
            continue
        is_erasure = np.isin(chunk[:, CODE] >> KIND_SHIFT, ERASURE)
        erasures += chunk[is_erasure].tolist()
        others = chunk[~is_erasure]
        on_port = np.isin(others[:, TARGET], list(through))
        tallies[True] += np.bincount(others[on_port, CODE], minlength=NUM_CODES)
        tallies[False] += np.bincount(others[~on_port, CODE], minlength=NUM_CODES)
    for is_on_port, tally in tallies.items():
        for code in np.flatnonzero(tally).tolist():
            for bloq, _ in _steps(code, measured):
                counts[_placed(bloq, is_on_port)] += int(tally[code])
    for (bloq, _), qubits in _steps_of(erasures, measured):
        counts[_placed(bloq, qubits[0] in through)] += 1
    return dict(counts)


def _bloqs_of(
    body: Body, measured: bool, bloq_of_call: Callable[[Call], Bloq]
) -> Iterator[tuple[Bloq, _Operands, list[int]]]:
    """Each with the operands of its registers, and the qubits of those. A routine allocates its own ancillae."""
    for is_call, entries in itertools.groupby(body, lambda entry: isinstance(entry, Call)):
        if is_call:
            for call in (entry for entry in entries if isinstance(entry, Call)):
                qubits = call.qubits[: call.subcircuit.num_ports].tolist()
                yield bloq_of_call(call), {WIRES: tuple(range(len(qubits)))}, qubits
        else:
            rows = (row for chunk in entries if not isinstance(chunk, Call) for row in chunk.tolist())
            yield from ((*step, qubits) for step, qubits in _steps_of(rows, measured))


def add_gates(
    bb: BloqBuilder,
    body: Body,
    ports: Ports,
    measured: bool,
    bloq_of_call: Callable[[Call], Bloq],
    soquets: Mapping[str, Soquet],
) -> dict[str, Soquet]:
    """A qubit that is known to be 0 has no wire until a gate needs one."""
    wires: dict[int, Soquet] = {}

    def take(qubit: int) -> Soquet:
        return wires.pop(qubit) if qubit in wires else bb.allocate(dtype=QBit())

    # Qualtran puts the highest bit first.
    for register, bits in ports:
        if register.side & Side.LEFT:
            soquet = soquets[register.name]
            if register.shape:
                wires.update(zip(bits, soquet, strict=True))
            else:
                wires.update(zip(reversed(bits), bb.split(soquet) if len(bits) > 1 else [soquet], strict=True))
    through = _through_qubits(ports)
    for gate, operands, qubits in _bloqs_of(body, measured, bloq_of_call):
        bloq = _placed(gate, qubits[0] in through)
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

    def joined(register: Register, bits: range) -> Soquet:
        if register.shape:
            return np.array(list(map(take, bits)))
        return bb.join([*map(take, reversed(bits))], register.dtype) if len(bits) > 1 else take(bits[0])

    ends = {register.name: joined(register, bits) for register, bits in ports if register.side & Side.RIGHT}
    for wire in wires.values():
        bb.free(wire)
    return ends
