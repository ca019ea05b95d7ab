"""The first and last stages of every operation: unpack, normalise, round and pack.

Exponents are biased throughout, and belong to the top bit of their significand: a significand of n bits stands for
`significand / 2**(n - 1) * 2**(exponent - format.bias)`.
"""

from dataclasses import dataclass

from amaranth.hdl import Cat, Module, Signal, Value, signed

from lhrs.fp.format import Format
from lhrs.fp.words import ONE, ZERO, masked, named, shift_right_sticky


@dataclass(frozen=True, kw_only=True)
class Unpacked:
    """The parts of a number. Those that go unused cost nothing."""

    sign: Value
    exponent: Value
    significand: Value  # mantissa + 1 bits, with the hidden bit on top
    is_zero: Value
    is_inf: Value
    is_nan: Value
    is_inf_or_nan: Value


def unpack(m: Module, format: Format, word: Value, *, flush_to_zero: bool = False, normalise: bool = False) -> Unpacked:
    """Split and classify `word`.

    By default subnormals and zeros have exponent 1 and hidden bit 0. With `normalise`, subnormals are shifted until
    the top bit is set, and the exponent is signed and goes down to `1 - mantissa`. With `flush_to_zero` they count
    as `is_zero`, and `normalise` has nothing to do. With either option the top bit is the constant 1, so **the
    significand and exponent mean nothing when `is_zero` is set**.
    """
    fraction, field = word[: format.mantissa], word[format.mantissa : -1]
    is_normal = named(m, field.any(), "is_normal")
    is_inf_or_nan = named(m, field.all(), "is_inf_or_nan")
    has_fraction = named(m, fraction.any(), "has_fraction")
    is_nan = named(m, is_inf_or_nan & has_fraction, "is_nan")
    exponent, significand, is_zero = field, Cat(fraction, ONE), ~is_normal
    if not flush_to_zero:
        exponent, significand, is_zero = field ^ ~is_normal, Cat(fraction, is_normal), ~is_normal & ~has_fraction
        if normalise:
            shifted, zeros = normalise_left(m, significand)
            exponent, significand = exponent - zeros, Cat(shifted[:-1], ONE)
    return Unpacked(
        sign=word[-1],
        exponent=named(m, exponent, "exponent"),
        significand=named(m, significand, "significand"),
        is_zero=named(m, is_zero, "is_zero"),
        is_inf=named(m, is_inf_or_nan ^ is_nan, "is_inf"),
        is_nan=is_nan,
        is_inf_or_nan=is_inf_or_nan,
    )


def normalise_left(
    m: Module, value: Value, max_shift: int | None = None, *, limit: Value | None = None
) -> tuple[Signal, Signal]:
    """`value` shifted left until its top bit is set, and the number of places. Zero gives zero and all ones.

    Costs `len(value)` ANDs for each bit of the count; `max_shift`, the most leading zeros there can be, saves stages.
    The shift never goes beyond the unsigned value `limit`.
    """
    value = named(m, value.as_unsigned(), "unnormalised")
    most = len(value) - 1 if max_shift is None else min(max_shift, len(value) - 1)
    count = []
    # The count is found from the top down, so the limit binds only while their bits have agreed.
    at_limit = ZERO if limit is None else named(m, ~limit[most.bit_length() :].any(), "at_limit")
    for stage in reversed(range(most.bit_length())):
        step = 1 << stage
        limit_bit = ZERO if limit is None or stage >= len(limit) else limit[stage]
        count.append(named(m, ~value[-step:].any() & (~at_limit | limit_bit), "shift"))
        at_limit = named(m, at_limit & ~(count[-1] ^ limit_bit), "at_limit")
        moved = named(m, masked(value[:-step], count[-1]), "moved")
        value = named(m, value ^ moved ^ moved.shift_left(step), "normalised")
    return value, named(m, Cat(*reversed(count)), "leading_zeros")


