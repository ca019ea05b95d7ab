"""Range reduction: the size of an angle as a whole number of quarter turns and a rest of at most half of one."""

from dataclasses import dataclass
from fractions import Fraction
from math import ceil

from amaranth.hdl import Module, Mux, Value

from lhrs.fp.cancellation import two_over_pi, worst_case
from lhrs.fp.columns import read_columns
from lhrs.fp.format import Format
from lhrs.fp.stages import Unpacked, normalise_left
from lhrs.fp.words import ZERO, add_or_subtract, inverted_if, masked, named, shift_left, shift_right_sticky


@dataclass(frozen=True, kw_only=True)
class Angle:
    """`quadrant + rest` quarter turns. The size of the rest comes in fixed and in floating point.

    With p = mantissa + 1, the reduction itself errs by less than `2**-(p + 4) * min(abs(rest), 1/6)`. Cutting
    `doubled` adds up to one last place, and cutting `significand` adds a relative error below `2**-(p + 4)`.
    """

    quadrant: Value
    is_negative: Value
    doubled: Value  # 2 * abs(rest), as a fraction of p + 3 bits
    significand: Value
    exponent: Value  # biased, of the significand's top bit
    is_zero: Value  # the rest is zero or negligible, and the floating-point form means nothing
    can_underflow: bool


def reduce_half_turns(m: Module, format: Format, a: Unpacked, *, flush_to_zero: bool) -> Angle:
    """The angle `pi * abs(a)`. This reduction is exact: it is a shift."""
    precision = format.mantissa + 1
    # The significand of a number in [1/8, 1/4) counts quarter turns in units of 2**-(precision + 1).
    places = named(m, a.exponent - (format.bias - 3), "places")
    left = named(m, masked(places, ~places[-1])[:-1], "left")
    right = named(m, masked(-places, places[-1]), "right", format.exponent - 1)
    turns = shift_left(m, a.significand, left, precision + 3)
    rest, is_negative = turns[:-2], turns[-3]
    magnitude = add_or_subtract(m, ZERO, rest, is_negative, len(rest))
    significand, zeros = normalise_left(m, magnitude)
    doubled = inverted_if(rest[:-1].shift_left(3), is_negative)
    is_flushed = a.is_zero if flush_to_zero else ZERO
    # A flushed input is shifted out altogether.
    doubled, _ = shift_right_sticky(m, doubled, right | is_flushed.replicate(len(doubled).bit_length()))
    return Angle(
        quadrant=named(m, turns[-2:] + is_negative, "quadrant", 2),
        is_negative=is_negative,
        doubled=doubled,
        significand=significand,
        exponent=named(m, format.bias - 1 - right - zeros, "rest_exponent"),
        is_zero=named(m, ~significand[-1] | is_flushed, "rest_is_zero"),
        can_underflow=not flush_to_zero or precision >= format.bias,
    )


def reduce_radians(m: Module, format: Format, a: Unpacked, field: Value, *, flush_to_zero: bool) -> Angle:
    """The angle `abs(a)`, whose exponent field is `field`. It counts as `is_zero` if `sin(a)` rounds to `a`."""
    precision = format.mantissa + 1
    first_field = format.bias - ceil(precision / 2)  # below it, a**2 < 2**-precision
    smallest_input = Fraction(2) ** (max(first_field, 1) - format.bias)
    if first_field < 1 and not flush_to_zero:
        smallest_input /= 1 << format.mantissa
    smallest_rest = min(worst_case(format).distance, smallest_input * Fraction(7, 11))  # 7/11 < 2/pi
    relative_error = Fraction(1, 1 << precision + 4)
    # In last places: the error of `_quarter_turns`, and 1 for negating by inversion.
    error = format.mantissa // 2 + 3
    fraction_bits = _ceil_log2(error / (smallest_rest * relative_error))

    turns = _quarter_turns(m, format, a.significand[:-1], field, fraction_bits, flush_to_zero, first_field < 1)
    is_negative = turns[-3]
    doubled = named(m, inverted_if(turns[:-3], is_negative), "doubled_rest")
    most_zeros = _ceil_log2(1 / (smallest_rest * (1 - relative_error))) - 2
    normalised, zeros = normalise_left(m, doubled, most_zeros)
    is_tiny = named(m, field < first_field if first_field >= 1 else a.is_zero, "is_tiny")
    return Angle(
        quadrant=named(m, turns[-2:] + is_negative, "quadrant", 2),
        is_negative=is_negative,
        doubled=doubled[-(precision + 3) :],
        significand=normalised[-(precision + 5) :],
        exponent=named(m, format.bias - 2 - zeros, "rest_exponent"),
        is_zero=is_tiny,
        can_underflow=smallest_rest < Fraction(2) ** (1 - format.bias),
    )


