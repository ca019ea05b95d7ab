"""Refusing the delays and event controls that matter to an output. This runs inside the Yosys process."""

import re
from collections.abc import Sequence
from typing import Any

from lhrs._errors import LhrsError
from lhrs.read.verilog.timing import Timed
from lhrs.read.yosys.child.selection import plain_name
from lhrs.read.yosys.places import first_place


def refuse_needed_timing(design: Any, controls: Sequence[Timed]) -> None:
    """Before anything is optimised, while a variable with a constant value still has its readers."""
    if not controls:
        return
    module = design.top_module()
    design.run_pass("select o:* %ci*")
    needed = [*module.selected_wires()]
    kinds = {plain_name(cell.type) for cell in module.selected_cells()}
    design.run_pass("select -clear")
    needed += module.memories.values()
    has_clock = any("dff" in kind.lower() for kind in kinds) or any(
        plain_name(cell.type).startswith("$memwr") for cell in module.cells_.values()
    )
    places: dict[str, list[str]] = {}
    for variable in needed:
        name = re.sub(r".*\.|\[\d+\]$", "", plain_name(variable.name))
        # Flattening adds the places of the instances around it.
        places.setdefault(name, []).extend(map(first_place, variable.get_src_attribute().split("|")))
    for control in controls:
        for name in control.names if has_clock or not control.needs_clock else ():
            if any(_may_belong(declared, control) for declared in places.get(name, ())):
                raise LhrsError(f"{control.place}: {control.reason} (it affects {name})")


def _may_belong(declared: str, control: Timed) -> bool:
    """False if a variable is declared in another module than the control's."""
    found = re.fullmatch(r"(?:\./)?(.*):(\d+): ", declared)
    first, last = control.module_lines
    if not found or not last:
        return True
    if found[1] != control.file:
        return control.has_include
    return first <= int(found[2]) <= last
