"""Noting on each cell which module holds it, before flattening forgets that. This runs inside the Yosys process."""

import re
from typing import Any

from lhrs.read.yosys.child.selection import plain_name
from lhrs.read.yosys.places import MODULE_MARK

_DERIVED = re.compile(r"\$(?:paramod(?:\$\w+)?|abstract)\\([^\\]+).*")


def mark_modules(design: Any) -> list[str]:
    """The mark joins a cell's `src`, which every pass hands on. Returns the names by the numbers in the marks."""
    top = design.top_module().name.str()
    modules = {name.str(): module for name, module in design.modules_.items()}
    names: list[str] = []
    for identifier in sorted(modules.keys() - {top}):
        module = modules[identifier]
        for cell in module.cells_.values():
            if cell.type.str() not in modules:
                cell.set_src_attribute(f"{cell.get_src_attribute()}|{MODULE_MARK}{len(names)}".lstrip("|"))
        names.append(_DERIVED.sub(r"\1", plain_name(module.name)))
    return names
