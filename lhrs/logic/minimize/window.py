"""The surroundings of one node, as truth tables over a cut.

A window is an array with a row a slot. Slot 0 is the constant; the leaves, the root's cone and the other nodes that
depend on the leaves alone follow in topological order. Drafts, the gates of a new expression, come last.
"""

import functools

import numpy as np

from lhrs._jit import Int32s, Int64s, inner
from lhrs.logic.minimize.graph import AND, FANIN, FANOUT, KIND, NEXT, REFERENCES, SLOT, append

MAX_SLOTS = 256
_MAX_NODES = 100
_MAX_FANOUTS = 24
NODE, USES, ROLE, LEFT, RIGHT, GATE = range(6)
"""Columns. USES counts references from doomed and dependent nodes. LEFT and RIGHT are literals over slots."""
COUNT = LEFT
"""The constant has no fanins, so its row holds the number of slots in use here."""
DIVISOR, DOOMED, DEPENDENT = range(3)
"""Roles. A doomed node goes when the root goes; a dependent one is computed from the root."""


@functools.cache
def variable_tables(num_variables: int) -> Int64s:
    """The assignments come in a shuffled order, which makes the XOR of a table's words a good hash."""
    assignments = np.random.RandomState(0).permutation(max(1 << num_variables, 64))
    bits = assignments >> np.arange(num_variables)[:, None] & 1
    return np.packbits(bits.astype(np.uint8), axis=1, bitorder="little").view(np.int64)


@inner
def _place(graph: Int32s, node: int, slot: int, window: Int32s) -> None:
    graph[node, SLOT] = slot
    window[slot, NODE], window[slot, USES], window[slot, ROLE] = node, 0, DIVISOR


@inner
def _is_placed(graph: Int32s, literal: int) -> bool:
    return bool((literal < 2) | (graph[literal >> 1, SLOT] > 0))


@inner
def add_cone(graph: Int32s, root: int, leaves: int, window: Int32s, stack: Int32s) -> int:
    """Add the nodes between the leaves and the root. Returns the root's slot."""
    for slot in range(1, leaves + 1):
        _place(graph, window[slot, NODE], slot, window)
    stack[0], depth, slot = root, 1, leaves
    while depth:
        node = stack[depth - 1]
        waiting = graph[node, FANIN + _is_placed(graph, graph[node, FANIN])]
        if _is_placed(graph, waiting):
            slot += 1
            depth -= 1
            _place(graph, node, slot, window)
        else:
            stack[depth] = waiting >> 1
            depth += 1
    return slot


@inner
def doom(graph: Int32s, leaves: int, top: int, window: Int32s) -> tuple[int, int]:
    """Mark the nodes that only the root in slot `top` needs. Returns how many are ANDs, and how many XORs."""
    ands = xors = 0
    for slot in range(top, leaves, -1):
        node = window[slot, NODE]
        if slot == top or window[slot, USES] == graph[node, REFERENCES]:
            window[slot, ROLE] = DOOMED
            ands += graph[node, KIND] == AND
            xors += graph[node, KIND] != AND
            for side in range(2):
                window[graph[graph[node, FANIN + side] >> 1, SLOT], USES] += 1
    return ands, xors


@inner
def add_neighbours(graph: Int32s, top: int, window: Int32s) -> int:
    """Add nodes whose fanins are both in the window. Returns the new number of slots."""
    size = top + 1
    for slot in range(1, _MAX_NODES):
        if slot == size:
            break
        edge = graph[window[slot, NODE], FANOUT] if slot == top or window[slot, ROLE] != DOOMED else 0
        for _ in range(_MAX_FANOUTS):
            if edge == 0 or size >= _MAX_NODES:
                break
            node, side = edge >> 1, edge & 1
            other = graph[graph[node, FANIN + 1 - side] >> 1, SLOT]
            if other > 0 and graph[node, SLOT] == 0 and graph[node, REFERENCES]:
                _place(graph, node, size, window)
                if window[slot, ROLE] != DIVISOR or window[other, ROLE] != DIVISOR:
                    window[size, ROLE] = DEPENDENT
                    window[slot, USES] += 1
                    window[other, USES] += 1
                size += 1
            edge = graph[node, NEXT + side]
    return size


