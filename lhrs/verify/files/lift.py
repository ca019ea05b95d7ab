"""Recognise our gate kinds in a flat stream of statements.

A gate is recognised only where the stream spells out its definition, on distinct qubits, so nothing is assumed. Its end
may be missing, if the next gate on those qubits lacks the inverse of that at its start.
"""

import functools
from typing import NamedTuple

import numpy as np

from lhrs._jit import Int32s, Int64s, inner, kernel
from lhrs.circuit.gates import (
    ADJOINTS,
    ERASURE,
    FIRST_OPERAND,
    MAX_CONTROLS,
    OP,
    RELEASED_SPELLINGS,
    SECOND_OPERAND,
    Instruction,
    Kind,
    Op,
    definition_of,
)
from lhrs.circuit.tape import NONE, empty_tape, flip, here, put, put2, written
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
    TDG,
    THIRD,
    T,
    Y,
)

_BLOCK_GATES, _MAX_DEBTS = 1 << 16, 64
_OPERANDS = 1 + MAX_CONTROLS
_KIND, _FIRST_STEP, _END_STEP, _IS_RELEASED, _NUM_OPERANDS = range(5)
# A match is the qubit of each operand, and then these. `_OWED` is the steps that are missing at its end.
_PATTERN, _LENGTH, _OWED, _ROW, _MATCH_COLUMNS = range(_OPERANDS, _OPERANDS + 5)


class _Lifter(NamedTuple):
    rows: Int32s
    patterns: Int32s
    steps: Int32s
    last: Int64s
    """For each qubit, the first row of the newest gate on it."""
    debts: Int64s
    """The matches whose end is still missing. They come first, and the others owe nothing."""
    matches: Int64s
    """The one being tried, and the best."""


def lift(rows: Int32s, measured: bool) -> list[Int32s] | None:
    """Blocks of gates that equal the statements up to a global phase, or None if some statement is in no gate."""
    patterns, steps = _patterns(measured)
    # The released AND is an RCCX and the start of today's UNAND.
    blocks = _lifted(rows, patterns[patterns[:, _IS_RELEASED] == 0], steps)
    return _lifted(rows, patterns, steps) if blocks is None else blocks


def _lifted(rows: Int32s, patterns: Int32s, steps: Int32s) -> list[Int32s] | None:
    last = np.full(int(rows[:, FIRST:].max(initial=0)) + 2, -1, dtype=np.int64)
    debts, matches = (np.zeros((count, _MATCH_COLUMNS), dtype=np.int64) for count in (_MAX_DEBTS + 1, 2))
    lifter, blocks, position = _Lifter(rows, patterns, steps, last, debts, matches), [], 0
    # A swap or an erasure may begin in the last row.
    room = _BLOCK_GATES + 2 + int(np.count_nonzero(rows[:, STATEMENT] >> CONDITION_SHIFT))
    while position < len(rows):
        if (position := _lift(lifter, position, tape := empty_tape(room))) < 0:
            return None
        blocks.append(written(tape).copy())
    return None if debts[0, _OWED] else blocks


def spellings(measured: bool) -> list[tuple[Kind, tuple[Instruction, ...]]]:
    """Of each kind, longest first. Of an erasure, only the start."""
    released = [(kind, each.circuit) for kind, each in RELEASED_SPELLINGS.items() if kind == Kind.AND or not measured]
    kinds = [kind for kind in Kind if kind not in ERASURE] + [Kind.MEASURE] * measured
    own = [(kind, definition_of(kind, measured).circuit) for kind in kinds]
    return sorted(own + released, key=lambda pair: -len(pair[1]))


@functools.cache
def _patterns(measured: bool) -> tuple[Int32s, Int32s]:
    """A pattern for each spelling, and their steps."""
    patterns: list[tuple[int, int, int, bool, int]] = []
    steps: list[tuple[int, int, int]] = []
    for kind, circuit in spellings(measured):
        own = definition_of(kind, measured)
        patterns.append((kind, len(steps), len(steps) + len(circuit), circuit != own.circuit, 1 + own.controls))
        steps += circuit
    return np.array(patterns, dtype=np.int32), np.array(steps, dtype=np.int32)


@kernel
def _lift(lifter: _Lifter, row: int, tape: Int32s) -> int:
    """Fill the tape, and return the next row, or -1."""
    rows, patterns, best = lifter.rows, lifter.patterns, lifter.matches[1]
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
        elif not _find(lifter, row):
            return -1
        else:
            kind, is_released, length = (
                patterns[best[_PATTERN], _KIND],
                patterns[best[_PATTERN], _IS_RELEASED],
                best[_LENGTH],
            )
            # The released AND differs by a sign where its target is 1 and its second control 0.
            if is_released and kind == Kind.AND.value:
                put2(tape, Kind.CZ.value, best[0], 2 * best[2] + 1, NONE)
            put(tape, kind, best[0], 2 * best[1], 2 * best[2], 2 * best[3], 2 * best[4])
            if is_released and kind == Kind.UNAND.value:
                put2(tape, Kind.CZ.value, best[0], 2 * best[2] + 1, NONE)
            if kind == Kind.MEASURE.value:
                length = _corrections(rows, row + length, tape) - row
                if length < 0:
                    return -1
            for operand in range(_OPERANDS):
                lifter.last[best[operand]] = row
        for each in range(row, row + length):
            for column in range(FIRST, SECOND if rows[each, STATEMENT] == MEASURE else THIRD + 1):
                lifter.last[rows[each, column]] = row
        row += length
    return row


