"""From a chosen plan to a checked circuit."""

import dataclasses
from pathlib import PurePath
from typing import NamedTuple

from lhrs._errors import LhrsError
from lhrs._limits import check_gates
from lhrs._progress import Progress
from lhrs.circuit.circuit import Circuit, Promise
from lhrs.circuit.costs import Costs, count_costs, price_of
from lhrs.circuit.plan import Plan
from lhrs.circuit.rebase import rebased
from lhrs.logic.network import Design
from lhrs.strategies.strategy import Task
from lhrs.verify.assertions.findings import findings_of
from lhrs.verify.levels import verify


class Built(NamedTuple):
    circuit: Circuit
    costs: Costs
    verdict: str | None


def built(plan: Plan, task: Task) -> Circuit:
    circuit = plan.build()
    # Sums that stay in place would make more gates wait for each other. The leaves of a tree are rebased already.
    if plan.is_shallow or task.options["minimize"] == "depth" or circuit.tree:
        return circuit
    return rebased(circuit)


def _promise(design: Design) -> Promise:
    findings = findings_of(design)
    if not design.assertions or not findings:
        return Promise()
    promises = (item for item in design.assertions.items if item.is_promise)
    texts = dict.fromkeys(item.text or f"the assume at {PurePath(item.source).name}" for item in promises)
    return Promise(list(texts), frozenset(qubit for qubit, bit in enumerate(findings.witness) if bit))


def build_checked(plan: Plan, task: Task, progress: Progress) -> Built:
    """The check is against the design as it was read, so it covers the optimisation too."""
    design, level = task.design, task.options["verify"]
    check_gates(design.name, plan.point.cost(task.form.gates))
    with progress("Building", None):
        circuit = dataclasses.replace(built(plan, task), promise=_promise(design))
    check_gates(design.name, circuit.num_gates)
    verdict = None
    if level != "none":
        seconds = task.options["verify_seconds"]
        verdict = verify(circuit, design, level, seconds, progress, as_written=True, assumed=plan.assumed)
    with progress("Counting", None):
        costs = count_costs(circuit)
    if (counted := price_of(circuit)) != plan.point:
        raise LhrsError(
            f"the circuit for {design.name} has {tuple(counted)} qubits, T gates and Toffolis, but strategy "
            f"{plan.strategy} promised {tuple(plan.point)}; this is a bug in lhrs"
        )
    return Built(circuit, costs, verdict)
