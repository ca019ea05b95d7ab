import random

import gmpy2
import pytest

from lhrs.fp.sincos_plan import ALLOWED_ERROR, plan_sincos


def ratio(u):
    quarter = gmpy2.const_pi() / 4
    return 2 * gmpy2.sin(quarter * gmpy2.sqrt(u)) / gmpy2.sqrt(u) if u else 2 * quarter


def cosine(u):
    return gmpy2.cos(gmpy2.const_pi() / 4 * gmpy2.sqrt(u))


@pytest.mark.parametrize("precision", [*range(3, 26), 37, 53, 64, 113])
def test_polynomials_leave_room_for_their_truncated_products(precision):
    plan, draw = plan_sincos(precision), random.Random(precision)
    segments = 1 << plan.index_bits
    with gmpy2.context(precision=300):
        half_ulp = gmpy2.exp2(-precision - 1)
        for polynomial, function, offset in ((plan.ratio, ratio, 0), (plan.cosine, cosine, half_ulp)):
            assert min(map(min, polynomial.coefficients)) >= 0
            unit, products = gmpy2.exp2(-polynomial.fraction_bits), len(polynomial.coefficients) - 1
            for segment in range(segments):
                for t in map(gmpy2.mpfr, (-1, 0, 1, draw.uniform(-1, 1))):
                    value = sum(rows[segment] * (-t) ** power for power, rows in enumerate(polynomial.coefficients))
                    error = abs(value * unit - offset - function((segment + (1 + t) / 2) / segments))
                    assert error + products * unit <= ALLOWED_ERROR * half_ulp
