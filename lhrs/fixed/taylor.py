"""Bounds on the derivatives of an expression over an interval, by Taylor series whose coefficients are intervals.

If x is [a, b] + h, then coefficient k of f(x) holds f⁽ᵏ⁾(ξ)/k! for every ξ in [a, b]. The series of a product is a
convolution, and that of v = exp(u) follows from v' = u'·v, a coefficient at a time; the other functions are alike.

Moore, Kearfott and Cloud, "Introduction to Interval Analysis", 2009 (https://doi.org/10.1137/1.9780898717716).
"""

import math
from collections.abc import Callable
from typing import Any

import mpmath
from mpmath import iv

from lhrs.fixed.expression import Expression

_Series = list[Any]
"""It may end early, where the rest is 0."""
_MAX_ARGUMENT = 1e30
_MAX_POWER = 2**53
_SLOPES = {
    "log": "1 / x",
    "asin": "(1 - x**2) ** -0.5",
    "asinh": "(1 + x**2) ** -0.5",
    "atan": "1 / (1 + x**2)",
    "erf": "2 * exp(-x**2) / pi**0.5",
}
"""These functions all rise, so their ends bound them."""


def coefficient_bound(expression: Expression, low: Any, high: Any, order: int) -> float:
    """The most that |f⁽ᵏ⁾|/k! can be, for k = `order`. Infinite if f may not be smooth there."""
    try:
        series = expression.evaluate(_Taylor(order + 1), x=[iv.mpf([low, high]), iv.mpf(1)])
        return float(abs(series[order]).b) if len(series) > order else 0.0
    except (ArithmeticError, ValueError):
        return math.inf


class _Taylor:
    def __init__(self, length: int) -> None:
        self._length = length

    def constant(self, text: str) -> _Series:
        return [+getattr(iv, text) if text.isalpha() else iv.mpf(text)]

    def apply(self, name: str, *operands: _Series) -> _Series:
        if name in _SLOPES:
            return self._rising(name, *operands)
        method: Callable[..., _Series] = getattr(self, f"_{name}")
        return method(*operands)

    def _neg(self, a: _Series) -> _Series:
        return [-each for each in a]

    def _add(self, a: _Series, b: _Series) -> _Series:
        return [left + right for left, right in zip(a, b, strict=False)] + a[len(b) :] + b[len(a) :]

    def _sub(self, a: _Series, b: _Series) -> _Series:
        return self._add(a, self._neg(b))

    def _mul(self, a: _Series, b: _Series) -> _Series:
        product = [_convolved(a, b, k) for k in range(min(len(a) + len(b) - 1, self._length))]
        return [a[0] ** 2, *product[1:]] if a is b else product

    def _truediv(self, a: _Series, b: _Series) -> _Series:
        _require(0 not in b[0])
        quotient: _Series = []
        for k in range(len(a) if len(b) == 1 else self._length):
            quotient.append(((a[k] if k < len(a) else 0) - _convolved(quotient, b, k)) / b[0])
        return quotient

    def _pow(self, a: _Series, b: _Series) -> _Series:
        if len(b) == 1 and b[0].delta == 0 and abs(b[0]) <= _MAX_POWER and (count := int(b[0].a)) == b[0].a:
            power = self._whole_power(a, abs(count))
            return power if count >= 0 else self._truediv([iv.mpf(1)], power)
        return self._exp(self._mul(b, self._rising("log", a)))

    def _whole_power(self, a: _Series, count: int) -> _Series:
        """By squaring, from the top bit of the count. Unlike a logarithm, this takes a negative base."""
        if count == 0:
            return [iv.mpf(1)]
        power = a
        for bit in f"{count:b}"[1:]:
            power = self._mul(power, power)
            if bit == "1":
                power = self._mul(power, a)
        return power

    def _cbrt(self, a: _Series) -> _Series:
        root = self._pow(self._abs(a), [iv.mpf(1) / 3])
        return root if a[0].a >= 0 else self._neg(root)

    def _abs(self, a: _Series) -> _Series:
        _require(a[0].a >= 0 or a[0].b <= 0)
        return a if a[0].a >= 0 else self._neg(a)

    def _min(self, a: _Series, b: _Series) -> _Series:
        gap = self._sub(a, b)[0]
        _require(gap.a >= 0 or gap.b <= 0)
        return b if gap.a >= 0 else a

    def _max(self, a: _Series, b: _Series) -> _Series:
        return self._neg(self._min(self._neg(a), self._neg(b)))

    def _exp(self, a: _Series) -> _Series:
        _require(abs(a[0]).b < _MAX_ARGUMENT)
        series, slope = [iv.exp(a[0])], _derivative(a)
        for k in range(1, self._length if slope else 1):
            series.append(_convolved(slope, series, k - 1) / k)
        return series

    def _sin(self, a: _Series) -> _Series:
        return self._circular(a)[0]

    def _cos(self, a: _Series) -> _Series:
        return self._circular(a)[1]

    def _circular(self, a: _Series) -> tuple[_Series, _Series]:
        _require(abs(a[0]).b < _MAX_ARGUMENT)
        sine, cosine, slope = [iv.sin(a[0])], [iv.cos(a[0])], _derivative(a)
        for k in range(1, self._length if slope else 1):
            sine.append(_convolved(slope, cosine, k - 1) / k)
            cosine.append(-_convolved(slope, sine, k - 1) / k)
        return sine, cosine

    def _rising(self, name: str, a: _Series) -> _Series:
        ends = [getattr(mpmath, name)(mpmath.mpf(end)) for end in (a[0].a, a[0].b)]
        _require(all(isinstance(end, mpmath.mpf) and mpmath.isfinite(end) for end in ends))
        slope = self._mul(_derivative(a), Expression(_SLOPES[name]).evaluate(self, x=a)) if len(a) > 1 else []
        return [iv.mpf(ends), *(each / k for k, each in enumerate(slope[: self._length - 1], 1))]


def _convolved(a: _Series, b: _Series, k: int) -> Any:
    return sum((a[index] * b[k - index] for index in range(max(k - len(b) + 1, 0), min(k + 1, len(a)))), iv.mpf(0))


def _derivative(a: _Series) -> _Series:
    return [k * each for k, each in enumerate(a[1:], 1)]


def _require(is_smooth: bool) -> None:
    if not is_smooth:
        raise ArithmeticError
