import numpy as np
import pytest

from lhrs.circuit.gates import DEFINITIONS, KIND_SHIFT, Kind, gate, gate_array
from lhrs.circuit.toffoli_level import SIGNS, lowered, lowered_size, toffoli_count
from tests.export.circuits import KINDS


def flipped(rows, state):
    for code, *qubits in rows.tolist():
        values = [qubit >= 0 and state >> qubit & 1 ^ code << 1 >> place & 1 for place, qubit in enumerate(qubits)]
        for product in DEFINITIONS[Kind(code >> KIND_SHIFT)].products:
            state ^= all(values[operand] for operand in product) << qubits[0]
    return state


@pytest.mark.parametrize("kind", KINDS)
def test_each_gate_flips_the_same_bits(kind):
    controls = DEFINITIONS[kind].controls
    for negations in range(1 << controls):
        rows = gate_array(
            [gate(kind, 1, *(2 * q + (negations >> n & 1) for n, q in enumerate([0, 5, 2, 3][:controls])))]
        )
        steps = lowered(rows, keep_signs=False)
        assert len(steps) == lowered_size(rows, keep_signs=False)
        assert set((steps[:, 0] >> KIND_SHIFT).tolist()) <= {Kind.X, Kind.CX, Kind.CCX, Kind.AND, Kind.UNAND}
        assert [flipped(steps, state) for state in range(64)] == [flipped(rows, state) for state in range(64)]
        assert toffoli_count(rows) == toffoli_count(steps) == (np.count_nonzero(steps[:, 0]) if controls > 1 else 0)


def test_only_a_phase_oracle_keeps_its_signs():
    rows = gate_array([gate(Kind.Z, 0), gate(Kind.CZ, 0, 3), gate(Kind.RCCX, 2, 0, 3)])
    assert (lowered(rows, keep_signs=True)[:, 0] >> KIND_SHIFT).tolist() == [*SIGNS, Kind.CCX]
    assert lowered(rows, keep_signs=False).tolist() == [gate(Kind.CCX, 2, 0, 3)]
