"""Recognise our gate kinds in a flat stream of statements.

A gate is recognised only where the stream spells out its definition, on distinct qubits, so nothing is assumed.
"""

import functools

import numpy as np

from lhrs._jit import Int32s, Int64s, inner, kernel
from lhrs.circuit.gates import ROW, Kind, Op, definition_of
from lhrs.circuit.tape import NONE, flip, put, put2
from lhrs.verify.files.statements import CCX, CONDITION_SHIFT, CZ, MEASURE, SWAP, Y

_BLOCK_GATES = 1 << 16


def lift(rows: Int32s, measured: bool) -> list[Int32s] | None:
    """Blocks of gates that equal the statements up to a global phase, or None if some statement is in no gate."""
    blocks, position, bound = [], 0, np.empty(ROW - 1, dtype=np.int64)
    while position < len(rows):
        tape = np.empty((_BLOCK_GATES + 3, ROW), dtype=np.int32)
        tape[0, 0] = 1
        position = _lift(rows, position, *_patterns(measured), bound, tape)
        if position < 0:
            return None
        blocks.append(tape[1 : tape[0, 0]])
    return blocks


@functools.cache
def _patterns(measured: bool) -> tuple[Int32s, Int32s]:
    """Rows of (first operation, kind, first step, end), longest first, and the steps."""
    circuits = {kind: definition_of(kind, measured).circuit for kind in Kind}
    patterns: list[tuple[int, int, int, int]] = []
    steps: list[tuple[int, int, int]] = []
    for kind, circuit in sorted(circuits.items(), key=lambda item: -len(item[1])):
        patterns.append((circuit[0][0], kind, len(steps), len(steps) + len(circuit)))
        steps += circuit
    return np.array(patterns, dtype=np.int32), np.array(steps, dtype=np.int32)


@kernel
def _lift(rows: Int32s, row: int, patterns: Int32s, steps: Int32s, bound: Int64s, tape: Int32s) -> int:
    """Fill the tape, and return the next row, or -1."""
    while row < len(rows) and tape[0, 0] < _BLOCK_GATES:
        op, first, second, length = rows[row, 0], rows[row, 1], rows[row, 2], 1
        if op == CCX:
            put2(tape, Kind.CCX.value, rows[row, 3], 2 * first, 2 * second)
        elif op == SWAP:
            flip(tape, first, 2 * second)
            flip(tape, second, 2 * first)
            flip(tape, first, 2 * second)
        elif op == Y:
            put2(tape, Kind.Z.value, first, NONE, NONE)
            flip(tape, first, NONE)
        else:
            for pattern in range(len(patterns)):
                start, end = patterns[pattern, 2], patterns[pattern, 3]
                if patterns[pattern, 0] == op and _matches(rows, row, steps, start, end, bound):
                    put(tape, patterns[pattern, 1], bound[0], 2 * bound[1], 2 * bound[2], 2 * bound[3], 2 * bound[4])
                    length = end - start
                    break
            else:
                return -1
        row += length
    return row


@inner
def _matches(rows: Int32s, row: int, steps: Int32s, start: int, end: int, bound: Int64s) -> bool:
    """Whether the steps are spelt out from this row on. If so, `bound` holds the qubit of each operand."""
    if row + end - start > len(rows):
        return False
    for operand in range(len(bound)):
        bound[operand] = -1
    condition = 0
    for step in range(start, end):
        op = steps[step, 0]
        if rows[row, 0] != (CZ | condition << CONDITION_SHIFT if op == Op.CZ_IF_ONE.value else op):
            return False
        if op == MEASURE:
            condition = 2 * (rows[row, 2] + 1) + 1
        for column in range(1, 2 if steps[step, 2] < 0 else 3):
            operand, qubit = steps[step, column], rows[row, column]
            if bound[operand] != qubit:
                for other in range(len(bound)):
                    if bound[other] == qubit or bound[operand] >= 0:
                        return False
                bound[operand] = qubit
        row += 1
    return True
