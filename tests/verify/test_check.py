import contextlib
import dataclasses

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from lhrs.circuit import gates as definitions
from lhrs.circuit.circuit import Calls, Circuit
from lhrs.circuit.form import Form
from lhrs.circuit.gates import DEFINITIONS, Kind, Op, gate, gate_array
from lhrs.logic.network import Design, Network, Port
from lhrs.logic.simulate import all_assignments
from lhrs.verify.actions import action_table
from lhrs.verify.check import CheckError
from lhrs.verify.levels import verify
from lhrs.verify.simulate import run
from tests.circuit.flat import flat_circuit
from tests.quantum import matrix_of

AND = Design("both", Network.of(2, [(2, 4, False)], [6]), (Port("a", 1), Port("b", 1)), (Port("y", 1),))


def check(rows, design=AND):
    num_qubits = design.network.num_inputs + 2
    return verify(flat_circuit(design.name, design.inputs, design.outputs, num_qubits, gate_array(rows)), design)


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


MEASURED, XOR, PHASE = Form(uncompute="measure"), Form(oracle="xor"), Form(oracle="phase")


def check_as(form, rows, design=AND, num_qubits=4):
    return verify(Circuit.of(design, form, num_qubits, [gate_array(rows)]), design)


def by_way_of_an_ancilla(a=0, b=2):
    return [gate(Kind.AND, 3, a, b), gate(Kind.CX, 2, 6), gate(Kind.UNAND, 3, a, b)]


@pytest.mark.parametrize("a", [0, 1])
@pytest.mark.parametrize("b", [2, 3])
def test_accepts_measurement_with_any_negations(a, b):
    design = Design(AND.name, Network.of(2, [(a + 2, b + 2, False)], [6]), AND.inputs, AND.outputs)
    assert check_as(MEASURED, by_way_of_an_ancilla(a, b), design) == "exhaustive"


def test_an_and_that_runs_backwards_is_measured():
    calls = Calls(np.zeros(1, np.int32), np.ones(1, np.bool_), np.zeros(1, np.int64), np.arange(3, dtype=np.int32))
    with pytest.raises(CheckError, match="outcome of a measurement for a=0x1, b=0x1"):
        verify(Circuit.of(AND, MEASURED, 3, [gate_array([gate(Kind.AND, 2, 0, 2)])], calls), AND)


def test_two_bad_measurements_do_not_cancel():
    bad = [gate(Kind.X, 3), gate(Kind.UNAND, 3, 0, 2), gate(Kind.X, 3), gate(Kind.UNAND, 3, 0, 2)]
    with pytest.raises(CheckError, match="outcome of a measurement for a=0x0, b=0x0"):
        check_as(MEASURED, [gate(Kind.AND, 2, 0, 2), *bad])


OPEN, SIGN, CLOSE = gate(Kind.MEASURE, 3), gate(Kind.CORRECT, 3, 0, 2), gate(Kind.RESET, 3)


@pytest.mark.parametrize(
    ("erasure", "fault"),
    [
        ([OPEN, SIGN, SIGN, SIGN, CLOSE], None),
        ([OPEN, SIGN, SIGN, CLOSE], "outcome of a measurement"),
        ([SIGN, CLOSE], "apart"),
        ([OPEN, SIGN], "apart"),
        ([OPEN, gate(Kind.CX, 2, 6), gate(Kind.CX, 2, 6), SIGN, CLOSE], "apart"),
        ([OPEN, gate(Kind.MEASURE, 2), gate(Kind.RESET, 2), SIGN, CLOSE], "apart"),
    ],
)
def test_an_erasure_must_be_whole_and_in_one_piece(erasure, fault):
    with pytest.raises(CheckError, match=fault) if fault else contextlib.nullcontext():
        assert check_as(MEASURED, [gate(Kind.AND, 3, 0, 2), gate(Kind.CX, 2, 6), *erasure]) == "exhaustive"


H, MEASURE, CORRECT, RESET = definitions.MEASURED_UNAND.circuit


@pytest.mark.parametrize(
    "instructions",
    [
        (H, MEASURE, RESET),
        (H, CORRECT, MEASURE, RESET),
        (H, MEASURE, (Op.CZ_IF_ONE, 0, 1), RESET),
        (H, MEASURE, (Op.CZ, 1, 2), RESET),
        (MEASURE, CORRECT, RESET),
        (H, MEASURE, CORRECT),
    ],
    ids=["no correction", "too early", "wrong qubits", "unconditional", "wrong basis", "no reset"],
)
def test_a_wrong_definition_of_the_measurement_is_caught(monkeypatch, request, instructions):
    wrong = dataclasses.replace(definitions.MEASURED_UNAND, circuit=instructions)
    monkeypatch.setattr(definitions, "MEASURED_UNAND", wrong)
    action_table.cache_clear()
    request.addfinalizer(action_table.cache_clear)
    with pytest.raises(CheckError, match="outcome of a measurement"):
        check_as(MEASURED, by_way_of_an_ancilla())


def test_xor_oracle_must_work_on_any_output():
    assert check_as(XOR, by_way_of_an_ancilla()) == "exhaustive"
    with pytest.raises(CheckError, match=r"phase is not for .*y=0x1"):
        check_as(XOR, [gate(Kind.AND, 2, 0, 2)])


@pytest.mark.parametrize("num_inputs", [0, 2, 40])
def test_wide_xor_outputs_are_sampled(num_inputs):
    zeros = Design("zeros", Network.of(num_inputs, [], [0] * 30), (Port("a", num_inputs),), (Port("y", 30),))
    assert check_as(XOR, [], zeros, num_inputs + 30) == "sampled"
    with pytest.raises(CheckError, match=r"output y\[0\] is wrong"):
        check_as(XOR, [gate(Kind.CX, num_inputs, 2 * (num_inputs + 29))], zeros, num_inputs + 30)


def test_phase_oracle_has_exactly_the_sign_of_the_output():
    assert check_as(PHASE, [gate(Kind.CZ, 0, 2)]) == "exhaustive"
    kicked = [gate(Kind.AND, 2, 0, 2), gate(Kind.Z, 2), gate(Kind.UNAND, 2, 0, 2)]
    assert check_as(Form(oracle="phase", uncompute="measure"), kicked) == "exhaustive"
    for rows in ([], [gate(Kind.CZ, 0, 3)], [*kicked, gate(Kind.X, 2), gate(Kind.Z, 2), gate(Kind.X, 2)]):
        with pytest.raises(CheckError, match="the phase is not"):
            check_as(PHASE, rows)


def test_global_sign_is_excused_only_with_no_qubits():
    one = Design("one", Network.of(0, [], [1]), (), (Port("y", 1),))
    assert check_as(PHASE, [], one, 0) == "exhaustive"
    with pytest.raises(CheckError, match="the phase is not for any input"):
        check_as(PHASE, [], one, 1)


def test_phase_oracle_of_two_outputs_is_refused():
    with pytest.raises(CheckError, match="exactly one output bit"):
        check_as(PHASE, [], Design("two", Network.of(0, [], [0, 0]), (), (Port("y", 2),)))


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
