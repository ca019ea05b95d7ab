"""Control for plans that have no moment at which only the result is left to mask: they run on masked inputs.

Only as many ports are masked as make the function constant. For a product, that is one factor.
"""

import dataclasses
import functools

import numpy as np

from lhrs.circuit.circuit import Circuit
from lhrs.circuit.control import with_control
from lhrs.circuit.gates import Kind, gate, gate_array, t_count
from lhrs.circuit.layout import Layout, Role
from lhrs.circuit.plan import Plan, Point, with_borrowed_qubit
from lhrs.graph.constants import constant_outputs
from lhrs.logic.control import CONTROL
from lhrs.logic.network import TRUE, Design
from lhrs.logic.unroll import with_constants
from lhrs.strategies.strategy import Task
from lhrs.verify.assertions.findings import findings_of


def masked_plans(task: Task, plans: list[Plan]) -> list[Plan]:
    """`plans` are those of the design without a control."""
    source, form = task.source, task.form
    layout = Layout.of(source.inputs, source.outputs, form)
    findings = findings_of(source)
    idle: set[int] = set()
    if findings:
        # Zeros may break a promise.
        idle = {qubit for qubit, bit in enumerate(findings.witness) if bit}
        masked, constants = list(range(source.num_inputs)), [int(word) & 1 for word in findings.values[:, 0]]
    else:
        masked, constants = _to_mask(source, layout)
    ones = [qubit for qubit, bit in zip(layout.output_bits, constants, strict=False) if bit != (qubit in idle)]

    def build(plan: Plan) -> Circuit:
        is_negated = form.oracle == "phase" and constants == [TRUE]
        return with_control(plan.build(), CONTROL.name, masked, ones, is_negated, idle)

    pair = gate_array([gate(kind, 0, 2, 4) for kind in (Kind.AND, Kind.UNAND)])
    extra = Point(1 + len(masked), t_count(pair, form.measured) * len(masked), (2 - form.measured) * len(masked))
    return [
        dataclasses.replace(
            plan,
            point=Point(*(own + more for own, more in zip(with_borrowed_qubit(plan).point, extra, strict=True))),
            detail=f"{plan.detail}, on {len(masked):,} masked inputs",
            build=functools.partial(build, plan),
        )
        for plan in plans
    ]


def _to_mask(design: Design, layout: Layout) -> tuple[list[int], list[int]]:
    """The input bits to mask, and the output bits while those are 0."""
    masked = list(range(design.num_inputs))
    constants = _constant_outputs(design, masked)
    assert constants is not None
    for register in sorted(layout.registers, key=lambda register: -register.width):
        fewer = [qubit for qubit in masked if qubit not in register.qubits]
        if register.role == Role.KEPT and _constant_outputs(design, fewer) is not None:
            masked = fewer
    return masked, constants


def _constant_outputs(design: Design, zeros: list[int]) -> list[int] | None:
    """None unless all outputs are seen to be constant once these inputs are 0."""
    if design.is_large and design.words:
        return constant_outputs(design.words, zeros)
    network = design.network
    literals = np.arange(2, 2 * network.first_gate, 2)
    literals[zeros] = 0
    outputs: list[int] = with_constants(network, literals.tolist(), network.outputs.tolist()).outputs.tolist()
    return outputs if max(outputs, default=TRUE) <= TRUE else None
