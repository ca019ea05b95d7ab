"""Constant tables as read-only memories. This runs inside the Yosys process.

slang writes `t[i]` as a `$bmux` with every bit of the table on a port, and each pass of Yosys walks through those bits.
A memory holds them in one parameter instead. So 2,016 lookups in 256 rows take seconds to read, and not minutes.
"""

import re
from collections import Counter
from typing import Any, NamedTuple

from pyosys import libyosys

from lhrs.read.yosys.child.selection import cell_port

_MOST_BITS_ON_PORTS = 1_000_000
"""If the lookups of a design have no more bits in all, they stay as they are."""
_FEWEST_ADDRESS_BITS = 5


class _Lookup(NamedTuple):
    cell: Any
    contents: str
    """With the last bit of the last row first."""
    buffer: Any
    """The cell that puts the contents on a wire, or None."""


class Held(NamedTuple):
    """The cell that puts a table on a wire of a submodule."""

    module: Any
    buffer: Any


def compact_tables(design: Any) -> list[Held]:
    """The design must not be flattened yet. The result has the wires that may no longer be read."""
    modules = list(design.modules_.values())
    copies = Counter(cell.type.str() for module in modules for cell in module.cells_.values())
    if not copies["$bmux"]:
        return []
    lookups = [_lookups(module) for module in modules]
    bits = sum(
        max(copies[module.name.str()], 1) * len(lookup.contents)
        for module, found in zip(modules, lookups, strict=True)
        for lookup in found
    )
    if bits <= _MOST_BITS_ON_PORTS:
        return []
    wires = []
    for module, found in zip(modules, lookups, strict=True):
        inversions = {cell_port(cell, "Y").at(0): cell for cell in _cells_of_type(module, "$not")}
        for lookup in found:
            _make_memory(module, lookup, inversions.get(cell_port(lookup.cell, "S").at(0)))
        buffers = {lookup.buffer.name.str(): lookup.buffer for lookup in found if lookup.buffer}
        if copies[module.name.str()]:
            wires += [Held(module, buffer) for buffer in buffers.values()]
    return wires


def _cells_of_type(module: Any, kind: str) -> list[Any]:
    return [cell for cell in module.cells_.values() if cell.type.str() == kind]


def _lookups(module: Any) -> list[_Lookup]:
    """Those in which every row is defined. A table reaches its cell directly, or on a wire of its own."""
    buffers: dict[str, Any] = {}
    for cell in _cells_of_type(module, "$buf"):
        if cell_port(cell, "Y").is_wire() and cell_port(cell, "A").is_fully_def():
            buffers[cell_port(cell, "Y").as_wire().name.str()] = cell
    lookups = []
    for cell in _cells_of_type(module, "$bmux"):
        rows = cell_port(cell, "A")
        buffer = buffers.get(rows.as_wire().name.str()) if rows.is_wire() else None
        if buffer:
            rows = cell_port(buffer, "A")
        if cell_port(cell, "S").size() >= _FEWEST_ADDRESS_BITS and rows.is_fully_def():
            lookups.append(_Lookup(cell, rows.as_const().as_string(), buffer))
    return lookups


def _make_memory(module: Any, lookup: _Lookup, inversion: Any) -> None:
    """slang numbers the rows of `t[0:n]` from the far end, and inverts the index. That is undone here."""
    cell, contents, _ = lookup
    address = libyosys.SigSpec(cell_port(cell, "S"))
    result = libyosys.SigSpec(cell_port(cell, "Y"))
    size = address.size()
    width = result.size()
    is_wide = inversion and min(cell_port(inversion, port).size() for port in "AY") >= size
    if is_wide and cell_port(inversion, "Y").extract(0, size) == address:
        address = cell_port(inversion, "A").extract(0, size)
        contents = "".join(reversed(re.findall(f".{{{width}}}", contents)))
    memory = module.addCell(libyosys.IdString(f"$lhrs_table{cell.name.str()}"), libyosys.IdString("$mem_v2"))
    memory.set_src_attribute(cell.get_src_attribute())
    module.remove(cell)
    numbers = {"SIZE": 1 << size, "OFFSET": 0, "ABITS": size, "WIDTH": width, "RD_PORTS": 1, "WR_PORTS": 0}
    parameters = {name: libyosys.Const(value, 32) for name, value in numbers.items()}
    parameters["MEMID"] = libyosys.Const(memory.name.str())
    parameters["INIT"] = libyosys.Const.from_string(contents)
    for name in ("ARST_VALUE", "SRST_VALUE", "INIT_VALUE"):
        parameters[f"RD_{name}"] = libyosys.Const.from_string("x" * width)
    for name in ("CLK_ENABLE", "CLK_POLARITY", "WIDE_CONTINUATION"):
        parameters[f"RD_{name}"] = parameters[f"WR_{name}"] = libyosys.Const(0, 1)
    for name in ("RD_TRANSPARENCY_MASK", "RD_COLLISION_X_MASK", "RD_CE_OVER_SRST", "WR_PRIORITY_MASK"):
        parameters[name] = libyosys.Const(0, 1)
    for name, value in parameters.items():
        memory.setParam(libyosys.IdString(f"\\{name}"), value)
    ports = {"RD_ADDR": address, "RD_DATA": result, "RD_EN": libyosys.SigSpec(1, 1)}
    ports |= {f"RD_{name}": libyosys.SigSpec(0, 1) for name in ("CLK", "ARST", "SRST")}
    ports |= {f"WR_{name}": libyosys.SigSpec() for name in ("CLK", "EN", "ADDR", "DATA")}
    for name, signal in ports.items():
        memory.setPort(libyosys.IdString(f"\\{name}"), signal)


def remove_unread(wires: list[Held]) -> None:
    """Otherwise each instance would still get the wire that held its table. This needs the processes to be cells."""
    for module, buffer in wires:
        bits = cell_port(buffer, "Y")
        wire = bits.as_wire()
        signals = [signal for cell in module.cells_.values() for signal in cell.connections_.values()]
        signals += [signal for assignment in module.connections_ for signal in assignment]
        if not wire.port_id and sum(signal.extract(bits, None).size() > 0 for signal in signals) == 1:
            module.remove(buffer)
            module.remove({wire})
