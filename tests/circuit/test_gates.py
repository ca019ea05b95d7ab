import numpy as np
import pytest

from lhrs.circuit.gates import DEFINITIONS, Kind, gate, gate_array, inverted
from tests.quantum import matrix_of

EXACT = [Kind.X, Kind.CX, Kind.CCX]
HALVES = [Kind.HALF, Kind.HALF_INVERSE]


def row(kind, negations=0):
    controls = range(DEFINITIONS[kind].controls)
    return gate(kind, 0, *(2 * (control + 1) + (negations >> control & 1) for control in controls))


def toffoli_view(kind, negations=0):
    definition = DEFINITIONS[kind]
    matrix = np.zeros((2 << definition.controls,) * 2)
    for state in range(len(matrix)):
        seen = state ^ negations << 1
        flip = sum(all(seen >> operand & 1 for operand in product) for product in definition.products) & 1
        matrix[state ^ flip, state] = 1
    return matrix


@pytest.mark.parametrize("kind", [kind for kind in Kind if kind not in HALVES])
def test_clifford_t_circuit_permutes_as_its_toffoli_view(kind):
    controls = DEFINITIONS[kind].controls
    for negations in range(1 << controls):
        matrix = matrix_of([row(kind, negations)], controls + 1)
        assert np.allclose(matrix if kind in EXACT else abs(matrix), toffoli_view(kind, negations))


@pytest.mark.parametrize("kind", Kind)
def test_inverse_takes_back_the_phase_too(kind):
    gates = gate_array([row(kind, 1 if kind != Kind.X else 0)])
    matrix = matrix_of(np.concatenate([gates, inverted(gates)]), DEFINITIONS[kind].controls + 1)
    assert np.allclose(matrix, np.eye(len(matrix)))


def test_and_is_exact_on_a_zero_target():
    assert np.allclose(matrix_of([row(Kind.AND)], 3)[:, ::2], toffoli_view(Kind.AND)[:, ::2])


def test_two_halves_around_a_change_of_b_are_an_exact_toffoli():
    toggle = gate(Kind.CX, 2, 6)
    halves = [row(Kind.HALF), toggle, row(Kind.HALF_INVERSE), toggle]
    assert np.allclose(matrix_of(halves, 4), matrix_of([gate(Kind.CCX, 0, 2, 6)], 4))


def test_t_counts_are_the_published_ones():
    expected = {Kind.CX: 0, Kind.CCX: 7, Kind.AND: 4, Kind.RCCX: 4, Kind.RC3X: 8, Kind.HALF: 4}
    assert {kind: DEFINITIONS[kind].t_count for kind in expected} == expected
