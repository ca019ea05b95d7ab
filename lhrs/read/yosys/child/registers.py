"""Registers, cut out so that what is left is one clock cycle. This runs inside the Yosys process."""

from typing import Any

from pyosys import libyosys

from lhrs._errors import LhrsError
from lhrs.read.yosys.child.selection import cell_port, place, plain_name, selected_cells, signal_name

REGISTERS = "t:$*dff* t:$_*DFF*"
STATE, NEXT = "lhrs$state", "lhrs$next"
_CLOCKED = "t:$*dff* t:$_*DFF* %u t:$memwr* %u"
_ONE_CLOCK = "only a design with one clock, on an input of its own, can be unrolled"


def clock_inputs(design: Any) -> list[str]:
    """The inputs that clock anything, even what no output needs."""
    if not selected_cells(design, _CLOCKED):
        return []
    module = design.top_module()
    design.run_pass(f"select {_CLOCKED} %ci1:+[CLK,C] w:* %i %ci*:+$buf,$not,$logic_not i:* %i")
    wires = [plain_name(wire.name) for wire in module.selected_wires() if wire.width == 1]
    design.run_pass("select -clear")
    return wires


def register_names(design: Any) -> dict[str, tuple[str, str]]:
    """The place and signal of each register, by its cell's name. registers.ys hides the signals."""
    return {cell.name.str(): (place(cell), signal_name(cell, "Q")) for cell in selected_cells(design, REGISTERS)}


def cut_registers(design: Any, names: dict[str, tuple[str, str]]) -> dict[str, Any]:
    """After registers.ys. Their values become a last input, and their next values a last output.

    Returns the `clock`, and the `registers`, each with its place, name and initial bits from the lowest.
    """
    module, state, following = design.top_module(), libyosys.SigSpec(), libyosys.SigSpec()
    edges: dict[tuple[str, bool], str] = {}
    registers, cells = [], selected_cells(design, REGISTERS)
    for cell in cells:
        where, name = names[cell.name.str()]
        edges.setdefault(_edge(cell, where, name), name)
        if len(edges) > 1:
            described = [
                f"{signal} on the {'rising' if is_rising else 'falling'} edge of {clock}"
                for (clock, is_rising), signal in edges.items()
            ]
            raise LhrsError(f"{where}the registers have several clocks: {' and '.join(described)}; {_ONE_CLOCK}")
        registers.append((where, name, _initial_bits(cell_port(cell, "Q"))))
        state.append(cell_port(cell, "Q"))
        following.append(cell_port(cell, "D"))
    for cell in cells:
        module.remove(cell)
    design.run_pass("setattr -unset init w:*")
    source, sink = (module.addWire(libyosys.IdString(f"\\{name}"), state.size()) for name in (STATE, NEXT))
    source.port_input = sink.port_output = True
    module.fixup_ports()
    module.connect(state, libyosys.SigSpec(source))
    module.connect(libyosys.SigSpec(sink), following)
    design.run_pass("opt_clean")
    return {"clock": next(iter(edges))[0], "registers": registers}


def _edge(cell: Any, where: str, name: str) -> tuple[str, bool]:
    kind = plain_name(cell.type)
    wire = cell_port(cell, "CLK" if kind == "$dff" else "C").at(0).wire
    if not wire or not wire.port_input or wire.width != 1:
        clock = plain_name(wire.name) if wire and wire.name.isPublic() else "a gated or constant clock"
        raise LhrsError(f"{where}{name} is a register on {clock}, which is no input of one bit; {_ONE_CLOCK}")
    is_rising = cell.getParam(libyosys.IdString("\\CLK_POLARITY")).as_int() if kind == "$dff" else kind == "$_DFF_P_"
    return plain_name(wire.name), bool(is_rising)


def _initial_bits(signal: Any) -> str:
    key, bits = libyosys.IdString("\\init"), [signal.at(index) for index in range(signal.size())]
    wires = {bit.wire.name.str(): bit.wire for bit in bits}
    given = {name: wire.attributes[key].as_string()[::-1] for name, wire in wires.items() if wire.has_attribute(key)}
    return "".join(given.get(bit.wire.name.str(), "")[bit.offset : bit.offset + 1] or "x" for bit in bits)