@inner
def evaluate(window: Int32s, tables: Int64s, slot: int) -> None:
    left, right, is_and = window[slot, LEFT], window[slot, RIGHT], window[slot, GATE] == AND
    for word in range(tables.shape[1]):
        x, y = tables[left >> 1, word] ^ -(left & 1), tables[right >> 1, word] ^ -(right & 1)
        tables[slot, word] = x & y if is_and else x ^ y


@inner
def detach(graph: Int32s, leaves: int, size: int, window: Int32s, variables: Int64s, tables: Int64s) -> None:
    """Copy the gates into the window, work out all truth tables, and clear the marks in the graph."""
    for slot in range(leaves):
        for word in range(tables.shape[1]):
            tables[slot + 1, word] = variables[slot, word]
    for slot in range(leaves + 1, size):
        node = window[slot, NODE]
        for side in range(2):
            literal = graph[node, FANIN + side]
            window[slot, LEFT + side] = 2 * graph[literal >> 1, SLOT] + (literal & 1)
        window[slot, GATE] = graph[node, KIND]
        evaluate(window, tables, slot)
    for slot in range(size):
        graph[window[slot, NODE], SLOT] = 0
    window[0, COUNT] = size


@inner
def find_care(graph: Int32s, top: int, window: Int32s, tables: Int64s, care: int) -> None:
    """Fill row `care` with the assignments under which inverting the root shows outside the window."""
    exposed = window[top, USES] != graph[window[top, NODE], REFERENCES]
    for word in range(tables.shape[1]):
        tables[care, word] = -1 if exposed else 0
    if exposed:
        return
    for word in range(tables.shape[1]):
        tables[top, word] ^= -1
    for slot in range(top + 1, window[0, COUNT]):
        if window[slot, ROLE] == DEPENDENT:
            for word in range(tables.shape[1]):
                tables[care + 1, word] = tables[slot, word]
            evaluate(window, tables, slot)
            if window[slot, USES] != graph[window[slot, NODE], REFERENCES]:
                for word in range(tables.shape[1]):
                    tables[care, word] |= tables[care + 1, word] ^ tables[slot, word]
    for word in range(tables.shape[1]):
        tables[top, word] ^= -1


@inner
def draft(window: Int32s, tables: Int64s, left: int, right: int, gate: int) -> int:
    """The literal of a gate that exists in the window only. A full window gives a wrong one, which no check passes."""
    slot: int = window[0, COUNT]
    if slot == MAX_SLOTS or (gate != AND and min(left, right) < 2):
        return left ^ right if min(left, right) < 2 else 0
    window[0, COUNT] += 1
    window[slot, ROLE], window[slot, LEFT], window[slot, RIGHT], window[slot, GATE] = DIVISOR, left, right, gate
    evaluate(window, tables, slot)
    return 2 * slot


@inner
def commit(graph: Int32s, window: Int32s, first_draft: int, result: int) -> int:
    """Add the drafts that the literal `result` needs to the graph, and return its literal there."""
    for slot in range(window[0, COUNT]):
        window[slot, USES] = slot == result >> 1
    for slot in range(window[0, COUNT] - 1, first_draft - 1, -1):
        for side in range(2):
            window[window[slot, LEFT + side] >> 1, USES] |= window[slot, USES]
    for slot in range(first_draft, window[0, COUNT]):
        if window[slot, USES]:
            left, right = window[slot, LEFT], window[slot, RIGHT]
            left, right = 2 * window[left >> 1, NODE] + (left & 1), 2 * window[right >> 1, NODE] + (right & 1)
            window[slot, NODE] = append(graph, left, right, window[slot, GATE]) >> 1
    return int(2 * window[result >> 1, NODE] + (result & 1))
