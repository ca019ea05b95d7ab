"""Rebasing and cancelling keep every bit and phase, and leave few CNOTs."""

import random

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from lhrs.circuit import rebase
from lhrs.circuit.circuit import Circuit
from lhrs.circuit.costs import count_costs, price_of
from lhrs.circuit.form import Form
from lhrs.circuit.gates import DEFINITIONS, Kind, gate, gate_array
from lhrs.logic.network import Design, Port
from lhrs.logic.simulate import all_assignments
from lhrs.verify.simulate import run

QUBITS = 6


def circuit_of(rows):
    return Circuit.of(Design("c", None, (Port("x", QUBITS),), ()), Form(), QUBITS, [gate_array(rows)])


def random_circuit(seed):
    rng, rows = random.Random(seed), []
    for kind in rng.choices([*rebase._KINDS, *[Kind.CX] * rng.randrange(40)], k=rng.randrange(200)):
        target, *controls = rng.sample(range(QUBITS), 1 + DEFINITIONS[kind].controls)
        rows += [gate(kind, target, *(2 * qubit + (rng.random() < 0.3) for qubit in controls))] * rng.choice([1, 1, 2])
    return circuit_of(rows)


def action(chunks):
    state = run(chunks, QUBITS, all_assignments(QUBITS))
    return np.concatenate([state.bits, state.phase]).tolist()


@given(st.integers(0, 10**6), st.sampled_from([3, 512]))
def test_random_circuits(monkeypatch, seed, stretch):
    monkeypatch.setattr(rebase, "_STRETCH", stretch)
    circuit = random_circuit(seed)
    rebased = rebase.rebased(circuit)
    for negations in (False, True):
        assert action(circuit.chunks()) == action(rebased.written(negations=negations, whole=True))
    assert price_of(rebased) == price_of(circuit)


@given(st.integers(0, 10**6))
def test_no_gate_is_next_to_its_like(seed):
    last = {}
    for row in (row for chunk in random_circuit(seed).written(whole=True) for row in chunk.tolist()):
        qubits = [qubit for qubit in row[1:] if qubit >= 0]
        is_repeat = last.get(qubits[0]) == row and all(last.get(qubit) is last[qubits[0]] for qubit in qubits)
        assert not is_repeat or row[0] >> 4 in (Kind.AND, Kind.UNAND)
        last |= dict.fromkeys(qubits, row)


def test_a_sum_is_formed_once():
    forming = [gate(Kind.CX, 0, 2), gate(Kind.CX, 0, 4)]
    rows = [row for target in (4, 5, 4, 5) for row in (*forming, gate(Kind.CCX, target, 0, 6), *forming)]
    assert count_costs(rebase.rebased(circuit_of(rows)).at_toffoli_level()).cnot_count == 4
