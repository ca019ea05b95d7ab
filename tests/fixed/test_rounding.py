"""The estimate of rounding, beside the same expression in far more bits."""

import mpmath
import pytest

from lhrs.fixed.expression import Expression
from lhrs.fixed.problem import PRECISION
from lhrs.fixed.rounding import rounded_value


def estimate(text, x):
    with mpmath.workprec(PRECISION):
        return rounded_value(Expression(text), x=mpmath.mpf(x))


@pytest.mark.parametrize(
    "text",
    [
        "x+1e70-1e70",
        "sin(1e300*x)",
        "(1+1e-70*x)**1e70",
        "(exp(1e-999*x)-1)*1e999",
        "(-1)**(1e300+1)",
        "sqrt(x+1e70-1e70)",
    ],
)
def test_lost_digits_are_noticed(text):
    value, error = estimate(text, 0.75)
    with mpmath.workprec(8000):
        assert abs(Expression(text)(mpmath.mpf(0.75)) - value) > 0.01
    assert error > 0.01


@pytest.mark.parametrize("text", ["(1-x**2)**0.1", "asin(x*0.1*10)", "sin(pi*x)", "(-x)**(0.1*20)", "tanh(1e50*x)"])
def test_the_edge_of_a_domain_is_no_loss(text):
    assert estimate(text, 1).error < 2**-90
