import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from lhrs.graph.evaluate import evaluate
from lhrs.graph.integers import integers_of
from lhrs.graph.nets import NewNets
from lhrs.graph.sums import sum_of
from lhrs.logic.operators import Netlist, Operator
from lhrs.logic.simulate import all_assignments
from lhrs.rewrite.algebra.factoring import sum_operators
from lhrs.rewrite.algebra.polynomial import Polynomial
from lhrs.rewrite.algebra.substitution import integer_polynomial

BITS = 8
INPUTS = list(range(BITS))
WORDS = st.builds(
    Polynomial.of_word,
    st.lists(st.sampled_from([*INPUTS, "0", "1"]), min_size=1, max_size=4),
    signed=st.booleans(),
)
TERMS = st.builds(lambda a, b, k: a * b * k, WORDS, WORDS | st.just(1), st.integers(-9, 9))


def netlist_for(value, width):
    result = list(range(BITS, BITS + width))
    new_nets = NewNets(Netlist(INPUTS + result, [], []))
    operators = sum_operators(value, result, Operator("", {}, {}, [], ""), new_nets)
    return operators and Netlist(INPUTS, result, operators)


def value_at(value, row):
    return sum(each for monomial, each in value.terms.items() if all(row >> bit & 1 for bit in monomial))


@given(st.lists(TERMS, min_size=1, max_size=3), st.integers(1, 10))
def test_the_operators_have_the_value_of_the_polynomial(terms, width):
    value = sum(terms, Polynomial())
    netlist = netlist_for(value, width)
    if netlist is None:
        assert value.modulo(width).degree == 2
        return
    numbers = integers_of(evaluate(netlist, all_assignments(BITS)), signed=False)
    assert np.array_equal(numbers, [value_at(value, row) % (1 << width) for row in range(1 << BITS)])
    derived = integer_polynomial(netlist)
    assert derived is None or not (derived - value).modulo(width)


def test_a_word_with_a_sign_is_one_row():
    value = Polynomial.of_word([0, 1, 2]) + Polynomial.of_word([3, 4, 5]) * (Polynomial.of_word([6]) * -2 + 1)
    (operator,) = netlist_for(value, 5).operators
    plain, signed = sum_of(operator).terms
    assert plain.is_plain
    assert signed.factors[1].nets == ("1", 6)


def test_a_cubic_is_no_sum():
    assert netlist_for(Polynomial([(frozenset([0, 1, 2]), 1)]), 4) is None
