import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from lhrs.circuit.circuit import Circuit
from lhrs.circuit.gates import DEFINITIONS, Kind, gate, gate_array
from lhrs.logic.network import Design, Network, Port
from lhrs.logic.simulate import all_assignments
from lhrs.verify.check import CheckError, check_circuit
from lhrs.verify.simulate import run
from tests.quantum import matrix_of

AND = Design("both", Network.of(2, [(2, 4, False)], [6]), (Port("a", 1), Port("b", 1)), (Port("y", 1),))


def check(rows, design=AND):
    num_qubits = design.network.num_inputs + 2
    return check_circuit(Circuit.flat(design.name, design.inputs, design.outputs, num_qubits, gate_array(rows)), design)


def test_accepts_a_right_circuit():
    assert check([gate(Kind.RCCX, 3, 0, 2), gate(Kind.CX, 2, 6), gate(Kind.RCCX, 3, 0, 2)]) == "exhaustive"


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ([gate(Kind.AND, 2, 0, 3)], "output y is wrong for a=0x1, b=0x0"),
        ([gate(Kind.AND, 2, 0, 2), gate(Kind.CX, 1, 4)], "input b is changed for a=0x1, b=0x1"),
        ([gate(Kind.AND, 3, 0, 2), gate(Kind.CX, 2, 6)], "ancilla qubit 3 does not return to 0"),
        ([gate(Kind.RCCX, 2, 0, 2)], "the bits are right but the phase is not for a=0x1, b=0x1"),
        ([gate(Kind.AND, 2, 0, 2), gate(Kind.HALF, 3, 0, 2)], "ancilla qubit 3"),
        ([gate(Kind.HALF, 3, 0, 2), gate(Kind.CX, 2, 6)], "superposition"),
    ],
)
def test_names_the_fault_and_an_input(rows, message):
    with pytest.raises(CheckError, match=message):
        check(rows)


def test_samples_hold_corner_values():
    gates = [(2 * (40 + step) if step else 2, 2 * step + 4, False) for step in range(39)]
    all_ones = Design("all_ones", Network.of(40, gates, [158]), (Port("a", 40),), (Port("y", 1),))
    with pytest.raises(CheckError, match="a=0xffffffffff"):
        check([], all_ones)


@st.composite
def classical_gates(draw):
    kind = draw(st.sampled_from([kind for kind in Kind if kind not in (Kind.HALF, Kind.HALF_INVERSE)]))
    target, *controls = draw(st.permutations(range(5)))[: 1 + DEFINITIONS[kind].controls]
    return gate(kind, target, *(2 * qubit + draw(st.booleans()) for qubit in controls))


@given(st.lists(classical_gates(), max_size=12))
def test_simulation_agrees_with_qiskit_on_bits_and_phases(rows):
    state, matrix = run([gate_array(rows)], 5, all_assignments(5)), matrix_of(rows, 5)
    for sample in range(32):
        bits, eighths = (
            sum((int(row[0]) >> sample & 1) << i for i, row in enumerate(x)) for x in (state.bits, state.phase)
        )
        assert np.isclose(matrix[bits, sample], np.exp(1j * np.pi * eighths / 4))
