"""The value of an expression, with an estimate of what rounding has done to it.

No precision is enough for every expression: in 192 bits, x + 1e70 − 1e70 is 0. So each step carries its error along.
That is its own rounding, and how far its result moves when each operand is moved by its error.
"""

import contextlib
from typing import Any, NamedTuple

import mpmath

from lhrs.fixed.expression import Expression, Reals

_KEEP_ERRORS = ("neg", "abs")
_RATIONAL = ("mul", "truediv")


class Rounded(NamedTuple):
    value: Any
    error: Any


def rounded_value(expression: Expression, **variables: Any) -> Rounded:
    """At the current precision of mpmath, for variables that are exact."""
    return expression.evaluate(_WithErrors(), **{name: Rounded(value, 0) for name, value in variables.items()})


class _WithErrors:
    def __init__(self) -> None:
        self._reals = Reals()

    def constant(self, text: str) -> Rounded:
        value = self._reals.constant(text)
        with mpmath.extraprec(mpmath.mp.prec):
            return Rounded(value, abs(self._reals.constant(text) - value))

    def apply(self, name: str, *operands: Rounded) -> Rounded:
        values = [operand.value for operand in operands]
        value = self._reals.apply(name, *values)
        if name in _KEEP_ERRORS:
            return Rounded(value, operands[0].error)
        if name in ("add", "sub"):
            function = mpmath.fadd if name == "add" else mpmath.fsub
            rounding = function(*values, rounding="c") - function(*values, rounding="f")
            return Rounded(value, rounding + sum(operand.error for operand in operands))
        last_place = abs(value) * mpmath.eps
        with mpmath.extraprec(mpmath.mp.prec):
            finer = self._reals.apply(name, *values)
            # The others can miss a round value by less than any precision shows, as exp(1e-999) misses 1.
            may_be_exact = name in _RATIONAL or (name == "pow" and mpmath.isint(values[1]))
            error = abs(finer - value) if may_be_exact else last_place
            for index, operand in enumerate(operands):
                if operand.error:
                    error += self._movement(name, values, index, operand.error, finer)
        return Rounded(value, error)

    def _movement(self, name: str, values: list[Any], index: int, step: Any, result: Any) -> Any:
        """How far the result moves with one operand."""
        if name == "pow" and index == 1 and values[0] < 0:
            # A negative base takes only a whole exponent, and the sign depends on its last digit.
            return 0 if step < 0.5 else 2 * abs(result)
        # At the edge of a function's domain, only one direction has a value.
        for moved in (values[index] + step, values[index] - step):
            with contextlib.suppress(ArithmeticError):
                return abs(self._reals.apply(name, *values[:index], moved, *values[index + 1 :]) - result)
        return mpmath.inf
