"""`--strategy overwrite`: a program of routines on words, or the whole design as one leaf that is planned on bits."""

import dataclasses
import functools
import itertools
import math

from lhrs._progress import Progress
from lhrs._workers import Workers
from lhrs.circuit.layout import Layout
from lhrs.circuit.plan import Plan, Point
from lhrs.graph.size import reference_ands
from lhrs.strategies.control import masked_plans
from lhrs.strategies.overwrite.bits import EAGER_WINDOWS, bit_plans, thorough_plans, with_windows
from lhrs.strategies.overwrite.drops import THRIFTY_WINDOW
from lhrs.strategies.overwrite.inverse import too_large_to_invert
from lhrs.strategies.overwrite.plans import Planner
from lhrs.strategies.overwrite.rewritten import rewritten, rewritten_task
from lhrs.strategies.overwrite.ripple import ripples
from lhrs.strategies.overwrite.scoped import has_residues_or_statements, scoped_plans
from lhrs.strategies.overwrite.stage import BlockedError
from lhrs.strategies.overwrite.tunables import TUNABLES
from lhrs.strategies.overwrite.words import ands_of, are_enough, fits_on_bits, word_plans
from lhrs.strategies.strategy import Family, Job, Strategy, Task
from lhrs.words.gates import Gates
from lhrs.words.graph import word_graph
from lhrs.words.lookups import with_lookups
from lhrs.words.netlist import lowered_with


def _jobs(task: Task) -> dict[str, Job]:
    is_asked_for = task.options["strategy"] == "overwrite" or task.form.in_place
    source = task.source
    if (
        is_asked_for
        or source.words
        or source.network.num_gates <= TUNABLES.most_netlist_gates
        or rewritten(source).words
    ):
        return {"overwrite": functools.partial(_families, task)}
    return {}


def _is_left_to_scopes(task: Task) -> bool:
    source = task.source
    if not source.words or not has_residues_or_statements(source):
        return False
    totals = itertools.accumulate(map(reference_ands, source.words.operators))
    return any(ands > TUNABLES.most_ands_beside_scopes for ands in totals)


def _families(task: Task, workers: Workers) -> list[Family]:
    bare_form = dataclasses.replace(task.form, controlled=False)
    with workers.progress("Planning on words", None):
        plans = scoped_plans(task, bare_form)
    if plans and _is_left_to_scopes(task):
        return [Family.priced(masked_plans(task, plans) if task.form.controlled else plans)]
    source = task.source
    has_statements = source.assertions or source.has_unused_assertions
    if not plans and task.form.in_place and has_statements and _is_left_to_scopes(task):
        # The other planners would take minutes to fail as well.
        raise too_large_to_invert(source, Layout.of(source.inputs, source.outputs, bare_form))
    task = rewritten_task(task)
    minimize = task.options["optimize"] == "auto"
    with workers.progress("Planning on words", None):
        plans += word_plans(task, bare_form)
    on_bits = not plans or (fits_on_bits(task.source) and not are_enough(task, plans))
    with workers.progress("Overwriting", None):
        if on_bits:
            # These go first, and so win ties: their gates can cancel where a program has the ends of calls.
            plans = bit_plans(task.source, bare_form, minimize) + plans
        plans = plans or word_plans(task, bare_form, at_any_effort=True) or thorough_plans(task.source, bare_form)
        if task.form.controlled:
            plans = masked_plans(task, plans)
            plans += bit_plans(task.design, task.form, minimize) if on_bits else []
            # Masking the result in place of the inputs saves qubits, but then all steps must run backwards.
            plans += word_plans(task, task.form) if task.may_trade_gates and not task.form.in_place else []
    return [Family.priced(plans)]


def _narrow_jobs(task: Task, points: list[Point], _progress: Progress) -> dict[str, Job]:
    if _is_left_to_scopes(task):
        return {}
    task = rewritten_task(task)
    if not points or not task.source.words or not fits_on_bits(task.source):
        return {}
    lean = lowered_with(Gates(task.source.num_inputs), task.source.words)
    jobs: dict[str, Job] = {}
    if is_small := lean.num_gates <= TUNABLES.most_eager_gates:
        jobs["overwrite, narrow"] = functools.partial(_narrow_families, task, min(points))
    if task.may_trade_gates and lean.num_ands in TUNABLES.ands_for_checkpoints:
        jobs["overwrite, checkpoints"] = functools.partial(_checkpoint_families, task, False)
        if is_small:
            jobs["overwrite, narrow checkpoints"] = functools.partial(_checkpoint_families, task, True)
    return jobs


def _narrow_families(task: Task, narrowest: Point, workers: Workers) -> list[Family]:
    def price() -> list[Plan]:
        assert task.design.words
        with workers.progress("Overwriting narrowly", None):
            narrow = ripples(word_graph(task.design.words, narrow=True), eager=True, narrow=True)
            return with_windows(task.design, narrow, task.form, (*EAGER_WINDOWS, TUNABLES.window))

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
                    [Point(*(int(figure * TUNABLES.checkpoint_margin) for figure in least._replace(qubits=qubits)))],
                    functools.partial(planner.with_checkpoints, cuts),
                )
                for qubits, cuts in planner.narrowing()
            ),
        ]


def _goes_first(task: Task) -> bool:
    options, source = task.options, task.source
    if not source.words or task.whole_front:
        return False
    if _is_left_to_scopes(task) or ands_of(source) > TUNABLES.most_ands_for_others:
        return True
    is_tight = options["minimize"] == "volume" or (options["max_qubits"] is not None and options["minimize"] != "depth")
    # The estimate spares a design that is plainly large the making of its gates.
    if ands_of(source) >= 2 * TUNABLES.large_ands:
        return is_tight
    return is_tight and source.lean is not None and source.lean.num_ands >= TUNABLES.large_ands


def _suffices(task: Task, points: list[Point]) -> bool:
    """Whether a plan has few ancillae and recomputes little. Without overwriting, a large design cannot have both."""
    is_scoped = _is_left_to_scopes(task) and task.options["max_qubits"] is None and task.options["max_t"] is None
    if is_scoped or ands_of(task.source) > TUNABLES.most_ands_for_others:
        return True
    design, gates, limit = task.design, task.form.gates, task.options["max_qubits"]
    ports, least = (
        Layout.of(design.inputs, design.outputs, task.form).num_qubits,
        min(point.cost(gates) for point in points),
    )
    # Without overwriting, the more ANDs there are for each port qubit, the more must be held or recomputed.
    excess = max(TUNABLES.slack, math.sqrt(min(point.toffoli_count for point in points) / max(ports, 1)))
    fitting = [point for point in points if point.qubits <= (limit or point.qubits)]
    return task.options["max_t"] is None and any(
        (limit or point.qubits) * point.cost(gates) <= excess * ports * least for point in fitting
    )


STRATEGY = Strategy(_jobs, _narrow_jobs, goes_first=_goes_first, suffices=_suffices, overwrites=True)
