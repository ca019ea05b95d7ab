"""Which input is the clock. This runs inside the Yosys process."""

from collections.abc import Collection, Sequence
from typing import Any

from lhrs._errors import LhrsError
from lhrs.read.yosys.child.edges import EDGE_LISTS, Edge
from lhrs.read.yosys.child.flip_flops import FlipFlop
from lhrs.read.yosys.child.selection import plain_name, selected_cells

_CLOCKED = "t:$*dff* t:$_*DFF* %u t:$memwr* %u"
_CLOCK_WIRES = f"{_CLOCKED} %ci1:+[CLK,C] w:* %i %ci*:+$buf,$not,$logic_not"
_ONE_CLOCK = "only a design with one clock, on an input of its own, can be unrolled"
Clock = tuple[str, bool]
"""An input, and whether its rising edge counts."""


def clock_inputs(design: Any) -> list[str]:
    """The inputs that clock anything, even what no output needs. In a list of edges, those that nothing tests."""
    if not selected_cells(design, _CLOCKED):
        return []
    clocks = _inputs(design, _CLOCK_WIRES)
    if selected_cells(design, EDGE_LISTS):
        listed = _inputs(design, f"{EDGE_LISTS} %ci1 w:* %i %ci*:+$buf,$not,$logic_not")
        clocks |= listed - inputs_read(design)
    return sorted(clocks)


def inputs_read(design: Any) -> set[str]:
    """The inputs of one bit that an output or a register reads as data."""
    return _inputs(design, f"o:* {_CLOCKED} %u %ci*:-[CLK,C]")


def the_clock(registers: Sequence[FlipFlop], read: Collection[str], hints: Sequence[Collection[str]]) -> Clock:
    """The edge that all registers share. If several do and none is `read`, each of the `hints` may rule some out."""
    first = registers[0]
    shared = _candidates(first, read)
    for register in registers:
        own = _candidates(register, read)
        if not set(own) & set(shared):
            described = f"{_described(first, shared[0])} and {_described(register, own[0])}"
            raise LhrsError(f"{register.place}the registers have several clocks: {described}; {_ONE_CLOCK}")
        shared = [clock for clock in shared if clock in own]
    for likely in hints:
        shared = [clock for clock in shared if clock[0] in likely] or shared
    if len(shared) > 1 and shared[0][0] not in read:
        (one, _), (other, _) = shared[:2]
        if one == other:
            raise LhrsError(f"{first.place}{first.name} is a register on both edges of {one}; {_ONE_CLOCK}")
        raise LhrsError(
            f"{first.place}the block lists edges of {one} and {other} but tests neither, so either could be the clock; "
            "give the reset a branch, or take it out of the list"
        )
    return shared[0]


def clock_of(edge: Edge) -> Clock | None:
    """None unless it is the edge of an input of one bit."""
    wire = edge.signal.wire
    return (plain_name(wire.name), edge.is_rising) if wire and wire.port_input and wire.width == 1 else None


def _candidates(register: FlipFlop, read: Collection[str]) -> list[Clock]:
    """If all its edges are of inputs that are read, it has them all, and the clock is later refused as data."""
    inputs = list(dict.fromkeys(filter(None, map(clock_of, register.clocks))))
    if unread := [clock for clock in inputs if clock[0] not in read]:
        return unread
    for edge in register.clocks:
        if clock_of(edge) is None:
            wire = edge.signal.wire
            clock = plain_name(wire.name) if wire and wire.name.isPublic() else "a gated or constant clock"
            raise LhrsError(
                f"{register.place}{register.name} is a register on {clock}, which is no input of one bit; {_ONE_CLOCK}"
            )
    return inputs


def _described(register: FlipFlop, clock: Clock) -> str:
    name, is_rising = clock
    return f"{register.name} on the {'rising' if is_rising else 'falling'} edge of {name}"


def _inputs(design: Any, selection: str) -> set[str]:
    module = design.top_module()
    design.run_pass(f"select {selection} i:* %i")
    names = {plain_name(wire.name) for wire in module.selected_wires() if wire.width == 1}
    design.run_pass("select -clear")
    return names
