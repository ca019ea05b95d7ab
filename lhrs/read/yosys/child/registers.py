"""Registers, cut out so that what is left is one clock cycle. This runs inside the Yosys process."""

import re
from collections.abc import Collection, Sequence
from typing import Any

from pyosys import libyosys

from lhrs._errors import LhrsError
from lhrs.read.yosys.child.bits import ONE, Bit, chosen, signal_of
from lhrs.read.yosys.child.clocks import Clock, clock_of, inputs_read, the_clock
from lhrs.read.yosys.child.edges import Inverters, edge_lists
from lhrs.read.yosys.child.flip_flops import FlipFlop, flip_flops
from lhrs.read.yosys.child.selection import place, selected_cells, signal_name
from lhrs.read.yosys.child.settling import settling_round

REGISTERS = "t:$*dff* t:$_*DFF*"
STATE, NEXT = "lhrs$state", "lhrs$next"


def register_names(design: Any) -> dict[str, tuple[str, str]]:
    """The place and signal of each register, by its cell's name. registers.ys hides the signals."""
    return {cell.name.str(): (place(cell), _name(cell)) for cell in selected_cells(design, REGISTERS)}


def refuse_unmarked_edges(design: Any) -> None:
    """For a design from slang, which loses the bits that only a reset assigns unless the edges were marked."""
    for cell in selected_cells(design, "t:$aldff t:$aldffe"):
        name = signal_name(cell, "Q")
        raise LhrsError(f"{place(cell)}lhrs cannot follow the macros in the list of edges of {name}; write it out")


def cut_registers(
    design: Any, names: dict[str, tuple[str, str]], clock_hints: Sequence[Collection[str]], exact: bool
) -> dict[str, Any]:
    """After registers.ys. The state becomes a last input, and the next state a last output.

    Returns the `clock`, and the `registers`, each with its place, name and initial bits from the lowest. If there are
    asynchronous triggers, their levels end the state, the output also has the state after a round of settling, and
    `settling` has the number of triggers and those of the rounds.
    """
    module = design.top_module()
    cells = selected_cells(design, REGISTERS)
    read = inputs_read(design)
    lists = edge_lists(design)
    registers = [each for cell in cells for each in flip_flops(module, cell, *names[cell.name.str()])]
    inverters = Inverters(design)
    registers = [
        each._replace(
            clocks=tuple(map(inverters.plain, lists.get(each.clocks[0].signal, each.clocks))),
            triggers=tuple(map(inverters.plain, each.triggers)),
        )
        for each in registers
    ]
    clock = the_clock(registers, read, clock_hints)
    registers = [_with_clock(each, clock) for each in registers]
    described = [(each.place, each.name, _initial_bits(each.state)) for each in registers]
    cut: dict[str, Any] = {"clock": clock[0], "registers": described}
    for cell in cells:
        module.remove(cell)
    state = [bit for each in registers for bit in each.state]
    following = [bit for each in registers for bit in _at_clock_edge(module, each)]
    if any(each.triggers for each in registers):
        step = settling_round(design, registers, inverters, exact)
        state += step.last_levels
        following += [*step.levels, *step.settled, *step.levels]
        cut["settling"] = len(step.levels), step.after_inputs, step.after_edge
    _make_ports(design, state, following)
    return cut


def _name(cell: Any) -> str:
    if read_port := re.search(r"\\([^\\]+)\$rdreg", cell.name.str()):
        return f"{read_port[1]}'s read port"
    return signal_name(cell, "Q")


def _with_clock(register: FlipFlop, clock: Clock) -> FlipFlop:
    """All its other edges are triggers."""
    others = [edge for edge in register.clocks if clock_of(edge) != clock]
    for edge in others:
        if clock_of(edge._replace(is_rising=not edge.is_rising)) == clock:
            raise LhrsError(f"{register.place}{register.name} is a register on both edges of {clock[0]}")
    own = tuple(edge for edge in register.clocks if edge not in others)
    return register._replace(clocks=own, triggers=(*register.triggers, *others))


def _at_clock_edge(module: Any, register: FlipFlop) -> list[Bit]:
    if any(edge.guard == ONE for edge in register.clocks):
        return register.following
    value = register.state
    for edge in register.clocks:
        value = chosen(module, edge.guard, register.following, value)
    return value


def _make_ports(design: Any, state: list[Bit], following: list[Bit]) -> None:
    module = design.top_module()
    design.run_pass("setattr -unset init w:*")
    source = module.addWire(libyosys.IdString(f"\\{STATE}"), len(state))
    sink = module.addWire(libyosys.IdString(f"\\{NEXT}"), len(following))
    source.port_input = sink.port_output = True
    module.fixup_ports()
    module.connect(signal_of(state), libyosys.SigSpec(source))
    module.connect(libyosys.SigSpec(sink), signal_of(following))
    design.run_pass("opt_clean")


def _initial_bits(bits: list[Bit]) -> str:
    key = libyosys.IdString("\\init")
    wires = {bit.wire.name.str(): bit.wire for bit in bits}
    given = {name: wire.attributes[key].as_string()[::-1] for name, wire in wires.items() if wire.has_attribute(key)}
    return "".join(given.get(bit.wire.name.str(), "")[bit.offset : bit.offset + 1] or "x" for bit in bits)
