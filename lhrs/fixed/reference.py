"""The function on its whole domain as piecewise Chebyshev series, which numpy evaluates quickly.

mpmath gives the values. Interpolation at n Chebyshev points of an interval of width w errs by at most
2·(w/4)ⁿ·max|f⁽ⁿ⁾|/n!, and `taylor` bounds that derivative. An interval is halved until this is small, or until it has
so few inputs that each is evaluated; so a pole, a kink or a narrow spike cannot hide between samples.

A callable has no derivatives. Its error is estimated from further samples instead.
"""

import bisect
import math
from collections.abc import Iterator
from typing import Any, NamedTuple

import mpmath
import numpy as np
from numpy.polynomial import chebyshev

from lhrs._errors import LhrsError
from lhrs._jit import Floats
from lhrs._progress import Progress
from lhrs.fixed.expression import Expression
from lhrs.fixed.problem import PRECISION, Problem
from lhrs.fixed.rounding import rounded_value
from lhrs.fixed.taylor import coefficient_bound

MAX_DEGREE = 8
_NODES, _PROBES = chebyshev.chebpts1(MAX_DEGREE + 1), chebyshev.chebpts2(4 * MAX_DEGREE)
_GRID = (chebyshev.chebpts2(64) + 1) / 2
BETWEEN_SAMPLES = 1 / math.cos(MAX_DEGREE * math.pi / (2 * len(_GRID) - 2))
"""A polynomial of that degree is nowhere more than this times its largest sample (Ehlich and Zeller 1964)."""
_SHARE = 1 / 128
"""Of the error, for the interpolation."""
_ROUNDING = 2.0**-50
"""Of doubles, relative to the largest value, with room for a series."""
_NEGLIGIBLE = 2.0**-24
"""Of the error, for the rounding within an expression."""
_FEW_INPUTS, _MAX_PIECES = 32, 1_500


class _Piece(NamedTuple):
    start: int
    stop: int
    numbers: Floats
    """With few inputs their values, and else the series."""

    def values(self, offsets: Floats) -> Floats:
        if self.stop - self.start <= _FEW_INPUTS:
            return self.numbers[offsets.astype(np.int64)]
        return np.asarray(chebyshev.chebval(2 * offsets / (self.stop - self.start - 1) - 1, self.numbers))


