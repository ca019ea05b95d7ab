from unittest import mock

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from lhrs._errors import LhrsError
from lhrs._progress import silent
from lhrs.circuit.circuit import Circuit
from lhrs.circuit.form import Form
from lhrs.circuit.gates import DEFINITIONS, Kind, gate, gate_array
from lhrs.circuit.plan import pareto_front
from lhrs.logic import abc
from lhrs.logic.network import Network
from lhrs.logic.simulate import all_assignments, truth_tables
from lhrs.verify import cases, proof
from lhrs.verify.check import CheckError, check_states, num_free_qubits
from lhrs.verify.formulas import Formulas
from lhrs.verify.limits import Deadline
from lhrs.verify.simulate import run
from lhrs.verify.symbolic import SymbolicState
from tests.networks import as_design, evaluate, networks, random_network
from tests.search.test_search import ORACLES, STRATEGIES, all_plans, design_for

WAYS = st.sampled_from(["unitary", "measure"])


def prove(circuit, design, *, by_abc):
    with mock.patch.object(proof, "MAX_EXHAUSTIVE_BITS", -1 if by_abc else 24):
        proof.prove(circuit, design, Circuit.chunks, Deadline(60), silent)


def passes(check, *arguments, **options):
    try:
        check(*arguments, **options)
    except CheckError:
        return False
    return True


@st.composite
def any_gate(draw):
    kind = draw(st.sampled_from(Kind))
    target, *controls = draw(st.permutations(range(6)))[: 1 + DEFINITIONS[kind].controls]
    return gate(kind, target, *(2 * qubit + draw(st.booleans()) for qubit in controls))


@settings(max_examples=80)
@given(st.lists(any_gate(), max_size=14), st.booleans(), st.booleans())
def test_formulas_agree_with_the_simulator(rows, measured, has_table):
    graph = Formulas(5)
    if has_table:
        graph.expect_table(graph.inputs[1:4])
    state = SymbolicState(graph, [*graph.inputs, 0], measured)
    state.run(gate_array(rows), Deadline(60))
    phase = state.phase_bits(Deadline(60))

    def tables(literals):
        return np.concatenate([truth_tables(graph.network(literal)) for literal in literals])

    simulated = run([gate_array(rows)], 6, all_assignments(5), measured)
    assert np.array_equal(tables(state.bits), simulated.bits)
    assert np.array_equal(tables(state.halfway), simulated.halfway)
    assert np.array_equal(tables(phase), simulated.phase)
    assert np.bitwise_or.reduce(tables([0, *state.faults])) == simulated.lost[0] | simulated.disturbed[0]


@pytest.mark.parametrize("uncompute", ["unitary", "measure"])
@pytest.mark.parametrize("oracle", ["compute", "xor", "phase"])
@pytest.mark.parametrize("strategy", ["auto", "lut", "pebble", "table"])
@settings(max_examples=2)
@given(seed=st.integers(0, 2**32), num_inputs=st.integers(5, 9), optimize=st.sampled_from(["none", "auto"]))
def test_the_plan_for_every_budget_is_proved(strategy, oracle, uncompute, seed, num_inputs, optimize):
    design = design_for(random_network(seed, num_inputs, 120, 4, xor_share=0.5), oracle)
    plans = all_plans(design, strategy=strategy, oracle=oracle, uncompute=uncompute, optimize=optimize)
    plans = pareto_front(plans, "clifford+t")
    assert plans
    for plan in plans:
        prove(plan.build(), design, by_abc=plan is plans[0])


@settings(max_examples=20)
@given(networks(min_inputs=5, max_gates=100), STRATEGIES, ORACLES, WAYS, st.booleans(), st.data())
def test_the_proof_judges_a_damaged_circuit_as_trying_all_inputs_does(network, strategy, oracle, way, by_abc, data):
    design = design_for(network, oracle)
    plans = all_plans(design, strategy=strategy, oracle=oracle, uncompute=way, optimize="none")
    circuit = data.draw(st.sampled_from(plans)).build()
    gates = np.concatenate([gate_array([]), *circuit.chunks()])
    if len(gates):
        gates = np.delete(gates, data.draw(st.integers(0, len(gates) - 1)), axis=0)
    damaged = Circuit.of(design, circuit.form, circuit.num_qubits, [gates])
    every_input = all_assignments(num_free_qubits(damaged))
    is_right = passes(check_states, damaged, design, every_input, Circuit.chunks, lambda _: None)
    with mock.patch.object(cases, "_MIN_GATES", 10):
        assert passes(prove, damaged, design, by_abc=by_abc) == is_right


@given(networks(min_inputs=1, max_inputs=6, max_outputs=1))
def test_cases_cover_exactly_the_inputs_that_set_a_miter(miter):
    with mock.patch.object(cases, "_MIN_GATES", 1):
        split = list(cases.cases(miter, Deadline(60)))
    for value in range(1 << miter.num_inputs):
        matching = [case for fixed, case in split if all(value >> index & 1 == bit for index, bit in fixed.items())]
        assert sum(evaluate(case, value) for case in matching) == evaluate(miter, value)


def test_a_solver_that_gives_no_answer_proves_nothing(monkeypatch):
    design = as_design(Network.of(2, [(2, 4, False)], [6]))
    monkeypatch.setattr(abc, "run_abc", lambda *_: (None, "UNDECIDED"))
    with pytest.raises(LhrsError, match="the proof failed to run: UNDECIDED"):
        prove(Circuit.of(design, Form(), 3, [gate_array([])]), design, by_abc=True)
