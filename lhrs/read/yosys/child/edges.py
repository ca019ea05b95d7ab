"""The edges on which a register takes its next value. This runs inside the Yosys process."""

from typing import Any, NamedTuple

from pyosys import libyosys

from lhrs.read.yosys.child.bits import ONE, ZERO, Bit, drivers, new_name, parameter, port_bits, signal_of
from lhrs.read.yosys.child.selection import cell_port, plain_name, selected_cells
from lhrs.read.yosys.edge_marks import GUARD, MARK, PADDING, RISING

EDGE_LISTS = "t:$sop a:lhrs_edges %i"
_ONE_BIT_TESTS = "t:$not t:$_NOT_ t:$logic_not t:$reduce_bool t:$reduce_or t:$eq t:$ne t:$eqx t:$nex t:$bweqx"


class Edge(NamedTuple):
    signal: Bit
    is_rising: bool
    guard: Bit = ONE
    """The edge counts only where this is 1."""


def protect_edge_lists(design: Any) -> None:
    """Each marked clock becomes a `$sop` cell, which no script simplifies. Its table holds the tags of its bits."""
    module = design.top_module()
    for cell in selected_cells(design, f"t:$reduce_xor r:A_WIDTH>{len(MARK)} %i"):
        bits = port_bits(cell, "A")[::-1]
        if _digits(bits[: len(MARK)]) != MARK:
            continue
        fields = [(_digits(bits[start : start + 2]), bits[start + 2]) for start in range(len(MARK), len(bits), 3)]
        fields = [(tag, bit) for tag, bit in fields if tag != PADDING]
        protected = module.addCell(new_name(), libyosys.IdString("$sop"))
        protected.set_bool_attribute(libyosys.IdString("\\lhrs_edges"), True)
        parameters = {
            "WIDTH": libyosys.Const(len(fields), 32),
            "DEPTH": libyosys.Const(1, 32),
            "TABLE": libyosys.Const.from_string("".join(tag for tag, _ in fields)),
        }
        for name, value in parameters.items():
            protected.setParam(libyosys.IdString(f"\\{name}"), value)
        protected.setPort(libyosys.IdString("\\A"), signal_of(bit for _, bit in fields))
        protected.setPort(libyosys.IdString("\\Y"), libyosys.SigSpec(cell_port(cell, "Y")))
        module.remove(cell)


def edge_lists(design: Any) -> dict[Bit, tuple[Edge, ...]]:
    """The edges that each marked clock stands for."""
    lists = {}
    for cell in selected_cells(design, EDGE_LISTS):
        tags = parameter(cell, "TABLE").as_string()
        edges: list[Edge] = []
        for number, bit in enumerate(port_bits(cell, "A")):
            tag = tags[2 * number : 2 * number + 2]
            if tag == GUARD:
                edges[-1] = edges[-1]._replace(guard=bit)
            else:
                edges.append(Edge(bit, tag == RISING))
        lists[port_bits(cell, "Y")[0]] = tuple(edges)
    return lists


class Inverters:
    """The cells that only pass one bit on or invert it, such as `!rst_n` and `rst == 1`."""

    def __init__(self, design: Any) -> None:
        self._drivers = drivers(selected_cells(design, _ONE_BIT_TESTS))
        self._sources: dict[Bit, tuple[Bit, bool]] = {}

    def source(self, bit: Bit) -> tuple[Bit, bool]:
        """The bit before all such cells, and whether they invert it."""
        if bit not in self._sources:
            seen = set()
            source = bit
            is_inverted = False
            while source not in seen and (step := self._before(source)):
                seen.add(source)
                source = step[0]
                is_inverted ^= step[1]
            self._sources[bit] = source, is_inverted
        return self._sources[bit]

    def plain(self, edge: Edge) -> Edge:
        """The same edge, of the signal before all such cells."""
        source, is_inverted = self.source(edge.signal)
        return Edge(source, edge.is_rising != is_inverted, edge.guard)

    def _before(self, bit: Bit) -> tuple[Bit, bool] | None:
        if bit not in self._drivers:
            return None
        cell, position = self._drivers[bit]
        kind = plain_name(cell.type)
        operand = port_bits(cell, "A")
        if kind in ("$not", "$_NOT_"):
            return (operand[position], True) if position < len(operand) else None
        if position or any(each != ZERO for each in operand[1:]):
            return None
        if kind in ("$logic_not", "$reduce_bool", "$reduce_or"):
            return operand[0], kind == "$logic_not"
        constant, *padding = port_bits(cell, "B")
        is_signed = kind != "$bweqx" and parameter(cell, "A_SIGNED").as_bool()
        if is_signed or constant not in (ZERO, ONE) or any(each != ZERO for each in padding):
            return None
        return operand[0], (constant == ZERO) != (kind in ("$ne", "$nex"))


def _digits(bits: list[Bit]) -> str:
    return "".join({ZERO: "0", ONE: "1"}.get(bit, "?") for bit in bits)
