"""A sweep that replaces nodes by cheaper expressions in their neighbours."""

import numpy as np

from lhrs._jit import Int32s, Int64s, kernel
from lhrs.logic.minimize.cut import grow_cut, scramble
from lhrs.logic.minimize.factors import MAX_MEMBERS
from lhrs.logic.minimize.graph import REFERENCES, SIZE, editable, edited, replace
from lhrs.logic.minimize.span import AS_SUM, CARE
from lhrs.logic.minimize.synthesis import FULL_CARE, MAX_ANDS, NONE, TABLE_ROWS, copy_table, synthesize
from lhrs.logic.minimize.window import (
    COUNT,
    GATE,
    MAX_SLOTS,
    add_cone,
    add_neighbours,
    commit,
    detach,
    doom,
    find_care,
    variable_tables,
)
from lhrs.logic.network import Network

_OVERSHOOT, _CUT_STEPS = 3, 48


def resubstitute(network: Network, max_leaves: int, seed: int, *, wander: bool, max_ands: int = MAX_ANDS) -> Network:
    """One sweep. With `wander` it also makes changes that gain nothing, which open the way for later ones."""
    graph = editable(network, 2 * network.num_nodes + 16 * MAX_SLOTS)
    variables = variable_tables(max_leaves)
    tables = np.zeros((TABLE_ROWS, variables.shape[1]), dtype=np.int64)
    window, stack = np.zeros((MAX_SLOTS, GATE + 1), dtype=np.int32), np.zeros(len(graph), dtype=np.int32)
    span, echelon = np.zeros((2, AS_SUM + 1, MAX_SLOTS), dtype=np.int64)
    products, sides = np.zeros((2, MAX_MEMBERS + 1, MAX_MEMBERS + 1), dtype=np.int64)
    _sweep(
        graph,
        network.first_gate,
        seed << 32,
        wander,
        max_ands,
        variables,
        tables,
        window,
        span,
        echelon,
        products,
        sides,
        stack,
    )
    return edited(graph, network)


@kernel
def _sweep(
    graph: Int32s,
    first_gate: int,
    seed: int,
    wander: bool,
    max_ands: int,
    variables: Int64s,
    tables: Int64s,
    window: Int32s,
    span: Int64s,
    echelon: Int64s,
    products: Int64s,
    sides: Int64s,
    stack: Int32s,
) -> None:
    for root in range(first_gate, graph[0, SIZE]):
        if graph[root, REFERENCES] == 0 or graph[0, SIZE] + MAX_SLOTS > len(graph):
            continue
        luck = scramble(seed + root)
        leaves = grow_cut(graph, root, len(variables), _OVERSHOOT, _CUT_STEPS, luck, window, stack)
        top = add_cone(graph, root, leaves, window, stack)
        ands, xors = doom(graph, leaves, top, window)
        size = add_neighbours(graph, top, window)
        detach(graph, leaves, size, window, variables, tables)
        find_care(graph, top, window, tables, CARE)
        copy_table(tables, CARE, FULL_CARE)
        budget = min(ands - 1 + wander, max_ands)
        result, new_ands = synthesize(window, tables, span, products, echelon, sides, leaves, top, budget, luck)
        if result == NONE or new_ands > ands:
            continue
        wrong = 0
        for word in range(tables.shape[1]):
            wrong |= (tables[top, word] ^ tables[result >> 1, word] ^ -(result & 1)) & tables[FULL_CARE, word]
        new_xors = window[0, COUNT] - size - new_ands
        if wrong == 0 and (new_ands < ands or new_xors < xors + wander):
            replace(graph, root, commit(graph, window, size, result), stack)
