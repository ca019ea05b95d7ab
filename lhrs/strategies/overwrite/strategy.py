"""`--strategy overwrite`: the plans of a few orders of a design's word graph, or of its gates if it has no words."""

import contextlib
import dataclasses
import functools
import math

from lhrs._progress import Progress
from lhrs._workers import Workers
from lhrs.circuit.form import Form
from lhrs.circuit.layout import Layout
from lhrs.circuit.plan import Plan, Point
from lhrs.logic.minimize.driver import recover_xors
from lhrs.logic.network import Design
from lhrs.logic.strash import strash
from lhrs.strategies.control import masked_plans
from lhrs.strategies.overwrite.drops import THOROUGH_WINDOW, THRIFTY_WINDOW
from lhrs.strategies.overwrite.inverse import blocked_by, check_invertible, permutation_graph
from lhrs.strategies.overwrite.plans import Planner
from lhrs.strategies.overwrite.ripple import Ripples, ripples
from lhrs.strategies.overwrite.stage import BlockedError
from lhrs.strategies.strategy import Family, Job, Strategy, Task
from lhrs.words.graph import WordGraph, word_graph
from lhrs.words.lookups import with_lookups
from lhrs.words.products import fewer_products

# All of these are tuned.
_WINDOW = 96
"""In ANDs."""
_MAX_WORD_GATES, _MAX_NETLIST_GATES = 600_000, 3_000
"""Above these, `auto` does not try to overwrite."""
_LARGE_ANDS, _SLACK = 3_000, 1.7
"""From so many ANDs, a plan within this factor of the ports' qubits times the fewest gates ends the search."""
_EAGER_WINDOWS, _MAX_EAGER_GATES, _FEW_ANDS = (THRIFTY_WINDOW, 56), 8_000, 1_500
"""For irregular designs, whose garbage a narrow window trades for fewer ANDs at a time."""
_FEWEST_CUT_ANDS, _MOST_CUT_ANDS = 64, 12_000
"""Between these, checkpoints are tried."""
_MARGIN = 0.85
"""A plan with checkpoints is rarely better than this share of its estimate."""


def _jobs(task: Task) -> dict[str, Job]:
    is_asked_for = task.options["strategy"] == "overwrite" or task.form.in_place
    limit = _MAX_WORD_GATES if task.source.words else _MAX_NETLIST_GATES
    if is_asked_for or task.source.network.num_gates <= limit:
        return {"overwrite": functools.partial(_families, task)}
    return {}


def _families(task: Task, workers: Workers) -> list[Family]:
    source, form, minimize = task.source, task.form, task.options["optimize"] == "auto"
    with workers.progress("Overwriting", None):
        if not form.controlled:
            return [Family.priced(_plans(source, form, minimize))]
        bare = _plans(source, dataclasses.replace(form, controlled=False), minimize)
        return [Family.priced(masked_plans(task, bare) + _found(task.design, form, minimize))]


def _plans(design: Design, form: Form, minimize: bool) -> list[Plan]:
    """Only an input that is overwritten can leave us without a plan."""
    if plans := _found(design, form, minimize):
        return plans
    layout = Layout.of(design.inputs, design.outputs, form)
    check_invertible(design, layout)
    if graph := permutation_graph(design, layout):
        with contextlib.suppress(BlockedError):
            return Planner(design, ripples(graph), form, THOROUGH_WINDOW).plans
    graph = word_graph(design.words) if design.words else WordGraph.of_gates(design.network)
    try:
        return Planner(design, ripples(graph), form, THOROUGH_WINDOW).plans
    except BlockedError as blocked:
        words, origin = design.words, blocked.origin
        operator = words.operators[graph.origins[origin]] if words and origin is not None else None
        raise blocked_by(design, layout, operator) from None


def _found(design: Design, form: Form, minimize: bool) -> list[Plan]:
    graph = word_graph(design.words) if design.words else WordGraph.of_gates(strash(design.network))
    if minimize and not design.words:
        graph = WordGraph.of_gates(fewer_products(recover_xors(graph.glue)))
    looked_up = with_lookups(graph)
    return _plans_of(design, graph, form) + (_plans_of(design, looked_up, form) if looked_up else [])


