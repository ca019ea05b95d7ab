"""The plans of a program on words, one for each budget of qubits, and whether they make planning on bits pointless."""

import functools
import math
import weakref

import numpy as np

from lhrs.circuit.circuit import Circuit
from lhrs.circuit.form import Form
from lhrs.circuit.layout import Layout
from lhrs.circuit.plan import Plan, pareto_front
from lhrs.graph.shapes import Shape, shape_alone
from lhrs.graph.size import estimated_ands, is_table, operator_ands
from lhrs.logic.network import Design
from lhrs.logic.operators import Netlist
from lhrs.plan.garbage import NoPlanError
from lhrs.plan.planner import plan_program, simplified
from lhrs.routines.program import Program
from lhrs.strategies.overwrite.leaf import Leaf, plan_leaf
from lhrs.strategies.overwrite.tunables import TUNABLES
from lhrs.strategies.strategy import Task

_ESTIMATES: "weakref.WeakKeyDictionary[Design, int]" = weakref.WeakKeyDictionary()


def ands_of(design: Design) -> int:
    """An estimate from its words, or 0 if it has none."""
    if design not in _ESTIMATES:
        _ESTIMATES[design] = estimated_ands(design.words) if design.words else 0
    return _ESTIMATES[design]


def fits_on_bits(design: Design) -> bool:
    return ands_of(design) <= TUNABLES.most_ands_on_bits


def word_plans(task: Task, form: Form, *, at_any_effort: bool = False) -> list[Plan]:
    """There are none for a design that repeats too little, since one leaf serves it better."""
    design = task.design if form.controlled else task.source
    if not design.words or not (most_ands := math.inf if at_any_effort else _ands_for_leaves(design, form)):
        return []
    layout = Layout.of(design.inputs, design.outputs, form)
    try:
        program = plan_program(design.name, simplified(design.words), layout, form, _Leaves(form, most_ands))
    except NoPlanError:
        return []
    return plans_of(design, form, program, task.options["max_qubits"])


def _ands_for_leaves(design: Design, form: Form) -> float:
    """How much planning on bits the leaves may take in all. The whole design gets its own turn after them."""
    assert design.words
    ands = ands_of(design)
    if not fits_on_bits(design):
        return math.inf
    if ands >= TUNABLES.large_ands:
        return TUNABLES.leaf_share * ands
    distinct = {shape_alone(operator)[0]: operator for operator in design.words.operators}
    repeats = sum(map(operator_ands, distinct.values())) <= TUNABLES.leaf_share * ands
    return TUNABLES.leaf_share * TUNABLES.large_ands if repeats or form.in_place else 0


def plans_of(design: Design, form: Form, program: Program, max_qubits: int | None) -> list[Plan]:
    least, most = program.fewest_ancillae, program.most_ancillae
    near = np.linspace(least, most, TUNABLES.budgets_on_words // 2)
    far = least - 1 + np.geomspace(1, most - least + 1, TUNABLES.budgets_on_words // 2)
    rooms = {*np.concatenate([near, far]).round().astype(int).tolist(), max(most - 1, least)}
    if max_qubits is not None:
        rooms.add(max(max_qubits - program.num_ports, least))
    routines = {statement.routine for statement in program.statements}
    detail = f"{_counted(len(program.statements), 'call')} of {_counted(len(routines), 'routine')}"
    plans = [
        Plan(
            point=price._replace(qubits=program.num_ports + price.qubits),
            strategy="overwrite",
            detail=detail,
            build=functools.partial(_circuit, design, form, program, price.qubits),
        )
        for price in map(program.price, sorted(rooms))
    ]
    return pareto_front(plans, form.gates)


def _counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def are_enough(task: Task, plans: list[Plan]) -> bool:
    """Whether plans on words are lean and suit the goal. Planning on bits could then gain only a few percent."""
    design, limit = task.source, task.options["max_qubits"]
    assert design.words
    if ands_of(design) < TUNABLES.large_ands:
        return False
    is_in_reach = limit is not None and plans[0].point.qubits <= limit <= TUNABLES.spare_qubits * plans[-1].point.qubits
    has_only_a_budget = not task.whole_front and task.options["max_t"] is None and task.options["minimize"] != "depth"
    if not task.seeks_volume and not (has_only_a_budget and is_in_reach and not task.seeks_qubits):
        return False
    ports = Layout.of(design.inputs, design.outputs, task.form).num_qubits
    most_toffolis = TUNABLES.lean_toffolis * _ands_in_place(design.words) * (1 if task.form.measured else 2)
    return any(
        plan.point.qubits <= TUNABLES.lean_qubits * ports and plan.point.toffoli_count <= most_toffolis
        for plan in plans
    )


def _ands_in_place(netlist: Netlist) -> int:
    """A table counts twice, since it takes its inverse to overwrite its address."""
    return sum(operator_ands(operator) * (2 if is_table(operator) else 1) for operator in netlist.operators)


def _circuit(design: Design, form: Form, program: Program, ancillae: int) -> Circuit:
    return Circuit.nested(design, form, program.subcircuit(ancillae))


class _Leaves:
    """Plans leaves until they have had more ANDs in all than it is given."""

    def __init__(self, form: Form, most_ands: float) -> None:
        self._form = form
        self._ands_left = most_ands

    def __call__(self, name: str, shape: Shape, num_overwritten: int) -> Leaf | None:
        self._ands_left -= TUNABLES.ands_for_a_leaf + max(
            sum(map(operator_ands, shape.originals)), len(shape.cells) // 4
        )
        if self._ands_left < 0:
            raise NoPlanError
        return plan_leaf(self._form, name, shape, num_overwritten)
