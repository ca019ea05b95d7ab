"""The digits of 2/pi, and how close a format's numbers come to a multiple of pi/2."""

from fractions import Fraction
from functools import cache
from typing import NamedTuple

import mpmath

from lhrs.fp.format import Format


class WorstCase(NamedTuple):
    """The number `multiple * 2**exponent` lies `distance` quarter turns from a non-zero multiple of pi/2."""

    distance: Fraction
    multiple: int
    exponent: int


def two_over_pi(fraction_bits: int) -> int:
    """2/pi * 2**fraction_bits, rounded down."""
    with mpmath.workprec(fraction_bits + 64):
        return int(mpmath.ldexp(2 / mpmath.pi, fraction_bits))


def nearest_multiple(step: int, modulus: int, limit: int) -> tuple[int, int]:
    """The least distance of `m * step` from a multiple of `modulus` over 0 < m < limit, and that m.

    The record holders are the denominators of the continued fraction of step / modulus, and their distances
    are the remainders of Euclid's algorithm.
    """
    previous_distance, distance = modulus, step % modulus
    previous, multiple = 0, 1
    while distance:
        quotient, remainder = divmod(previous_distance, distance)
        following = previous + quotient * multiple
        if following >= limit:
            break
        previous_distance, distance = distance, remainder
        previous, multiple = multiple, following
    return distance, multiple


@cache
def worst_case(format: Format) -> WorstCase:
    """The finite number that loses the most leading bits when it is reduced modulo pi/2."""
    precision = format.mantissa + 1
    # Distances are near 2**-(precision + exponent bits), and a multiple scales the step's error by 2**precision.
    bits = 2 * precision + format.exponent + 64
    exponents = range(-format.mantissa, format.bias - format.mantissa + 1)  # of the last place, from [1, 2) up
    digits = two_over_pi(bits + exponents[-1])
    distance, multiple, exponent = min(
        (*nearest_multiple(digits >> exponents[-1] - exponent, 1 << bits, 1 << precision), exponent)
        for exponent in exponents
    )
    return WorstCase(Fraction(distance, 1 << bits), multiple, exponent)
