"""Which plan the user wants, and a search that prices only the families of plans that could hold it."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

from lhrs._errors import LhrsError
from lhrs.circuit.plan import Plan, pareto_front

Point = tuple[int, int]
"""Qubits and T-count."""


@dataclass(frozen=True, kw_only=True)
class Goal:
    minimize: Literal["volume", "t", "qubits"] = "volume"
    max_qubits: int | None = None

    def rank(self, qubits: int, t_count: int) -> tuple[int, ...]:
        """Lower is better. Of points that miss the budget, the nearest is the best."""
        if self.max_qubits is not None and qubits > self.max_qubits:
            return 1, qubits, t_count
        first = {"volume": qubits * t_count, "t": t_count, "qubits": qubits}[self.minimize]
        return 0, first, t_count, qubits


@dataclass(frozen=True)
class Family:
    """Plans that take long to price. Each is no better than one of the `bounds`."""

    bounds: list[Point]
    price: Callable[[], list[Plan]]

    @cached_property
    def plans(self) -> list[Plan]:
        # The bounds are estimates. Dropping the rare plan that beats them makes it exact to skip a family by its
        # bounds, so the choice is always from the same plans, and more qubits never give more T gates.
        return [
            plan
            for plan in self.price()
            if any(qubits <= plan.qubits and t_count <= plan.t_count for qubits, t_count in self.bounds)
        ]


def choose(name: str, families: Iterable[Family], goal: Goal) -> Plan:
    """The best plan, or an error that names the nearest if none meets the budget."""
    best: Plan | None = None
    for family in families:
        if best is None or any(goal.rank(*bound) < goal.rank(best.qubits, best.t_count) for bound in family.bounds):
            plans = [best, *family.plans] if best else family.plans
            best = min(plans, key=lambda plan: goal.rank(plan.qubits, plan.t_count), default=None)
    assert best is not None
    if goal.max_qubits is not None and best.qubits > goal.max_qubits:
        raise LhrsError(
            f"{name} does not fit in {goal.max_qubits} qubits; the least that works is --max-qubits {best.qubits}, "
            f"at {best.t_count:,} T gates"
        )
    return best


def front(families: Iterable[Family]) -> list[Plan]:
    """All plans that no other beats on both qubits and T gates."""
    plans: list[Plan] = []
    for family in families:
        if not all(any(plan.qubits <= q and plan.t_count <= t for plan in plans) for q, t in family.bounds):
            plans = pareto_front(plans + family.plans)
    return plans
