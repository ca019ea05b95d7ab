"""Bring together the statements of each of our gates, after a tool has interleaved them.

Cirq and pytket keep only the order on each qubit and bit, and write every statement as early as it can run. So the
`h` that opens each AND comes at the top of the file: no gate is spelt out in one piece, and a simulation would hold all
ancillae in superposition at once.

Each statement is linked to its neighbours on each of its wires. A gate is found by walking from its first statement
along the links that its definition has. The gates are then written out, each after those that it depends on. The new
order is checked to keep every link, so a wrong match cannot change what the circuit does.
"""

import functools
from typing import NamedTuple

import numpy as np

from lhrs._jit import Int32s, Int64s
from lhrs.circuit.gates import Op
from lhrs.circuit.trim import longest_tail
from lhrs.verify.files.lift import spellings
from lhrs.verify.files.statements import CONDITION_SHIFT, FIRST, MEASURE, OPERATION, RESET, SECOND, STATEMENT, THIRD, H

# A statement has a slot for each of three qubits and a classical bit.
_SLOTS, _BIT = 4, 3
_BEFORE, _AFTER = range(2)


class _Link(NamedTuple):
    """From a slot of a step that is already found, to its neighbour."""

    step: int
    slot: int
    direction: int
    other_step: int
    other_slot: int


class _Pattern(NamedTuple):
    codes: list[int]
    walk: list[_Link]
    root: int
    """The first step on the target, where the walk starts."""
    target_slot: int
    tail: int
    """The statements that it lacks at its end."""


