"""What `lhrs fixed` is asked for, checked."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import mpmath

from lhrs._errors import OptionError
from lhrs.fixed.expression import MAX_LENGTH, Expression
from lhrs.fixed.rounding import rounded_value

PRECISION = 192
"""Of mpmath, in bits. It leaves room for cancellation."""
_MAX_BITS = 64
_MAX_ERROR = 2**256
"""Any output is within this, and doubles can still compute with it."""
_MAX_SHOWN = 40


@dataclass(frozen=True)
class Format:
    is_signed: bool
    integer_bits: int
    """With the sign."""
    fraction_bits: int

    @staticmethod
    def parse(text: object, option: str) -> "Format":
        if not (found := re.fullmatch(r"([su])(\d{1,3})\.(\d{1,3})", _text(text), re.ASCII)):
            raise OptionError(
                f"{option} must be s or u, integer bits and fraction bits, such as s7.32; not {_shown(text)!r}"
            )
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
            raise OptionError(f"the function must be an expression in x or a callable, not {_shown(function)}")
        function = Expression(function) if isinstance(function, str) else function
        source, result = Format.parse(input, "--input"), Format.parse(output, "--output")
        bound = _error_bound(error, result)
        return Problem(function, source, result, _domain(domain, source), bound, bool(accumulate))

    def x(self, code: Any) -> Any:
        return mpmath.ldexp(code, -self.input.fraction_bits)


def _domain(given: Any, format: Format) -> range:
    if given is None:
        return format.codes
    if not isinstance(given, list | tuple):
        raise OptionError(f"the domain must be a pair of numbers, not {_shown(given)}")
    if len(given) != 2:
        raise OptionError(f"the domain must be a pair of numbers, not {len(given)} of them")
    lead = f"--domain {_shown(given[0])} {_shown(given[1])}"
    with mpmath.workprec(PRECISION):
        # These stay floating until they are known to be in range: as an integer, 1e999999999999 fits in no memory.
        start, stop = (mpmath.ceil(mpmath.ldexp(_number(end, "--domain"), format.fraction_bits)) for end in given)
    if start >= stop:
        raise OptionError(f"{lead} holds no value of {format}; it is from LO up to, but without, HI")
    if start < format.codes.start or stop > format.codes.stop:
        low, high = format.limits
        raise OptionError(
            f"{lead} is outside {format}, which runs from {low:g} up to {high:g}; narrow it, or widen --input"
        )
    return range(int(start), int(stop))


def _error_bound(given: Any, format: Format) -> float:
    bound = _number(given, "--error")
    lead = f"--error {_shown(given)}"
    if bound <= 0:
        raise OptionError(f"--error must be above 0, not {_shown(given)}")
    if float(bound) <= format.unit / 2:
        needed = int(mpmath.ceil(-mpmath.log(bound, 2))) + 1
        advice = f", or give the output {needed} fraction bits" if needed <= _MAX_BITS else ""
        raise OptionError(
            f"{lead} is below the resolution of {format}, whose rounding alone errs by {format.unit / 2:.3g}; "
            f"allow more{advice}"
        )
    return float(min(bound, _MAX_ERROR))


def _number(given: Any, option: str) -> Any:
    """It may be an expression, such as pi/2."""
    text = _text(given)
    if len(text) > MAX_LENGTH:
        raise OptionError(f"{option}: {_shown(given)} has over {MAX_LENGTH} characters; write it with fewer digits")
    try:
        with mpmath.workprec(PRECISION):
            value, error = rounded_value(Expression(text, variables=""))
    except OverflowError:
        raise OptionError(f"{option}: {_shown(given)} needs a number that is too large to compute") from None
    except (ArithmeticError, OptionError):
        raise OptionError(f"{option}: {_shown(given)!r} is not a number") from None
    if error > mpmath.ldexp(max(abs(value), 1), -PRECISION // 2):
        raise OptionError(f"{option}: {_shown(given)} cannot be computed in {PRECISION} bits; write it as one number")
    return value


def _text(given: object) -> str:
    """Python refuses to print an integer of thousands of digits, so a large one is rounded."""
    if isinstance(given, int | Fraction) and max(abs(given.numerator), given.denominator) >> PRECISION:
        with mpmath.workprec(PRECISION):
            return str(mpmath.mpf(given.numerator) / given.denominator)
    return str(given)


def _shown(given: object) -> str:
    """Short enough for a message."""
    text = _text(given)
    return text if len(text) <= _MAX_SHOWN else f"{text[: _MAX_SHOWN // 2]}...{text[-_MAX_SHOWN // 4 :]}"
