"""The piecewise polynomials behind sine and cosine: their sizes, from an error bound, and their coefficients.

For u in [0, 1), `cosine` is cos(pi/4 * sqrt(u)) and `ratio` is 2 * sin(pi/4 * sqrt(u)) / sqrt(u). The top bits of u
pick a segment, across which t runs from -1 to 1, and the value is c0 - t * (c1 - t * (c2 - ...)). Both series
alternate, so in this form the coefficients are positive and need no sign bits.
"""

from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from functools import cache
from itertools import count
from math import ceil, factorial
from typing import Any, NamedTuple

import mpmath

# For approximation and arithmetic together, in units of 2**-(precision + 1).
ALLOWED_ERROR = Fraction(5, 8)
# Larger tables save few ANDs, and take many XORs and a long time to build.
_MOST_INDEX_BITS = 9


@dataclass(frozen=True, kw_only=True)
class Polynomial:
    fraction_bits: int
    coefficients: tuple[tuple[int, ...], ...]  # by power, then by segment


@dataclass(frozen=True, kw_only=True)
class SinCosPlan:
    index_bits: int
    ratio: Polynomial
    cosine: Polynomial  # too high by 2**-(precision + 1), so that cutting it rounds it


class _Size(NamedTuple):
    ands: int
    degree: int
    fraction_bits: int


@cache
def plan_sincos(precision: int) -> SinCosPlan:
    """The polynomials with the fewest estimated ANDs for significands of `precision` bits."""

    def sizes(index_bits: int) -> tuple[_Size, _Size]:
        return _size(_ratio_term, precision, index_bits), _size(_cosine_term, precision, index_bits)

    choices = range(min(_MOST_INDEX_BITS, precision + 1) + 1)
    index_bits = min(choices, key=lambda bits: (1 << bits) + sum(size.ands for size in sizes(bits)))
    ratio, cosine = sizes(index_bits)
    with mpmath.workprec(2 * precision + 64):
        quarter, half_ulp = mpmath.pi / 4, mpmath.ldexp(1, -precision - 1)
        return SinCosPlan(
            index_bits=index_bits,
            ratio=_interpolate(lambda u: 2 * quarter * mpmath.sinc(quarter * mpmath.sqrt(u)), index_bits, ratio),
            cosine=_interpolate(lambda u: mpmath.cos(quarter * mpmath.sqrt(u)) + half_ulp, index_bits, cosine),
        )


def _cosine_term(power: int) -> Fraction:
    """A bound on the size of a Taylor coefficient, anywhere in [0, 1]. It takes 22/7 for pi."""
    return Fraction(11, 14) ** (2 * power) / factorial(2 * power)


def _ratio_term(power: int) -> Fraction:
    return Fraction(11, 7) * _cosine_term(power) / (2 * power + 1)


def _size(term: Callable[[int], Fraction], precision: int, index_bits: int) -> _Size:
    """The cheapest degree and word length that keep within the allowed error."""
    allowed = ALLOWED_ERROR / (2 << precision)

    def scaled_term(power: int) -> Fraction:
        return term(power) / Fraction(2 << index_bits) ** power

    def spare(degree: int) -> Fraction:
        """What is left after the error of interpolating at Chebyshev nodes."""
        return allowed - scaled_term(degree + 1) / (1 << degree)

    lowest = next(degree for degree in count() if spare(degree) > 0)
    sizes = []
    for degree in (lowest, lowest + 1):
        # Each coefficient errs by half a last place and each product by one; |t| <= 1 enlarges neither.
        fraction_bits = (ceil(Fraction(3 * degree + 1, 2) / spare(degree)) - 1).bit_length()
        widths = [ceil(scaled_term(power) * (1 << fraction_bits)).bit_length() for power in range(degree + 1)]
        products = sum(width * (width // 2 + width.bit_length() + 2) for width in widths[1:])
        sizes.append(_Size(products + sum(widths[:-1]), degree, fraction_bits))
    return min(sizes)


def _interpolate(function: Callable[[Any], Any], index_bits: int, size: _Size) -> Polynomial:
    terms = size.degree + 1
    nodes = [mpmath.cospi(mpmath.mpf(2 * i + 1) / (2 * terms)) for i in range(terms)]
    solver = mpmath.inverse(mpmath.matrix([[(-t) ** power for power in range(terms)] for t in nodes])).tolist()
    samples = [
        [mpmath.ldexp(function((2 * segment + 1 + t) / (2 << index_bits)), size.fraction_bits) for t in nodes]
        for segment in range(1 << index_bits)
    ]
    return Polynomial(
        fraction_bits=size.fraction_bits,
        coefficients=tuple(tuple(int(mpmath.nint(mpmath.fdot(row, values))) for values in samples) for row in solver),
    )
