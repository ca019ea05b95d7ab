"""Ripples to gates: find a trunk that leaves no garbage, then fit each budget with gaps."""

import dataclasses
import functools
from collections.abc import Iterator

import numpy as np

from lhrs._jit import Int64s
from lhrs.circuit.circuit import Part
from lhrs.circuit.form import Form
from lhrs.circuit.layout import Layout, Role
from lhrs.circuit.plan import Point
from lhrs.strategies.overwrite.drops import Drop, Dropper, last_reads
from lhrs.strategies.overwrite.gaps import Schedule
from lhrs.strategies.overwrite.lines import parts_for
from lhrs.strategies.overwrite.program import Program, program
from lhrs.strategies.overwrite.ripple import Ripples

# Budgets times nodes, and the limits on the budgets. Tuned.
_EFFORT, _FEWEST_BUDGETS, _MOST_BUDGETS = 300_000, 12, 160
_CAREFUL_TRIES = 2
"""After these, all that comes before the last garbage goes to the side."""


@dataclasses.dataclass
class BlockedError(Exception):
    """An overwritten input is lost on the way, or some address bits of a lookup are sums of the others."""

    origin: int | None
    """The node of the glue at which it is, if it is read at all."""


class Stage:
    """A whole design, or the part of it between two checkpoints."""

    def __init__(self, ripples: Ripples, layout: Layout, form: Form, window: int) -> None:
        self.layout, self._measured = layout, form.measured
        whole, drops = _with_trunk(_with_added_outputs(ripples, layout), layout, window)
        if not all(node.has_independent_factors for node in whole.nodes.values() if node.column):
            raise BlockedError(None)
        self._program, self._schedule = whole, Schedule(whole, drops, form, len(layout.output_bits))
        nodes = whole.nodes.items()
        self.on_side = [whole.is_side[index] for index, node in nodes if not node.is_free and not node.column]
        """For each AND."""
        self.num_lookups = len({node.column.lookup for _, node in nodes if node.column})

    @functools.cached_property
    def budgets(self) -> list[int]:
        """Those worth pricing, from the fewest qubits."""
        count = _EFFORT // (len(self._program.nodes) + 1)
        return self._schedule.budgets(min(max(count, _FEWEST_BUDGETS), _MOST_BUDGETS))

    def price(self, budget: int, *, backwards: bool = False) -> Point:
        return self._schedule.price(self._schedule.kept(budget), budget, backwards=backwards)

    def parts(self, budget: int) -> list[Part]:
        steps = self._schedule.steps(kept := self._schedule.kept(budget), budget)
        qubits = self._schedule.price(kept, budget).qubits
        return parts_for(self._program, steps, qubits, self.layout.output_bits, self._measured)

    @functools.cached_property
    def loads(self) -> tuple[Int64s, Int64s]:
        """For each move of the narrowest plan, the last row of the ripples that it has reached, and its qubits."""
        nodes, qubits = self._schedule.loads(self._schedule.kept(self.budgets[0]))
        rows = np.array([self._program.nodes[node].row for node in nodes.tolist()], dtype=np.int64)
        return np.maximum.accumulate(rows) - self.layout.count(Role.ADDED), qubits


def _with_added_outputs(ripples: Ripples, layout: Layout) -> Ripples:
    """An output of an xor oracle is one more input, which the trunk overwrites."""
    first, extra = ripples.num_inputs + 1, layout.count(Role.ADDED)
    if not extra:
        return ripples

    def moved(literal: int) -> int:
        return literal + 2 * extra * (literal >> 1 >= first)

    rows = ripples.rows[:1] * (first + extra) + [(moved(a), moved(b), is_xor) for a, b, is_xor in ripples.rows[first:]]
    stretches, outputs = [0] * extra + ripples.stretches, list(map(moved, ripples.outputs))
    for output, qubit in enumerate(layout.output_bits):
        if qubit >= ripples.num_inputs:
            rows.append((outputs[output], 2 * qubit + 2, True))
            stretches.append(stretches[-1] + 1)
            outputs[output] = 2 * len(rows) - 2
    anchors = {moved(2 * row) >> 1: end + extra for row, end in ripples.anchors.items()}
    aside = list(map(moved, ripples.aside))
    lookups = [lookup.moved(moved) for lookup in ripples.lookups]
    return Ripples(ripples.num_inputs + extra, rows, outputs, stretches, aside, ripples.origins, anchors, lookups)


def _with_trunk(ripples: Ripples, layout: Layout, window: int) -> tuple[Program, list[Drop]]:
    """Garbage and all that led to it goes to the side, unless it reads an input that is overwritten."""
    overwritten = set(layout.qubits(Role.OVERWRITTEN, Role.ADDED))
    in_trunk = {index + 1 for index in overwritten}
    for row in range(ripples.num_inputs + 1, len(ripples.rows) if overwritten else 0):
        if not in_trunk.isdisjoint(literal >> 1 for literal in ripples.rows[row][:2]):
            in_trunk.add(row)
    side = set(_cone(ripples, ripples.aside if layout.outputs else ripples.outputs)) - in_trunk
    tries = 0
    while True:
        tries += 1
        whole = program(ripples, overwritten, side)
        dropper = Dropper(whole, False, last_reads(whole, []), window)
        if not (garbage := dropper.garbage()):
            drops = dropper.drops()
            return whole, drops + Dropper(whole, True, last_reads(whole, drops), window).drops()
        earlier = set(
            _cone(ripples, [2 * whole.nodes[node].row for each in garbage for node in each.left if node in whole.nodes])
        )
        earlier = {row for row in earlier if not ripples.rows[row][2]} - in_trunk
        if earlier <= side or tries > _CAREFUL_TRIES or dropper.gave_up:
            rows = [node.row for index, node in whole.nodes.items() if index <= garbage[-1].time]
            earlier = {row for row in range(max(rows, default=0) + 1) if not ripples.rows[row][2]} - in_trunk
        if earlier <= side:
            losses = (whole.nodes[each.time].stretch for each in garbage if each.time in whole.nodes)
            raise BlockedError(next((ripples.origins[each] for each in losses if each > 0), None))
        side |= earlier


def _cone(ripples: Ripples, literals: list[int]) -> Iterator[int]:
    needed = {literal >> 1 for literal in literals}
    for row in range(max(needed, default=0), 0, -1):
        if row in needed:
            needed.update(literal >> 1 for literal in ripples.rows[row][:2])
            yield row
