import gmpy2
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from lhrs.fp.cancellation import nearest_multiple, two_over_pi, worst_case
from lhrs.fp.format import BFLOAT16, FLOAT16, FLOAT64, Format


@pytest.mark.parametrize("bits", [1, 24, 1200, 17000])
def test_digits_agree_with_mpfr(bits):
    with gmpy2.context(precision=bits + 200):
        assert two_over_pi(bits) == int(gmpy2.floor(gmpy2.mul_2exp(2 / gmpy2.const_pi(), bits)))


@settings(derandomize=True, deadline=None)
@given(st.integers(0, 10**6), st.integers(1, 10**5), st.integers(2, 300))
def test_nearest_multiple_agrees_with_trying_all(step, modulus, limit):
    distances = {m: min(m * step % modulus, -m * step % modulus) for m in range(1, limit)}
    distance, multiple = nearest_multiple(step, modulus, limit)
    assert distance == distances[multiple] == min(distances.values())


def test_binary64_has_the_published_worst_case():
    worst = worst_case(FLOAT64)
    assert worst.multiple << worst.exponent == 6381956970095103 << 797
    assert 2**-62 < worst.distance < 2**-61


@pytest.mark.parametrize(
    "format", [FLOAT16, BFLOAT16, Format(exponent=3, mantissa=2), Format(exponent=3, mantissa=10)], ids=str
)
def test_worst_case_agrees_with_trying_all(format):
    with gmpy2.context(precision=400):
        quarter_turns = (
            gmpy2.mul_2exp(2 * significand / gmpy2.const_pi(), exponent) / 2**format.mantissa
            for exponent in range(format.bias + 1)
            for significand in range(1 << format.mantissa, 2 << format.mantissa)
        )
        least = min(abs(turns - gmpy2.rint(turns)) for turns in quarter_turns)
    assert float(worst_case(format).distance) == pytest.approx(float(least), rel=1e-12, abs=0)
