"""From a chosen plan to a checked circuit."""

from typing import NamedTuple

from lhrs._errors import LhrsError
from lhrs._limits import check_gates
from lhrs._progress import Progress
from lhrs.circuit.circuit import Circuit
from lhrs.circuit.costs import Costs, count_costs, price_of
from lhrs.circuit.plan import Plan
from lhrs.circuit.rebase import rebased
from lhrs.strategies.strategy import Task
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


def build_checked(plan: Plan, task: Task, progress: Progress) -> Built:
    """The check is against the design as it was read, so it covers the optimisation too."""
    design, level = task.design, task.options["verify"]
    check_gates(design.name, plan.point.cost(task.form.gates))
    with progress("Building", None):
        circuit = built(plan, task)
    check_gates(design.name, circuit.num_gates)
    verdict = None
    if level != "none":
        verdict = verify(circuit, design, level, task.options["verify_seconds"], progress, as_written=True)
    with progress("Counting", None):
        costs = count_costs(circuit)
    if (counted := price_of(circuit)) != plan.point:
        raise LhrsError(
            f"the circuit for {design.name} has {tuple(counted)} qubits, T gates and Toffolis, but strategy "
            f"{plan.strategy} promised {tuple(plan.point)}; this is a bug in lhrs"
        )
    return Built(circuit, costs, verdict)
