import math
from fractions import Fraction

import pytest
from amaranth.hdl import Module, Signal, signed
from amaranth.sim import Simulator
from hypothesis import given, settings
from hypothesis import strategies as st

from lhrs.fp.linear import ln, place_values, table_count, weighted_sum

reals = st.fractions(-4, 4, max_denominator=1000)


@pytest.mark.parametrize("value", [1, 2, Fraction(3, 4), Fraction(1025, 1024)])
def test_ln_matches_mpfr(value):
    gmpy2 = pytest.importorskip("gmpy2")
    with gmpy2.context(precision=400):
        expected = Fraction(*map(int, gmpy2.log(gmpy2.mpfr(gmpy2.mpq(value))).as_integer_ratio()))
    assert abs(ln(value) - expected) < Fraction(1, 2**300)


def test_the_sign_bit_has_a_negative_place_value():
    assert place_values(Signal(signed(3)), Fraction(1, 2)) == [Fraction(1, 2), 1, -2]


@settings(max_examples=15, deadline=None, derandomize=True)
@given(weights=st.lists(reals, min_size=1, max_size=9), constant=reals, width=st.integers(5, 14))
def test_weighted_sum_errs_by_half_a_unit_for_each_table(weights, constant, width):
    m, bits = Module(), Signal(len(weights))
    total = weighted_sum(m, bits, weights, constant, fraction_bits=6, shape=width)

    async def bench(context):
        for index in range(0, 1 << len(weights), 3):
            context.set(bits, index)
            exact = 64 * (constant + sum(weight for place, weight in enumerate(weights) if index >> place & 1))
            error = math.remainder(context.get(total) - exact, 1 << width)
            assert abs(error) <= (table_count(len(weights)) if index else 1) / 2

    simulator = Simulator(m)
    simulator.add_testbench(bench)
    simulator.run()
