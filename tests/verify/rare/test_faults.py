import dataclasses

import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st

from lhrs.circuit.circuit import Circuit
from lhrs.circuit.gates import gate_array
from lhrs.logic.simulate import all_assignments, truth_tables
from lhrs.verify.check import check_states, num_free_qubits
from lhrs.verify.rare.faults import trace_faults
from tests.networks import networks
from tests.search.test_search import ORACLES, all_plans, design_for
from tests.verify.test_proof import passes


@settings(max_examples=20)
@given(networks(min_inputs=5, max_gates=60), ORACLES, st.booleans(), st.data())
def test_some_fault_can_be_set_exactly_if_the_circuit_is_wrong(network, oracle, is_damaged, data):
    design = design_for(network, oracle)
    plans = all_plans(design, strategy="pebble", oracle=oracle, uncompute="measure", gates="toffoli", optimize="none")
    circuit = data.draw(st.sampled_from(plans)).build()
    gates = np.concatenate([gate_array([]), *circuit.chunks()])
    if is_damaged and len(gates):
        gates = np.delete(gates, data.draw(st.integers(0, len(gates) - 1)), axis=0)
    circuit = Circuit.of(design, circuit.form, circuit.num_qubits, [gates])

    faults = trace_faults(circuit, circuit.chunks(), design.network)
    signals = dataclasses.replace(faults.network, outputs=np.array(faults.results + faults.leftovers, dtype=np.int32))
    every_input = all_assignments(num_free_qubits(circuit))
    is_right = passes(check_states, circuit, design, every_input, Circuit.chunks, lambda _: None)
    assert truth_tables(signals).any() != is_right
