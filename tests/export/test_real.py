import random

import pytest
from mqt.core.ir import QuantumComputation
from mqt.core.ir.operations import Control, OpType

from lhrs.circuit.circuit import Circuit
from lhrs.circuit.gates import Kind, gate, gate_array
from lhrs.logic.network import Port
from tests.export import circuits


def run(loaded, state):
    for operation in loaded:
        assert operation.type_ == OpType.x
        if all(state >> control.qubit & 1 == (control.type_ == Control.Type.Pos) for control in operation.controls):
            state ^= 1 << operation.targets[0]
    return state


@pytest.mark.parametrize(
    "circuit",
    [
        circuits.every_gate(),
        circuits.random_flat(1, 200, 40),
        circuits.random_calls(2, 30, 9),
        circuits.random_flat(3, 0),
        circuits.with_names(circuits.AWKWARD_NAMES, 200, "two\nlines"),
        Circuit.flat("d", (Port("a", 2), Port("a_1", 1)), (Port("a_0", 1),), 6, circuits.random_gates(0, 6, 30)),
        Circuit.flat("constant", (), (Port("y", 1),), 1, gate_array([gate(Kind.X, 0)])),
    ],
    ids=["every gate", "flat", "calls", "no gates", "awkward names", "bit names collide", "no inputs"],
)
def test_mqt_reads_the_toffoli_view(circuit, tmp_path):
    loaded = QuantumComputation(str(circuits.written(circuit, tmp_path / "d.real")))
    assert loaded.num_qubits == circuit.num_qubits
    rng = random.Random(0)
    for state in (rng.getrandbits(circuit.num_qubits) for _ in range(20)):
        assert run(loaded, state) == circuits.toffoli_view(circuit, state)


def test_file_as_revlib_tools_expect_it(tmp_path):
    circuit = Circuit.flat("d", (Port("a", 2),), (Port("y", 1),), 4, gate_array([gate(Kind.CCX, 2, 0, 3)]))
    assert circuits.written(circuit, tmp_path / "d.real").read_text().splitlines()[1:] == [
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
