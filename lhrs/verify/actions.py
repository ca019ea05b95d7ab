"""What each kind of gate does to basis states, worked out from the Clifford+T circuit that we write for it.

A gate multiplies by an eighth root of unity, then turns its target by quarters: two quarter turns are a NOT. Both
amounts are polynomials in the operands' bits, which lets a simulator treat 64 samples at once.
"""

import functools
from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray

from lhrs._jit import Int32s
from lhrs.circuit.gates import DEFINITIONS, Definition, Instruction, Kind, Op

Matrix = NDArray[np.complex128]

_OMEGA = np.exp(1j * np.pi / 4)
_HADAMARD = np.array([[1, 1], [1, -1]], dtype=np.complex128) / np.sqrt(2)
_EIGHTHS = {Op.T: 1, Op.S: 2, Op.Z: 4, Op.CZ: 4, Op.SDG: 6, Op.TDG: 7}
_QUARTER_TURNS = [_HADAMARD @ np.diag([1, 1j**turns]) @ _HADAMARD for turns in range(4)]


@functools.cache
def action_table() -> tuple[Int32s, Int32s]:
    """The terms of kind k are rows `starts[k]` up to `starts[k + 1]`, phases first.

    A term is (mask of operands, eighths of phase, quarter turns), and applies where all those operands are 1.
    """
    terms = [_terms(DEFINITIONS[kind]) for kind in Kind]
    starts = np.cumsum([0, *map(len, terms)], dtype=np.int32)
    return starts, np.array([term for kind_terms in terms for term in kind_terms], dtype=np.int32)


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


def _terms(definition: Definition) -> list[tuple[int, int, int]]:
    matrix = unitary(definition.circuit, definition.controls + 1)
    phases, turns = np.zeros(len(matrix), dtype=np.int64), np.zeros(len(matrix), dtype=np.int64)
    for state in range(0, len(matrix), 2):
        pair = slice(state, state + 2)
        turns[pair], phases[pair] = _factor(matrix[pair, pair])
    return [(mask, eighths, 0) for mask, eighths in _polynomial(phases, 8)] + [
        (mask, 0, quarters) for mask, quarters in _polynomial(turns, 4)
    ]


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
