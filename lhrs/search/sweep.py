"""The Pareto front of qubits and T gates: the search, with each job building and checking its own plans."""

import functools
from collections.abc import Callable
from typing import NamedTuple

from lhrs._options import Options
from lhrs._progress import Progress, silent
from lhrs.circuit.plan import Plan, Point, pareto_front
from lhrs.logic.network import Design
from lhrs.search.build import build_checked
from lhrs.search.depth import Depths
from lhrs.search.goal import Goal, extends_front
from lhrs.search.search import price, search, wanted_plans
from lhrs.strategies.strategy import Job, Task

# Between the ends of a job's front, a plan is built and shown only if it saves this share of the T gates or Toffolis.
_STEP = 0.05


class Row(NamedTuple):
    """What is kept of a plan: plain data, which can cross a network and be stored."""

    qubits: int
    t_count: int
    toffoli_count: int
    strategy: str
    choice: str
    selector: list[str]
    """The options of `synth` that pick this plan."""
    shown: bool
    verified: str | None
    toffoli_depth: int | None
    t_depth: int | None
    """Like `verified`, the depths are known only for a plan that is shown. Its gates are then counted."""
    price: tuple[int, int]
    """Its T gates and Toffolis before any cancel. `synth` goes by these."""

    @property
    def point(self) -> Point:
        return Point(self.qubits, *self.price)

    @property
    def counted(self) -> "Row":
        return self._replace(price=(self.t_count, self.toffoli_count))


SweepJob = Callable[[], list[Row]]


def sweep(
    design: Design, options: Options, progress: Progress, run_jobs: Callable[[dict[str, SweepJob]], list[Row]]
) -> list[Row]:
    """The front, by ascending qubits. `run_jobs` returns the rows of all its jobs, in their order."""
    task = Task(design, options, whole_front=True)

    def run(jobs: dict[str, Job], known: list[Point]) -> list[Row]:
        return run_jobs({name: functools.partial(_run, task, job, known) for name, job in jobs.items()})

    rows = pareto_front(search(task, progress, run), task.form.gates)
    return pareto_front((row.counted for row in rows if row.shown), task.form.gates)


def depth_sweep(design: Design, options: Options, progress: Progress) -> list[Row]:
    """Depth against qubits, in this process."""
    task, goal = Task(design, options, whole_front=True), options.record(Goal)
    plans = wanted_plans(task, functools.partial(extends_front, goal.gates), progress)
    with progress("Comparing depths", None):
        return [_row(plan, task, shown=True).counted for plan in Depths(plans).front(design.name, goal)]


def _run(task: Task, job: Job, known: list[Point]) -> list[Row]:
    gates = task.form.gates
    plans = price(job(task.workers(silent)), functools.partial(extends_front, gates), known, gates)
    return _checked(pareto_front(plans, gates), task)


def _checked(plans: list[Plan], task: Task) -> list[Row]:
    """The plans that are not shown still count, since they can beat another job's."""
    rows, limit = [], float("inf")
    for plan in plans:
        cost = plan.point.cost(task.form.gates)
        if shown := cost <= limit or plan is plans[-1]:
            limit = cost * (1 - _STEP)
        rows.append(_row(plan, task, shown))
    return rows


def _row(plan: Plan, task: Task, shown: bool) -> Row:
    selector = list(plan.selector or ("--max-qubits", str(plan.point.qubits)))
    row = Row(*plan.point, plan.strategy, plan.detail, selector, shown, None, None, None, plan.point[1:])
    if not shown:
        return row
    _, costs, verdict = build_checked(plan, task, silent)
    counts = {key: getattr(costs, key) for key in ("t_count", "toffoli_count", "t_depth", "toffoli_depth")}
    return row._replace(verified=verdict, **counts)
