"""Every plan of random word graphs is right on all inputs, and costs what it says."""

import math

import pytest
from hypothesis import example, given, reject
from hypothesis import strategies as st

from lhrs import LhrsError
from lhrs._flow import compile_design
from lhrs._options import parse_options
from lhrs._progress import silent
from lhrs.search.build import build_checked
from lhrs.search.search import price
from lhrs.strategies.overwrite.plans import Planner
from lhrs.strategies.overwrite.ripple import ripples
from lhrs.strategies.overwrite.strategy import STRATEGY
from lhrs.strategies.strategy import Family, Task
from lhrs.words.graph import word_graph
from lhrs.words.permutations import MAX_PERMUTED_BITS
from tests.networks import as_design, networks
from tests.word_graphs import Builder, random_cipher, random_design

SEEDS = st.integers(0, 10**6)
FORMS = st.fixed_dictionaries(
    {
        "oracle": st.sampled_from(["compute", "compute", "xor"]),
        "uncompute": st.sampled_from(["unitary", "measure"]),
        "gates": st.sampled_from(["clifford+t", "toffoli"]),
        "controlled": st.sampled_from([False, False, True]),
    }
)


def checked_front(design, **options):
    task = Task(design, parse_options({"strategy": "overwrite", "verify": "full", **options}))
    [job] = STRATEGY.jobs(task).values()
    plans = price(job(task.workers(silent)), lambda *_: True, [], task.form.gates)
    for plan in {id(plan): plan for plan in [*plans[::3], plans[-1]]}.values():
        assert build_checked(plan, task, silent).verdict == "exhaustive"
    return [(plan.point.qubits, plan.point.toffoli_count) for plan in plans]


@given(SEEDS, FORMS)
def test_random_word_graphs(seed, form):
    assert checked_front(random_design(seed), **form)


@example(81, {})
@example(5, {"oracle": "xor"})
@given(SEEDS, FORMS)
def test_random_word_graphs_narrowly(seed, form):
    task = Task(random_design(seed, widths=(9, 13)), parse_options(form))
    narrow = ripples(word_graph(task.design.words, narrow=True), eager=True, narrow=True)
    plans = price([Family.priced(Planner(task.design, narrow, task.form, 32).plans)], None, [], task.form.gates)
    assert build_checked(plans[0], task, silent).verdict


def test_a_wide_and_and_an_increment_need_few_ancillae():
    builder = Builder(a=24, b=24)
    a, b = builder.inputs.values()
    design = builder.design(y=builder.add(b, builder.cell("reduce_and", 1, A=a)))
    result = compile_design(design, parse_options({"in_place": {"y": "b"}, "minimize": "qubits"}), silent)
    assert result.costs.qubits <= 48 + 12


@example(6, {})
@example(38, {})
@given(SEEDS, FORMS)
def test_random_phase_oracles(seed, form):
    assert checked_front(random_design(seed, output_bits=1), **{**form, "oracle": "phase"})


@given(networks(max_gates=30, min_inputs=1), FORMS)
def test_random_netlists(network, form):
    assert checked_front(as_design(network), **form)


@given(SEEDS, FORMS)
def test_random_ciphers_in_place(seed, form):
    cipher = random_cipher(seed)
    try:
        assert checked_front(cipher, in_place={"x": "a", "y": "b"}, **form)
    except LhrsError as refusal:
        if "no way was found" not in str(refusal) or cipher.network.num_inputs <= MAX_PERMUTED_BITS:
            raise
        reject()


@pytest.mark.parametrize("width", range(2, 8))
@pytest.mark.parametrize("subtract", [False, True])
def test_an_adder_fills_every_budget_from_cuccaro_to_gidney(width, subtract):
    builder = Builder(a=width, b=width)
    design = builder.design(y=builder.add(builder.inputs["b"], builder.inputs["a"], subtract=subtract))
    front = checked_front(design, in_place={"y": "b"}, uncompute="measure", gates="toffoli")
    assert front == [(2 * width + spare, 2 * width - 3 - spare) for spare in range(width - 1)]


@pytest.mark.parametrize("width", range(2, 7))
def test_an_enabled_adder_takes_two_toffolis_a_bit(width):
    builder = Builder(a=width, b=width, s=1)
    a, b, [s] = builder.inputs.values()
    design = builder.design(y=builder.mux(s, b, builder.add(a, b)))
    assert checked_front(design, in_place={"y": "b"}, uncompute="measure", gates="toffoli")[-1][1] == 2 * width - 1


@pytest.mark.parametrize("stages", [2, 3])
def test_a_rotation_needs_no_ancilla(stages):
    width = 1 << stages
    builder = Builder(a=width, n=stages)
    a, n = builder.inputs.values()
    design = builder.design(y=builder.cell("shr", width, A=a + a, B=n))
    [(qubits, toffolis)] = checked_front(design, in_place={"y": "a"}, gates="toffoli")
    assert qubits == width + stages
    assert toffolis <= (stages + 1) * width // 2


@pytest.mark.parametrize("width", [5, 6, 7])
def test_a_product_overwrites_a_factor_if_the_other_cannot_be_zero(width):
    def fewest_qubits(top):
        builder = Builder(a=width + 1, b=width + 1)
        a, b = builder.inputs.values()
        product = builder.multiply([*a[:-1], top or a[-1]], b)
        return checked_front(builder.design(y=builder.cell("reduce_xor", 1, A=product)), uncompute="measure")[0][0]

    assert fewest_qubits("1") <= fewest_qubits(None) - width


@pytest.mark.parametrize("shift", [3, 4, 6])
def test_a_word_plus_its_own_upper_part_is_overwritten_in_blocks(shift):
    builder = Builder(a=16)
    total = builder.inputs["a"]
    for _ in range(8):
        total = builder.add(total, total[shift:])
    front = checked_front(builder.design(y=builder.cell("reduce_xor", 1, A=total)))
    # Each sum leaves a carry for each block, and not for each bit.
    assert front[0][0] <= 16 + 8 * math.ceil(16 / shift) + 16
