"""Whether lowering a design now is worth its time. This runs inside the Yosys process.

Gates that are not made now take a second run of Yosys, if anything asks for them. So they are made at once if that is
quick, or if the design is little else than gates already. Which way is taken changes no result.
"""

from typing import Any

from lhrs.read.yosys.child.bits import parameter
from lhrs.read.yosys.child.selection import cell_port, plain_name, selected_cells

_QUICK_BITS = 20_000
"""About so many bits are lowered in the time that Yosys takes to start."""
_BITS_FOR_A_CELL = 8
"""And about so many in the time that it takes to read and tidy one cell."""
_QUADRATIC = ("$mul", "$div", "$mod", "$divfloor", "$modfloor")
_BITS_FOR_A_FULL_ADDER = 4


def is_slow_to_lower(design: Any) -> bool:
    bits_left = _QUICK_BITS + _BITS_FOR_A_CELL * len(design.top_module().cells_)
    for cell in selected_cells(design, "r:WIDTH>1 r:Y_WIDTH>1 r:A_WIDTH>1 t:$bmux t:$mem_v2"):
        bits_left -= _lowered_bits(cell)
        if bits_left < 0:
            return True
    return False


def _lowered_bits(cell: Any) -> int:
    kind = plain_name(cell.type)
    if kind == "$mem_v2":
        size, width, ports = (int(parameter(cell, name).as_int()) for name in ("SIZE", "WIDTH", "RD_PORTS"))
        return size * width * ports
    if kind in _QUADRATIC:
        return int(_BITS_FOR_A_FULL_ADDER * cell_port(cell, "A").size() * cell_port(cell, "B").size())
    widest = int(max(signal.size() for signal in cell.connections_.values()))
    return _BITS_FOR_A_FULL_ADDER * widest if kind in ("$add", "$sub") else widest
