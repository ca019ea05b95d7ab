"""The plans of `--strategy overwrite`: each budget of one stage, or of several with checkpoints between them."""

import dataclasses
import functools
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from lhrs.circuit.circuit import Circuit, Part
from lhrs.circuit.form import Form
from lhrs.circuit.layout import Layout, Role
from lhrs.circuit.plan import Plan, Point, pareto_front
from lhrs.logic.network import Design, Port
from lhrs.strategies.overwrite.checkpoints import Cuts
from lhrs.strategies.overwrite.ripple import Ripples
from lhrs.strategies.overwrite.stage import BlockedError, Stage

_BUDGETS = 12
"""For each set of checkpoints."""


class _Run(NamedTuple):
    stage: Stage
    budget: int
    idle: int
    """The qubits of outputs that it must leave alone."""
    backwards: bool


class Planner:
    """For one order of a design's gates. Raises `BlockedError` if an overwritten input is lost on the way."""

    def __init__(self, design: Design, ripples: Ripples, form: Form, window: int) -> None:
        self._design, self._ripples, self._form, self._window = design, ripples, form, window
        self._layout = Layout.of(design.inputs, design.outputs, form)
        self._whole = Stage(ripples, self._layout, form, window)

    @functools.cached_property
    def plans(self) -> list[Plan]:
        """Without checkpoints."""
        return self._front([self._whole], self._whole.budgets)

    def narrowing(self) -> list[tuple[int, tuple[int, ...]]]:
        """Ever narrower sets of cuts, each with an estimate of its qubits."""
        return self._cuts.narrowing(self.places, *self._whole.loads, self._layout.count(Role.PRODUCED))

    @property
    def places(self) -> list[int]:
        """Where a cut is considered."""
        overwritten, rows = set(self._layout.qubits(Role.OVERWRITTEN)), self._ripples.rows
        # A stage that runs again at the end cannot read what is gone by then.
        readers = (row for row, each in enumerate(rows) if not overwritten.isdisjoint(bit // 2 - 1 for bit in each[:2]))
        return self._cuts.places(self._whole.loads[0], next(readers, len(rows)))

    def with_checkpoints(self, cuts: Sequence[int]) -> list[Plan]:
        *earlier, last = self._cuts.stages(cuts)
        design, plain, stages = self._design, Form(uncompute=self._form.uncompute), []
        inputs = [*design.inputs, Port("", last.num_inputs - self._ripples.num_inputs)]
        try:
            for each in earlier:
                layout = Layout.of([Port("old", each.num_inputs)], [Port("new", len(each.outputs))], plain)
                stages.append(Stage(each, layout, plain, self._window))
            stages.append(Stage(last, Layout.of(inputs, design.outputs, self._form), self._form, self._window))
        except BlockedError:
            return []
        outputs = self._layout.count(Role.PRODUCED, Role.ADDED)
        least = max(stages[-1].budgets[0], *(stage.budgets[0] + outputs for stage in stages[:-1]))
        # Above that, the plans without checkpoints take over.
        most = max(self.plans[0].point.qubits - 1, least)
        return self._front(stages, sorted({*np.geomspace(least, most, _BUDGETS).round().astype(int).tolist()}))

    @functools.cached_property
    def _cuts(self) -> Cuts:
        return Cuts(self._ripples)

    def _front(self, stages: list[Stage], budgets: list[int]) -> list[Plan]:
        sides = [is_side or stage is not stages[-1] for stage in stages for is_side in stage.on_side]
        detail = f"{_count(len(sides), 'AND')}, {sum(sides):,} of them run backwards"
        others = {"lookup": sum(stage.num_lookups for stage in stages), "checkpoint": len(stages) - 1}
        detail += "".join(f", {_count(number, noun)}" for noun, number in others.items() if number)
        plans = []
        for budget in budgets:
            runs = self._runs(stages, budget)
            point = _price(runs, backwards=False)
            plans.append(
                Plan(
                    point=point,
                    strategy="overwrite",
                    detail=detail,
                    build=functools.partial(self._circuit, runs, point.qubits),
                    price_backward=functools.partial(_price, runs, backwards=True),
                )
            )
        return pareto_front(plans, self._form.gates)

    def _runs(self, stages: list[Stage], budget: int) -> list[_Run]:
        added, outputs = self._layout.count(Role.ADDED), self._layout.count(Role.PRODUCED, Role.ADDED)
        return [
            *(_Run(stage, budget - added, added, False) for stage in stages[:-1]),
            _Run(stages[-1], budget, 0, False),
            *(_Run(stage, budget - outputs, outputs, True) for stage in stages[-2::-1]),
        ]

    def _circuit(self, runs: list[_Run], num_qubits: int) -> Circuit:
        """The checkpoints follow the ports. Outputs that are still 0 serve the earlier stages as ancillae."""
        inputs, ports = self._ripples.num_inputs, self._layout.num_qubits
        parts: list[Part] = []
        for run in runs:
            is_last = run is runs[len(runs) // 2]
            layout = run.stage.layout
            end = ports - inputs + (layout.count(Role.KEPT, Role.OVERWRITTEN) if is_last else layout.num_qubits)
            spare = [*range(inputs + run.idle, ports), *range(end, num_qubits)]
            wires = np.array([*range(inputs), *range(ports, end), *spare], dtype=np.int32)
            own = [part._replace(qubits=wires[part.qubits]) for part in run.stage.parts(run.budget)]
            parts += [part.backward() for part in reversed(own)] if run.backwards else own
        circuit = Circuit.of(self._design, self._form, num_qubits, []).with_parts(parts)
        return dataclasses.replace(circuit, sketches=self._ripples.sketches)


def _price(runs: list[_Run], *, backwards: bool) -> Point:
    points = [run.stage.price(run.budget, backwards=run.backwards != backwards) for run in runs]
    qubits = max(point.qubits + run.idle for point, run in zip(points, runs, strict=True))
    return Point(qubits, sum(point.t_count for point in points), sum(point.toffoli_count for point in points))


def _count(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"
