"""Real functions in fixed point, to a stated error. Only the names in `__all__` are public."""

from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from lhrs.fixed.approximation import Approximation

__all__ = ["Approximation"]


def __getattr__(name: str) -> Any:
    # It imports Amaranth and numba, which `lhrs --help` should not wait for.
    if name != "Approximation":
        raise AttributeError(f"module 'lhrs.fixed' has no attribute {name!r}")
    from lhrs.fixed.approximation import Approximation

    return Approximation


def __dir__() -> list[str]:
    return __all__
