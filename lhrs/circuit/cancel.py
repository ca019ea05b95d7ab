"""Equal X, Z, CX and CZ gates cancel if no gate comes between them on their qubits."""

import itertools
from collections.abc import Iterable, Iterator

import numpy as np

from lhrs._jit import Int32s, Int64s, inner, kernel
from lhrs.circuit.gates import CODE, FIRST_CONTROL, KIND_SHIFT, MAX_CONTROLS, NEGATIONS, ROW, TARGET, Kind

_CHUNKS_AT_A_TIME = 16
_GONE = -1


def cancelled(chunks: Iterable[Int32s], num_qubits: int, negations: bool) -> Iterator[Int32s]:
    """Without `negations`, those of controls become X gates first. Pairs across two batches are missed."""
    remaining = iter(chunks)
    while batch := list(itertools.islice(remaining, _CHUNKS_AT_A_TIME)):
        gates = np.concatenate(batch)
        room = len(gates) + (0 if negations else 2 * int(np.bitwise_count(gates[:, CODE] & NEGATIONS).sum()))
        kept, before = np.empty((room, ROW), dtype=np.int32), np.empty((room, 2), dtype=np.int32)
        yield kept[: _cancel(gates, negations, kept, before, np.full(num_qubits + 1, _GONE, dtype=np.int64))]


@kernel
def _cancel(gates: Int32s, negations: bool, kept: Int32s, before: Int32s, last: Int64s) -> int:
    """`last` has the newest gate on each qubit, and `before` what it had on a gate's target and first control."""
    size = 0
    for row in range(len(gates)):
        negated = 0 if negations else gates[row, CODE] & NEGATIONS
        if gates[row, CODE] >> KIND_SHIFT == Kind.CX.value and negated:
            size = _append_x(gates[row, TARGET], kept, before, last, size)
            flipped = 0
        else:
            flipped = negated
        for is_after in range(2):
            for control in range(MAX_CONTROLS if flipped else 0):
                if flipped >> control & 1:
                    size = _append_x(gates[row, FIRST_CONTROL + control], kept, before, last, size)
            if not is_after:
                for column in range(ROW):
                    kept[size, column] = gates[row, column]
                kept[size, CODE] ^= negated
                size = _append(kept, before, last, size)
    count = 0
    for row in range(size):
        if kept[row, CODE] != _GONE:
            for column in range(ROW):
                kept[count, column] = kept[row, column]
            count += 1
    return count


@inner
def _append_x(qubit: int, kept: Int32s, before: Int32s, last: Int64s, size: int) -> int:
    kept[size, CODE], kept[size, TARGET] = Kind.X.value << KIND_SHIFT, qubit
    for column in range(FIRST_CONTROL, ROW):
        kept[size, column] = -1
    return _append(kept, before, last, size)


@inner
def _append(kept: Int32s, before: Int32s, last: Int64s, size: int) -> int:
    """The gate is already in row `size`. Returns the new size."""
    kind, target, control = kept[size, CODE] >> KIND_SHIFT, kept[size, TARGET], kept[size, FIRST_CONTROL]
    other = last[target]
    is_free = kind <= Kind.CX.value or Kind.Z.value <= kind <= Kind.CZ.value
    is_next = is_free and other != _GONE and (control < 0 or last[control] == other)
    if is_next and kept[other, CODE] == kept[size, CODE] and kept[other, TARGET] == target:
        kept[other, CODE], last[target], last[control] = _GONE, before[other, 0], before[other, 1]
        return size
    before[size, 0], before[size, 1] = last[target], last[control]
    for column in range(TARGET, ROW):
        last[kept[size, column]] = size
    return size + 1
