import itertools
import random
from typing import get_args

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from lhrs.circuit.costs import count_costs, price_of
from lhrs.circuit.form import Form, GateSet
from lhrs.circuit.plan import pareto_front
from lhrs.circuit.spelling import MAX_QUBITS_WITHOUT_SPARE
from lhrs.logic.network import Network
from lhrs.logic.simulate import truth_tables
from lhrs.strategies.table.plans import MAX_TABLE_INPUTS, table_plans
from lhrs.verify.levels import verify
from tests.networks import as_design, evaluate, multiplier, networks, random_network
from tests.quantum import matrix_of

FORMS = [
    *(
        Form(oracle=oracle, uncompute=uncompute)
        for oracle, uncompute in itertools.product(["compute", "xor", "phase"], ["unitary", "measure"])
    ),
    Form(gates="toffoli"),
    Form(oracle="xor", uncompute="measure", gates="toffoli"),
]
every_form = pytest.mark.parametrize("form", FORMS, ids=lambda form: f"{form.oracle}-{form.uncompute}-{form.gates}")


def design_for(network, form):
    outputs = network.outputs[:1] if form.oracle == "phase" else network.outputs
    return as_design(Network(network.num_inputs, network.fanins, network.is_xor, outputs))


def random_table(seed, num_inputs, num_outputs, density=0.5):
    """Each output is the XOR of random minterms."""
    rng, gates = random.Random(seed), []

    def add(left, right, is_xor):
        gates.append((left, right, is_xor))
        return 2 * (num_inputs + len(gates))

    minterms = [1]
    for node in range(1, num_inputs + 1):
        minterms = [add(minterm, 2 * node + negated, False) for minterm in minterms for negated in (0, 1)]
    outputs = [0] * num_outputs
    for output, minterm in itertools.product(range(num_outputs), minterms):
        if rng.random() < density:
            outputs[output] = add(outputs[output], minterm, True)
    return Network.of(num_inputs, gates, outputs)


def weight(network):
    return int(
        np.unpackbits(truth_tables(network).view(np.uint8), count=1 << network.num_inputs, bitorder="little").sum()
    )


def checked_plans(network, form):
    design = design_for(network, form)
    plans = table_plans(design, form)
    ports = network.num_inputs + (0 if form.oracle == "phase" else len(network.outputs))
    # Only a lone output of full degree, which is 1 an odd number of times, may need an ancilla.
    is_odd = len(design.network.outputs) == 1 and weight(design.network) % 2 == 1
    assert ports <= plans[0].point.qubits <= ports + is_odd
    for plan in plans:
        circuit = plan.build()
        verify(circuit, design)
        costs = count_costs(circuit)
        assert price_of(circuit)[1:] == plan.point[1:]
        assert costs.t_count <= plan.point.t_count
        assert costs.toffoli_count <= plan.point.toffoli_count
        # The search adds the qubit that the Toffoli level of a tiny circuit may have to borrow.
        may_borrow = form.gates == "toffoli" and plan.point.qubits <= MAX_QUBITS_WITHOUT_SPARE
        assert 0 <= costs.qubits - plan.point.qubits <= may_borrow
    assert plans == pareto_front(plans, form.gates)
    return plans


@every_form
@settings(max_examples=40, deadline=None)
@given(network=networks(max_inputs=10, max_gates=120, max_outputs=8))
def test_random_networks(form, network):
    checked_plans(network, form)


@every_form
@pytest.mark.parametrize("shape", [(3, 2), (5, 1), (6, 7), (9, 3), (11, 2, 0.02), (7, 70)], ids=str)
def test_random_tables(form, shape):
    checked_plans(random_table(1, *shape), form)


@every_form
@settings(max_examples=40, deadline=None)
@given(st.integers(0, 2**32), st.integers(1, 8), st.integers(1, 4), st.sampled_from([0.05, 0.5]))
def test_small_tables(form, seed, num_inputs, num_outputs, density):
    checked_plans(random_table(seed, num_inputs, num_outputs, density), form)


@every_form
def test_multiplier(form):
    checked_plans(multiplier(6), form)


@pytest.mark.parametrize("oracle", ["compute", "xor", "phase"])
@pytest.mark.parametrize("shape", [(3, 3), (4, 2)], ids=str)
def test_qiskit_agrees(oracle, shape):
    form = Form(oracle=oracle)
    design = design_for(random_table(2, *shape), form)
    num_inputs, num_outputs = shape
    for plan in [plan for plan in table_plans(design, form) if plan.point.qubits <= 8]:
        matrix = matrix_of(np.concatenate(list(plan.build().chunks())), plan.point.qubits)
        for state in range(1 << num_inputs + (num_outputs if oracle == "xor" else 0)):
            value = evaluate(design.network, state % (1 << num_inputs))
            image, sign = (state, (-1) ** value) if oracle == "phase" else (state ^ value << num_inputs, 1)
            assert np.isclose(matrix[image, state], sign)


def test_pricing_builds_nothing(monkeypatch):
    monkeypatch.setattr("lhrs.strategies.table.group.look_up", lambda *_, **__: pytest.fail("a plan was built"))
    assert table_plans(as_design(multiplier(3)), Form())


@pytest.mark.parametrize("uncompute", ["unitary", "measure"])
def test_choosing_by_toffolis_saves_toffolis(uncompute):
    design = as_design(multiplier(4))
    by_t, by_toffolis = (table_plans(design, Form(uncompute=uncompute, gates=gates)) for gates in get_args(GateSet))
    savings = [
        plan.point.toffoli_count
        - min(o.point.toffoli_count for o in by_toffolis if o.point.qubits <= plan.point.qubits)
        for plan in by_t
    ]
    assert min(savings) >= 0
    assert max(savings) > 0 or uncompute == "measure"


def test_affine_outputs_are_free():
    network = Network.of(3, [(2, 4, True), (8, 7, True)], [10, 1, 0, 3])
    assert [plan.point[:2] for plan in checked_plans(network, Form())] == [(7, 0)]


def test_large_tables_have_no_plan():
    assert table_plans(as_design(random_network(0, MAX_TABLE_INPUTS + 1, 10, 1)), Form()) == []
    assert table_plans(as_design(random_network(0, MAX_TABLE_INPUTS, 10, 500)), Form()) == []
