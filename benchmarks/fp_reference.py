"""What each floating-point operation may return, by numpy (the processor's arithmetic) and MPFR.

Numbers are bit patterns in Python integers. Nothing here comes from the designs but the shape of the format.
"""

from collections.abc import Callable, Sequence
from functools import cache

import gmpy2
import numpy as np
from gmpy2 import mpfr

from lhrs.fp.format import FLOAT16, FLOAT32, FLOAT64, Format

BINARY = ("add", "sub", "mult", "div", "cmp")
CORRECTLY_ROUNDED = ("add", "sub", "mult", "div", "square", "recip", "sqrt")
FUNCTIONS = ("invsqrt", "exp", "ln", "log2", "sincos", "sincospi")
OPERATIONS = (*BINARY, "square", "recip", "sqrt", *FUNCTIONS)

Allowed = tuple[int, int, float]
"""The permitted results nearer to and further from zero, and how far between them the true value lies (0 to 1).

Where one result only is right, both are that result and the fraction is 0.
"""

_EXTRA_BITS = 32
# e to this power is past the largest number of every format, and its inverse is below the smallest.
_EXP_LIMIT = mpfr(1 << 15)
_NUMPY_TYPES = {FLOAT16: np.float16, FLOAT32: np.float32, FLOAT64: np.float64}
_NUMPY_OPERATIONS = {
    "add": np.add,
    "sub": np.subtract,
    "mult": np.multiply,
    "div": np.divide,
    "square": np.square,
    "recip": np.reciprocal,
    "sqrt": np.sqrt,
}


class Codec:
    """Between a format's bit patterns and MPFR numbers."""

    def __init__(self, format: Format, flush_to_zero: bool = False) -> None:
        self.mantissa, self.bias, self.flush_to_zero = format.mantissa, format.bias, flush_to_zero
        self.sign = 1 << format.bits - 1
        self.smallest_normal = 1 << format.mantissa
        self.one = format.bias << format.mantissa
        self.infinity = self.sign - self.smallest_normal
        self.nan = self.infinity | self.smallest_normal >> 1
        # Truncating and noting whether anything was lost leaves no double rounding.
        self.context = gmpy2.context(precision=format.mantissa + 1 + _EXTRA_BITS, round=gmpy2.RoundToZero)
        self._power_of_two = cache(self.context.exp2)

    def decode(self, pattern: int) -> mpfr:
        magnitude = pattern & self.sign - 1
        field, fraction = magnitude >> self.mantissa, magnitude & self.smallest_normal - 1
        if magnitude >= self.infinity:
            value = gmpy2.nan() if fraction else gmpy2.inf()
        else:
            significand = fraction | self.smallest_normal if field else 0 if self.flush_to_zero else fraction
            value = self.context.mul(self._power_of_two((field or 1) - self.bias - self.mantissa), significand)
        return self.context.minus(value) if pattern & self.sign else value

    def neighbours(self, value: mpfr) -> Allowed:
        """The patterns either side of a result of `context`. Infinity stands for the power of two after the largest."""
        if not gmpy2.is_regular(value):
            special = self.infinity if gmpy2.is_infinite(value) else 0
            special = self.nan if gmpy2.is_nan(value) else special | self.sign * gmpy2.is_signed(value)
            return special, special, 0.0
        significand, exponent = map(int, value.as_mantissa_exp())
        sign = self.sign if significand < 0 else 0
        # A last bit, set if MPFR dropped any, keeps an inexact value off the ties and the exact cases.
        significand = abs(significand) << 1 | (value.rc != 0)
        length = significand.bit_length()
        field = exponent + length - 2 + self.bias
        if field > 2 * self.bias:
            return sign | self.infinity, sign | self.infinity, 0.0
        dropped = length - self.mantissa - 1
        if field < 1 and not self.flush_to_zero:
            dropped, field = min(dropped + 1 - field, length + 64), 1
        kept = significand >> dropped
        rest = significand - (kept << dropped)
        below = (field - 1 << self.mantissa) + kept
        above = below + (rest != 0)
        if self.flush_to_zero and below < self.smallest_normal:
            if above < self.smallest_normal:
                return sign, sign, 0.0
            return sign, sign | above, rest / (1 << dropped)
        # Rounded to odd, so that the fraction is a half only on a true tie.
        excess = max(dropped - 52, 0)
        rest = rest >> excess | (rest & (1 << excess) - 1 != 0)
        return sign | below, sign | above, rest / (1 << dropped - excess)

    def nearest(self, value: mpfr) -> int:
        below, above, fraction = self.neighbours(value)
        return above if fraction > 0.5 or (fraction == 0.5 and not above & 1) else below