def round_and_pack(
    m: Module,
    format: Format,
    *,
    sign: Value,
    exponent: Value,
    significand: Value,
    sticky: Value = ZERO,
    is_zero: Value = ZERO,
    is_inf: Value = ZERO,
    is_nan: Value = ZERO,
    flush_to_zero: bool = False,
    can_underflow: bool = True,
    can_overflow: bool = True,
    ties_to_even: bool = True,
    min_exponent: int | None = None,
) -> Signal:
    """The word nearest to a number, which may be subnormal or overflow to infinity.

    `exponent` is biased, signed or unsigned, and of any width. `significand` has any width, and its top bit is taken
    to be 1. `sticky` says that the true value is a little larger. `is_nan` overrides `is_inf`, which overrides
    `is_zero`, which overrides the number; all but NaN keep `sign`.

    `can_underflow=False` promises `exponent >= 1`, and `can_overflow=False` promises `exponent <= 2 * bias`, unless
    an override is set. `ties_to_even=False` rounds halves up, so it reads only the top `mantissa + 2` bits: the
    result is faithful if the error before rounding is below half an ulp. A promised `min_exponent` close to 0
    shortens the shifter for subnormal results.
    """
    significand = named(m, significand.as_unsigned(), "significand")
    spare = len(significand) - format.mantissa - 2
    kept = named(m, Cat(significand.shift_right(spare)[:-1], ONE), "kept")
    sticky = named(m, sticky | significand[: max(spare, 0)].any(), "sticky")
    exponent_bits = max(len(exponent) - exponent.shape().signed, format.exponent)
    exponent = named(m, exponent, "exponent", signed(exponent_bits + 1))
    is_nan, is_zero = named(m, is_nan, "is_nan"), named(m, is_zero, "is_zero")

    is_huge = ZERO
    if can_overflow:
        is_huge = ~exponent[-1] & ~is_zero & (exponent[format.exponent : -1].any() | exponent[: format.exponent].all())
    is_top = named(m, is_nan | is_inf | is_huge, "is_top")
    is_special = named(m, is_top | is_zero, "is_special")

    field = exponent[: format.exponent]
    if can_underflow and not flush_to_zero:
        deficit = named(m, 1 - exponent, "deficit")
        is_low = named(m, ~deficit[-1], "is_low")
        stages = len(kept).bit_length()
        if min_exponent is not None and (1 - min_exponent).bit_length() < stages:
            amount = masked(deficit[: (1 - min_exponent).bit_length()], is_low)
            kept = named(m, masked(kept, ~is_special), "kept")
        else:
            # Shifting everything out clears the fraction of a special result at no further cost.
            clear = named(m, is_special | (is_low & deficit[:-1][stages:].any()), "clear")
            amount = named(m, masked(deficit[:-1][:stages], is_low) | clear.as_signed(), "amount", stages)
        kept, lost = shift_right_sticky(m, kept, amount)
        field = masked(field, kept[-1]) ^ is_top.as_signed()
        magnitude = Cat(kept[1:-1], field[: format.exponent]) + _rounds_up(kept, sticky | lost, ties_to_even)
    else:
        rounded = named(m, Cat(kept[1:-1], field) + _rounds_up(kept, sticky, ties_to_even), "rounded")
        if can_underflow:
            is_tiny = exponent[-1] | ~rounded[format.mantissa :].any()
            is_special = named(m, is_special | is_tiny, "is_special")
        magnitude = masked(rounded, ~is_special) ^ is_top.replicate(format.exponent).shift_left(format.mantissa)
    return pack(m, format, sign, magnitude, is_nan)


def pack(m: Module, format: Format, sign: Value, magnitude: Value, is_nan: Value) -> Signal:
    """Join `sign` and `magnitude`. When `is_nan` is set, the magnitude must be infinity's, and becomes quiet NaN's."""
    magnitude = magnitude ^ is_nan.shift_left(format.mantissa - 1)
    return named(m, Cat(magnitude[: format.bits - 1], sign & ~is_nan), "packed")


def _rounds_up(kept: Value, sticky: Value, ties_to_even: bool) -> Value:
    return kept[0] & (sticky | kept[1]) if ties_to_even else kept[0]
