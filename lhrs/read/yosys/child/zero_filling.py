"""Amaranth has no x: its simulator reads 0 outside a memory. This runs inside the Yosys process."""

from typing import Any

from pyosys import libyosys

from lhrs.read.yosys.child.bits import parameter
from lhrs.read.yosys.child.selection import selected_cells


def fill_with_zeros(design: Any) -> None:
    """After words.ys, which leaves the missing rows of a writable memory undriven, and keeps a table as one cell."""
    for cell in selected_cells(design, "t:$mem_v2"):
        rows = 1 << parameter(cell, "ABITS").as_int()
        if parameter(cell, "SIZE").as_int() < rows:
            contents = parameter(cell, "INIT").as_string().rjust(rows * parameter(cell, "WIDTH").as_int(), "0")
            cell.setParam(libyosys.IdString("\\SIZE"), libyosys.Const(rows, 32))
            cell.setParam(libyosys.IdString("\\INIT"), libyosys.Const.from_string(contents))
    design.run_pass("setundef -zero -undriven; opt_clean")
