"""The surroundings of one node, as truth tables over a cut.

A window is an array with a row a slot. Slot 0 is the constant; the leaves, the root's cone and the other nodes that
depend on the leaves alone follow in topological order. The graph's SLOT column leads back from nodes to slots.
"""

import numpy as np

from lhrs._jit import Int32s, Int64s, inner
from lhrs.logic.minimize.graph import AND, FANIN, FANOUT, KIND, NEXT, REFERENCES, SLOT, SOURCE

MAX_SLOTS = 128
_MAX_CONE = 48
_MAX_FANOUTS = 24
NODE, USES, ROLE = range(3)
DIVISOR, DOOMED, DEPENDENT = range(3)
"""Roles. A doomed node goes when the root goes; a dependent one is computed from the root."""
_SEEN = -1


def variable_tables(num_variables: int) -> Int64s:
    bits = np.arange(max(1 << num_variables, 64)) >> np.arange(num_variables)[:, None] & 1
    return np.packbits(bits.astype(np.uint8), axis=1, bitorder="little").view(np.int64)


@inner
def scramble(value: int) -> int:
    """A non-negative pseudo-random number."""
    value = (value ^ value >> 29) * 0x2545F4914F6CDD1D + 0x632BE59BD9B4E019
    return ((value ^ value >> 32) * 0x2545F4914F6CDD1D >> 24) & 0x3FFFFFFF


@inner
def grow_cut(graph: Int32s, root: int, max_leaves: int, seed: int, window: Int32s) -> int:
    """Put a cut with much reconvergence into the slots from 1 on, and return its size."""
    window[1, NODE], leaves, best = root, 1, 1
    for _ in range(_MAX_CONE):
        node = window[best, NODE]
        window[best, NODE] = window[leaves, NODE]
        leaves -= 1
        for side in range(2):
            fanin = graph[node, FANIN + side] >> 1
            if fanin and graph[fanin, SLOT] == 0:
                leaves += 1
                graph[fanin, SLOT], window[leaves, NODE] = _SEEN, fanin
        best, lowest = 0, 1 << 30
        for slot in range(1, leaves + 1):
            node = window[slot, NODE]
            growth = (graph[graph[node, FANIN] >> 1, SLOT] == 0) + (graph[graph[node, FANIN + 1] >> 1, SLOT] == 0) - 1
            if graph[node, KIND] != SOURCE and leaves + growth <= max_leaves:
                price = 1024 * growth + (scramble(seed + node) & 255) + 16 * slot + 32 * min(graph[node, REFERENCES], 8)
                if price < lowest:
                    best, lowest = slot, price
        if best == 0:
            break
    return leaves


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
def add_neighbours(graph: Int32s, size: int, window: Int32s) -> int:
    """Add nodes whose fanins are both divisors. Returns the new number of slots."""
    for slot in range(1, MAX_SLOTS):
        if slot == size:
            break
        edge = graph[window[slot, NODE], FANOUT] if window[slot, ROLE] == DIVISOR else 0
        for _ in range(_MAX_FANOUTS):
            if edge == 0 or size == MAX_SLOTS:
                break
            node, side = edge >> 1, edge & 1
            other = graph[graph[node, FANIN + 1 - side] >> 1, SLOT]
            if other > 0 and graph[node, SLOT] == 0 and graph[node, REFERENCES] and window[other, ROLE] == DIVISOR:
                _place(graph, node, size, window)
                size += 1
            edge = graph[node, NEXT + side]
    return size


@inner
def simulate(graph: Int32s, leaves: int, size: int, window: Int32s, variables: Int64s, tables: Int64s) -> None:
    for slot in range(leaves):
        for word in range(tables.shape[1]):
            tables[slot + 1, word] = variables[slot, word]
    for slot in range(leaves + 1, size):
        node = window[slot, NODE]
        left, right = graph[node, FANIN], graph[node, FANIN + 1]
        first, second, is_and = graph[left >> 1, SLOT], graph[right >> 1, SLOT], graph[node, KIND] == AND
        for word in range(tables.shape[1]):
            x, y = tables[first, word] ^ -(left & 1), tables[second, word] ^ -(right & 1)
            tables[slot, word] = x & y if is_and else x ^ y


@inner
def close(graph: Int32s, size: int, window: Int32s) -> None:
    for slot in range(size):
        graph[window[slot, NODE], SLOT] = 0
