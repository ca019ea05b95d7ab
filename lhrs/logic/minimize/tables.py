"""Large regions that depend on few signals, such as look-up tables: keep only linearly independent ANDs.

A region with k leaves then has fewer than 2^k ANDs, however many outputs it has.
"""

import functools

import numpy as np

from lhrs._jit import Int32s, kernel
from lhrs.logic.minimize.cut import grow_cut, scramble
from lhrs.logic.minimize.graph import (
    AND,
    FANIN,
    FANOUT,
    NEXT,
    REFERENCES,
    SIZE,
    SLOT,
    XOR,
    append,
    editable,
    edited,
    replace,
)
from lhrs.logic.minimize.window import GATE, MAX_SLOTS, NODE, variable_tables
from lhrs.logic.network import Network

_ROOT_SPACING = 48
_OVERSHOOT, _CUT_STEPS = 64, 300
_MIN_REGION = 64
_REGION_BITS = 1 << 25
"""The most that the truth tables of one region may hold."""
_MAX_FANOUTS = 2048
_SHORT_SUM = 4
_XORS_PER_AND = 16
"""What saving one AND may cost."""
_CHUNK = 5
"""Long sums are built from sums within chunks of the basis, which they share."""


def reduce_tables(network: Network, max_leaves: int, seed: int) -> Network:
    """One pass over the regions below a sample of roots. `max_leaves` is 10 to 16.

    A leaf may itself depend on its region, so on rare occasions a sum closes a cycle. Then the pass changes nothing.
    """
    graph = editable(network, 4 * network.num_nodes)
    window, region = (
        np.zeros((MAX_SLOTS, GATE + 1), dtype=np.int32),
        np.zeros(_REGION_BITS >> max_leaves, dtype=np.int32),
    )
    stack, covered = np.zeros(len(graph), dtype=np.int32), np.zeros(len(graph), dtype=np.bool_)
    allowance = 3 * network.num_nodes
    for root in range(network.num_nodes - 1 - seed % _ROOT_SPACING, network.num_inputs, -_ROOT_SPACING):
        if allowance > 0 and graph[root, REFERENCES] and not covered[root]:
            leaves, size = _find_region(graph, root, max_leaves, seed << 32, window, region, stack)
            if size >= _MIN_REGION:
                covered[region[leaves:size]] = True
                allowance -= size
                if not _reduce(graph, region[:size], leaves, stack, long_sums=True):
                    _reduce(graph, region[:size], leaves, stack, long_sums=False)
    return edited(graph, network)


def _reduce(graph: Int32s, region: Int32s, leaves: int, stack: Int32s, *, long_sums: bool) -> bool:
    """Replace the dependent ANDs of a region, or return False if that takes too many XORs."""
    basis, sums, saved = _relations(graph, region, leaves, long_sums)
    xors = sum(min(total.bit_count(), total.bit_length() // _CHUNK + 1) for total in sums.values())
    room = len(graph) - graph[0, SIZE] - sum(total.bit_count() for total in sums.values())
    if xors > _XORS_PER_AND * saved or room < 0:
        return False
    # An extra reference keeps a node usable while others are replaced; `edited` drops it if nothing does use it.
    graph[basis, REFERENCES] += 1

    @functools.cache
    def add(left: int, right: int) -> int:
        return _add_xor(graph, left, right) if left else right

    for node, total in reversed(sums.items()):
        if graph[node, REFERENCES]:
            literal = 0
            for start in range(1, total.bit_length(), _CHUNK):
                members = [2 * basis[bit] for bit in range(start, start + _CHUNK) if total >> bit & 1]
                if members:
                    literal = add(literal, functools.reduce(add, members))
            _replace(graph, node, literal ^ total & 1, stack)
    return True


def _relations(graph: Int32s, region: Int32s, leaves: int, long_sums: bool) -> tuple[list[int], dict[int, int], int]:
    """A basis of nodes, the nodes to replace with their sums as masks over it, and the number of ANDs that go.

    Member 0 of the basis is the constant 1. An AND with a long sum is not built; the XORs that need it are instead.
    """
    variables = [int.from_bytes(row.tobytes()) for row in variable_tables(leaves)]
    ones = (1 << max(1 << leaves, 64)) - 1
    nodes = region.tolist()
    table = dict(zip(nodes, variables, strict=False))
    as_sum: dict[int, int] = {}
    basis, echelon = [0], {ones.bit_length(): (ones, 1)}
    short, uses_left, saved = [], {}, 0
    for node, (left, right, kind, references) in zip(nodes, graph[region, : REFERENCES + 1].tolist(), strict=True):
        is_leaf = node in table
        if not is_leaf:
            first, second = table[left >> 1] ^ ones * (left & 1), table[right >> 1] ^ ones * (right & 1)
            table[node] = first & second if kind == AND else first ^ second
        if kind == XOR and not is_leaf:
            as_sum[node] = as_sum[left >> 1] ^ as_sum[right >> 1] ^ (left ^ right) & 1
            if left >> 1 not in uses_left and right >> 1 not in uses_left:
                continue
        else:
            rest, total = table[node], 0
            while row := echelon.get(rest.bit_length()):
                rest, total = rest ^ row[0], total ^ row[1]
            if rest or not (long_sums or total.bit_count() <= _SHORT_SUM):
                as_sum[node] = 1 << len(basis)
                basis.append(node)
                if rest:
                    echelon[rest.bit_length()] = rest, total | as_sum[node]
                continue
            as_sum[node] = total
            saved += 1
        if kind == AND and as_sum[node].bit_count() <= _SHORT_SUM:
            short.append(node)
        else:
            uses_left[node] = references
        for fanin in (left >> 1, right >> 1):
            if fanin in uses_left:
                uses_left[fanin] -= 1
    needed = {*short, *(node for node, uses in uses_left.items() if uses)}
    return basis, {node: as_sum[node] for node in nodes if node in needed}, saved


@kernel
def _find_region(
    graph: Int32s, root: int, max_leaves: int, seed: int, window: Int32s, region: Int32s, stack: Int32s
) -> tuple[int, int]:
    """List a deep cut of `root`, then breadth first all that depends on it alone. Returns both lengths."""
    leaves = size = grow_cut(graph, root, max_leaves, _OVERSHOOT, _CUT_STEPS, scramble(seed + root), window, stack)
    for index in range(leaves):
        region[index] = window[index + 1, NODE]
        graph[region[index], SLOT] = index + 1
    index = 0
    while index < size:
        edge = graph[region[index], FANOUT]
        index += 1
        for _ in range(_MAX_FANOUTS):
            if edge == 0 or size == len(region):
                break
            node, side = edge >> 1, edge & 1
            other = graph[graph[node, FANIN + 1 - side] >> 1, SLOT]
            if 0 < other <= index and graph[node, SLOT] == 0 and graph[node, REFERENCES]:
                region[size], graph[node, SLOT] = node, size + 1
                size += 1
            edge = graph[node, NEXT + side]
    for index in range(size):
        graph[region[index], SLOT] = 0
    return leaves, size


@kernel
def _add_xor(graph: Int32s, left: int, right: int) -> int:
    literal = append(graph, left, right, XOR)
    graph[literal >> 1, REFERENCES] += 1
    return literal


@kernel
def _replace(graph: Int32s, node: int, literal: int, stack: Int32s) -> None:
    replace(graph, node, literal, stack)
