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
from lhrs.circuit.gates import Kind
from lhrs.verify.files.lift import spellings
from lhrs.verify.files.statements import CONDITION_SHIFT, FIRST, MEASURE, OPERATION, RESET, SECOND, STATEMENT, H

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


def regrouped(rows: Int32s, measured: bool) -> Int32s:
    """The same circuit. Statements that belong to no gate keep their order as far as they can."""
    links = _links(rows)
    neighbours = links.tolist()
    order = np.array(_in_order(_groups(_codes(rows), neighbours, _patterns(measured)), neighbours[_BEFORE]), np.int64)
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
def _patterns(measured: bool) -> dict[int, list[_Pattern]]:
    """By their first code, and longest first. What measures is found as an erasure."""
    patterns: dict[int, list[_Pattern]] = {}
    for kind, circuit in spellings(measured):
        if len(circuit) == 1 or (measured and kind == Kind.UNAND):
            continue
        rows = np.array([(*instruction, -1) for instruction in circuit], np.int32)
        links, found, walk = _links(rows).tolist(), [0], []
        for step in found:
            for direction, slot in np.ndindex(2, _SLOTS):
                other, other_slot = divmod(links[direction][_SLOTS * step + slot], _SLOTS)
                if other >= 0 and other not in found[: found.index(step)]:
                    walk.append(_Link(step, slot, direction, other, other_slot))
                    found += [other] * (other not in found)
        codes = _codes(rows)
        patterns.setdefault(codes[0], []).append(_Pattern(codes, walk))
    return patterns


def _groups(codes: list[int], links: list[list[int]], patterns: dict[int, list[_Pattern]]) -> list[list[int]]:
    """For each statement those of its gate, or just itself."""
    groups: list[list[int]] = [[]] * len(codes)
    for erasure in (_erasure(row, codes, links) for row, code in enumerate(codes) if code == MEASURE):
        for member in erasure:
            groups[member] = erasure
    for row, code in enumerate(codes):
        for pattern in () if groups[row] else patterns.get(code, ()):
            members = _match(row, pattern, codes, links)
            if members and len(set(members)) == len(members) and not any(groups[member] for member in members):
                for member in members:
                    groups[member] = members
                break
    return [group or [row] for row, group in enumerate(groups)]


def _erasure(measure: int, codes: list[int], links: list[list[int]]) -> list[int]:
    """A measurement with the statement before it, those that read its outcome, and the next on its qubit."""
    members = [links[_BEFORE][_SLOTS * measure] // _SLOTS, measure]
    while (row := links[_AFTER][_SLOTS * members[-1] + _BIT] // _SLOTS) >= 0 and codes[row] >> CONDITION_SHIFT:
        members.append(row)
    members.append(links[_AFTER][_SLOTS * measure] // _SLOTS)
    return members if min(members) >= 0 and (codes[members[0]], codes[members[-1]]) == (H, RESET) else []


def _match(first: int, pattern: _Pattern, codes: list[int], links: list[list[int]]) -> list[int] | None:
    members = [first] + [-1] * (len(pattern.codes) - 1)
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
