"""Compile hardware designs to checked Clifford+T circuits. Only the names in `__all__` are public."""

import importlib
from typing import TYPE_CHECKING, Any

from lhrs._errors import DesignWarning, LhrsError, OptionError
from lhrs._version import __version__

if TYPE_CHECKING:
    from lhrs._api import synthesize
    from lhrs._result import Result
    from lhrs.circuit.costs import Costs

__all__ = ["Costs", "DesignWarning", "LhrsError", "OptionError", "Result", "__version__", "synthesize"]

# These import numba, which `lhrs --help` and the Yosys child process should not wait for.
_LAZY = {"synthesize": "lhrs._api", "Result": "lhrs._result", "Costs": "lhrs.circuit.costs"}


def __getattr__(name: str) -> Any:
    if name not in _LAZY:
        raise AttributeError(f"module 'lhrs' has no attribute {name!r}")
    return getattr(importlib.import_module(_LAZY[name]), name)


def __dir__() -> list[str]:
    return __all__
