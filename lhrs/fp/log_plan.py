"""The word widths and steps of the natural logarithm, derived from its error budget.

With x = 2^e·(1 + z) and -1/4 <= z < 1/2, the datapath multiplies 1 + z by factors 1 ± 2^-i, one adder each, until it
is 1 + u with u small. Then ln x = e·ln 2 - Σ ln(1 ± 2^-i) + u - u²/2. Near 1, where e = 0 and |z| <= 2^-near_bits,
that sum would cancel, so the factors are bypassed: u = z, and u - u²/2 is exact.

Error budget, for a relative error below 2^-precision. Near 1, dropping u³/3 takes under 0.4 of it, and the last place
under 0.55. Elsewhere |ln x| >= ln(1 + 2^-near_bits), which turns it into an absolute budget for the dropped terms, the
truncated square, and half a unit for each step and each table.
"""

from dataclasses import dataclass
from fractions import Fraction
from itertools import count
from math import ceil

from lhrs.fp.format import Format
from lhrs.fp.linear import ln, power_of_two, table_count


@dataclass(frozen=True, kw_only=True)
class Step:
    """A product with 1 + 2^-shift if u is negative, otherwise with 1 - 2^-shift, rounded to nearest."""

    shift: int
    fraction_bits: int
    low: int  # the range of u afterwards, in units of its last place
    high: int

    @property
    def bound(self) -> Fraction:
        return Fraction(max(-self.low, self.high), 1 << self.fraction_bits)


@dataclass(frozen=True, kw_only=True)
class LogPlan:
    near_bits: int
    steps: tuple[Step, ...]
    exponent_bits: int  # of e, with its sign
    integer_bits: int  # of |ln x|
    fraction_bits: int  # of u and the tables
    base_bits: int  # fraction bits of u that are squared
    result_bits: int  # fraction bits of the square and of ln x


def plan_log(format: Format, flush_to_zero: bool, precision: int) -> LogPlan:
    largest_e = format.bias + (1 if flush_to_zero else format.mantissa - 1)
    exponent_bits = largest_e.bit_length() + 1
    near_bits = max(ceil(precision / 2), 3)
    # The last factor leaves room for the product of this error and that of a later stage.
    budget = ln(1 + power_of_two(-near_bits)) * power_of_two(-precision) * (1 - power_of_two(-precision))
    quarter = 1 << format.mantissa - 1
    for fraction_bits in count(near_bits + precision + 2):
        result_bits = max(format.mantissa + 2 + precision, fraction_bits)
        base_bits = max(precision + 1, result_bits // 2)
        half_unit = power_of_two(-fraction_bits - 1)
        step = Step(shift=1, fraction_bits=format.mantissa + 1, low=-quarter, high=2 * quarter - 1)
        steps: list[Step] = []
        rounding = Fraction(0)
        while step.shift <= near_bits + 1:
            before = step
            step = min((_step(before, before.shift + more, fraction_bits) for more in range(3)), key=_spread)
            steps.append(step)
            if before.fraction_bits + step.shift > fraction_bits:
                rounding += half_unit / (1 - step.bound - half_unit)
            tables = half_unit * table_count(len(steps) + 1 + exponent_bits)
            series = step.bound**3 / (3 * (1 - step.bound))
            square = (step.bound + power_of_two(-base_bits)) * power_of_two(-base_bits) + power_of_two(1 - result_bits)
            if rounding + tables + series + square < budget:
                return LogPlan(
                    near_bits=near_bits,
                    steps=tuple(steps),
                    exponent_bits=exponent_bits,
                    integer_bits=int(largest_e * ln(2) + budget).bit_length(),
                    fraction_bits=fraction_bits,
                    base_bits=base_bits,
                    result_bits=result_bits,
                )
    raise AssertionError("a wide enough word always meets the budget")


def _spread(step: Step) -> Fraction:
    return step.bound


def _step(before: Step, shift: int, most_bits: int) -> Step:
    """A step is monotonic on each side of zero, so the ends of the two sides give its exact range."""
    fraction_bits = min(before.fraction_bits + shift, most_bits)
    ends = []
    for end in (before.low, -1, 0, before.high):
        u = end << fraction_bits - before.fraction_bits
        term = ((1 << fraction_bits) + u + (1 << shift - 1)) >> shift
        ends.append(u + term if u < 0 else u - term)
    return Step(shift=shift, fraction_bits=fraction_bits, low=min(ends), high=max(ends))
