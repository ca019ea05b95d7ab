"""Sums of words and products, as rows of adders."""

from hypothesis import given
from hypothesis import strategies as st

from lhrs.graph.sums import Number, Sum, Term
from lhrs.logic.operators import Operator
from lhrs.plan import steps
from lhrs.plan.tunables import TUNABLES
from tests.programs import checked_costs, checked_ends
from tests.word_graphs import Builder


def random_number(rng, nets):
    start = rng.randrange(len(nets))
    word = [rng.choice([net] * 6 + ["0", "1"]) for net in nets[start : start + rng.randint(1, 5)]]
    return Number.of(word, signed=rng.random() < 0.4)


@given(st.randoms(use_true_random=False), st.sampled_from(["unitary", "measure"]))
def test_random_sums_of_products(rng, uncompute):
    builder = Builder(a=11)
    terms = [
        Term(tuple(random_number(rng, builder.inputs["a"]) for _ in range(rng.randint(1, 2))), rng.random() < 0.3)
        for _ in range(rng.randint(1, 4))
    ]
    total = Sum(tuple(term for term in terms if term.variables), rng.randint(-9, 9), rng.randint(1, 12))
    result = list(range(100, 100 + total.width))
    builder.operators.append(total.operator(result, like=Operator("", {}, {}, [], "")))
    # With no room in a leaf, every product goes to the generator.
    steps.TUNABLES = TUNABLES._replace(leaf_ands=-1)
    try:
        assert {built.verdict for built in checked_ends(builder.design(y=result), uncompute=uncompute)} == {
            "exhaustive"
        }
    finally:
        steps.TUNABLES = TUNABLES


def test_a_wide_product_takes_about_one_toffoli_for_each_pair_of_bits():
    builder = Builder(a=48, b=48)
    design = builder.design(y=builder.multiply(*builder.inputs.values()))
    (fewest_qubits, _), (_, fewest_toffolis) = checked_costs(design)
    assert fewest_qubits <= 4 * 48 + 3
    assert fewest_toffolis <= 48 * 48 + 4 * 48 + 3
