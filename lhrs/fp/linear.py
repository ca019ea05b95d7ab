"""Linear functions of bits with real weights, as sums of small tables, and the logarithms that serve as weights."""

from collections.abc import Sequence
from fractions import Fraction
from functools import cache
from itertools import pairwise

import mpmath
from amaranth.hdl import Module, Shape, Signal, Value

from lhrs.fp.words import ZERO, named, table

# A table doubles in cost with each index bit, while each further table costs an adder.
_INDEX_BITS = 4
# Far beyond the widest datapath, so the error budgets ignore the error of `ln`.
_CONSTANT_BITS = 320


@cache
def ln(value: Fraction | int) -> Fraction:
    """The natural logarithm, to within 2^-300."""
    with mpmath.workprec(_CONSTANT_BITS):
        logarithm = mpmath.log(mpmath.mpf(value.numerator) / value.denominator)
        return Fraction(int(mpmath.ldexp(logarithm, _CONSTANT_BITS)), 1 << _CONSTANT_BITS)


def power_of_two(exponent: int) -> Fraction:
    return Fraction(2) ** exponent


def place_values(value: Value, unit: Fraction) -> list[Fraction]:
    """The weights that make the bits of `value`, signed or unsigned, add up to `value * unit`."""
    weights = [unit * (1 << place) for place in range(len(value))]
    if value.shape().signed:
        weights[-1] = -weights[-1]
    return weights


def table_count(bit_count: int) -> int:
    """How many tables `weighted_sum` uses."""
    return -(-bit_count // _INDEX_BITS)


def weighted_sum(
    m: Module, bits: Value, weights: Sequence[Fraction], constant: Fraction, *, fraction_bits: int, shape: Shape | int
) -> Signal:
    """`constant + Σ bits[i] * weights[i]` in units of `2**-fraction_bits`, wrapped to `shape`.

    Each table errs by at most half a unit. When no bit is set, the result is `constant` rounded to nearest.
    """
    bits, width, count = named(m, bits, "index"), Shape.cast(shape).width, table_count(len(weights))
    groups = [slice(*ends) for ends in pairwise(len(weights) * cut // count for cut in range(count + 1))]
    # Narrow tables go first and are made non-negative, which keeps the adders short. The widest takes the constants.
    *narrow, widest = sorted(groups, key=lambda group: sum(map(abs, weights[group.start : group.stop])))
    total: Value = ZERO
    reach = 0
    for group in narrow:
        rows = _rows(weights[group], Fraction(0), fraction_bits)
        least = min(rows)
        constant += Fraction(least, 1 << fraction_bits)
        rows = [(row - least) % (1 << width) for row in rows]
        reach += max(rows)
        total = named(m, total + table(m, bits[group], rows), "partial_sum", min(max(reach.bit_length(), 1), width))
    rows = [row % (1 << width) for row in _rows(weights[widest], constant, fraction_bits)]
    return named(m, total + table(m, bits[widest], rows), "weighted_sum", shape)


def _rows(weights: Sequence[Fraction], constant: Fraction, fraction_bits: int) -> list[int]:
    sums = [constant]
    for weight in weights:
        sums += [total + weight for total in sums]
    return [round(total * (1 << fraction_bits)) for total in sums]
