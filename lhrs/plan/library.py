"""The routine for each shape of step. Each is planned once, however often the design has it."""

from collections.abc import Callable

from lhrs.circuit.form import Form
from lhrs.graph.bitwise import LINEAR_KINDS, parities
from lhrs.graph.shapes import Shape
from lhrs.graph.sums import sum_of
from lhrs.plan.steps import Step, is_generated
from lhrs.routines.linear import linear_map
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
            key = step.shape(), len(step.overwritten)
            if key not in self._by_shape:
                self._by_shape[key] = self._planned(*key)
            self._by_step[step] = self._by_shape[key]
        return self._by_step[step]

    def _planned(self, shape: Shape, num_overwritten: int) -> Routine | None:
        netlist = shape.netlist()
        operators = netlist.operators
        # The temporaries say more of what a step is for than the sum or XOR that takes them in.
        name = operators[max(len(operators) - 2, 0)].module or self._design_name
        if all(operator.kind in LINEAR_KINDS for operator in operators):
            return linear_map(f"{name}_xor", parities(netlist), shape.num_inputs, num_overwritten)
        total = sum_of(operators[0]) if len(operators) == 1 else None
        if total is None or len(shape.outputs) < total.width:
            return self._leaves(name, shape, num_overwritten)
        starts_in_place = bool(total.terms) and total.terms[0].is_plain
        starts_in_place = starts_in_place and total.terms[0].variables == list(range(num_overwritten))
        reads_it_again = any(net < num_overwritten for term in total.terms[1:] for net in term.variables)
        is_possible = not num_overwritten or (starts_in_place and not reads_it_again)
        if is_possible and all(is_generated(term, total.width) for term in total.terms):
            return sum_program(f"{name}_sum", total, shape.num_inputs, num_overwritten, self._form)
        return self._leaves(name, shape, num_overwritten)
