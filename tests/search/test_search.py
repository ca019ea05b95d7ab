import itertools

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from qiskit.quantum_info import Statevector

import lhrs
from lhrs._flow import compile_design
from lhrs._options import parse_options
from lhrs._progress import silent
from lhrs._workers import Workers
from lhrs.circuit.costs import count_costs, price_of
from lhrs.logic.control import controlled
from lhrs.logic.network import Network
from lhrs.search.goal import Goal
from lhrs.search.search import price, search
from lhrs.strategies.strategy import Task
from lhrs.verify.levels import verify
from tests.networks import as_design, evaluate, multiplier, networks, random_network

TANGLE = as_design(random_network(1, 24, 900, 12, xor_share=0.5))

ORACLES = st.sampled_from(["compute", "xor", "phase"])
STRATEGIES = st.sampled_from(["auto", "lut", "pebble", "table"])


def design_for(network, oracle):
    outputs = network.outputs[:1] if oracle == "phase" else network.outputs
    return as_design(Network(network.num_inputs, network.fanins, network.is_xor, outputs))


def all_plans(design, **options):
    def run(jobs, _known):
        return price(
            itertools.chain(*(job(Workers()) for job in jobs.values())), None, [], options.get("gates", "clifford+t")
        )

    return search(Task(design, parse_options(options)), silent, run)


@settings(max_examples=150)
@given(
    networks(max_inputs=9, max_gates=150),
    STRATEGIES,
    ORACLES,
    st.sampled_from(["unitary", "measure"]),
    st.sampled_from(["none", "auto"]),
    st.sampled_from(["clifford+t", "toffoli"]),
    st.booleans(),
)
def test_every_plan_builds_a_right_circuit_at_its_price(network, strategy, oracle, uncompute, optimize, gates, control):
    design = design_for(network, oracle)
    form = {"oracle": oracle, "uncompute": uncompute, "gates": gates, "controlled": control}
    for plan in all_plans(design, strategy=strategy, optimize=optimize, **form):
        circuit = plan.build()
        costs = count_costs(circuit)
        assert price_of(circuit) == plan.point
        assert costs.t_count <= plan.point.t_count
        assert costs.toffoli_count <= plan.point.toffoli_count
        assert verify(circuit, controlled(design, {}) if control else design)


@given(networks(min_inputs=1, max_inputs=4, max_gates=25, max_outputs=2), STRATEGIES, st.sampled_from(["xor", "phase"]))
def test_qiskit_agrees_on_xor_and_phase_oracles(network, strategy, oracle):
    design = design_for(network, oracle)
    options = parse_options({"strategy": strategy, "oracle": oracle, "minimize": "qubits"})
    circuit, n = compile_design(design, options, silent).to_qiskit(), network.num_inputs
    before, after = np.zeros((2, 1 << circuit.num_qubits))
    for state in range(1 << n + len(network.outputs) * (oracle == "xor")):
        value, before[state] = evaluate(design.network, state % 2**n), state + 1
        after[state ^ value << n if oracle == "xor" else state] = (state + 1) * (
            1 if oracle == "xor" else (-1) ** value
        )
    assert np.allclose(Statevector(before).evolve(circuit).data, after)


def test_more_qubits_never_give_more_t_gates():
    priced = all_plans(TANGLE)
    least = Goal(minimize="qubits").choose("m", priced).point.qubits
    plans = [Goal(minimize="t", max_qubits=budget).choose("m", priced).point for budget in range(least, 200, 3)]
    assert all(earlier.t_count >= later.t_count for earlier, later in itertools.pairwise(plans))
    assert len({plan.t_count for plan in plans}) > 8


def test_a_budget_that_cannot_be_met_names_the_least_that_can():
    design = TANGLE
    least = compile_design(design, parse_options({"minimize": "qubits"}), silent).costs.qubits
    with pytest.raises(lhrs.LhrsError, match=f"the least that works is --max-qubits {least},"):
        compile_design(design, parse_options({"max_qubits": least - 1}), silent)


@pytest.mark.parametrize("lut_size", [6, 10])
def test_auto_is_no_worse_than_the_papers_method(lut_size):
    design = as_design(multiplier(4))
    paper = compile_design(design, parse_options({"lut_size": lut_size, "optimize": "resyn2"}), silent).costs
    assert compile_design(design, parse_options({"max_qubits": paper.qubits}), silent).costs.t_count <= paper.t_count


def test_measurement_lowers_the_t_count_of_every_strategy():
    for options in ({"lut_size": 6}, {"strategy": "pebble"}, {"strategy": "table"}):
        unitary, measured = (
            compile_design(
                as_design(multiplier(4)), parse_options({**options, "minimize": "t", "uncompute": way}), silent
            )
            for way in ("unitary", "measure")
        )
        assert measured.costs.t_count < unitary.costs.t_count
        assert measured.costs.measurements > unitary.costs.measurements == 0


CRC_STEP = """
    integer i; reg [31:0] c;
    always @* begin c = a ^ b[7:0]; for (i = 0; i < 8; i = i + 1) c = c[0] ? (c >> 1) ^ 32'hEDB88320 : c >> 1; end
    assign y = c;
"""


@pytest.mark.parametrize(
    ("width", "body", "ands"),
    [
        (32, "assign y = a + b;", 31),
        (1, "assign y = a < b;", 32),
        (32, "assign y = s ? a : b;", 32),
        (64, "assign y = a * b;", 2016),
        (32, CRC_STEP, 0),
    ],
)
def test_plain_verilog_pays_only_for_its_ands(tmp_path, width, body, ands):
    (tmp_path / "d.v").write_text(f"module d(input [31:0] a, b, input s, output [{width - 1}:0] y); {body} endmodule")
    assert lhrs.synthesize(tmp_path / "d.v", minimize="t", uncompute="measure").costs.t_count <= 4 * ands


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"oracle": "phase"}, "needs one output bit"),
        ({"strategy": "table"}, "too many"),
        ({"k": 6, "max_qubits": 50}, "least"),
    ],
)
def test_refusals(options, message):
    with pytest.raises(lhrs.LhrsError, match=message):
        compile_design(as_design(multiplier(12)), parse_options(options), silent)
