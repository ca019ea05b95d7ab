"""What each kind of gate does to basis states, worked out from the Clifford+T circuit that we write for it.

A gate multiplies by an eighth root of unity, then turns its target by quarters: two quarter turns are a NOT. Both
amounts are polynomials in the operands' bits, which lets a simulator treat 64 samples at once. For a gate that
measures, a third polynomial marks the basis states on which the outcome makes a difference.
"""

import functools
from collections.abc import Iterable, Sequence

import numpy as np
from numpy.typing import NDArray

from lhrs._jit import Bools, Int32s, Int64s
from lhrs.circuit.gates import ERASURE, MAX_CONTROLS, Definition, Instruction, Kind, Op, definition_of

Matrix = NDArray[np.complex128]

OPERANDS, PHASE, TURNS, FAULT = range(4)
"""The columns of a term."""

_OMEGA = np.exp(1j * np.pi / 4)
_HADAMARD = np.array([[1, 1], [1, -1]], dtype=np.complex128) / np.sqrt(2)
_EIGHTHS = {Op.T: 1, Op.S: 2, Op.Z: 4, Op.CZ: 4, Op.SDG: 6, Op.TDG: 7}
_QUARTER_TURNS = [_HADAMARD @ np.diag([1, 1j**turns]) @ _HADAMARD for turns in range(4)]


@functools.cache
def action_table(measured: bool = False) -> tuple[Int32s, Int32s]:
    """The terms of kind k are rows `starts[k]` up to `starts[k + 1]`, turns last.

    A term is (mask of operands, eighths of phase, quarter turns, fault), and applies where all those operands are 1.
    A measurement's outcome matters where an odd number of its gate's faults apply.
    """
    terms = [_terms(definition_of(kind, measured and kind not in ERASURE)) for kind in Kind]
    # An erasure's target stands for the sign that its outcome has left, which must be gone in the end.
    terms[Kind.RESET] += [(1, 0, 0, 1)] * measured
    starts = np.cumsum([0, *map(len, terms)], dtype=np.int32)
    return starts, np.array([term for kind_terms in terms for term in kind_terms], dtype=np.int32)


def phase_from_end(terms: Sequence[Sequence[int]]) -> list[tuple[int, int]]:
    """The phase of a gate that only flips, as (mask, eighths) over its operands' values after it, not before."""
    states = np.arange(2 << MAX_CONTROLS)
    phases, turns = np.zeros_like(states), np.zeros_like(states)
    for mask, eighths, quarters, _ in terms:
        phases += eighths * (states & mask == mask)
        turns += quarters * (states & mask == mask)
    return _polynomial(phases[states ^ turns >> 1 & 1], 8)


def unitary(instructions: Iterable[Instruction], num_qubits: int) -> Matrix:
    """The matrix of a small circuit. Operand i is bit i of the index."""
    states = np.arange(1 << num_qubits)
    matrix = np.eye(len(states), dtype=np.complex128)
    for op, first, second in instructions:
        is_one = (states >> first & 1)[:, None]
        if op == Op.H:
            matrix = (matrix[states ^ 1 << first] + (1 - 2 * is_one) * matrix) / np.sqrt(2)
        elif op == Op.X:
            matrix = matrix[states ^ 1 << first]
        elif op == Op.CX:
            matrix = matrix[states ^ is_one[:, 0] << second]
        else:
            is_one = is_one & (states >> second & 1)[:, None] if op == Op.CZ else is_one
            matrix = matrix * _OMEGA ** (_EIGHTHS[op] * is_one)
    return matrix


def _terms(definition: Definition) -> list[tuple[int, int, int, int]]:
    measures = any(op == Op.MEASURE for op, _, _ in definition.circuit)
    phases, turns, faults = _measuring_action(definition) if measures else _unitary_action(definition)
    return [
        *((mask, 0, 0, 1) for mask, _ in _polynomial(faults.astype(np.int64), 2)),
        *((mask, eighths, 0, 0) for mask, eighths in _polynomial(phases, 8)),
        *((mask, 0, quarters, 0) for mask, quarters in _polynomial(turns, 4)),
    ]


