import dataclasses

import numpy as np

from lhrs.circuit.circuit import Calls, Circuit
from lhrs.circuit.costs import count_costs, price_of
from lhrs.circuit.form import Form
from lhrs.circuit.gates import Kind, gate, gate_array, t_count
from lhrs.logic.network import Port
from tests.circuit.flat import flat_circuit
from tests.export.circuits import random_calls
from tests.quantum import qiskit_circuit

PORTS = (Port("a", 2),), (Port("y", 2),)


def called_twice(block):
    calls = Calls(
        np.zeros(2, np.int32), np.array([False, True]), np.array([0, 3]), np.array([0, 1, 2, 3, 2, 4], np.int32)
    )
    return Circuit("twice", *PORTS, 5, [block], calls)


def test_calls_rename_wires_and_run_backwards():
    circuit = called_twice(gate_array([gate(Kind.AND, 2, 0, 3), gate(Kind.X, 0)]))
    expected = [gate(Kind.AND, 2, 0, 3), gate(Kind.X, 0), gate(Kind.X, 3), gate(Kind.UNAND, 4, 6, 5)]
    assert np.concatenate(list(circuit.chunks())).tolist() == expected


def test_a_long_block_is_split_over_chunks_without_loss():
    block = gate_array([gate(Kind.X, wire % 3) for wire in range(50_001)])
    chunks = list(called_twice(block).chunks())
    assert len(chunks) > 2
    targets = np.concatenate(chunks)[:, 1]
    assert targets.tolist() == [*block[:, 1], *np.array([3, 2, 4])[block[::-1, 1]]]


def measured(circuit):
    return dataclasses.replace(circuit, form=Form(uncompute="measure"))


def test_an_and_called_backwards_is_measured_for_no_t():
    costs = count_costs(measured(called_twice(gate_array([gate(Kind.AND, 2, 0, 3)]))))
    assert (costs.t_count, costs.measurements) == (4, 1)


def test_a_correction_waits_for_its_measurement():
    rows = [gate(Kind.RCCX, 0, 2, 4), gate(Kind.UNAND, 0, 6, 8), gate(Kind.RCCX, 3, 10, 12)]
    assert count_costs(measured(flat_circuit("d", *PORTS, 7, gate_array(rows)))).t_depth == 8


def test_measured_costs_agree_with_qiskit():
    for seed in range(8):
        circuit = measured(random_calls(seed, 12, 20))
        gates = np.concatenate(list(circuit.written()))
        costs, theirs = count_costs(circuit), qiskit_circuit(gates, 20, measured=True)
        counts = theirs.count_ops()
        assert costs.t_count == counts["t"] + counts["tdg"] <= price_of(circuit).t_count
        assert price_of(circuit).t_count == t_count(np.concatenate(list(circuit.chunks())), measured=True)
        assert (costs.measurements, costs.gate_count) == (counts.get("measure", 0), theirs.size())
        assert costs.t_depth == theirs.depth(lambda instruction: instruction.name in ("t", "tdg"))


def test_costs_agree_with_qiskit():
    circuit = called_twice(gate_array([gate(Kind.CCX, 2, 0, 3), gate(Kind.RCCX, 0, 4, 2), gate(Kind.CX, 1, 1)]))
    costs, theirs = count_costs(circuit), qiskit_circuit(np.concatenate(list(circuit.chunks())), 5)
    counts = theirs.count_ops()
    assert (costs.t_count, costs.cnot_count) == (counts["t"] + counts["tdg"], counts["cx"])
    assert costs.gate_count == theirs.size()
    assert costs.t_depth == theirs.depth(lambda instruction: instruction.name in ("t", "tdg"))
