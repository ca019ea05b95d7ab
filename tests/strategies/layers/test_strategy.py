"""--minimize depth."""

import math

import pytest
from hypothesis import given

from lhrs._flow import compile_design
from lhrs._options import parse_options
from lhrs._progress import silent
from lhrs.logic.simulate import truth_tables
from lhrs.logic.strash import strash
from lhrs.search.sweep import depth_sweep
from lhrs.strategies.layers.chains import Shallow
from lhrs.strategies.layers.circuit import layers_of
from lhrs.words.gates import Gates
from tests import kickmix
from tests.networks import as_design, networks
from tests.strategies.overwrite.test_plans import FORMS, SEEDS
from tests.word_graphs import Builder, random_cipher, random_design

MEASURED = {"minimize": "depth", "uncompute": "measure", "gates": "toffoli"}


def compiled(design, **options):
    return compile_design(design, parse_options(options), silent)


def adder(width):
    builder = Builder(a=width, b=width)
    return builder.design(y=builder.add(*builder.inputs.values()))


@given(networks(max_gates=80))
def test_chains_keep_the_function_and_every_deadline(network):
    network = strash(network)
    shallow = Shallow(network)
    assert shallow.depth <= max(layers_of(network))
    for slack in (1, 1.5):
        result = shallow.within(slack)
        assert (truth_tables(result) == truth_tables(network)).all()
        assert max(layers_of(result)) <= slack * shallow.depth


def test_a_chain_of_ands_becomes_a_tree():
    gates, product = Gates(32), 1
    for bit in range(2, 66, 2):
        product = gates.and_(product, bit)
    network = Shallow(gates.network([product])).within(1)
    assert (max(layers_of(network)), network.num_ands) in ((5, 31), (6, 31))


@given(SEEDS, FORMS)
def test_random_word_graphs(seed, form):
    assert compiled(random_design(seed), strategy="layers", verify="full", **form).report["verified"] == "exhaustive"


@given(networks(min_inputs=1, max_outputs=1), FORMS)
def test_random_phase_oracles(network, form):
    result = compiled(as_design(network), strategy="layers", minimize="depth", **{**form, "oracle": "phase"})
    assert result.report["verified"] == "exhaustive"


@pytest.mark.parametrize("seed", range(8))
def test_ciphers_in_place(seed):
    result = compiled(random_cipher(seed), in_place={"x": "a", "y": "b"}, verify="full", **MEASURED)
    assert result.report["verified"] == "exhaustive"


@pytest.mark.parametrize("width", [16, 64])
def test_an_adder_in_place_has_twice_the_depth_of_a_prefix_tree(width):
    result = compiled(adder(width), in_place={"y": "b"}, **MEASURED)
    depth = kickmix.costs(kickmix.check(result, lambda case: {"y": (case["a"] + case["b"]) % 2**width}))[
        "toffoli_depth"
    ]
    assert depth == result.costs.toffoli_depth <= 2 * math.log2(width) + 4
    assert result.costs.t_depth <= 2 * depth


def test_limits_hold_and_the_sweep_can_be_built_again():
    design = adder(16)
    front = depth_sweep(design, parse_options(MEASURED), silent)
    depths = [row.toffoli_depth for row in front]
    assert depths == sorted(set(depths), reverse=True)
    assert (front[0].qubits, depths[-1]) == (48, 5)
    for row in front:
        costs = compiled(design, max_qubits=row.qubits, **MEASURED).costs
        assert (costs.qubits, costs.toffoli_depth) == (row.qubits, row.toffoli_depth)