class Reference:
    def __init__(self, problem: Problem, progress: Progress) -> None:
        self._problem, self._pieces, self._largest = problem, list[_Piece](), 0.0
        self.is_bounded = isinstance(problem.function, Expression)
        domain = problem.domain
        with progress("Studying the function", 1000) as advance, mpmath.workprec(PRECISION):
            # A first look over the whole domain, so that plain faults show at once.
            for step in range(65):
                self._value(min(domain.start + (domain.stop - domain.start) * step // 64, domain.stop - 1))
            stack, done = [(domain.start, domain.stop)], 0
            while stack:
                start, stop = stack.pop()
                if (numbers := self._numbers(start, stop)) is None:
                    middle = _roundest(start, stop)
                    stack += [(middle, stop), (start, middle)]
                    continue
                self._pieces.append(_Piece(start, stop, numbers))
                advance(-done + (done := 1000 * (stop - domain.start) // (domain.stop - domain.start)))
                if len(self._pieces) > _MAX_PIECES:
                    raise too_large(f"the function changes too quickly near x = {float(problem.x(start)):.6g}")
        self._starts = [piece.start for piece in self._pieces]
        self.error = _SHARE * problem.error + _ROUNDING * self._largest

    def samples(self, start: int, stop: int) -> Iterator[tuple[Floats, Floats, bool]]:
        """For each piece in a range: offsets from `start`, the values there, and whether those are all its inputs."""
        for piece in self._pieces[bisect.bisect(self._starts, start) - 1 : bisect.bisect_left(self._starts, stop)]:
            first, count = max(start, piece.start), min(stop, piece.stop) - max(start, piece.start)
            offsets = np.arange(count, dtype=np.float64) if count <= len(_GRID) else _GRID * (count - 1)
            yield (
                offsets + float(first - start),
                piece.values(offsets + float(first - piece.start)),
                count <= len(_GRID),
            )

    def values(self, offsets: Any) -> Floats:
        """At ascending offsets from the start of the domain, as unsigned 64-bit integers."""
        starts = np.array([start - self._starts[0] for start in self._starts], dtype=np.uint64)
        parts = np.split(offsets, np.searchsorted(offsets, starts[1:]))
        return np.concatenate(
            [
                piece.values((part - start).astype(np.float64))
                for piece, part, start in zip(self._pieces, parts, starts, strict=True)
            ]
        )

    def _numbers(self, start: int, stop: int) -> Floats | None:
        problem, half = self._problem, mpmath.mpf(stop - 1 - start) / 2
        if stop - start <= _FEW_INPUTS:
            return np.array([self._value(code) for code in range(start, stop)])
        if isinstance(problem.function, Expression):
            bound = coefficient_bound(problem.function, problem.x(start), problem.x(stop - 1), len(_NODES))
            if not 2 * float(problem.x(half) / 2) ** len(_NODES) * bound <= _SHARE * problem.error:
                self._value(_roundest(start, stop))
                return None
        series = chebyshev.chebfit(
            _NODES, [self._value(start + half * (1 + node)) for node in _NODES.tolist()], MAX_DEGREE
        )
        if not self.is_bounded:
            probes = [self._value(start + half * (1 + probe)) for probe in _PROBES.tolist()]
            if 4 * np.abs(chebyshev.chebval(_PROBES, series) - probes).max() > _SHARE * problem.error:
                return None
        return np.asarray(series)

    def _value(self, code: Any) -> float:
        problem, x = self._problem, self._problem.x(code)
        place = f"x = {float(x):.10g}"
        try:
            value = self._function_at(x, place)
        except OverflowError:
            raise LhrsError(
                f"the function needs a number that is too large to compute at {place}; rewrite it, or narrow --domain"
            ) from None
        except (ArithmeticError, TypeError, ValueError):
            value = math.nan
        low, high = problem.output.limits
        if math.isnan(value):
            raise LhrsError(f"the function has a pole or no real value at {place}; leave that out of --domain")
        if not low - problem.error < value < high - problem.output.unit + problem.error:
            advice = "a sign" if value < 0 and not problem.output.is_signed else "more integer bits"
            raise LhrsError(
                f"the function is {value:.6g} at {place}, which {problem.output} cannot hold; give --output {advice}, "
                "or narrow --domain if there is a pole"
            )
        self._largest = max(self._largest, abs(value))
        if _ROUNDING * self._largest > _SHARE * problem.error:
            raise too_large(f"the function is {value:.6g} at {place}, which is over 2^43 times the error")
        return value

    def _function_at(self, x: Any, place: str) -> float:
        function = self._problem.function
        if not isinstance(function, Expression):
            return float(function(x))
        value, error = rounded_value(function, x=x)
        # A value far outside every format is refused for its size, whatever its last digits are.
        if error > _NEGLIGIBLE * max(self._problem.error, _ROUNDING * abs(value)):
            raise LhrsError(
                f"the function cannot be computed in {PRECISION} bits at {place}, as it has a pole or its numbers "
                "differ too much in size; rewrite it, or narrow --domain"
            )
        return float(value)


def _roundest(start: int, stop: int) -> int:
    """The multiple of the highest power of two that splits the range."""
    shift = (start ^ stop - 1).bit_length() - 1
    return 0 if start < 0 < stop else stop - 1 >> shift << shift


def too_large(cause: str) -> LhrsError:
    return LhrsError(f"the search would be too large: {cause}; allow a larger --error, or narrow --domain")
