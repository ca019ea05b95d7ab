"""What `lhrs fixed` is asked for, checked."""

import math
import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import mpmath

from lhrs._errors import OptionError
from lhrs.fixed.expression import Expression

PRECISION = 192
"""Of mpmath, in bits. It leaves room for cancellation."""
_MAX_BITS = 64


@dataclass(frozen=True)
class Format:
    is_signed: bool
    integer_bits: int
    """With the sign."""
    fraction_bits: int

    @staticmethod
    def parse(text: object, option: str) -> "Format":
        if not (found := re.fullmatch(r"([su])(\d{1,3})\.(\d{1,3})", str(text), re.ASCII)):
            raise OptionError(f"{option} must be s or u, integer bits and fraction bits, such as s7.32; not {text!r}")
        format = Format(found[1] == "s", int(found[2]), int(found[3]))
        if not 1 <= format.width <= _MAX_BITS or format.integer_bits < format.is_signed:
            raise OptionError(f"{option} {text} must have from 1 to {_MAX_BITS} bits, and a sign is an integer bit")
        return format

    def __str__(self) -> str:
        return f"{'us'[self.is_signed]}{self.integer_bits}.{self.fraction_bits}"

    @property
    def width(self) -> int:
        return self.integer_bits + self.fraction_bits

    @property
    def unit(self) -> float:
        return 2.0**-self.fraction_bits

    @property
    def codes(self) -> range:
        """Its values, in units."""
        first = -(self.is_signed << self.width - 1)
        return range(first, first + (1 << self.width))

    @property
    def limits(self) -> tuple[float, float]:
        """Its least value, and the first that is too large."""
        return self.codes.start * self.unit, self.codes.stop * self.unit


@dataclass(frozen=True)
class Problem:
    function: Callable[[Any], Any]
    """Of mpmath's numbers."""
    input: Format
    output: Format
    domain: range
    """In units of the input."""
    error: float
    accumulate: bool

    @staticmethod
    def of(function: Any, input: object, output: object, domain: Any, error: Any, accumulate: bool) -> "Problem":
        if not isinstance(function, str) and not callable(function):
            raise OptionError(f"the function must be an expression in x or a callable, not {function!r}")
        function = Expression(function) if isinstance(function, str) else function
        source, result = Format.parse(input, "--input"), Format.parse(output, "--output")
        bound = float(_number(error, "--error"))
        if not math.isfinite(bound) or bound <= 0:
            raise OptionError(f"--error must be above 0, not {error}")
        if bound <= result.unit / 2:
            needed = math.ceil(-math.log2(bound)) + 1
            raise OptionError(
                f"--error {bound:g} is below the resolution of {result}, whose rounding alone errs by "
                f"{result.unit / 2:.3g}; allow more, or give the output {needed} fraction bits"
            )
        return Problem(function, source, result, _domain(domain, source), bound, bool(accumulate))

    def x(self, code: Any) -> Any:
        return mpmath.ldexp(code, -self.input.fraction_bits)


def _domain(given: Any, format: Format) -> range:
    if given is None:
        return format.codes
    if not isinstance(given, list | tuple) or len(given) != 2:
        raise OptionError(f"the domain must be a pair of numbers, not {given!r}")
    with mpmath.workprec(PRECISION):
        start, stop = (int(mpmath.ceil(mpmath.ldexp(_number(end, "--domain"), format.fraction_bits))) for end in given)
    lead = f"--domain {given[0]} {given[1]}"
    if start >= stop:
        raise OptionError(f"{lead} holds no value of {format}; it is from LO up to, but without, HI")
    if start < format.codes.start or stop > format.codes.stop:
        low, high = format.limits
        raise OptionError(
            f"{lead} is outside {format}, which runs from {low:g} up to {high:g}; narrow it, or widen --input"
        )
    return range(start, stop)


def _number(given: Any, option: str) -> Any:
    """It may be an expression, such as pi/2."""
    try:
        with mpmath.workprec(PRECISION):
            return Expression(str(given), variables="")(None)
    except (ArithmeticError, OptionError):
        raise OptionError(f"{option}: {given!r} is not a number") from None
