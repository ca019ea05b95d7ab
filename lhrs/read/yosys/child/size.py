"""Refusing a design that is too large while it is still a few cells. This runs inside the Yosys process."""

import graphlib
from collections import Counter
from typing import Any

from pyosys import libyosys

from lhrs._limits import MAX_GATES, MAX_NODES, MAX_STATE_BITS, NODES_PER_BIT_PAIR, above_limit, check_size
from lhrs.read.yosys.child.bits import parameter
from lhrs.read.yosys.child.selection import cell_port, place, plain_name, selected_cells, signal_name


def check_hierarchy(design: Any) -> None:
    """Modules that each use the next one twice double the design at every level."""
    modules = {plain_name(name): module for name, module in design.modules_.items()}
    if len(modules) < 2:
        return
    kinds = {name: [plain_name(cell.type) for cell in module.cells_.values()] for name, module in modules.items()}
    cells: dict[str, int] = {}
    order = graphlib.TopologicalSorter({name: modules.keys() & used for name, used in kinds.items()})
    try:
        for name in order.static_order():
            cells[name] = sum(cells.get(kind, 1) for kind in kinds[name])
    except graphlib.CycleError:
        return  # Yosys refuses this itself.
    check_size("the flattened design", cells[plain_name(design.top_module().name)], "cells", MAX_NODES)


def check_tables(design: Any) -> None:
    for name, table in design.top_module().memories.items():
        check_size(f"{place(table)}table {plain_name(name)}", table.size * table.width, "bits", MAX_NODES)


def check_state(design: Any) -> None:
    """The registers and the memories that are written, before either becomes gates. The error names the largest."""
    module = design.top_module()
    sizes: Counter[tuple[str, str]] = Counter()
    for cell in selected_cells(design, "t:$*dff* t:$_*DFF*"):
        sizes[place(cell), signal_name(cell, "Q")] += cell_port(cell, "Q").size()
    written = {parameter(cell, "MEMID").decode_string() for cell in selected_cells(design, "t:$memwr*")}
    for name, table in module.memories.items():
        if name.str() in written:
            sizes[place(table), plain_name(name)] = table.size * table.width
    for cell in selected_cells(design, "t:$mem_v2 r:WR_PORTS>0 %i"):
        sizes[place(cell), plain_name(cell.name)] = parameter(cell, "SIZE").as_int() * parameter(cell, "WIDTH").as_int()
    for (where, name), _ in sizes.most_common(1):
        check_size(f"{where}with {name}, the design", sizes.total(), "bits of state", MAX_STATE_BITS)


def check_arithmetic(design: Any) -> str | None:
    """The operators whose gates grow as the square of their width.

    Returns the error for when the design's own gates are wanted, if those would be too many. Its words may still do.
    """
    nodes = 0
    refusal = None
    for cell in selected_cells(design, "t:$mul t:$div t:$mod t:$divfloor t:$modfloor"):
        left, right = (_distinct_bits(cell_port(cell, port)) for port in "AB")
        if plain_name(cell.type) == "$mul":
            result = cell_port(cell, "Y").size()
            left, right = min(left, result), min(right, result)
        subject = f"{place(cell)}the arithmetic, by estimate,"
        check_size(subject, NODES_PER_BIT_PAIR * left * right, "nodes", MAX_NODES)
        nodes += NODES_PER_BIT_PAIR * left * right
        if nodes > MAX_NODES:
            check_size(subject, nodes, "nodes", MAX_GATES)
            refusal = refusal or above_limit(subject, nodes, "nodes", MAX_NODES)
    return refusal


def _distinct_bits(signal: Any) -> int:
    """Padding with zeros or the sign does not count."""
    bits = libyosys.SigSpec(signal)
    bits.sort_and_unify()
    return int(bits.size())
