"""Expressions in x. They are parsed and walked, and never executed."""

import ast
import functools
import operator
from collections.abc import Callable
from typing import Any, Protocol, TypeVar

import mpmath

from lhrs._errors import OptionError

_T = TypeVar("_T")
MAX_LENGTH = 400
_MAX_ARGUMENT_BITS = 1024
_MAX_EXPONENT = 1 << _MAX_ARGUMENT_BITS
"""mpmath would take for ever over a tower of powers that went further."""
_OPERATORS = {ast.Add: "add", ast.Sub: "sub", ast.Mult: "mul", ast.Div: "truediv", ast.Pow: "pow"}
_NEED_REDUCTION = ("pow", "exp", "sin", "cos", "erf")
_CONSTANTS = ("pi", "e")
PRIMITIVES = ("exp", "log", "sin", "cos", "asin", "atan", "erf", "abs", "cbrt", "asinh", "min", "max")
_BINARY = ("min", "max", "pow")
DEFINED = {
    "ln": "log(x)",
    "log2": "log(x) / log(2)",
    "log10": "log(x) / log(10)",
    "exp2": "exp(x * log(2))",
    "sqrt": "x ** 0.5",
    "tan": "sin(x) / cos(x)",
    "acos": "pi / 2 - asin(x)",
    "sinh": "(exp(x) - exp(-x)) / 2",
    "cosh": "(exp(x) + exp(-x)) / 2",
    "tanh": "1 - 2 / (exp(2 * x) + 1)",
    "acosh": "log(x + sqrt(x * x - 1))",
    "atanh": "log((1 + x) / (1 - x)) / 2",
    "erfc": "1 - erf(x)",
    "pow": "x ** y",
    **{f"arc{name}": f"a{name}(x)" for name in ("sin", "cos", "tan")},
}
"""In terms of the primitives."""


class Algebra(Protocol[_T]):
    def constant(self, text: str) -> _T: ...
    def apply(self, name: str, *operands: _T) -> _T:
        """A primitive, or an operator by its name in the module `operator`."""


class Expression:
    def __init__(self, text: str, variables: str = "x") -> None:
        self.text, self._source = " ".join(text.split()), " ".join(text.replace("^", "**").split())
        if len(self._source) > MAX_LENGTH or not self._source.isascii():
            raise OptionError(f"an expression has at most {MAX_LENGTH} characters, all of them ASCII")
        try:
            self._tree = ast.parse(self._source, mode="eval").body
        except (SyntaxError, ValueError, MemoryError):
            raise OptionError(f"{self.text!r} is no expression; write it as in Python, such as exp(-x*x/2)") from None
        self._check(self._tree, variables)

    def __call__(self, x: Any) -> Any:
        return self.evaluate(Reals(), x=x)

    def evaluate(self, algebra: Algebra[_T], **variables: _T) -> _T:
        def value(node: ast.expr) -> _T:
            if isinstance(node, ast.BinOp):
                return algebra.apply(_OPERATORS[type(node.op)], value(node.left), value(node.right))
            if isinstance(node, ast.UnaryOp):
                return (
                    algebra.apply("neg", value(node.operand)) if isinstance(node.op, ast.USub) else value(node.operand)
                )
            if isinstance(node, ast.Call):
                name, operands = self._text(node.func), list(map(value, node.args))
                if name in PRIMITIVES:
                    return algebra.apply(name, *operands)
                return _definition(name).evaluate(algebra, **dict(zip("xy", operands, strict=False)))
            return (
                variables[text] if (text := self._text(node)) in variables else algebra.constant(text.replace("_", ""))
            )

        return value(self._tree)

    def _text(self, node: ast.expr) -> str:
        return self._source[node.col_offset : node.end_col_offset]

    def _check(self, node: ast.expr, variables: str) -> None:
        text, operands = self._text(node), list[ast.expr]()
        if isinstance(node, ast.BinOp) and type(node.op) in _OPERATORS:
            operands = [node.left, node.right]
        elif isinstance(node, ast.UnaryOp) and isinstance(node.op, ast.UAdd | ast.USub):
            operands = [node.operand]
        elif isinstance(node, ast.Call) and isinstance(node.func, ast.Name) and not node.keywords:
            name, operands = node.func.id, node.args
            if name not in PRIMITIVES and name not in DEFINED:
                raise OptionError(
                    f"there is no function {name}; there are {', '.join(sorted([*PRIMITIVES, *DEFINED]))}"
                )
            if name in _BINARY and len(operands) != 2:
                raise OptionError(f"{name} takes 2 arguments, in {text}")
            if name not in _BINARY and len(operands) != 1:
                raise OptionError(f"{name} takes 1 argument, in {text}")
        elif isinstance(node, ast.Name):
            if text not in (*variables, *_CONSTANTS):
                raise OptionError(
                    f"there is no name {text} in {self.text}; there are {', '.join([*variables, *_CONSTANTS])}"
                )
        elif (
            not isinstance(node, ast.Constant) or type(node.value) not in (int, float) or text.strip("0123456789._eE+-")
        ):
            raise OptionError(f"{text} is not allowed: an expression has decimal numbers, + - * / ** and functions")
        for operand in operands:
            self._check(operand, variables)


@functools.cache
def _definition(name: str) -> Expression:
    return Expression(DEFINED[name], "xy")


def _real_cube_root(x: Any) -> Any:
    """That of mpmath is complex for a negative number."""
    return mpmath.sign(x) * mpmath.cbrt(abs(x))


_NOT_FROM_MPMATH: dict[str, Callable[..., Any]] = {
    **{name: getattr(operator, name) for name in (*_OPERATORS.values(), "neg", "abs")},
    "cbrt": _real_cube_root,
    "min": min,
    "max": max,
}


class Reals:
    """Raises `OverflowError` for a number that is too large, and another `ArithmeticError` where none is real."""

    def constant(self, text: str) -> Any:
        return +getattr(mpmath, text) if text in _CONSTANTS else self._checked(mpmath.mpf(text))

    def apply(self, name: str, *operands: Any) -> Any:
        function: Callable[..., Any] = _NOT_FROM_MPMATH.get(name) or getattr(mpmath, name)
        if name in _NEED_REDUCTION and mpmath.mag(operands[-1]) > _MAX_ARGUMENT_BITS:
            raise OverflowError
        return self._checked(function(*operands))

    @staticmethod
    def _checked(value: Any) -> Any:
        if not isinstance(value, mpmath.mpf) or not mpmath.isfinite(value):
            raise ArithmeticError
        if value and abs(mpmath.mag(value)) > _MAX_EXPONENT:
            raise OverflowError
        return value