@inner
def _corrections(rows: Int32s, row: int, tape: Int32s) -> int:
    """Write the rest of an erasure, whose measurement is the row before. Returns its end, or -1."""
    target, correction = rows[row - 1, FIRST], CZ | 2 * (rows[row - 1, SECOND] + 1) + 1 << CONDITION_SHIFT
    while row < len(rows) and rows[row, STATEMENT] == correction:
        if target == rows[row, FIRST] or target == rows[row, SECOND]:
            return -1
        put2(tape, Kind.CORRECT.value, target, 2 * rows[row, FIRST], 2 * rows[row, SECOND])
        row += 1
    put2(tape, Kind.RESET.value, target, NONE, NONE)
    return row + 1 if row < len(rows) and rows[row, STATEMENT] == RESET and rows[row, FIRST] == target else -1


@inner
def _find(lifter: _Lifter, row: int) -> bool:
    """Make the gate that begins in this row the best match, and settle or note its debts."""
    debts, best, count = lifter.debts, lifter.matches[1], 0
    while debts[count, _OWED]:
        count += 1
    # The last is no debt, for a gate that starts afresh.
    for debt in range(count + 1):
        if (debt == count or _may_continue(lifter.rows, row, debts[debt, 0])) and _best(lifter, row, debts[debt]):
            count -= debt < count
            for column in range(_MATCH_COLUMNS if debts[debt, _OWED] or best[_OWED] else 0):
                debts[debt, column] = debts[count, column]
                debts[count, column], debts[count + 1, column] = best[column], 0
            return count < _MAX_DEBTS - 1
    return False


@inner
def _may_continue(rows: Int32s, row: int, target: int) -> bool:
    """Only to save time: no gate goes on with two statements that are neither on its target nor T gates."""
    for each in range(row, min(row + 2, len(rows))):
        if target in (rows[each, FIRST], rows[each, SECOND]) or rows[each, STATEMENT] in (T, TDG):
            return True
    return False


@inner
def _best(lifter: _Lifter, row: int, debt: Int64s) -> bool:
    """The longest match that lacks nothing at its end, or else the longest."""
    tried, best = lifter.matches[0], lifter.matches[1]
    best[_LENGTH] = 0
    for pattern in range(len(lifter.patterns)):
        if not debt[_OWED] and lifter.steps[lifter.patterns[pattern, _FIRST_STEP], OP] != lifter.rows[row, STATEMENT]:
            continue
        if _match(lifter, pattern, row, debt, tried) and (not tried[_OWED] or tried[_LENGTH] >= best[_LENGTH]):
            for column in range(_MATCH_COLUMNS):
                best[column] = tried[column]
            if not tried[_OWED]:
                break
    return bool(best[_LENGTH] > 0)


@inner
def _match(lifter: _Lifter, pattern: int, row: int, debt: Int64s, match: Int64s) -> bool:
    """Whether the pattern starts with the inverse of the debt, and goes on in the rows until all operands are known."""
    rows, steps, head = lifter.rows, lifter.steps, debt[_OWED]
    start, end = lifter.patterns[pattern, _FIRST_STEP], lifter.patterns[pattern, _END_STEP]
    if head >= end - start:
        return False
    for operand in range(_OPERANDS):
        match[operand] = -1
    for step in range(start, start + head):
        owed = lifter.patterns[debt[_PATTERN], _END_STEP] - 1 - (step - start)
        first = debt[steps[owed, FIRST_OPERAND]]
        second = debt[steps[owed, SECOND_OPERAND]] if steps[owed, SECOND_OPERAND] >= 0 else first
        is_next = lifter.last[first] == debt[_ROW] and lifter.last[second] == debt[_ROW]
        if not is_next or ADJOINTS[steps[owed, OP]] != steps[step, OP] or not _bind(match, steps[step], first, second):
            return False
    step, at, condition, has_target = start + head, row, 0, False
    while step < end and at < len(rows):
        op = steps[step, OP]
        if rows[at, STATEMENT] != (CZ | condition << CONDITION_SHIFT if op == Op.CZ_IF_ONE.value else op):
            break
        if not _bind(match, steps[step], rows[at, FIRST], rows[at, SECOND]):
            break
        condition = 2 * (rows[at, SECOND] + 1) + 1 if op == MEASURE else condition
        has_target |= steps[step, FIRST_OPERAND] == 0 or steps[step, SECOND_OPERAND] == 0
        step, at = step + 1, at + 1
    match[_PATTERN], match[_LENGTH], match[_OWED], match[_ROW] = pattern, at - row, end - step, row
    for operand in range(lifter.patterns[pattern, _NUM_OPERANDS]):
        has_target &= match[operand] >= 0
    return has_target and (step == end or ADJOINTS[steps[end - 1, OP]] >= 0)


@inner
def _bind(match: Int64s, step: Int32s, first: int, second: int) -> bool:
    """Give a step's operands these qubits, if that keeps them distinct. If not, nothing changes."""
    places = 1 if step[SECOND_OPERAND] < 0 else 2
    for place in range(places):
        for operand in range(_OPERANDS):
            is_own, is_qubit = operand == step[FIRST_OPERAND + place], match[operand] == (second if place else first)
            if is_own != is_qubit and match[operand] >= 0:
                return False
    for place in range(places):
        match[step[FIRST_OPERAND + place]] = second if place else first
    return True
