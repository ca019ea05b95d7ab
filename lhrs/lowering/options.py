"""Parameters of lowering single-target gates. None of them changes the number of qubits."""

from dataclasses import dataclass
from typing import Literal


@dataclass(frozen=True, kw_only=True)
class GateOptions:
    esop_heuristic: Literal["def_wo4", "def", "none"] = "def_wo4"
