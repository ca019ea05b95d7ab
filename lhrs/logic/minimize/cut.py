"""The choice of a window's leaves."""

from lhrs._jit import Int32s, inner
from lhrs.logic.minimize.graph import FANIN, KIND, REFERENCES, SLOT, SOURCE, WANTED
from lhrs.logic.minimize.window import NODE, USES

# What speaks against expanding a leaf. The noise gives every sweep other windows.
_NEW_FANIN, _SHARED_FANIN, _USED_OUTSIDE, _EACH_OUTSIDE_USE, _EACH_PLACE, _NOISE = 1024, 300, 300, 32, 50, 511
_TRIAL = USES


@inner
def scramble(value: int) -> int:
    """A non-negative pseudo-random number."""
    value = (value ^ value >> 29) * 0x2545F4914F6CDD1D + 0x632BE59BD9B4E019
    return ((value ^ value >> 32) * 0x2545F4914F6CDD1D >> 24) & 0x3FFFFFFF


@inner
def grow_cut(
    graph: Int32s, root: int, max_leaves: int, overshoot: int, steps: int, luck: int, window: Int32s, seen: Int32s
) -> int:
    """Put a cut with much reconvergence into the slots from 1 on, and return its size.

    The cut may grow too large on the way; the last one that fits is kept. Meanwhile a node's SLOT is minus its
    references from inside the cone, and WANTED counts the nodes seen that it feeds.
    """
    window[1, _TRIAL], leaves, best, kept, num_seen = root, 1, 1, 0, 0
    for _ in range(steps):
        node = window[best, _TRIAL]
        window[best, _TRIAL] = window[leaves, _TRIAL]
        leaves -= 1
        for side in range(2):
            fanin = graph[node, FANIN + side] >> 1
            if fanin and graph[fanin, SLOT] == 0:
                leaves += 1
                window[leaves, _TRIAL] = seen[num_seen] = fanin
                num_seen += 1
                graph[graph[fanin, FANIN] >> 1, WANTED] += 1
                graph[graph[fanin, FANIN + 1] >> 1, WANTED] += 1
            graph[fanin, SLOT] -= fanin != 0
        if leaves <= max_leaves:
            kept = leaves
            for slot in range(1, leaves + 1):
                window[slot, NODE] = window[slot, _TRIAL]
        best = _cheapest_leaf(graph, leaves, max_leaves + overshoot - leaves, luck, window)
        if best == 0:
            break
    for index in range(num_seen):
        node = seen[index]
        graph[node, SLOT] = graph[graph[node, FANIN] >> 1, WANTED] = graph[graph[node, FANIN + 1] >> 1, WANTED] = 0
    return kept


@inner
def _cheapest_leaf(graph: Int32s, leaves: int, room: int, luck: int, window: Int32s) -> int:
    best, lowest = 0, 1 << 30
    for slot in range(1, leaves + 1):
        node = window[slot, _TRIAL]
        growth, price = -1, scramble(luck + node) & _NOISE
        for side in range(2):
            fanin = graph[node, FANIN + side] >> 1
            if graph[fanin, SLOT] == 0:
                growth += 1
                price += _NEW_FANIN if graph[fanin, WANTED] == 1 else _SHARED_FANIN
        outside = graph[node, REFERENCES] + graph[node, SLOT]
        price += _EACH_PLACE * min(slot, 13) + _EACH_OUTSIDE_USE * min(outside, 8) + _USED_OUTSIDE * (outside > 0)
        if graph[node, KIND] != SOURCE and growth <= room and price < lowest:
            best, lowest = slot, price
    return best
