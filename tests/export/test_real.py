import random

import pytest
from mqt.core.ir import QuantumComputation

from lhrs.circuit.gates import Kind, gate, gate_array
from lhrs.logic.network import Port
from tests.circuit.flat import flat_circuit
from tests.export import circuits


@pytest.mark.parametrize(
    "circuit",
    [
        circuits.every_gate(),
        circuits.random_flat(1, 200, 40),
        circuits.random_calls(2, 30, 9),
        circuits.random_flat(3, 0),
        circuits.with_names(circuits.AWKWARD_NAMES, 200, "two\nlines"),
        flat_circuit("d", (Port("a", 2), Port("a_1", 1)), (Port("a_0", 1),), 6, circuits.random_gates(0, 6, 30)),
        flat_circuit("constant", (), (Port("y", 1),), 1, gate_array([gate(Kind.X, 0)])),
    ],
    ids=["every gate", "flat", "calls", "no gates", "awkward names", "bit names collide", "no inputs"],
)
def test_mqt_reads_the_toffoli_view(circuit, tmp_path):
    loaded = QuantumComputation(str(circuits.written(circuit, tmp_path / "d.real")))
    assert loaded.num_qubits == circuit.num_qubits
    rng, run = random.Random(0), circuits.toffoli_simulator(loaded)
    for state in (rng.getrandbits(circuit.num_qubits) for _ in range(20)):
        assert run(state) == circuits.toffoli_view(circuit, state)


def test_xor_outputs_are_not_constant_and_measurement_changes_nothing(tmp_path):
    circuit = circuits.measured_oracle("xor")
    text = circuits.written(circuit, tmp_path / "d.real").read_text()
    assert ".constants ----00\n" in text
    assert text == circuits.written(circuits.in_form(circuit, oracle="xor"), tmp_path / "unitary.real").read_text()


def test_signs_are_kicked_onto_one_more_line(tmp_path):
    gates = gate_array([gate(Kind.Z, 0), gate(Kind.CZ, 1, 5)])
    circuit = circuits.in_form(flat_circuit("d", (Port("a", 2), Port("kickback", 1)), (), 4, gates), oracle="phase")
    path = circuits.written(circuit, tmp_path / "d.real")
    assert ".constants ---0-\n" in path.read_text()
    loaded = QuantumComputation(str(path))
    for state in range(32):
        assert circuits.toffoli_simulator(loaded)(state) == state ^ (state & 1 ^ (state & 6 == 2)) << 4


@pytest.mark.parametrize(("oracle", "num_lines"), [("compute", 0), ("phase", 1)])
def test_no_qubits(tmp_path, oracle, num_lines):
    circuit = circuits.in_form(flat_circuit("d", (), (), 0, gate_array([])), oracle=oracle)
    assert QuantumComputation(str(circuits.written(circuit, tmp_path / "d.real"))).num_qubits == num_lines


def test_file_as_revlib_tools_expect_it(tmp_path):
    circuit = flat_circuit("d", (Port("a", 2),), (Port("y", 1),), 4, gate_array([gate(Kind.CCX, 2, 0, 3)]))
    assert circuits.written(circuit, tmp_path / "d.real").read_text().splitlines()[2:] == [
        ".version 2.0",
        ".numvars 4",
        ".variables a_0 a_1 y ancilla",
        ".inputs a_0 a_1 y ancilla",
        ".outputs a_0 a_1 y ancilla",
        ".constants --00",
        ".garbage ----",
        ".begin",
        "t3 a_0 -a_1 y",
        ".end",
    ]
