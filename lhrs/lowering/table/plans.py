"""The plans of `--strategy table`.

The outputs are looked up in groups, hardest first, because those still to come are clean qubits until then.
"""

import functools
import itertools
from dataclasses import dataclass

import numpy as np

from lhrs._jit import Int32s, Int64s
from lhrs.circuit.circuit import Circuit
from lhrs.circuit.form import Form
from lhrs.circuit.gates import Kind, gate, gate_array
from lhrs.circuit.plan import Plan
from lhrs.circuit.tape import NONE
from lhrs.logic.network import Design
from lhrs.lowering.table.guards import IMPOSSIBLE, Guards, and_cost
from lhrs.lowering.table.table import WORD_OUTPUTS, Table
from lhrs.lowering.table.tree import CONSTANTS, held_products
from lhrs.lowering.table.walk import look_up

MAX_TABLE_INPUTS = 20
_MAX_TABLE_BITS = 1 << 26
_MAX_OUTPUTS = 1 << 10
# Table rows that may be spent on trying ways to group the outputs.
_GROUPING_EFFORT = 1 << 21


@dataclass(frozen=True, eq=False)
class _Group:
    """The outputs from `start` up to `end`, priced for each number of clean qubits."""

    start: int
    end: int
    borrowed: int
    guards: dict[int, Guards]
    """For each number of low bits."""
    t_counts: Int64s
    lows: Int64s


def table_plans(design: Design, form: Form) -> list[Plan]:
    """Plans by ascending qubits and descending T-count, or none if the truth table is too large."""
    num_inputs, num_outputs = design.network.num_inputs, len(design.network.outputs)
    if num_inputs > MAX_TABLE_INPUTS or num_outputs > _MAX_OUTPUTS or num_outputs << num_inputs > _MAX_TABLE_BITS:
        return []
    table = Table.of(design.network)
    ports = num_inputs if form.oracle == "phase" else num_inputs + num_outputs
    ancillae = np.arange(held_products(_most_low(table)) + len(table.address) + 2)

    # The cheapest way to finish from each cut, for each number of ancillae.
    cuts = _cuts(table, form)
    t_counts = {cuts[-1]: np.zeros_like(ancillae)}
    choices: dict[int, list[_Group]] = {}
    for start in reversed(cuts[:-1]):
        ends = [end for end in cuts if start < end <= start + WORD_OUTPUTS][::-1]
        groups = [_price(table, form, start, end, ports, len(ancillae)) for end in ends]
        clean = [np.minimum(ancillae + len(_idle_outputs(table, form, end)), ancillae[-1]) for end in ends]
        totals = np.array([group.t_counts[at] + t_counts[group.end] for group, at in zip(groups, clean, strict=True)])
        t_counts[start], choices[start] = totals.min(axis=0), [groups[index] for index in totals.argmin(axis=0)]

    plans: list[Plan] = []
    for count, t_count in enumerate(t_counts[0].tolist()):
        if t_count < (plans[-1].t_count if plans else IMPOSSIBLE):
            groups = []
            while (start := groups[-1].end if groups else 0) in choices:
                groups.append(choices[start][count])
            build = functools.partial(_build, design, form, table, groups, range(ports, ports + count))
            detail = _describe(table, form, groups, count)
            plans.append(Plan(qubits=ports + count, t_count=t_count, strategy="table", detail=detail, build=build))
    return plans


def _most_low(table: Table) -> int:
    """Beyond this, holding the products of one more bit costs more than halving the leaves saves."""
    return min(len(table.address), (len(table.address) + len(table.outputs).bit_length()) // 2)


def _cuts(table: Table, form: Form) -> list[int]:
    """Where a group of outputs may end."""
    total = len(table.outputs)
    # Outputs that hold unknown values can only be borrowed, and for that two groups are enough.
    tails = [1, 6, 3, 4, 2, 8, 5, 12] if form.oracle == "compute" else [1]
    tails = [tail for tail in tails if tail < total]
    affordable = max(int((2 * _GROUPING_EFFORT >> len(table.address)) ** 0.5) - 1, 2)
    return sorted({*range(0, total, WORD_OUTPUTS), *(total - tail for tail in tails[:affordable]), total})


def _idle_outputs(table: Table, form: Form, end: int) -> list[int]:
    """The output qubits that are still 0 while a group that ends at `end` is looked up."""
    return [*table.outputs[end:], *(copy.output for copy in table.copies)] if form.oracle == "compute" else []


def _price(table: Table, form: Form, start: int, end: int, ports: int, num_counts: int) -> _Group:
    busy = {*table.address, *table.outputs[start:end], *_idle_outputs(table, form, end)}
    borrowed = next(itertools.filterfalse(busy.__contains__, range(ports)), NONE)
    t_counts, lows = np.full(num_counts, IMPOSSIBLE), np.zeros(num_counts, dtype=np.int64)
    tree, guards = table.tree(start, end), {}
    for low in range(_most_low(table), CONSTANTS - 1, -1):
        tree, held = tree.split(low), held_products(low)
        guards[low] = Guards.best(tree.census(), form, borrowed != NONE)
        offered = guards[low].t_counts[0].take(np.arange(num_counts - held), mode="clip") + held * and_cost(form)
        lows[held:][offered <= t_counts[held:]] = low
        t_counts[held:] = np.minimum(offered, t_counts[held:])
    return _Group(start, end, borrowed, guards, t_counts, lows)


def _low(table: Table, form: Form, group: _Group, ancillae: int) -> int:
    return int(group.lows.take(ancillae + len(_idle_outputs(table, form, group.end)), mode="clip"))


def _describe(table: Table, form: Form, groups: list[_Group], ancillae: int) -> str:
    low = max((_low(table, form, group, ancillae) for group in groups), default=0)
    held = f"products of {low} address bits held" if low > 1 else "no products held"
    return held if len(groups) < 2 else f"{held}, outputs in {len(groups)} groups"


def _build(design: Design, form: Form, table: Table, groups: list[_Group], ancillae: range) -> Circuit:
    blocks = []
    if form.oracle == "xor":
        # The copies will take what their sources held before, too.
        first_output = design.network.num_inputs
        pairs = [(copy.output, source) for copy in table.copies for source in copy.sources if source >= first_output]
        blocks.append(gate_array([gate(Kind.CX, output, 2 * source) for output, source in pairs]))
    for group in groups:
        low = _low(table, form, group, len(ancillae))
        guards, held = group.guards[low], held_products(low)
        clean = [*ancillae, *_idle_outputs(table, form, group.end)]
        free = min(len(clean), len(group.t_counts) - 1, held + guards.t_counts.shape[1] - 1) - held
        blocks.append(
            look_up(
                table.tree(group.start, group.end).split(low),
                low,
                guards.depths(free),
                form,
                address=table.address,
                outputs=() if form.oracle == "phase" else table.outputs[group.start : group.end],
                clean=clean[: held + free],
                borrowed=group.borrowed,
            )
        )
    blocks.append(_add_copies(table, form, ancillae.stop))
    return Circuit.of(design, form, ancillae.stop, [np.concatenate(blocks)])


def _add_copies(table: Table, form: Form, num_qubits: int) -> Int32s:
    rows = []
    for copy in table.copies:
        if form.oracle == "phase":
            rows += [gate(Kind.Z, source) for source in copy.sources]
            rows += [gate(Kind.X, 0), gate(Kind.Z, 0)] * 2 if copy.inverted and num_qubits else []
        else:
            rows += [gate(Kind.CX, copy.output, 2 * source) for source in copy.sources]
            rows += [gate(Kind.X, copy.output)] if copy.inverted else []
    return gate_array(rows)
