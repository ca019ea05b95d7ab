"""The routine for each shape of step. Each is planned once, however often the design has it."""

from collections.abc import Callable

import numpy as np

from lhrs.circuit.form import Form
from lhrs.circuit.nested import Claim
from lhrs.graph.bitwise import LINEAR_KINDS, parities
from lhrs.graph.shapes import Shape
from lhrs.graph.sums import sum_of
from lhrs.plan.bijections import bijection_programs
from lhrs.plan.lanes import Lane, lanes_of
from lhrs.plan.steps import Step, is_generated
from lhrs.routines.choice import Choice
from lhrs.routines.linear import linear_map
from lhrs.routines.operators import operator_program
from lhrs.routines.program import Program, Statement
from lhrs.routines.routine import Routine
from lhrs.routines.sums import sum_program

Leaves = Callable[[str, Shape, int], Routine | None]
"""Plans a shape on bits, given a name and how many of its inputs are overwritten. None means that it cannot."""


class Library:
    """A routine's ports are the step's overwritten nets, its kept ones, and then the results that are left."""

    def __init__(self, design_name: str, form: Form, leaves: Leaves) -> None:
        self._design_name = design_name
        self._form = form
        self._leaves = leaves
        self._by_shape: dict[tuple[Shape, int], Routine | None] = {}
        self._by_step: dict[Step, Routine | None] = {}

    def routine(self, step: Step) -> Routine | None:
        if step not in self._by_step:
            self._by_step[step] = self._of_shape(step.shape(), len(step.overwritten))
        return self._by_step[step]

    def _of_shape(self, shape: Shape, num_overwritten: int) -> Routine | None:
        key = shape, num_overwritten
        if key not in self._by_shape:
            routine = self._planned(shape, num_overwritten)
            if routine:
                made = range(shape.num_inputs, routine.num_ports)
                routine.claim = Claim(shape.netlist(), [*(routine.landing or range(num_overwritten)), *made])
            self._by_shape[key] = routine
        return self._by_shape[key]

    def _planned(self, shape: Shape, num_overwritten: int) -> Routine | None:
        operators = shape.originals
        # The temporaries say more of what a step is for than the sum or XOR that takes them in.
        name = operators[max(len(operators) - 2, 0)].module or self._design_name
        if all(operator.kind in LINEAR_KINDS for operator in operators):
            return linear_map(f"{name}_xor", parities(shape.netlist()), shape.num_inputs, num_overwritten)
        if len(operators) == 1 and (generated := self._operator(name, shape, num_overwritten)):
            return generated
        if generated := self._sum(name, shape, num_overwritten):
            return generated
        if num_overwritten < 2 or num_overwritten < len(shape.outputs):
            return self._leaves(name, shape, num_overwritten)
        if len(lanes := lanes_of(shape, num_overwritten)) > 1:
            return self._side_by_side(name, lanes, shape.num_inputs)
        ways: list[Routine] = [*bijection_programs(name, shape, self._of_shape)]
        if leaf := self._leaves(name, shape, num_overwritten):
            ways.insert(0, leaf)
        return Choice(ways, self._form.gates) if len(ways) > 1 else next(iter(ways), None)

    def _operator(self, name: str, shape: Shape, num_overwritten: int) -> Program | None:
        return operator_program(name, shape.netlist().operators[0], shape.num_inputs, num_overwritten, self._form)

    def _sum(self, name: str, shape: Shape, num_overwritten: int) -> Program | None:
        """None unless the shape is one sum, all of whose terms a generator can add."""
        total = sum_of(shape.netlist().operators[0]) if len(shape.cells) == 1 else None
        if total is None or len(shape.outputs) < total.width:
            return None
        starts_in_place = bool(total.terms) and total.terms[0].is_plain
        starts_in_place = starts_in_place and total.terms[0].variables == list(range(num_overwritten))
        reads_it_again = any(net < num_overwritten for term in total.terms[1:] for net in term.variables)
        is_possible = not num_overwritten or (starts_in_place and not reads_it_again)
        if not is_possible or not all(is_generated(term, total.width) for term in total.terms):
            return None
        return sum_program(f"{name}_sum", total, shape.num_inputs, num_overwritten, self._form)

    def _side_by_side(self, name: str, lanes: list[Lane], num_inputs: int) -> Program | None:
        statements = []
        landing: dict[int, int] = {}
        for lane in lanes:
            routine = self._of_shape(lane.shape, len(lane.outputs))
            if routine is None:
                return None
            statements.append(Statement(routine, np.array(lane.inputs, dtype=np.int32)))
            ports = routine.landing or range(len(lane.outputs))
            landing.update(zip(lane.outputs, (lane.inputs[port] for port in ports), strict=True))
        program = Program(f"{name}_lanes", num_inputs, statements, range(num_inputs))
        program.landing = [landing[place] for place in sorted(landing)]
        return program
