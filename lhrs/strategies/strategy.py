"""What the search asks of a strategy. Each has a folder, whose `strategy.py` defines `STRATEGY`."""

import operator
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

from lhrs._options import Options
from lhrs._progress import Progress
from lhrs._workers import Workers
from lhrs.circuit.form import Form
from lhrs.circuit.plan import Plan, Point
from lhrs.logic.control import controlled
from lhrs.logic.network import Design


@dataclass(frozen=True)
class Task:
    source: Design
    """As it was read."""
    options: Options
    whole_front: bool = False
    """Whether this is a sweep."""

    @property
    def form(self) -> Form:
        return self.options.record(Form)

    @property
    def seeks_volume(self) -> bool:
        """Whether only the least volume matters, so that most of each front need not be priced."""
        has_limit = self.options["max_qubits"] is not None or self.options["max_t"] is not None
        return self.options["minimize"] == "volume" and not has_limit and not self.whole_front

    @property
    def seeks_qubits(self) -> bool:
        """Whether only the narrowest plans matter."""
        return self.options["minimize"] == "qubits" and self.options["max_t"] is None and not self.whole_front

    @property
    def may_trade_gates(self) -> bool:
        """Whether a plan with many more gates may be wanted, for its qubits."""
        return self.options["minimize"] == "qubits" or self.options["max_qubits"] is not None or self.whole_front

    @cached_property
    def design(self) -> Design:
        """What the circuit computes: with `--controlled`, a function of one more input."""
        return controlled(self.source, dict(self.form.in_place)) if self.form.controlled else self.source

    def workers(self, progress: Progress) -> Workers:
        workers = Workers(self.options.jobs, progress)
        return workers if self.source.is_large else workers.for_size(self.design.network.num_gates)


@dataclass(frozen=True)
class Family:
    """Plans that take long to price. Each is no better than one of the `bounds`."""

    bounds: list[Point]
    price: Callable[[], list[Plan]]

    @staticmethod
    def priced(plans: list[Plan]) -> "Family":
        return Family([plan.point for plan in plans], lambda: plans)

    @cached_property
    def plans(self) -> list[Plan]:
        # The bounds are estimates. Dropping the rare plan that beats them makes it exact to skip a family by its
        # bounds, so the choice is always from the same plans, and more qubits never give more gates.
        return [plan for plan in self.price() if any(all(map(operator.le, bound, plan.point)) for bound in self.bounds)]


Job = Callable[[Workers], list[Family]]
"""Independent of other jobs. A sweep may send it to another machine, so it must survive pickling."""


@dataclass(frozen=True)
class Strategy:
    """Jobs go by names, which differ across all strategies."""

    jobs: Callable[[Task], dict[str, Job]]
    later_jobs: Callable[[Task, list[Point], Progress], dict[str, Job]] | None = None
    """Those whose bounds are estimated from what the strategy's first jobs found."""
    goes_first: Callable[[Task], bool] = lambda _task: False
    suffices: Callable[[Task, list[Point]], bool] = lambda _task, _points: False
    """If it goes first, whether what it found makes the other strategies a waste of time."""
    overwrites: bool = False
    """Whether it can end an output on an input."""
