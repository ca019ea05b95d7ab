"""Registers that several blocks assign, such as a memory with two ports. This runs inside the Yosys process.

slang gives each block a register of its own on the same bits, whose next value is a tree of multiplexers with the old
value at the leaves where the block assigns nothing. Putting the first block's next value at those leaves of the second
gives what one block with both statements would. Where both write different values at one edge, Verilog leaves the
winner open, so the bit is x, and `lhrs.read.yosys.races` refuses the design if that matters.
"""

from collections import Counter
from collections.abc import Callable
from typing import Any

from pyosys import libyosys

from lhrs._errors import LhrsError
from lhrs.read.yosys.child.bits import (
    ONE,
    UNDEFINED,
    ZERO,
    Bit,
    bits_of,
    drivers,
    new_bits,
    new_name,
    parameter,
    port_bits,
    signal_of,
)
from lhrs.read.yosys.child.edges import edge_lists
from lhrs.read.yosys.child.selection import cell_port, place, plain_name, selected_cells, signal_name
from lhrs.read.yosys.places import RACE_MARK

_BRANCHES = "t:$mux t:$pmux %u c:*$procmux$* %i t:$bwmux"


def merge_shared_registers(design: Any) -> None:
    """Before anything is optimised. Afterwards each bit that an output needs has one register."""
    cells = selected_cells(design, "t:$dff")
    everything = libyosys.SigSpec()
    for cell in cells:
        everything.append(cell_port(cell, "Q"))
    num_bits = everything.size()
    everything.sort_and_unify()
    if everything.size() == num_bits:
        return
    module = design.top_module()
    # Blocks may share a loop counter, or a function and so its variables, whose registers nothing reads.
    cells = selected_cells(design, "o:* %ci* t:$dff %i")
    trees = _Trees(design)
    lists = edge_lists(design)
    counts = Counter(bit for cell in cells for bit in port_bits(cell, "Q"))
    edges: dict[Bit, object] = {}
    inputs: dict[Bit, Bit] = {}
    following: dict[Bit, Bit] = {}
    written: dict[Bit, Bit] = {}
    for cell in cells:
        state = port_bits(cell, "Q")
        if all(counts[bit] == 1 for bit in state):
            continue
        clock = trees.source(port_bits(cell, "CLK")[0])
        own_edges = frozenset(lists.get(clock, [(clock, parameter(cell, "CLK_POLARITY").as_bool())]))
        values = [trees.source(bit) for bit in port_bits(cell, "D")]
        writes = trees.rebuilt(values, state, lambda _: ZERO, lambda _: ONE)
        for bit, write in zip(state, writes, strict=True):
            if edges.setdefault(bit, own_edges) != own_edges:
                raise LhrsError(_conflict(cell, "blocks with different edges assign it"))
            if write == ONE and written.get(bit, ZERO) == ONE:
                raise LhrsError(_conflict(cell, "two blocks assign it at every edge"))
        if any(bit in following for bit in state):
            earlier = [following.get(bit, bit) for bit in state]
            earlier_writes = [written.get(bit, ZERO) for bit in state]
            values = trees.rebuilt(values, state, lambda bit: following.get(bit, bit), lambda bit: bit)
            values = _undefined_in_races(module, cell, earlier, values, _bitwise(module.And, earlier_writes, writes))
            writes = _bitwise(module.Or, earlier_writes, writes)
        _keep_only(module, cell, [bit for bit in state if bit not in following], inputs)
        following.update(zip(state, values, strict=True))
        written.update(zip(state, writes, strict=True))
    module.connect(signal_of(inputs[bit] for bit in following), signal_of(following.values()))


def _conflict(cell: Any, reason: str) -> str:
    return f"{place(cell)}{signal_name(cell, 'Q')} has more than one driver: {reason}"


