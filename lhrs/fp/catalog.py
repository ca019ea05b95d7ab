"""The operations by name. Nothing here imports Amaranth until a component is asked for."""

import importlib
from typing import Any

from lhrs.fp.format import BFLOAT16, FLOAT16, FLOAT32, FLOAT64, Format

OPERATIONS = {
    "add": "add.Add",
    "sub": "add.Sub",
    "mult": "mult.Mult",
    "div": "div.Div",
    "cmp": "cmp.Cmp",
    "square": "mult.Square",
    "recip": "div.Recip",
    "sqrt": "sqrt.Sqrt",
    "invsqrt": "sqrt.InvSqrt",
    "exp": "exp.Exp",
    "ln": "log.Ln",
    "log2": "log.Log2",
    "sincos": "sincos.SinCos",
    "sincospi": "sincos.SinCosPi",
    "gaussian": "gaussian.Gaussian",
}
STANDARD_FORMATS = {16: FLOAT16, 32: FLOAT32, 64: FLOAT64, 128: Format(exponent=15, mantissa=112)}


def component_class(operation: str) -> Any:
    module, name = OPERATIONS[operation].split(".")
    return getattr(importlib.import_module(f"lhrs.fp.{module}"), name)


def component(operation: str, format: Format, *, flush_to_zero: bool = False) -> Any:
    return component_class(operation)(format, flush_to_zero=flush_to_zero)


def module_name(operation: str, format: Format) -> str:
    return f"fp_{operation}{format.bits}"


def describe(operation: str, format: Format, flush_to_zero: bool) -> str:
    """The arguments of `lhrs fp` that give a design."""
    if format in STANDARD_FORMATS.values():
        shape = f"--bits {format.bits}"
    else:
        shape = "--bfloat16" if format == BFLOAT16 else f"--exponent {format.exponent} --mantissa {format.mantissa}"
    return f"{operation} {shape}" + " --flush-to-zero" * flush_to_zero
