"""Every gate as X, CX, CCX, AND, UNAND and erasures, and in a phase oracle Z and CZ.

A gate with a relative phase becomes the exact flip that it stands for, and the Z and CZ gates that mended such phases
go. A flip by three or four controls borrows a qubit e in any state: t ^= abc is t ^= ec, e ^= ab, t ^= ec, e ^= ab
(Barenco et al. 1995, https://arxiv.org/abs/quant-ph/9503016). For four, the qubit of a is known wherever ab matters,
and so can hold cd (Khattar and Gidney 2024, https://arxiv.org/abs/2407.17966).
"""

import functools

import numpy as np

from lhrs._jit import Int32s, Int64s
from lhrs.circuit.gates import (
    CODE,
    DEFINITIONS,
    ERASURE,
    KIND_SHIFT,
    MAX_CONTROLS,
    NUM_CODES,
    ROW,
    TARGET,
    Kind,
    gate,
    gate_array,
)

_OPERANDS = "tabcde"
_BORROWED = MAX_CONTROLS + 1
# Each step is a target and its two controls, if any. A capital is the opposite of the gate's own literal.
_THREE = "tec eab tec eab"
_FOUR = "eab acd teA acd eab acd teA acd"
_STEPS = {
    ((1, 2),): "tab",
    ((1, 2), (3, 4)): "tab tcd",
    ((1, 2, 3),): _THREE,
    ((1, 2, 3), (3, 4)): "dab tcd dab",
    ((1, 2, 3, 4),): _FOUR,
    ((1, 2, 3, 4), (3, 4)): f"{_FOUR} tcd",
    ((1, 2, 3, 4), (1, 2), (3, 4), ()): f"{_FOUR} tab tcd t",
}
SIGNS = (Kind.Z, Kind.CZ)
_UNCHANGED = (Kind.X, Kind.CX, Kind.AND, Kind.UNAND, *SIGNS, *ERASURE)


def _template(code: int, keep_signs: bool) -> list[list[int]]:
    """On the wires t, a, b, c, d and e."""
    kind = Kind(code >> KIND_SHIFT)
    literals = {name: 2 * wire + (code << 1 >> wire & 1) * (wire < _BORROWED) for wire, name in enumerate(_OPERANDS)}
    if kind in _UNCHANGED:
        controls = [literals[name] for name in _OPERANDS[1 : 1 + DEFINITIONS[kind].controls]]
        return [gate(kind, 0, *controls)] if keep_signs or kind not in SIGNS else []
    return [
        gate(
            Kind.CCX if controls else Kind.X,
            _OPERANDS.index(target),
            *(literals[name.lower()] ^ name.isupper() for name in controls),
        )
        for target, *controls in map(list, _STEPS[DEFINITIONS[kind].products].split())
    ]


@functools.cache
def _templates(keep_signs: bool) -> tuple[Int64s, Int32s]:
    """Those of code c are the rows `starts[c]` up to `starts[c + 1]`."""
    templates = [_template(code, keep_signs) for code in range(NUM_CODES)]
    return np.cumsum([0, *map(len, templates)]), gate_array([row for rows in templates for row in rows])


@functools.cache
def toffoli_counts(measured: bool) -> Int32s:
    """For each kind."""
    costly = {Kind.CCX, Kind.AND} if measured else {Kind.CCX, Kind.AND, Kind.UNAND}
    rows = (_template(kind << KIND_SHIFT, False) for kind in Kind)
    return np.array([sum(row[CODE] >> KIND_SHIFT in costly for row in each) for each in rows], dtype=np.int32)


def toffoli_count(gates: Int32s, measured: bool = False) -> int:
    """Of these gates run forwards."""
    return int(toffoli_counts(measured)[gates[:, CODE] >> KIND_SHIFT].sum())


def lowered_size(gates: Int32s, keep_signs: bool) -> int:
    return int(np.diff(_templates(keep_signs)[0])[gates[:, CODE]].sum())


def lowered(gates: Int32s, keep_signs: bool) -> Int32s:
    """A gate borrows the lowest qubit that it does not use. In a circuit of five or fewer, that may be one more."""
    starts, templates = _templates(keep_signs)
    kinds = gates[:, CODE] >> KIND_SHIFT
    if np.isin(kinds, [kind for kind in (*_UNCHANGED, Kind.CCX) if keep_signs or kind not in SIGNS]).all():
        return gates
    operands = gates[:, TARGET:]
    # A bit for each of the low qubits, and none for the -1 of an absent control.
    used = functools.reduce(np.bitwise_or, (1 << np.minimum(column, _BORROWED + 1) + 1 for column in operands.T)) >> 1
    lowest_free = np.bitwise_count(used & ~(used + 1))
    # The last column serves the controls that are absent.
    wires = np.column_stack([operands, lowest_free, np.full(len(gates), -1)]).astype(np.int32)
    sizes = np.diff(starts)[gates[:, CODE]]
    owners = np.repeat(np.arange(len(gates)), sizes)
    firsts = starts[gates[:, CODE]] - (np.cumsum(sizes) - sizes)
    rows: Int32s = templates[firsts[owners] + np.arange(len(owners))]
    rows[:, TARGET:ROW] = wires[owners[:, None], rows[:, TARGET:ROW]]
    return rows