def _keep_only(module: Any, cell: Any, state: list[Bit], inputs: dict[Bit, Bit]) -> None:
    """The register keeps the bits that no earlier one has, and gets new wires as their `inputs`."""
    if not state:
        module.remove(cell)
        return
    own = new_bits(module, len(state))
    inputs.update(zip(state, own, strict=True))
    cell.setPort(libyosys.IdString("\\Q"), signal_of(state))
    cell.setPort(libyosys.IdString("\\D"), signal_of(own))
    cell.setParam(libyosys.IdString("\\WIDTH"), libyosys.Const(len(state), 32))


def _undefined_in_races(
    module: Any, cell: Any, earlier: list[Bit], values: list[Bit], both_write: list[Bit]
) -> list[Bit]:
    races = _bitwise(module.And, both_write, _bitwise(module.Xor, earlier, values))
    source = f"{RACE_MARK}|{cell.get_src_attribute()}"
    spoiled = module.And(new_name(), signal_of([UNDEFINED] * len(values)), signal_of(races), False, source)
    return _bitwise(module.Xor, values, bits_of(spoiled))


def _bitwise(make: Callable[..., Any], *words: list[Bit]) -> list[Bit]:
    return bits_of(make(new_name(), *map(signal_of, words)))


class _Trees:
    """The multiplexers that the branches and indexed assignments of blocks have become."""

    def __init__(self, design: Any) -> None:
        self._module = design.top_module()
        self._drivers = drivers(selected_cells(design, _BRANCHES))
        self._aliases = {
            target: source
            for targets, sources in self._module.connections_
            for target, source in zip(bits_of(targets), bits_of(sources), strict=True)
        }
        self._arms: dict[str, list[list[Bit]]] = {}

    def source(self, bit: Bit) -> Bit:
        """The bit that drives it through plain connections."""
        seen = set()
        while bit in self._aliases and bit not in seen:
            seen.add(bit)
            bit = self._aliases[bit]
        return bit

    def rebuilt(
        self, roots: list[Bit], state: list[Bit], if_held: Callable[[Bit], Bit], if_written: Callable[[Bit], Bit]
    ) -> list[Bit]:
        """A copy of the tree of each root, with other leaves. A leaf is held if it is the root's own bit of state."""
        nodes: dict[str, dict[tuple[Bit, Bit], None]] = {}
        waiting = list(zip(roots, state, strict=True))
        while waiting:
            bit, own = node = waiting.pop()
            if bit in self._drivers:
                cell, position = self._drivers[bit]
                if node not in nodes.setdefault(cell.name.str(), {}):
                    nodes[cell.name.str()][node] = None
                    waiting += [(arm[position], own) for arm in self._arms_of(cell)]
        copies: dict[tuple[Bit, Bit], Bit] = {}
        groups = [sorted(group, key=lambda node: self._drivers[node[0]][1]) for group in nodes.values()]
        for group in groups:
            copies.update(zip(group, new_bits(self._module, len(group)), strict=True))

        def copy(bit: Bit, own: Bit) -> Bit:
            if (bit, own) in copies:
                return copies[bit, own]
            return if_held(bit) if bit == own else if_written(bit)

        for group in groups:
            cell = self._drivers[group[0][0]][0]
            positions = [(self._drivers[bit][1], own) for bit, own in group]
            default, *others = (
                [copy(arm[position], own) for position, own in positions] for arm in self._arms_of(cell)
            )
            selects = cell_port(cell, "S")
            kind = plain_name(cell.type)
            if kind == "$bwmux":
                selects = signal_of(selects.at(position) for position, _ in positions)
            add = {"$mux": self._module.addMux, "$pmux": self._module.addPmux, "$bwmux": self._module.addBwmux}[kind]
            arms = signal_of(bit for arm in others for bit in arm)
            add(new_name(), signal_of(default), arms, selects, signal_of(copies[node] for node in group))
        return list(map(copy, roots, state))

    def _arms_of(self, cell: Any) -> list[list[Bit]]:
        name = cell.name.str()
        if name not in self._arms:
            bits = [self.source(bit) for port in "AB" for bit in port_bits(cell, port)]
            width = cell_port(cell, "Y").size()
            self._arms[name] = [bits[start : start + width] for start in range(0, len(bits), width)]
        return self._arms[name]