def _unitary_action(definition: Definition) -> tuple[Int64s, Int64s, Bools]:
    matrix = unitary(definition.circuit, definition.controls + 1)
    phases, turns = np.zeros(len(matrix), dtype=np.int64), np.zeros(len(matrix), dtype=np.int64)
    for state in range(0, len(matrix), 2):
        pair = slice(state, state + 2)
        turns[pair], phases[pair] = _factor(matrix[pair, pair])
    return phases, turns, np.zeros(len(matrix), dtype=np.bool_)


def _measuring_action(definition: Definition) -> tuple[Int64s, Int64s, Bools]:
    """A basis state is a fault unless both outcomes are equally likely and leave the same state and phase."""
    branches = _branches(definition.circuit, definition.controls + 1)
    size = 2 << definition.controls
    phases, turns, faults = np.zeros(size, np.int64), np.zeros(size, np.int64), np.ones(size, np.bool_)
    for state in range(size):
        ends = np.array([np.sqrt(2) * branch[:, state] for branch in branches if np.abs(branch[:, state]).max() > 1e-9])
        end = int(np.abs(ends[0]).argmax())
        eighths = round(np.angle(ends[0, end]) * 4 / np.pi)
        if np.abs(ends - _OMEGA**eighths * np.eye(size)[end]).max() < 1e-9:
            if end ^ state > 1 or not faults[state ^ 1]:
                raise AssertionError("a gate that measures must keep its controls and expect one value of its target")
            # What happens on a fault is of no interest, so the polynomials need not depend on the target.
            pair = [state, state ^ 1]
            phases[pair], turns[pair], faults[state] = eighths, 2 * (end ^ state), False
    return phases, turns, faults


def _branches(instructions: Iterable[Instruction], num_qubits: int) -> list[Matrix]:
    """The Kraus operators of a small circuit, for each value that an earlier gate may have left in the outcome bit."""
    branches = [(outcome, unitary([], num_qubits)) for outcome in (0, 1)]
    for op, first, second in instructions:
        if op in (Op.MEASURE, Op.RESET):
            values = np.arange(1 << num_qubits)[:, None] >> first & 1
            parts = [(outcome, value, matrix * (values == value)) for outcome, matrix in branches for value in (0, 1)]
            if op == Op.MEASURE:
                branches = [(value, part) for _, value, part in parts]
            else:
                flip = unitary([(Op.X, first, -1)], num_qubits)
                branches = [(outcome, flip @ part if value else part) for outcome, value, part in parts]
        else:
            is_conditional = op == Op.CZ_IF_ONE
            step = unitary([(Op.CZ if is_conditional else op, first, second)], num_qubits)
            branches = [(bit, step @ matrix if bit or not is_conditional else matrix) for bit, matrix in branches]
    return [matrix for _, matrix in branches]


def _factor(on_target: Matrix) -> tuple[int, NDArray[np.int64]]:
    """Write a 2×2 matrix as quarter turns after a phase for each value of the target."""
    for turns, turn in enumerate(_QUARTER_TURNS):
        rest = turn.conj().T @ on_target
        eighths = np.rint(np.angle(np.diag(rest)) * 4 / np.pi).astype(np.int64)
        if np.abs(rest - np.diag(_OMEGA**eighths)).max() < 1e-9:
            return turns, eighths
    raise AssertionError("a gate's Clifford+T circuit is not a phase and a turn of its target")


def _polynomial(values: NDArray[np.int64], modulus: int) -> list[tuple[int, int]]:
    """The non-zero (monomial, coefficient) pairs of the multilinear polynomial with these values."""
    coefficients = values.copy()
    for bit in range(len(values).bit_length() - 1):
        halves = coefficients.reshape(-1, 2, 1 << bit)
        halves[:, 1] -= halves[:, 0]
    return [(mask, value) for mask, value in enumerate((coefficients % modulus).tolist()) if value]
