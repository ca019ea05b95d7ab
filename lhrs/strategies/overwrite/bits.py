"""The plans that overwriting finds on bits, for a few orders of the gates. They serve a whole design, or one leaf."""

import contextlib

from lhrs.circuit.form import Form
from lhrs.circuit.layout import Layout
from lhrs.circuit.plan import Plan
from lhrs.logic.minimize.driver import recover_xors
from lhrs.logic.network import Design
from lhrs.logic.strash import strash
from lhrs.strategies.overwrite.drops import THOROUGH_WINDOW, THRIFTY_WINDOW
from lhrs.strategies.overwrite.inverse import blocked_by, check_invertible, permutation_graph
from lhrs.strategies.overwrite.plans import Planner
from lhrs.strategies.overwrite.ripple import Ripples, ripples
from lhrs.strategies.overwrite.stage import BlockedError
from lhrs.strategies.overwrite.tunables import TUNABLES
from lhrs.words.graph import WordGraph, word_graph
from lhrs.words.lookups import with_lookups
from lhrs.words.products import fewer_products

EAGER_WINDOWS = (THRIFTY_WINDOW, TUNABLES.eager_window)


def thorough_plans(design: Design, form: Form) -> list[Plan]:
    """Try harder, or say why there is no plan. Only an input that is overwritten can leave us without one."""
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


def bit_plans(design: Design, form: Form, minimize: bool) -> list[Plan]:
    graph = word_graph(design.words) if design.words else WordGraph.of_gates(strash(design.network))
    if minimize and not design.words:
        graph = WordGraph.of_gates(fewer_products(recover_xors(graph.glue)))
    looked_up = with_lookups(graph)
    return _plans_of(design, graph, form) + (_plans_of(design, looked_up, form) if looked_up else [])


def _plans_of(design: Design, graph: WordGraph, form: Form) -> list[Plan]:
    lazy = ripples(graph)
    plans = with_windows(design, lazy, form, (TUNABLES.window,))
    ands = sum(not is_xor for *_, is_xor in lazy.rows)
    is_small = len(lazy.rows) <= TUNABLES.most_eager_gates or ands <= TUNABLES.most_eager_ands
    if not is_small and ands <= TUNABLES.large_ands:
        plans += with_windows(design, lazy, form, (THRIFTY_WINDOW,))
    if is_small and (design.words or not plans) and (eager := ripples(graph, eager=True)).rows != lazy.rows:
        plans += with_windows(design, eager, form, EAGER_WINDOWS)
    return plans


def with_windows(design: Design, ripples: Ripples, form: Form, windows: tuple[int, ...]) -> list[Plan]:
    plans: list[Plan] = []
    for window in windows:
        with contextlib.suppress(BlockedError):
            plans += Planner(design, ripples, form, window).plans
    return plans
