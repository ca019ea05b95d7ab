"""What asynchronous sets, resets and loads do between clock edges. This runs inside the Yosys process.

A simulator runs a block whenever one of its edges comes. So each such trigger gets one more bit of state, its last
level, and the design gets a second next state: that after one round, in which every register whose trigger has just
become active takes its value. A register that changes can fire another trigger, as in a reset synchroniser, so a
chain of n triggers takes n rounds.
"""

import graphlib
from collections.abc import Sequence
from typing import Any, NamedTuple

from lhrs._errors import LhrsError
from lhrs.read.yosys.child.bits import ONE, UNDEFINED, ZERO, Bit, bits_of, chosen, drivers, gate, new_bits, port_bits
from lhrs.read.yosys.child.edges import Edge, Inverters
from lhrs.read.yosys.child.flip_flops import FlipFlop
from lhrs.read.yosys.child.selection import cell_port, selected_cells


class Round(NamedTuple):
    last_levels: list[Bit]
    """The new bits of state: whether each trigger was active."""
    levels: list[Bit]
    """Whether each is active now."""
    settled: list[Bit]
    """The registers after the round."""
    after_inputs: int
    """The rounds that it takes to settle after the inputs change."""
    after_edge: int


class _Firing(NamedTuple):
    to_active: Bit
    to_undefined: Bit | None
    """A change from the idle level to x is an edge too."""


def settling_round(design: Any, registers: Sequence[FlipFlop], inverters: Inverters, exact: bool) -> Round:
    """Unless `exact`, an undefined trigger makes its registers undefined where they could differ."""
    module = design.top_module()
    triggers = list(dict.fromkeys(trigger for register in registers for trigger in register.triggers))
    multiplexers = drivers(selected_cells(design, "t:$mux"))
    loads = [
        {
            trigger: [_given(bit, trigger, multiplexers, inverters) for bit in each.following]
            for trigger in each.triggers
        }
        for each in registers
    ]
    after_inputs, after_edge = _count_rounds(design, registers, loads, triggers)
    last_levels = new_bits(module, len(triggers))
    levels = [each.signal if each.is_rising else gate(module, "Not", each.signal) for each in triggers]
    firings = {
        trigger: _firing(module, level, last_level, trigger.guard, exact)
        for trigger, level, last_level in zip(triggers, levels, last_levels, strict=True)
    }
    settled = []
    for register, own_loads in zip(registers, loads, strict=True):
        value = register.state
        for trigger, loaded in own_loads.items():
            if loaded != register.state:
                value = chosen(module, firings[trigger].to_active, loaded, value)
            if (to_undefined := firings[trigger].to_undefined) is not None:
                value = chosen(module, to_undefined, register.following, value)
        settled += value
    return Round(last_levels, levels, settled, after_inputs, after_edge)


def _firing(module: Any, level: Bit, last_level: Bit, guard: Bit, exact: bool) -> _Firing:
    def both(first: Bit, second: Bit) -> Bit:
        fires = gate(module, "And", first, second)
        if guard == ONE:
            return fires
        return gate(module, "And", fires, gate(module, "Eqx", guard, ONE) if exact else guard)

    if not exact:
        return _Firing(both(level, gate(module, "Not", last_level)), None)
    return _Firing(
        both(gate(module, "Eqx", level, ONE), gate(module, "Nex", last_level, ONE)),
        both(gate(module, "Eqx", level, UNDEFINED), gate(module, "Eqx", last_level, ZERO)),
    )


def _given(bit: Bit, trigger: Edge, multiplexers: dict[Bit, tuple[Any, int]], inverters: Inverters) -> Bit:
    """What a bit is while the trigger is active. This keeps the logic of the clocked branch out of the round."""
    seen = set()
    while bit in multiplexers and bit not in seen:
        seen.add(bit)
        cell, position = multiplexers[bit]
        source, is_inverted = inverters.source(port_bits(cell, "S")[0])
        if source != trigger.signal:
            break
        bit = cell_port(cell, "B" if trigger.is_rising != is_inverted else "A").at(position)
    return bit


def _count_rounds(
    design: Any, registers: Sequence[FlipFlop], loads: Sequence[dict[Edge, list[Bit]]], triggers: list[Edge]
) -> tuple[int, int]:
    """How many it takes to settle after the inputs change, and after a clock edge."""
    if all(trigger.signal.wire is None or trigger.signal.wire.port_input for trigger in triggers):
        return 1, 0
    owners = {bit: number for number, register in enumerate(registers) for bit in register.state}
    cells = drivers(design.top_module().cells_.values())
    sources = {trigger: _registers_behind(trigger.signal, cells, owners) for trigger in triggers}
    causes = {
        trigger: {cause for number in sources[trigger] for cause in registers[number].triggers} for trigger in triggers
    }
    try:
        order = list(graphlib.TopologicalSorter(causes).static_order())
    except graphlib.CycleError:
        # A register that only ever loads one constant changes once, so each trigger starts at most one more round.
        for number in sorted(set().union(*sources.values())):
            _refuse_unless_constant(registers[number], loads[number])
        rounds = len(set().union(*causes.values())) + 1
        return rounds, rounds
    after_inputs: dict[Edge, int] = {}
    after_edge: dict[Edge, int] = {}
    for trigger in order:
        after_inputs[trigger] = 1 + max((after_inputs[cause] for cause in causes[trigger]), default=0)
        after_edge[trigger] = 1 + max((after_edge[cause] for cause in causes[trigger]), default=0)
        if not sources[trigger]:
            after_edge[trigger] = 0
    return max(after_inputs.values()), max(after_edge.values())


def _registers_behind(signal: Bit, cells: dict[Bit, tuple[Any, int]], owners: dict[Bit, int]) -> set[int]:
    """The numbers of the registers that a bit is computed from."""
    found = set()
    seen = set()
    waiting = [signal]
    while waiting:
        bit = waiting.pop()
        if bit in owners:
            found.add(owners[bit])
        elif bit in cells and (name := cells[bit][0].name.str()) not in seen:
            seen.add(name)
            cell = cells[bit][0]
            for port in filter(cell.input, cell.connections_.keys()):
                waiting += bits_of(cell.getPort(port))
    return found


def _refuse_unless_constant(register: FlipFlop, loads: dict[Edge, list[Bit]]) -> None:
    for position, own in enumerate(register.state):
        values = {loaded[position] for loaded in loads.values()} - {own}
        if len(values) > 1 or any(value.wire for value in values):
            raise LhrsError(
                f"{register.place}asynchronous sets or loads feed back into themselves, and {register.name} takes more "
                "than one constant from them, so they may never settle; make the load synchronous"
            )
