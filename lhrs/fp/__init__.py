"""IEEE 754 floating-point designs as Amaranth components. Only the names in `__all__` are public."""

from typing import TYPE_CHECKING, Any

from lhrs.fp.catalog import OPERATIONS, component_class
from lhrs.fp.format import BFLOAT16, FLOAT16, FLOAT32, FLOAT64, Format

if TYPE_CHECKING:
    from lhrs.fp.add import Add, Sub
    from lhrs.fp.cmp import Cmp
    from lhrs.fp.div import Div, Recip
    from lhrs.fp.exp import Exp
    from lhrs.fp.gaussian import Gaussian
    from lhrs.fp.log import Ln, Log2
    from lhrs.fp.mult import Mult, Square
    from lhrs.fp.sincos import SinCos, SinCosPi
    from lhrs.fp.sqrt import InvSqrt, Sqrt

__all__ = [
    "BFLOAT16",
    "FLOAT16",
    "FLOAT32",
    "FLOAT64",
    "Add",
    "Cmp",
    "Div",
    "Exp",
    "Format",
    "Gaussian",
    "InvSqrt",
    "Ln",
    "Log2",
    "Mult",
    "Recip",
    "SinCos",
    "SinCosPi",
    "Sqrt",
    "Square",
    "Sub",
]


def __getattr__(name: str) -> Any:
    # Components import Amaranth, which `lhrs --help` should not wait for.
    for operation, place in OPERATIONS.items():
        if place.endswith(f".{name}"):
            return component_class(operation)
    raise AttributeError(f"module 'lhrs.fp' has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
