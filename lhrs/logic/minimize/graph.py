"""A network that can be edited in place: a row a node, with reference counts and lists of fanouts."""

import numpy as np

from lhrs._jit import Int32s, inner, kernel
from lhrs.logic.network import FALSE, Network
from lhrs.logic.strash import strash, substitute

# The columns. An edge is twice a gate plus the side of its fanin; FANOUT starts a list of edges and NEXT + side
# continues it. A replaced node keeps its new literal in FORWARD. SLOT and WANTED are 0 between windows.
FANIN, KIND, REFERENCES, FANOUT, NEXT, FORWARD, SLOT, WANTED = 0, 2, 3, 4, 5, 7, 8, 9
SOURCE, AND, XOR, REPLACED = range(4)
_COLUMNS = 10
SIZE = NEXT
"""The constant has no fanins, so its row holds the number of rows in use here."""


def editable(network: Network, spare_rows: int) -> Int32s:
    graph = np.zeros((network.num_nodes + spare_rows, _COLUMNS), dtype=np.int32)
    graph[0, SIZE] = network.first_gate
    _append_all(graph, network.fanins, AND + network.is_xor.astype(np.int32))
    np.add.at(graph[:, REFERENCES], network.outputs >> 1, 1)
    return graph


def edited(graph: Int32s, original: Network) -> Network:
    """The strashed network that `graph` has become, in the original's order as far as that is still topological.

    If the edits have closed a cycle, they are all dropped.
    """
    size = int(graph[0, SIZE])
    literals, order, stack = (np.zeros(size, dtype=np.int32) for _ in range(3))
    order[: original.first_gate] = np.arange(original.first_gate)
    literals[: original.first_gate] = 2 * order[: original.first_gate]
    count = _sort(graph, original.first_gate, original.num_nodes, literals, order, stack)
    if count == 0:
        return original
    rows = graph[order[:count]]
    fanins, outputs = substitute(literals, rows[:, :2]), substitute(literals, original.outputs)
    return strash(Network(original.num_inputs, np.ascontiguousarray(fanins), rows[:, KIND] == XOR, outputs))


@inner
def append(graph: Int32s, left: int, right: int, kind: int) -> int:
    """The literal of a new gate."""
    node: int = graph[0, SIZE]
    graph[0, SIZE] += 1
    graph[node, KIND] = kind
    for side in range(2):
        literal = right if side else left
        _connect(graph, 2 * node + side, literal)
        graph[literal >> 1, REFERENCES] += 1
    return 2 * node


@inner
def _connect(graph: Int32s, edge: int, literal: int) -> None:
    graph[edge >> 1, FANIN + (edge & 1)] = literal
    graph[edge >> 1, NEXT + (edge & 1)] = graph[literal >> 1, FANOUT]
    graph[literal >> 1, FANOUT] = edge


@inner
def replace(graph: Int32s, node: int, literal: int, stack: Int32s) -> None:
    """Hand a node's fanouts to `literal`, and release all that only the node needed."""
    edge = graph[node, FANOUT]
    while edge:
        following = graph[edge >> 1, NEXT + (edge & 1)]
        if graph[edge >> 1, REFERENCES]:
            _connect(graph, edge, literal ^ (graph[edge >> 1, FANIN + (edge & 1)] & 1))
        edge = following
    graph[literal >> 1, REFERENCES] += graph[node, REFERENCES]
    graph[node, REFERENCES], graph[node, KIND], graph[node, FORWARD] = 0, REPLACED, literal
    stack[0], depth = node, 1
    while depth:
        depth -= 1
        dead = stack[depth]
        for side in range(2):
            fanin = graph[dead, FANIN + side] >> 1
            graph[fanin, REFERENCES] -= 1
            if graph[fanin, REFERENCES] == 0 and graph[fanin, KIND] != SOURCE:
                stack[depth] = fanin
                depth += 1


@kernel
def _append_all(graph: Int32s, fanins: Int32s, kinds: Int32s) -> None:
    for node in range(graph[0, SIZE], len(fanins)):
        append(graph, fanins[node, 0], fanins[node, 1], kinds[node])


@kernel
def _sort(graph: Int32s, count: int, old_size: int, literals: Int32s, order: Int32s, stack: Int32s) -> int:
    """Continue `order` with the live gates and give old nodes new literals. Returns its length, 0 on a cycle."""
    for old in range(count, old_size):
        literal = 2 * old
        while graph[literal >> 1, KIND] == REPLACED:
            literal = graph[literal >> 1, FORWARD] ^ (literal & 1)
        stack[0] = literal >> 1
        depth = 1 if literal > 1 and graph[literal >> 1, REFERENCES] and literals[literal >> 1] == FALSE else 0
        while depth:
            if depth == len(stack):
                return 0
            node = stack[depth - 1]
            left, right = graph[node, FANIN] >> 1, graph[node, FANIN + 1] >> 1
            waiting = left if left and literals[left] == FALSE else right
            if waiting and literals[waiting] == FALSE:
                stack[depth] = waiting
                depth += 1
            else:
                order[count], literals[node] = node, 2 * count
                count += 1
                depth -= 1
        literals[old] = literals[literal >> 1] ^ (literal & 1)
    return count
