"""From a function and an error to the cheapest design that we find, and the component for it."""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

from amaranth.hdl import Module, Shape
from amaranth.lib.wiring import Component, In, Out

from lhrs._errors import LhrsError
from lhrs._options import parse_options
from lhrs._progress import Progress, silent
from lhrs.circuit.plan import Point
from lhrs.fixed.datapath import Datapath
from lhrs.fixed.errors import MAX_INPUTS_TO_TRY_ALL, Errors, measure_errors
from lhrs.fixed.folding import foldings
from lhrs.fixed.problem import Problem
from lhrs.fixed.reference import Reference
from lhrs.fixed.search import candidates
from lhrs.logic.network import Design
from lhrs.read.amaranth import read_amaranth
from lhrs.read.options import FrontEnd
from lhrs.search.search import best_plan
from lhrs.strategies.strategy import Task


class Solution(NamedTuple):
    datapath: Datapath
    point: Point
    errors: Errors
    worst_error: float
    method: str


class Logic(Component):
    def __init__(self, datapath: Datapath) -> None:
        self._datapath, problem = datapath, datapath.plan.folding.problem
        source, result = (Shape(format.width, format.is_signed) for format in (problem.input, problem.output))
        super().__init__({"x": In(source), **({"k": In(result)} if problem.accumulate else {}), "y": Out(result)})

    def elaborate(self, platform: object) -> Module:
        m = Module()
        m.d.comb += self.y.eq(self._datapath.build(m, self.x, getattr(self, "k", None)))
        return m


class Approximation(Logic):
    """`y` is within `error` of `function(x)` for `domain[0] <= x < domain[1]`. With `accumulate` it is added to `k`.

    `function` is an expression in x, or a callable that takes an mpmath number. A format is written as "s7.32".
    `worst_error` is what the design reaches, and `method` says how that is known.
    """

    def __init__(
        self,
        function: str | Callable[[Any], Any],
        *,
        input: str,
        output: str,
        error: float | str,
        domain: tuple[float | str, float | str] | None = None,
        accumulate: bool = False,
    ) -> None:
        # Amaranth would warn of an unused design after an error.
        self._MustUse__silence = True
        solution = solve(Problem.of(function, input, output, domain, error, accumulate), silent)
        self.worst_error, self.method = solution.worst_error, solution.method
        super().__init__(solution.datapath)


def solve(problem: Problem, progress: Progress) -> Solution:
    reference = Reference(problem, progress)
    datapaths, built = candidates(foldings(problem, reference), progress), []
    with progress("Compiling the best", len(datapaths)) as advance:
        for datapath in datapaths:
            built.append((datapath, *_compiled(datapath)))
            advance(1)
    datapath, design, point = min(built, key=lambda each: each[2].qubits * each[2].toffoli_count)
    with progress("Measuring the error", None):
        errors = measure_errors(design.network, problem, reference)
    bound, count = datapath.plan.error, problem.domain.stop - problem.domain.start
    if errors.worst > bound or math.isnan(errors.worst):
        raise LhrsError(f"the design errs by {errors.worst:g}, above its bound of {bound:g}; this is a bug in lhrs")
    if count <= MAX_INPUTS_TO_TRY_ALL:
        bound, method = min(errors.worst + reference.error, bound), f"all {count:,} inputs tried"
    else:
        method = f"a bound for each interval; the worst sample errs by {errors.worst:.3g}"
    return Solution(
        datapath, point, errors, bound, method + "; the callable is interpolated" * (not reference.is_bounded)
    )


def _compiled(datapath: Datapath) -> tuple[Design, Point]:
    design = read_amaranth(Logic(datapath), "fixed", FrontEnd(lean=True))
    in_place = {"y": "k"} if datapath.plan.folding.problem.accumulate else None
    options = parse_options({"strategy": "overwrite", "gates": "toffoli", "uncompute": "measure", "in_place": in_place})
    return design, best_plan(Task(design, options), silent).point
