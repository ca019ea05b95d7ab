import random

import pytest

from lhrs.circuit.circuit import Circuit
from lhrs.circuit.form import Form
from lhrs.export.objects.basis_states import run_on
from lhrs.graph.bitwise import Parity
from lhrs.routines.linear import linear_map


@pytest.mark.parametrize("seed", range(20))
def test_an_invertible_map_runs_in_place(seed):
    rng = random.Random(seed)
    size = rng.randint(2, 12)
    rows = [1 << place for place in range(size + 2)]
    for _ in range(4 * size):
        target = rng.randrange(size)
        rows[target] ^= rng.choice(rows[:target] + rows[target + 1 :])
    results = [Parity(row, rng.random() < 0.5) for row in [*rows[:size], rng.getrandbits(size + 2)]]
    routine = linear_map("m", results, size + 2, size)
    circuit = Circuit.of_routine(routine.subcircuit(0), Form())
    for state in [0, *(1 << place for place in range(size + 2))]:
        ones, _ = run_on(circuit, [state.bit_length() - 1] if state else [])
        expected = [((result.inputs & state).bit_count() + result.is_inverted) % 2 == 1 for result in results]
        assert [port in ones for port in [*routine.landing, size + 2]] == expected


def test_a_map_that_loses_a_bit_has_no_routine():
    assert linear_map("m", [Parity(0b011), Parity(0b111)], 3, 2) is None