def _plans_of(design: Design, graph: WordGraph, form: Form) -> list[Plan]:
    lazy = ripples(graph)
    plans = _with_windows(design, lazy, form, (_WINDOW,))
    if lazy.zeros:
        plans += _with_windows(design, dataclasses.replace(lazy, zeros=[]), form, (_WINDOW,))
    ands = sum(not is_xor for *_, is_xor in lazy.rows)
    is_small = len(lazy.rows) <= _MAX_EAGER_GATES or ands <= _FEW_ANDS
    if not is_small and ands <= _LARGE_ANDS:
        plans += _with_windows(design, lazy, form, (THRIFTY_WINDOW,))
    if is_small and (design.words or not plans) and (eager := ripples(graph, eager=True)).rows != lazy.rows:
        plans += _with_windows(design, eager, form, _EAGER_WINDOWS)
    return plans


def _narrow_jobs(task: Task, points: list[Point], _progress: Progress) -> dict[str, Job]:
    lean, jobs = task.source.lean, dict[str, Job]()
    if not points or not task.design.words or not lean:
        return {}
    if is_small := lean.num_gates <= _MAX_EAGER_GATES:
        jobs["overwrite, narrow"] = functools.partial(_narrow_families, task, min(points))
    if task.may_trade_gates and _FEWEST_CUT_ANDS <= lean.num_ands <= _MOST_CUT_ANDS:
        jobs["overwrite, checkpoints"] = functools.partial(_checkpoint_families, task, False)
        if is_small:
            jobs["overwrite, narrow checkpoints"] = functools.partial(_checkpoint_families, task, True)
    return jobs


def _narrow_families(task: Task, narrowest: Point, workers: Workers) -> list[Family]:
    def price() -> list[Plan]:
        assert task.design.words
        with workers.progress("Overwriting narrowly", None):
            narrow = ripples(word_graph(task.design.words, narrow=True), eager=True, narrow=True)
            return _with_windows(task.design, narrow, task.form, (*_EAGER_WINDOWS, _WINDOW))

    # Narrow gates can save any ancilla, but no gate.
    ports = Layout.of(task.design.inputs, task.design.outputs, task.form).num_qubits
    return [Family([narrowest._replace(qubits=ports)], price)]


def _checkpoint_families(task: Task, narrow: bool, workers: Workers) -> list[Family]:
    assert task.design.words
    with workers.progress("Placing checkpoints", None):
        graph = word_graph(task.design.words, narrow=narrow)
        order = ripples(with_lookups(graph) or graph, narrow=narrow)
        try:
            planner = Planner(task.design, order, task.form, THRIFTY_WINDOW)
        except BlockedError:
            return []
        least = planner.plans[-1].point
        return [
            Family.priced(planner.plans),
            *(
                Family(
                    [Point(*(int(figure * _MARGIN) for figure in least._replace(qubits=qubits)))],
                    functools.partial(planner.with_checkpoints, cuts),
                )
                for qubits, cuts in planner.narrowing()
            ),
        ]


def _with_windows(design: Design, ripples: Ripples, form: Form, windows: tuple[int, ...]) -> list[Plan]:
    plans: list[Plan] = []
    for window in windows:
        with contextlib.suppress(BlockedError):
            plans += Planner(design, ripples, form, window).plans
    return plans


def _goes_first(task: Task) -> bool:
    options, source = task.options, task.source
    is_tight = options["minimize"] == "volume" or (options["max_qubits"] is not None and options["minimize"] != "depth")
    return is_tight and not task.whole_front and source.lean is not None and source.lean.num_ands >= _LARGE_ANDS


def _suffices(task: Task, points: list[Point]) -> bool:
    """Whether a plan has few ancillae and recomputes little. Without overwriting, a large design cannot have both."""
    design, gates, limit = task.design, task.form.gates, task.options["max_qubits"]
    ports, least = (
        Layout.of(design.inputs, design.outputs, task.form).num_qubits,
        min(point.cost(gates) for point in points),
    )
    # Without overwriting, the more ANDs there are for each port qubit, the more must be held or recomputed.
    excess = max(_SLACK, math.sqrt(min(point.toffoli_count for point in points) / max(ports, 1)))
    fitting = [point for point in points if point.qubits <= (limit or point.qubits)]
    return task.options["max_t"] is None and any(
        (limit or point.qubits) * point.cost(gates) <= excess * ports * least for point in fitting
    )


STRATEGY = Strategy(_jobs, _narrow_jobs, goes_first=_goes_first, suffices=_suffices, overwrites=True)
