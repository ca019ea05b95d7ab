"""A gate and its inverse cancel if no gate comes between them on their qubits."""

import itertools
from collections.abc import Iterable, Iterator

import numpy as np

from lhrs._jit import Bools, Int32s, Int64s, inner, kernel
from lhrs.circuit.gates import (
    CODE,
    FIRST_CONTROL,
    INVERSES,
    KIND_SHIFT,
    MAX_CONTROLS,
    NEGATIONS,
    ROW,
    TARGET,
    UNTRIMMED,
    Kind,
    gate_array,
)

_CHUNKS_AT_A_TIME, _OVERLAP = 16, 1 << 12
_GONE = -1


def cancelled(chunks: Iterable[Int32s], num_qubits: int, is_lowered: bool) -> Iterator[Int32s]:
    """The negations of controls become X gates first. Of a batch, only the last gates can cancel with the next."""
    remaining, waiting = iter(chunks), gate_array([])
    while batch := list(itertools.islice(remaining, _CHUNKS_AT_A_TIME)):
        gates = np.concatenate([waiting, *batch])
        room = len(gates) + 2 * int(np.bitwise_count(gates[:, CODE] & NEGATIONS).sum())
        kept, before = np.empty((room, ROW), dtype=np.int32), np.empty((room, ROW), dtype=np.int32)
        size = end = _cancel(gates, is_lowered, kept, before, np.full(num_qubits + 1, _GONE, dtype=np.int64))
        if len(batch) == _CHUNKS_AT_A_TIME:
            # Gates in a row on one target stay together, for `trimmed`.
            start = max(size - _OVERLAP, 0)
            changes = np.flatnonzero(np.diff(kept[start:size, TARGET]))
            end = start + 1 + int(changes[0]) if len(changes) else size
        yield kept[:end]
        waiting = kept[end:size]
    if len(waiting):
        yield waiting


def with_negations(batches: Iterable[Int32s], num_qubits: int) -> Iterator[Int32s]:
    """X gates become the negations of the controls that they surround."""
    for gates in batches:
        kept = np.empty_like(gates)
        yield kept[: _negate(gates, kept, np.zeros(num_qubits + 1, dtype=np.bool_))]


@kernel
def _cancel(gates: Int32s, is_lowered: bool, kept: Int32s, before: Int32s, last: Int64s) -> int:
    """`last` has the newest gate on each qubit, and `before` what it had on each of a gate's operands."""
    size = 0
    for row in range(len(gates)):
        negated = gates[row, CODE] & NEGATIONS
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
                size = _append(kept, before, last, size, is_lowered)
    count = 0
    for row in range(size):
        if kept[row, CODE] != _GONE:
            for column in range(ROW):
                kept[count, column] = kept[row, column]
            count += 1
    return count


@inner
def _put_x(qubit: int, kept: Int32s, size: int) -> None:
    kept[size, CODE], kept[size, TARGET] = Kind.X.value << KIND_SHIFT, qubit
    for column in range(FIRST_CONTROL, ROW):
        kept[size, column] = -1


@inner
def _append_x(qubit: int, kept: Int32s, before: Int32s, last: Int64s, size: int) -> int:
    _put_x(qubit, kept, size)
    return _append(kept, before, last, size, False)


@inner
def _append(kept: Int32s, before: Int32s, last: Int64s, size: int, is_lowered: bool) -> int:
    """The gate is already in row `size`. Returns the new size."""
    other, end = last[kept[size, TARGET]], TARGET
    is_next = other != _GONE
    while end < ROW and kept[size, end] >= 0:
        before[size, end] = last[kept[size, end]]
        is_next &= before[size, end] == other
        end += 1
    if is_next and _undoes(kept, size, other, is_lowered):
        kept[other, CODE] = _GONE
        for column in range(TARGET, end):
            last[kept[other, column]] = before[other, column]
        return size
    for column in range(TARGET, end):
        last[kept[size, column]] = size
    return size + 1


@inner
def _undoes(gates: Int32s, row: int, other: int, is_lowered: bool) -> bool:
    """The other gate has all the qubits of this one."""
    kind, other_kind = gates[row, CODE] >> KIND_SHIFT, gates[other, CODE] >> KIND_SHIFT
    if Kind.CCX.value <= kind <= Kind.UNAND.value and Kind.CCX.value <= other_kind <= Kind.UNAND.value:
        # These have no order of controls, and at the Toffoli level no phase.
        return bool(gates[row, TARGET] == gates[other, TARGET] and (is_lowered or kind == INVERSES[other_kind]))
    is_same = kind == INVERSES[other_kind] and kind < Kind.MEASURE.value
    for column in range(TARGET, ROW if kind != Kind.CZ.value else 0):
        is_same &= gates[row, column] == gates[other, column]
    return bool(is_same)


@kernel
def _negate(gates: Int32s, kept: Int32s, is_flipped: Bools) -> int:
    """Each X waits until its qubit is a target."""
    size = 0
    for row in range(len(gates)):
        code, kind = gates[row, CODE], (gates[row, CODE] & UNTRIMMED) >> KIND_SHIFT
        if kind == Kind.X.value:
            is_flipped[gates[row, TARGET]] ^= True
            continue
        for column in range(TARGET, ROW):
            if is_flipped[gates[row, column]] and (column == TARGET or kind == Kind.CORRECT.value):
                _put_x(gates[row, column], kept, size)
                is_flipped[gates[row, column]], size = False, size + 1
            elif is_flipped[gates[row, column]]:
                code |= 1 << column - FIRST_CONTROL
        for column in range(ROW):
            kept[size, column] = gates[row, column]
        kept[size, CODE], size = code, size + 1
    for qubit in range(len(is_flipped)):
        if is_flipped[qubit]:
            _put_x(qubit, kept, size)
            size += 1
    return size