def allowed_results(
    operation: str, format: Format, operands: Sequence[Sequence[int]], *, flush_to_zero: bool = False
) -> dict[str, list[Allowed]]:
    """For each output port, what it may show for each vector. `operands` has a column for each input port."""
    if format in _NUMPY_TYPES and operation not in FUNCTIONS and not flush_to_zero:
        return by_numpy(operation, format, operands)
    return by_mpfr(operation, format, operands, flush_to_zero=flush_to_zero)


def by_numpy(operation: str, format: Format, operands: Sequence[Sequence[int]]) -> dict[str, list[Allowed]]:
    unsigned = np.dtype(f"uint{format.bits}")
    values = [np.array(column, unsigned).view(_NUMPY_TYPES[format]) for column in operands]
    with np.errstate(all="ignore"):
        if operation == "cmp":
            a, b = values
            flags = {"lt": a < b, "eq": a == b, "gt": a > b, "unordered": np.isnan(a) | np.isnan(b)}
            return {port: _only(column.astype(int).tolist()) for port, column in flags.items()}
        results = _NUMPY_OPERATIONS[operation](*values)
        return {"y": _only(np.where(np.isnan(results), Codec(format).nan, results.view(unsigned)).tolist())}


def by_mpfr(
    operation: str, format: Format, operands: Sequence[Sequence[int]], *, flush_to_zero: bool = False
) -> dict[str, list[Allowed]]:
    codec = Codec(format, flush_to_zero)
    decode = cache(codec.decode) if format.bits <= 16 else codec.decode
    values = [list(map(decode, column)) for column in operands]
    results = {port: map(function, *values) for port, function in _functions(operation, codec.context).items()}
    if operation == "cmp":
        return {port: _only(list(map(int, column))) for port, column in results.items()}
    if operation in CORRECTLY_ROUNDED:
        return {port: _only(list(map(codec.nearest, column))) for port, column in results.items()}
    return {port: list(map(codec.neighbours, column)) for port, column in results.items()}


def _only(patterns: list[int]) -> list[Allowed]:
    return [(pattern, pattern, 0.0) for pattern in patterns]


def _functions(operation: str, context: gmpy2.context) -> dict[str, Callable[..., mpfr]]:
    if operation == "cmp":
        return {"lt": mpfr.__lt__, "eq": mpfr.__eq__, "gt": mpfr.__gt__, "unordered": gmpy2.is_unordered}
    if operation == "sincos":
        return {"sin": context.sin, "cos": context.cos}
    if operation == "sincospi":
        return _half_turn_functions(context)
    function = {
        "add": context.add,
        "sub": context.sub,
        "mult": context.mul,
        "div": context.div,
        # gmpy2 does not say whether its `square` was exact.
        "square": lambda x: context.mul(x, x),
        "recip": lambda x: context.div(1, x),
        "sqrt": context.sqrt,
        # MPFR gives +infinity for -0, where IEEE 754 asks for -infinity.
        "invsqrt": lambda x: context.div(1, x) if x == 0 else context.rec_sqrt(x),
        "exp": lambda x: context.exp(max(-_EXP_LIMIT, min(x, _EXP_LIMIT)) if gmpy2.is_finite(x) else x),
        "ln": context.log,
        "log2": context.log2,
    }[operation]
    return {"y": function}


def _half_turn_functions(context: gmpy2.context) -> dict[str, Callable[..., mpfr]]:
    """sinPi and cosPi, which gmpy2 lacks. Their only representable values are at the multiples of a half."""
    # Wide enough for the cancellation next to a zero of either function.
    wide = gmpy2.context(precision=2 * context.precision + _EXTRA_BITS)
    pi = wide.const_pi()

    def evaluate(x: mpfr, function: Callable[[mpfr], mpfr], at_halves: tuple[int, ...]) -> mpfr:
        reduced = wide.fmod(x, 2)
        halves = wide.mul(reduced, 2)
        return mpfr(at_halves[int(halves)]) if halves.is_integer() else function(wide.mul(reduced, pi))

    def sin(x: mpfr) -> mpfr:
        return wide.mul(x, mpfr(0)) if x.is_integer() else evaluate(x, context.sin, (0, 1, 0, -1))

    return {"sin": sin, "cos": lambda x: evaluate(x, context.cos, (1, 0, -1, 0))}
