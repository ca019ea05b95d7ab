import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st
from qiskit.quantum_info import Statevector

from lhrs._flow import compile_design
from lhrs._options import OPTIONS, parse_options
from lhrs._progress import silent
from tests.networks import as_design, evaluate, multiplier, networks

PAPER_OPTIONS = st.fixed_dictionaries(
    {
        "lut_size": st.integers(3, 12),
        **{
            name: st.sampled_from(OPTIONS[name].values)
            for name in ("order", "mapping", "esop_extract", "esop_heuristic")
        },
    }
)


def compile_network(network, **options):
    return compile_design(as_design(network), parse_options({"optimize": "none", **options}), silent)


@settings(max_examples=150)
@given(networks(max_inputs=12, max_gates=200, max_outputs=12), PAPER_OPTIONS)
def test_random_networks_pass_an_exhaustive_check(network, options):
    assert compile_network(network, **options).report["verified"] == "exhaustive"


@settings(max_examples=25)
@given(networks(max_inputs=5, max_gates=25, max_outputs=3), PAPER_OPTIONS)
def test_qiskit_finds_every_input_mapped_with_one_phase(network, options):
    circuit, inputs = compile_network(network, **options).to_qiskit(), network.num_inputs
    before, after = np.zeros((2, 1 << circuit.num_qubits))
    for x in range(1 << inputs):
        before[x] = after[x | evaluate(network, x) << inputs] = x + 1
    assert np.allclose(Statevector(before).evolve(circuit).data, after)


def test_larger_luts_trade_t_gates_for_qubits():
    small, large = (compile_network(multiplier(6), lut_size=size).costs for size in (4, 12))
    assert large.qubits == 24 < small.qubits
    assert large.t_count > small.t_count
