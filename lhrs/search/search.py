"""The search behind `synth` and `sweep`: branch and bound over the strategies' families of plans.

The strategies' first jobs run, then their later ones. A family that a job returns is priced only if one of its bounds
would be wanted beside the points known so far. Say a plan of 40 qubits and 800 T is known, and a family has the bound
(30, 5000). A sweep prices it, and so does `--max-qubits 32`, but the default goal of least volume does not.
"""

import dataclasses
import importlib
import itertools
from collections.abc import Callable, Iterable, Sequence
from typing import TypeVar

from lhrs._errors import LhrsError
from lhrs._options import STRATEGIES
from lhrs._progress import Progress
from lhrs._workers import Workers
from lhrs.circuit.costs import Costs, count_costs
from lhrs.circuit.form import GateSet
from lhrs.circuit.layout import check_form
from lhrs.circuit.plan import Plan, Point, Priced, pareto_front, with_borrowed_qubit
from lhrs.search.build import built
from lhrs.search.depth import Depths
from lhrs.search.goal import Goal, extends_front
from lhrs.strategies.strategy import Family, Job, Strategy, Task

_Found = TypeVar("_Found", bound=Priced)
IsWanted = Callable[[Point, Sequence[Point]], bool]
"""Whether the goal wants a point, given the known ones."""
_MAX_T_FOR_TIES = 100_000
"""Up to this, equal plans are built to see which has fewer CNOTs."""
_MAX_T_TO_COUNT = 2_000_000
"""Plans of so many T gates in all are built to see whether they meet a limit."""


def best_plan(task: Task, progress: Progress) -> Plan:
    goal = task.options.record(Goal)
    plans = wanted_plans(task, goal.improves, progress)
    if goal.minimize == "depth":
        with progress("Comparing depths", None):
            return Depths(plans).shallowest(task.design.name, goal)
    if goal.max_t is not None and (near := _near_miss(plans, goal, task)):
        return near
    best = goal.choose(task.design.name, plans)
    rank = goal.rank(best.point, best.uncontrolled)
    ties = {plan.strategy: plan for plan in reversed(plans) if goal.rank(plan.point, plan.uncontrolled) == rank}
    if len(ties) == 1 or best.point.t_count > _MAX_T_FOR_TIES:
        return best
    return min(reversed(ties.values()), key=lambda plan: _tie_break(count_costs(built(plan, task))))


def _tie_break(costs: Costs) -> tuple[int, int, int]:
    return costs.t_count, costs.cnot_count, costs.t_depth


def _near_miss(plans: list[Plan], goal: Goal, task: Task) -> Plan | None:
    """A plan whose price is above the limit on T gates but whose count is not, if it beats all that are below.

    If no plan meets the limit, the error has the least count.
    """
    unlimited, counted, work = dataclasses.replace(goal, max_t=None), [], 0
    front = [plan for plan in pareto_front(plans, goal.gates) if unlimited.allows(plan.point)]
    for plan in sorted(front, key=lambda plan: unlimited.rank(plan.point, plan.uncontrolled)):
        if goal.allows(plan.point):
            return None
        is_cheapest = plan is front[-1] and plan.point.t_count <= _MAX_T_TO_COUNT
        if is_cheapest or (goal.nearly_allows(plan.point) and work <= _MAX_T_TO_COUNT):
            point, work = plan.point._replace(t_count=count_costs(built(plan, task)).t_count), work + plan.point.t_count
            if goal.allows(point):
                return plan
            counted.append(dataclasses.replace(plan, point=point))
    goal.choose(task.design.name, [*counted, *plans])
    return None


def wanted_plans(task: Task, is_wanted: IsWanted, progress: Progress) -> list[Plan]:
    workers = task.workers(progress)

    def run(jobs: dict[str, Job], known: list[Point]) -> list[Plan]:
        families = Workers(task.options.jobs).map("Searching", lambda job: job(workers), list(jobs.values()))
        found = list(itertools.chain(*families))
        if task.seeks_qubits and known:
            found.sort(key=lambda family: min(bound.qubits for bound in family.bounds))
        return price(found, is_wanted, known, task.form.gates)

    return search(task, progress, run)


def search(task: Task, progress: Progress, run: Callable[[dict[str, Job], list[Point]], list[_Found]]) -> list[_Found]:
    """`run` is given jobs and the known points, and returns what it makes of the plans, in the order of the jobs."""
    check_form(task.source, task.form)
    names = STRATEGIES if task.options["strategy"] == "auto" else [task.options["strategy"]]
    strategies: dict[str, Strategy] = {
        name: importlib.import_module(f"lhrs.strategies.{name}.strategy").STRATEGY for name in names
    }
    if task.form.in_place:
        strategies = {name: each for name, each in strategies.items() if each.overwrites}
    found: list[_Found] = []
    for is_first in (True, False):
        group = [each for each in strategies.values() if each.goes_first(task) == is_first]
        found += run({name: job for each in group for name, job in each.jobs(task).items()}, []) if group else []
        if is_first and found and any(each.suffices(task, [plan.point for plan in found]) for each in group):
            return found
    if not found:
        raise LhrsError(f"--strategy {names[0]} has no circuit for {task.design.name}; use --strategy auto")
    later: dict[str, Job] = {}
    for name, strategy in strategies.items():
        if strategy.later_jobs:
            later |= strategy.later_jobs(task, [each.point for each in found if each.strategy == name], progress)
    return found + run(later, [each.point for each in found]) if later else found


def price(families: Iterable[Family], is_wanted: IsWanted, known: Sequence[Point], gates: GateSet) -> list[Plan]:
    """The plans of the families that could be wanted, less those that a known point covers.

    While none is known all are priced, since the later jobs' estimates must not depend on the goal.
    """
    plans: list[Plan] = []
    for family in families:
        points = [*known, *(plan.point for plan in plans)]
        if not known or any(is_wanted(bound, points) for bound in family.bounds):
            priced = (with_borrowed_qubit(plan) if gates == "toffoli" else plan for plan in family.plans)
            plans += pareto_front((plan for plan in priced if extends_front(gates, plan.point, known)), gates)
            plans += [plan for plan in family.plans if plan.is_shallow and plan not in plans]
    return plans
