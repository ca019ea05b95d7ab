"""Parameters of lowering single-target gates. None of them changes the number of qubits."""

from dataclasses import dataclass
from typing import Literal


@dataclass(frozen=True, kw_only=True)
class GateOptions:
    mapping: Literal["hybrid", "direct"] = "hybrid"
    esop_extract: Literal["aig", "bdd"] = "aig"
    esop_heuristic: Literal["def_wo4", "def", "none"] = "def_wo4"
    gate_flow_iters: int = 1
    gate_area_iters: int = 2
    sat_opt: bool = False
    quick: bool = False
    """For pricing many schedules: clean qubits count in powers of two, and fewer ESOPs get less effort."""