def _quarter_turns(
    m: Module, format: Format, fraction: Value, field: Value, fraction_bits: int, flush_to_zero: bool, subnormals: bool
) -> Value:
    """`abs(a) * 2/pi` modulo 4, within `mantissa // 2 + 2` last places, by the method of Payne and Hanek.

    The exponent picks the only digits of 2/pi that matter. Each bit b of the fraction is read as 1/2 + (b - 1/2), so
    it adds or subtracts a window of those digits, and a table holds the sum of the hidden bit and all the halves.
    Without `subnormals`, an exponent field of 0 is read like any other, which gives some other tiny angle.
    """
    mantissa, width = format.mantissa, fraction_bits + 2
    digit_bits = format.bias + fraction_bits + mantissa + 64
    digits = two_over_pi(digit_bits)
    fine_bits = 0 if subnormals else _cheapest_fine_bits(format.bias, 2 * width + mantissa)
    spare = (1 << fine_bits) - 1

    def entry(halves: int, exponent: int, extra_bits: int) -> int:
        """`halves` half ulps of an input with this biased exponent, in quarter turns modulo 4."""
        turns = halves * digits >> digit_bits + format.bias + mantissa + 1 - exponent - fraction_bits - extra_bits
        return turns % (1 << width + extra_bits)

    all_halves = (1 << mantissa) - 1
    exponents = range(0, 1 << format.exponent, 1 << fine_bits)
    starts = [entry((2 << mantissa) + all_halves, exponent, spare) for exponent in exponents]
    windows = [entry(1, exponent, mantissa - 1 + spare) for exponent in exponents]
    if subnormals:
        starts[0], windows[0] = (0, 0) if flush_to_zero else (entry(all_halves, 1, 0), windows[1])
    start, window = read_columns(m, field[fine_bits:], [starts, windows])
    total = _shift_window(m, start, field[:fine_bits], width)
    window = _shift_window(m, window, field[:fine_bits], width + mantissa - 1)
    for place in range(mantissa):
        row = window[mantissa - 1 - place :][:width]
        # Inverting negates a cut row as accurately as it was cut. The two forms err in opposite directions.
        if place % 2:
            total = named(m, total + inverted_if(row, ~fraction[place]), "turns", width)
        else:
            total = named(m, total - inverted_if(row, fraction[place]), "turns", width)
    return total


def _shift_window(m: Module, window: Value, amount: Value, width: int) -> Value:
    """`window << amount` without its spare low bits, one for each place that it can move."""
    window = named(m, window, "window", width + (1 << len(amount)) - 1)
    for stage in reversed(range(len(amount))):
        window = named(m, Mux(amount[stage], window[: -(1 << stage)], window[1 << stage :]), "window")
    return window


def _cheapest_fine_bits(rows: int, width: int) -> int:
    """How many exponent bits should drive a shifter: each halves the table and costs a multiplexer."""
    return min(range(rows.bit_length()), key=lambda bits: (rows >> bits) + bits * width)


def _ceil_log2(value: Fraction) -> int:
    return (ceil(value) - 1).bit_length()
