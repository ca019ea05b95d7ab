"""`--minimize depth`. Depth is known only once a circuit is built, so a few plans are, and are then compared."""

import functools
from collections.abc import Sequence

import numpy as np

from lhrs.circuit.costs import Costs, count_costs
from lhrs.circuit.plan import Plan
from lhrs.search.goal import Goal

_MAX_EXCESS = 8
"""A plan that is not made for depth is not built if it has this many times the gates of one that fits."""
_SWEPT_BUDGETS = 12


class Depths:
    def __init__(self, plans: Sequence[Plan]) -> None:
        self._plans = plans
        self._costs = functools.cache(lambda index: count_costs(plans[index].build()))

    def shallowest(self, name: str, goal: Goal) -> Plan:
        """Among the shallow plans within the limits, and the cheapest of each other strategy."""
        plans = self._plans
        fitting = sorted(
            (index for index in range(len(plans)) if self._fits(index, goal)),
            key=lambda index: goal.rank(plans[index].point),
            reverse=True,
        )
        cheapest = goal.choose(name, plans) if not fitting else plans[fitting[-1]]
        others = {plans[index].strategy: index for index in fitting if not plans[index].is_shallow}.values()
        limit = _MAX_EXCESS * cheapest.point.cost(goal.gates)
        chosen = [
            index
            for index in fitting
            if plans[index].is_shallow or (index in others and plans[index].point.cost(goal.gates) <= limit)
        ]
        return plans[
            min(sorted(chosen), key=lambda index: (depth_of(self._costs(index), goal), goal.rank(plans[index].point)))
        ]

    def _fits(self, index: int, goal: Goal) -> bool:
        plan = self._plans[index]
        is_near = plan.is_shallow and goal.nearly_allows(plan.point)
        return goal.allows(plan.point._replace(t_count=self._costs(index).t_count) if is_near else plan.point)

    def front(self, name: str, goal: Goal) -> list[Plan]:
        """What some budgets give, by ascending qubits and descending depth."""
        qubits = [plan.point.qubits for plan in self._plans]
        budgets = {*np.geomspace(min(qubits), max(qubits), _SWEPT_BUDGETS).round().astype(int).tolist()}
        budgets |= {plan.point.qubits for plan in self._plans if plan.is_shallow}
        found = {
            self._plans.index(self.shallowest(name, Goal(minimize="depth", max_qubits=budget, gates=goal.gates)))
            for budget in budgets
        }
        front: list[int] = []
        for index in sorted(found, key=lambda index: (qubits[index], index)):
            if not front or depth_of(self._costs(index), goal) < depth_of(self._costs(front[-1]), goal):
                front.append(index)
        return [self._plans[index] for index in front]


def depth_of(costs: Costs, goal: Goal) -> int:
    return costs.toffoli_depth if goal.gates == "toffoli" else costs.t_depth
