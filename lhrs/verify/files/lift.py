"""Recognise our gate kinds in a flat stream of statements.

A gate is recognised only where the stream spells out its definition, on distinct qubits, so nothing is assumed.
"""

import functools

import numpy as np

from lhrs._jit import Int32s, Int64s, inner, kernel
from lhrs.circuit.gates import (
    ERASURE,
    FIRST_OPERAND,
    OP,
    RELEASED_SPELLINGS,
    ROW,
    SECOND_OPERAND,
    Instruction,
    Kind,
    Op,
    definition_of,
)
from lhrs.circuit.tape import NONE, flip, here, put, put2, record
from lhrs.verify.files.statements import (
    CCX,
    CONDITION_SHIFT,
    CZ,
    FIRST,
    MEASURE,
    RESET,
    SECOND,
    STATEMENT,
    SWAP,
    THIRD,
    H,
    Y,
)

_BLOCK_GATES = 1 << 16
_FIRST_OP, _KIND, _FIRST_STEP, _END_STEP, _IS_RELEASED = range(5)


def lift(rows: Int32s, measured: bool) -> list[Int32s] | None:
    """Blocks of gates that equal the statements up to a global phase, or None if some statement is in no gate."""
    blocks, position, end, bound = [], 0, 0, np.empty(ROW - 1, dtype=np.int64)

    def fill(tape: Int32s) -> None:
        nonlocal end
        end = _lift(rows, position, *_patterns(measured), bound, tape)

    while position < len(rows):
        # An erasure of any length may begin in the last row.
        blocks.append(record(fill, 2 * _BLOCK_GATES))
        if (position := end) < 0:
            return None
    return blocks


def spellings(measured: bool) -> list[tuple[Kind, tuple[Instruction, ...]]]:
    """Of each kind but those of erasures, longest first."""
    released = [(kind, each.circuit) for kind, each in RELEASED_SPELLINGS.items() if kind == Kind.AND or not measured]
    own = [(kind, definition_of(kind, measured).circuit) for kind in Kind if kind not in ERASURE]
    return sorted(own + released, key=lambda pair: -len(pair[1]))


@functools.cache
def _patterns(measured: bool) -> tuple[Int32s, Int32s]:
    """A pattern for each spelling, and their steps."""
    patterns: list[tuple[int, int, int, int, bool]] = []
    steps: list[tuple[int, int, int]] = []
    for kind, circuit in spellings(measured):
        patterns.append(
            (
                circuit[0][0],
                kind,
                len(steps),
                len(steps) + len(circuit),
                circuit != definition_of(kind, measured).circuit,
            )
        )
        steps += circuit
    return np.array(patterns, dtype=np.int32), np.array(steps, dtype=np.int32)


@kernel
def _lift(rows: Int32s, row: int, patterns: Int32s, steps: Int32s, bound: Int64s, tape: Int32s) -> int:
    """Fill the tape, and return the next row, or -1."""
    while row < len(rows) and here(tape) < _BLOCK_GATES:
        op, first, second, length = rows[row, STATEMENT], rows[row, FIRST], rows[row, SECOND], 1
        if op == CCX:
            put2(tape, Kind.CCX.value, rows[row, THIRD], 2 * first, 2 * second)
        elif op == SWAP:
            flip(tape, first, 2 * second)
            flip(tape, second, 2 * first)
            flip(tape, first, 2 * second)
        elif op == Y:
            put2(tape, Kind.Z.value, first, NONE, NONE)
            flip(tape, first, NONE)
        else:
            for pattern in range(len(patterns)):
                start, end = patterns[pattern, _FIRST_STEP], patterns[pattern, _END_STEP]
                if patterns[pattern, _FIRST_OP] == op and _matches(rows, row, steps, start, end, bound):
                    kind = patterns[pattern, _KIND]
                    # The released AND differs by a sign where its target is 1 and its second control 0.
                    if patterns[pattern, _IS_RELEASED] and kind == Kind.AND.value:
                        put2(tape, Kind.CZ.value, bound[0], 2 * bound[2] + 1, NONE)
                    put(tape, kind, bound[0], 2 * bound[1], 2 * bound[2], 2 * bound[3], 2 * bound[4])
                    if patterns[pattern, _IS_RELEASED] and kind == Kind.UNAND.value:
                        put2(tape, Kind.CZ.value, bound[0], 2 * bound[2] + 1, NONE)
                    length = end - start
                    break
            else:
                length = _erasure(rows, row, tape)
                if not length:
                    return -1
        row += length
    return row


@inner
def _erasure(rows: Int32s, row: int, tape: Int32s) -> int:
    """Write the one that is spelt out from this row on, and return its statements, or else 0."""
    target, end = rows[row, FIRST], row + 2
    if end >= len(rows) or rows[row, STATEMENT] != H or rows[row + 1, STATEMENT] != MEASURE:
        return 0
    put2(tape, Kind.MEASURE.value, target, NONE, NONE)
    correction = CZ | 2 * (rows[row + 1, SECOND] + 1) + 1 << CONDITION_SHIFT
    while end < len(rows) - 1 and rows[end, STATEMENT] == correction:
        if target == rows[end, FIRST] or target == rows[end, SECOND]:
            return 0
        put2(tape, Kind.CORRECT.value, target, 2 * rows[end, FIRST], 2 * rows[end, SECOND])
        end += 1
    put2(tape, Kind.RESET.value, target, NONE, NONE)
    is_whole = rows[end, STATEMENT] == RESET and rows[end, FIRST] == target and rows[row + 1, FIRST] == target
    return end + 1 - row if is_whole else 0


@inner
def _matches(rows: Int32s, row: int, steps: Int32s, start: int, end: int, bound: Int64s) -> bool:
    """Whether the steps are spelt out from this row on. If so, `bound` holds the qubit of each operand."""
    if row + end - start > len(rows):
        return False
    for operand in range(len(bound)):
        bound[operand] = -1
    condition = 0
    for step in range(start, end):
        op = steps[step, OP]
        if rows[row, STATEMENT] != (CZ | condition << CONDITION_SHIFT if op == Op.CZ_IF_ONE.value else op):
            return False
        if op == MEASURE:
            condition = 2 * (rows[row, SECOND] + 1) + 1
        for place in range(1 if steps[step, SECOND_OPERAND] < 0 else 2):
            operand, qubit = steps[step, FIRST_OPERAND + place], rows[row, FIRST + place]
            if bound[operand] != qubit:
                for other in range(len(bound)):
                    if bound[other] == qubit or bound[operand] >= 0:
                        return False
                bound[operand] = qubit
        row += 1
    return True
