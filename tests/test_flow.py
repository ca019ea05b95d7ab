import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from qiskit.quantum_info import Statevector

from lhrs import LhrsError
from lhrs._flow import compile_design
from lhrs._options import OPTIONS, parse_options
from lhrs._progress import silent
from tests.networks import as_design, evaluate, multiplier, networks, random_network

LARGE_TANGLE = random_network(1, 16, 2500, 40, xor_share=0.5)
TANGLE = random_network(1, 24, 900, 12, xor_share=0.5)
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


@pytest.mark.parametrize(
    ("base", "change"),
    [
        ({}, {"mapping": "direct"}),
        ({"mapping": "direct"}, {"esop_extract": "bdd"}),
        ({"mapping": "direct"}, {"esop_heuristic": "none"}),
        ({"mapping": "direct"}, {"esop_heuristic": "def"}),
        ({}, {"gate_area_iters": 1}),
        ({}, {"gate_flow_iters": 4}),
        ({}, {"sat_opt": True}),
    ],
    ids=str,
)
def test_a_t_only_option_changes_the_t_count_and_not_the_qubits(base, change):
    before, after = (compile_network(TANGLE, lut_size=14, **options).costs for options in (base, base | change))
    assert before.qubits == after.qubits
    assert before.t_count != after.t_count


@pytest.mark.parametrize(
    "change", [{"lut_size": 7}, {"order": "topo_tfi_sort"}, {"area_iters": 1}, {"flow_iters": 5}], ids=str
)
def test_a_qubit_option_changes_the_qubits(change):
    before, after = (compile_network(LARGE_TANGLE, **{"lut_size": 6, **options}).costs for options in ({}, change))
    assert before.qubits != after.qubits


def test_a_lut_that_cannot_be_lowered_gets_advice():
    with pytest.raises(LhrsError, match="use -k 16 or less"):
        compile_network(multiplier(16), lut_size=32)
