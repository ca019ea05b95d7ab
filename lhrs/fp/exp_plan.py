"""The word widths and constants of the exponential, derived from its error budget.

With x = k·ln 2 + r, the datapath builds e^r as (1 + t)·Π(1 ± 2^-i), one adder for each factor. As in hyperbolic CORDIC,
ln(1 ± 2^-i) = ±atanh(2^-i) + ln(1 - 4^-i)/2, where the second term is the same for both signs. And atanh(2^-i) is
within about 8^-i/3 of 2^-i, so a whole block of signs is read straight from the bits of r, and the differences are
then taken off what is left. The last remainder is t.

Error budget. The result is truncated, never rounded. That is faithful, for subnormal results too, if it was too high
by a factor in [1, 1 + 2^-(mantissa + 1)). So the ranges of all errors, taken on the logarithm of the result, must add
up to less than ln(1 + 2^-(mantissa + 1)), and `offset` moves their sum to the middle of that window.
"""

from dataclasses import dataclass
from fractions import Fraction
from itertools import count
from math import ceil

from lhrs.fp.format import Format
from lhrs.fp.linear import ln, power_of_two, table_count

# k is estimated from this many fraction bits of x. That moves r by 1/16; rounding k by ln(2)/2; the estimate's tables
# by under 0.07; and the window by under 2^-_LEAST_PRECISION. Together they keep |r| below 1/2.
ESTIMATE_INPUT_BITS = 3
_LEAST_PRECISION = 6


@dataclass(frozen=True, kw_only=True)
class Block:
    """Factors whose signs are adjacent bits of a remainder. It is smaller than 2^(1 - shifts[0]) either way."""

    shifts: range
    excesses: tuple[Fraction, ...]  # atanh(2^-i) - 2^-i for the first shifts; the others are too small to matter


@dataclass(frozen=True, kw_only=True)
class ExpPlan:
    integer_bits: int  # an input of 2^integer_bits or more gives zero or infinity
    fraction_bits: int
    estimate_bits: int  # fraction bits in the estimate of k
    scale_range: range  # holds k + bias - 2, the exponent field below that of 2^k / 2
    blocks: tuple[Block, ...]
    tail_bound: Fraction  # on |t|
    offset: Fraction  # added to r, for the sign-free terms of the factors and to centre the error


def plan_exp(format: Format, flush_to_zero: bool) -> ExpPlan:
    deepest = format.bias + (1 if flush_to_zero else format.mantissa)
    integer_bits = min(ceil(deepest * ln(2)).bit_length(), format.bias + 1)
    largest_k = ceil((1 << integer_bits) / ln(2)) + 1
    scale_range = range(format.bias - 2 - largest_k, format.bias - 1 + largest_k)
    scale_bits = scale_range.stop.bit_length() + 1
    estimate_bits = (5 * (table_count(1 + integer_bits + ESTIMATE_INPUT_BITS) - 1)).bit_length()

    precision = max(format.mantissa + 1, _LEAST_PRECISION)
    window = ln(1 + power_of_two(-precision))
    for fraction_bits in count(precision + 1):
        for last_shift in range(precision // 2, fraction_bits // 2 + 2):
            unit = power_of_two(-fraction_bits)
            blocks = _blocks(last_shift, unit)
            shifts = [shift for block in blocks for shift in block.shifts]
            tables = table_count(scale_bits) + sum(table_count(len(block.excesses)) for block in blocks)
            skipped = sum(_excess(shift) for block in blocks for shift in block.shifts[len(block.excesses) :])
            either_way = tables * unit / 2 + skipped
            tail_bound = power_of_two(-last_shift) + sum(blocks[-1].excesses) + tables * unit / 2

            # Truncating x, taking 1 + t for e^t, and truncating each step's product can only lower the result.
            shortfall = unit - tail_bound - ln(1 - tail_bound)
            least = 1 - tail_bound
            for shift in reversed(shifts):
                least = least * (1 - power_of_two(-shift)) - unit
                shortfall += unit / least
            if shortfall + 2 * either_way < window:
                return ExpPlan(
                    integer_bits=integer_bits,
                    fraction_bits=fraction_bits,
                    estimate_bits=estimate_bits,
                    scale_range=scale_range,
                    blocks=blocks,
                    tail_bound=tail_bound,
                    offset=(window + shortfall - sum(ln(1 - power_of_two(-2 * shift)) for shift in shifts)) / 2,
                )
    raise AssertionError("a wide enough word always meets the budget")


def _blocks(last_shift: int, unit: Fraction) -> tuple[Block, ...]:
    """Shifts 2-7, 7-21, 21-63: a block ends before its excesses outgrow the repeated shift that absorbs them."""
    blocks: list[Block] = []
    first, last = 2, 7
    while not blocks or first < last_shift:
        shifts = range(first, min(last, last_shift) + 1)
        blocks.append(Block(shifts=shifts, excesses=tuple(e for e in map(_excess, shifts) if e > unit / 2)))
        first, last = last, 3 * last
    return tuple(blocks)


def _excess(shift: int) -> Fraction:
    step = power_of_two(-shift)
    return ln((1 + step) / (1 - step)) / 2 - step