def regrouped(rows: Int32s, measured: bool) -> Int32s:
    """The same circuit. Statements that belong to no gate keep their order as far as they can."""
    links = _links(rows)
    neighbours = links.tolist()
    order = np.array(_in_order(_groups(rows, neighbours, measured), neighbours[_BEFORE]), np.int64)
    places, linked = np.argsort(order), np.flatnonzero(links[_BEFORE] >= 0)
    keeps_links = (places[links[_BEFORE, linked] // _SLOTS] < places[linked // _SLOTS]).all()
    return rows[order] if keeps_links else rows


def _codes(rows: Int32s) -> list[int]:
    """Each statement's code, less the bit of its condition."""
    codes = rows[:, STATEMENT]
    return list((codes & OPERATION | np.minimum(codes >> CONDITION_SHIFT, 1) << CONDITION_SHIFT).tolist())


def _links(rows: Int32s) -> Int64s:
    """For each slot, the one before and the one after on its wire, or -1."""
    wires, is_measure = np.empty((len(rows), _SLOTS), np.int64), rows[:, STATEMENT] == MEASURE
    wires[:, :_BIT] = rows[:, FIRST:]
    wires[is_measure, SECOND - FIRST] = -1
    bits = np.where(is_measure, rows[:, SECOND], (rows[:, STATEMENT] >> CONDITION_SHIFT + 1) - 1)
    wires[:, _BIT] = -2 - bits
    flat = wires.ravel()
    slots = np.flatnonzero(flat != -1)
    slots = slots[np.argsort(flat[slots], kind="stable")]
    is_same = flat[slots[:-1]] == flat[slots[1:]]
    earlier, later = slots[:-1][is_same], slots[1:][is_same]
    links = np.full((2, len(flat)), -1, np.int64)
    links[_BEFORE, later], links[_AFTER, earlier] = earlier, later
    return links


@functools.cache
def _patterns(measured: bool, head: int) -> dict[int, list[_Pattern]]:
    """Of the gates that lack so many statements at their start, by the code of their root.

    Those that lack none at their end come first, and then the longest. What measures is found as an erasure.
    """
    pieces = [
        (tail, circuit[head : len(circuit) - tail])
        for _, circuit in spellings(measured)
        if len(circuit) > max(head, 1) and all(op != Op.MEASURE for op, _, _ in circuit)
        for tail in range(longest_tail(circuit, head) + 1)
    ]
    patterns: dict[int, list[_Pattern]] = {}
    for tail, piece in sorted(pieces, key=lambda each: (each[0] > 0, -len(each[1]), each[0])):
        rows = np.array([(*instruction, -1) for instruction in piece], np.int32)
        links, walk = _links(rows).tolist(), []
        found = [step for step, (_, *operands) in enumerate(piece) if 0 in operands][:1]
        for step in found:
            for direction, slot in np.ndindex(2, _SLOTS):
                other, other_slot = divmod(links[direction][_SLOTS * step + slot], _SLOTS)
                if other >= 0 and other not in found[: found.index(step)]:
                    walk.append(_Link(step, slot, direction, other, other_slot))
                    found += [other] * (other not in found)
        if len(found) == len(piece):
            codes, target_slot = _codes(rows), piece[found[0]][1:].index(0)
            patterns.setdefault(codes[found[0]], []).append(_Pattern(codes, walk, found[0], target_slot, tail))
    return patterns


def _groups(rows: Int32s, links: list[list[int]], measured: bool) -> list[list[int]]:
    """For each statement those of its gate, or just itself."""
    codes, qubits = _codes(rows), rows[:, FIRST:THIRD].tolist()
    groups: list[list[int]] = [[]] * len(codes)
    for erasure in (_erasure(row, codes, links) for row, code in enumerate(codes) if code == MEASURE):
        for member in erasure:
            groups[member] = erasure
    owed: dict[int, int] = {}
    """For a target, the statements that its last gate lacks at the end."""
    for row, code in enumerate(codes):
        if groups[row]:
            owed.pop(qubits[row][0] if code == MEASURE else -1, 0)
            continue
        target, head = next(((qubit, owed.pop(qubit)) for qubit in qubits[row] if qubit in owed), (-1, 0))
        for pattern in _patterns(measured, head).get(code, ()):
            members = _match(row, pattern, codes, links) if target in (-1, qubits[row][pattern.target_slot]) else None
            if members and len(set(members)) == len(members) and not any(groups[member] for member in members):
                for member in members:
                    groups[member] = members
                if pattern.tail:
                    owed[qubits[row][pattern.target_slot]] = pattern.tail
                break
    return [group or [row] for row, group in enumerate(groups)]


def _erasure(measure: int, codes: list[int], links: list[list[int]]) -> list[int]:
    """A measurement with an H before it, the statements that read its outcome, and the reset after it."""
    before = links[_BEFORE][_SLOTS * measure] // _SLOTS
    members = [before, measure] if before >= 0 and codes[before] == H else [measure]
    while (row := links[_AFTER][_SLOTS * members[-1] + _BIT] // _SLOTS) >= 0 and codes[row] >> CONDITION_SHIFT:
        members.append(row)
    members.append(links[_AFTER][_SLOTS * measure] // _SLOTS)
    return members if members[-1] >= 0 and codes[members[-1]] == RESET else []


def _match(root: int, pattern: _Pattern, codes: list[int], links: list[list[int]]) -> list[int] | None:
    members = [root if step == pattern.root else -1 for step in range(len(pattern.codes))]
    for step, slot, direction, other_step, other_slot in pattern.walk:
        row, found_slot = divmod(links[direction][_SLOTS * members[step] + slot], _SLOTS)
        if row < 0 or found_slot != other_slot or codes[row] != pattern.codes[other_step]:
            return None
        if members[other_step] not in (-1, row):
            return None
        members[other_step] = row
    return members


def _in_order(groups: list[list[int]], before: list[int]) -> list[int]:
    """Every statement once: group by group, depth first through what each waits for."""
    order: list[int] = []
    is_entered = [False] * len(groups)
    # ~row stands for the group of that row, once all that it waits for is written.
    stack = list(reversed(range(len(groups))))
    while stack:
        row = stack.pop()
        if row < 0:
            order += groups[~row]
        elif not is_entered[groups[row][0]]:
            is_entered[groups[row][0]] = True
            slots = (slot for member in groups[row] for slot in before[_SLOTS * member : _SLOTS * (member + 1)])
            stack += [~row, *sorted((slot // _SLOTS for slot in slots if slot >= 0), reverse=True)]
    return order
