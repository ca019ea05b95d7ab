"""A small shape, planned on bits, as a routine that programs can call."""

import functools

from lhrs.circuit.form import Form
from lhrs.circuit.nested import Subcircuit
from lhrs.circuit.plan import Plan, Point, pareto_front
from lhrs.circuit.rebase import rebased
from lhrs.graph.shapes import Shape
from lhrs.logic.network import Design, Port
from lhrs.logic.operators import Netlist
from lhrs.routines.routine import Routine
from lhrs.strategies.overwrite.bits import bit_plans
from lhrs.strategies.overwrite.rewritten import rewritten
from lhrs.words.gates import Gates
from lhrs.words.netlist import lowered_with


class Leaf(Routine):
    def __init__(self, name: str, netlist: Netlist, num_ports: int, plans: list[Plan], form: Form) -> None:
        super().__init__()
        self.name = name
        self._netlist = netlist
        self.num_ports = num_ports
        # Among plans with equally many Toffolis, one more ancilla may still save T gates.
        front = {*map(id, pareto_front(plans, form.gates)), *map(id, pareto_front(plans, "clifford+t"))}
        self._plans = [plan for plan in plans if id(plan) in front]
        self._gates = form.gates
        self.fewest_ancillae = min(plan.point.qubits for plan in self._plans) - num_ports
        self.most_ancillae = max(plan.point.qubits for plan in self._plans) - num_ports
        self._best = functools.cache(self._cheapest)
        self._backward = functools.cache(self._price_backward)

    def price(self, room: int, *, backward: bool = False) -> Point:
        plan = self._best(min(room, self.most_ancillae))
        ancillae = plan.point.qubits - self.num_ports
        return (self._backward(ancillae) if backward else plan.point)._replace(qubits=ancillae)

    def _cheapest(self, room: int) -> Plan:
        fitting = (plan for plan in self._plans if plan.point.qubits <= self.num_ports + room)
        return min(fitting, key=lambda plan: (plan.point.cost(self._gates), plan.point.t_count, plan.point.qubits))

    def _price_backward(self, ancillae: int) -> Point:
        plan = self._best(ancillae)
        assert plan.price_backward
        return plan.price_backward()

    def _build(self, ancillae: int) -> Subcircuit:
        circuit = rebased(self._best(ancillae).build())
        body = tuple(part for part in circuit.parts() if len(part.gates))
        return Subcircuit(
            self.name, self.num_ports, self.num_ports + ancillae, body, self._netlist, sketches=circuit.sketches
        )


def plan_leaf(form: Form, name: str, shape: Shape, num_overwritten: int) -> Leaf | None:
    """Its first outputs end on its first `num_overwritten` inputs. The result is None if no way to do so is found."""
    netlist = shape.netlist()
    inputs = Port("old", num_overwritten), Port("kept", shape.num_inputs - num_overwritten)
    outputs = Port("new", num_overwritten), Port("made", len(shape.outputs) - num_overwritten)
    network = lowered_with(Gates(shape.num_inputs), netlist)
    design = Design(name, network, inputs, outputs, network, netlist)
    # In Clifford+T a circuit never borrows a qubit that its plan has not counted.
    own_form = Form(uncompute=form.uncompute, in_place=(("new", "old"),))
    plans = bit_plans(rewritten(design), own_form, minimize=False)
    if not plans:
        return None
    return Leaf(name, netlist, shape.num_inputs + len(shape.outputs) - num_overwritten, plans, form)
