"""Conditions as a simulator takes them: where one is x, the branch is not taken, nor is anything written at an x index.

Yosys's multiplexers give x instead. So each condition gets a test for identity, which is never x.
"""

import itertools
import re
from pathlib import Path
from typing import Any

from pyosys import libyosys

from lhrs.read.yosys.child.selection import cell_port, plain_name
from lhrs.read.yosys.places import source_text

_CASEX = re.compile(r"\s*(?:\(\*.*?\*\)\s*)*casex\b", re.S)
_NUMBERS = itertools.count()


def make_conditions_exact(module: Any) -> None:
    """After branches.ys."""
    for cell in list(module.cells_.values()):
        kind, is_branch = plain_name(cell.type), plain_name(cell.name).startswith("$procmux$")
        if is_branch and kind == "$eq":
            texts = (source_text(Path(), span) for span in cell.get_src_attribute().split("|"))
            _compare(module, cell, any(map(_CASEX.match, texts)))
        elif kind == "$bwmux" or (is_branch and kind in ("$mux", "$pmux")):
            cell.setPort(libyosys.IdString("\\S"), _where_one(module, cell_port(cell, "S")))
        elif "dff" in kind and cell.hasPort(enable := libyosys.IdString("\\EN")):
            cell.setPort(enable, _where_one(module, cell_port(cell, "EN")))


def _compare(module: Any, cell: Any, is_casex: bool) -> None:
    selector, label, match = (libyosys.SigSpec(cell_port(cell, port)) for port in "ABY")
    module.remove(cell)
    if is_casex:
        module.addLogicNot(_new_name(), _where_one(module, module.Xor(_new_name(), selector, label)), match)
    else:
        module.addEqx(_new_name(), selector, label, match)


def _where_one(module: Any, signal: Any) -> Any:
    ones = libyosys.SigSpec(libyosys.Const.from_string("1" * signal.size()))
    return module.Bweqx(_new_name(), signal, ones)


def _new_name() -> Any:
    return libyosys.IdString(f"$lhrs_condition${next(_NUMBERS)}")
