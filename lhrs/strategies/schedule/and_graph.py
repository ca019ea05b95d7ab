"""An XAG without its XORs: a graph with one node, and so one qubit, for each AND.

XORs cost no T gate and no qubit, as CNOTs form a sum in place (Meuli et al. 2019, https://arxiv.org/abs/1908.01609).
So a node holds a·b + c, where a, b and c are sums of inputs and earlier nodes. Which sum c to fold into each node is
free. Our rule keeps as few nodes as possible alive at every point of the order: the rank of the sums read later.

It is Gaussian elimination from the last gate back. A pending sum waits at its latest member. An XOR there is replaced
by its fanins. Of the sums that meet at an AND, the one needed longest becomes that AND's node, and is added to the
others, which then read the node instead.

For y = pq + qr + rs, a node for each bare product would keep all three alive. But the sum waits at rs, and so
becomes its node; the rest of it waits at qr, and so on:

    node 0 = p·q        node 1 = q·r + node 0        node 2 = r·s + node 1 = y
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from lhrs._jit import Bools, Int32s, Int64s, inner, kernel
from lhrs.circuit.form import Form
from lhrs.logic.network import TRUE, Network
from lhrs.strategies.schedule.dag import Dag

# The columns of a pending sum: where its members start, their number, the log of the room that they have, the next sum
# that waits at the same node (plus 1), its claim, and its constant.
_START, _LENGTH, _ROOM, _NEXT_WAITING, _CLAIM, _CONSTANT = range(6)
_TERM_SUM, _TERM_CHILD = range(2)
_NUM_CELLS, _NUM_TERMS = range(2)
_NO_BLOCK, _LEAST_ROOM, _MOST_ROOM = 0, 2, 31
# Enough for nearly all networks; otherwise the elimination starts again with more.
_CELLS_A_NODE, _CELLS_AN_OUTPUT, _GROWTH = 32, 4, 4


@dataclass(frozen=True, eq=False)
class AndGraph:
    """Node v has the sums 3v, 3v + 1 and 3v + 2. For a `compute` oracle one more sum follows for each output.

    Sum s is `constants[s]` plus `members[starts[s]:starts[s + 1]]`, which ascend and are numbered like children.
    """

    dag: Dag
    starts: Int32s
    members: Int32s
    constants: Bools


class Claims(NamedTuple):
    """Of the sums that meet at an AND, that with the highest claim becomes its node. By default, the last one read."""

    gates: Int32s
    outputs: Int32s


class _Xag(NamedTuple):
    fanins: Int32s
    is_xor: Bools
    first_gate: int
    child_of: Int32s
    """For each input and AND, its number as a child in the graph."""
    claims: Int32s


class _Outputs(NamedTuple):
    sums: Int32s
    literals: Int32s
    claims: Int32s
    absorb: bool
    """Whether an AND that only a sink reads is added straight to that."""


class _Sums(NamedTuple):
    pending: Int64s
    waiting: Int32s
    """For each node of the network the first sum whose latest member it is, plus 1."""
    cells: Int32s
    """The members of each sum, ascending, in a block whose length is a power of two."""
    free: Int32s
    """For each log of a length a block that is not in use, whose first cell names the next."""
    terms: Int32s
    """The finished pairs of a sum and a child."""
    counters: Int64s


def and_graph(network: Network, form: Form, claims: Claims | None = None) -> AndGraph:
    """The nodes keep the order of the network's ANDs."""
    num_outputs, has_sinks = len(network.outputs), form.oracle != "compute"
    ands = network.first_gate + np.flatnonzero(~network.is_xor[network.first_gate :])
    # A sink comes right after the gate that drives it.
    places = np.concatenate([2 * ands, (network.outputs | 1) if has_sinks else []])
    numbers = np.argsort(np.argsort(places, kind="stable")).astype(np.int32)
    num_nodes, sink_nodes = len(numbers), numbers[len(ands) :]
    child_of = np.arange(-1, network.num_nodes - 1, dtype=np.int32) - network.num_inputs
    child_of[ands] = numbers[: len(ands)]
    drivers = network.outputs >> 1
    claims = claims or Claims(
        np.arange(network.num_nodes, dtype=np.int32),
        np.where(has_sinks & (drivers > 0), drivers, network.num_nodes).astype(np.int32),
    )
    outputs = _Outputs(
        sums=3 * sink_nodes + 2 if has_sinks else 3 * num_nodes + np.arange(num_outputs, dtype=np.int32),
        literals=network.outputs,
        claims=claims.outputs,
        # Straight onto an output, an AND costs 7 T: less than 4 and 4 again, but more than 4 and a measurement.
        absorb=form.oracle == "phase" or (form.oracle == "xor" and not form.measured),
    )
    xag = _Xag(network.fanins, network.is_xor, network.first_gate, child_of, claims.gates)
    num_sums = 3 * num_nodes + num_outputs * (not has_sinks)
    room = _CELLS_A_NODE * network.num_nodes + _CELLS_AN_OUTPUT * num_outputs
    while True:
        sums = _empty_sums(num_sums, network.num_nodes, room)
        sinks, owners = np.full((2, num_nodes), -1, dtype=np.int32)
        sinks[sink_nodes] = np.arange(len(sink_nodes))
        if _eliminate(xag, outputs, sums, sinks, owners):
            break
        room *= _GROWTH
    terms = sums.terms[: sums.counters[_NUM_TERMS]][::-1]
    terms = terms[np.argsort(terms[:, _TERM_SUM], kind="stable")]
    starts = np.searchsorted(terms[:, _TERM_SUM], np.arange(num_sums + 1)).astype(np.int32)
    holders = np.full(num_sums - 3 * num_nodes, -1, dtype=np.int32)
    held = np.flatnonzero(owners >= 3 * num_nodes)
    holders[owners[held] - 3 * num_nodes] = held
    members, node_starts = terms[:, _TERM_CHILD].copy(), starts[: 3 * num_nodes + 1 : 3].copy()
    dag = Dag(network.num_inputs, num_outputs, form, node_starts, members[: node_starts[-1]], sinks, holders)
    return AndGraph(dag, starts, members, sums.pending[:, _CONSTANT] > 0)


def _empty_sums(num_sums: int, num_nodes: int, room: int) -> _Sums:
    counters = np.zeros(2, dtype=np.int64)
    counters[_NUM_CELLS] = _NO_BLOCK + 1
    return _Sums(
        pending=np.zeros((num_sums, 6), dtype=np.int64),
        waiting=np.zeros(num_nodes, dtype=np.int32),
        cells=np.zeros(2 * room + (num_sums << _LEAST_ROOM) + 8 * num_nodes, dtype=np.int32),
        free=np.zeros(_MOST_ROOM, dtype=np.int32),
        terms=np.zeros((room, 2), dtype=np.int32),
        counters=counters,
    )


@kernel
def _eliminate(xag: _Xag, outputs: _Outputs, sums: _Sums, sinks: Int32s, owners: Int32s) -> bool:
    """Fill in the terms, and in `owners` the sum that each node became; or return False for lack of room."""
    fanins, is_xor, first_gate, child_of, claims = xag
    pending, waiting, cells, _, terms, counters = sums
    for output in range(len(outputs.sums)):
        _open(sums, outputs.sums[output], outputs.literals[output], outputs.claims[output])
    for node in range(len(fanins) - 1, 0, -1):
        owner, readers, link = waiting[node] - 1, 0, waiting[node]
        while link:
            if pending[link - 1, _CLAIM] >= pending[owner, _CLAIM]:
                owner = link - 1
            readers, link = readers + 1, pending[link - 1, _NEXT_WAITING]
        if readers == 0:
            continue
        is_and = node >= first_gate and not is_xor[node]
        is_absorbed = is_and and outputs.absorb and readers == 1 and owner % 3 == 2 and sinks[owner // 3] >= 0
        link = waiting[node]
        while link:
            current, link = link - 1, pending[link - 1, _NEXT_WAITING]
            # The new blocks of one step have less room than this.
            if counters[_NUM_CELLS] + 8 * node + (8 << _LEAST_ROOM) >= len(cells) or counters[_NUM_TERMS] == len(terms):
                return False
            if (is_and and not is_absorbed) or node < first_gate:
                term = counters[_NUM_TERMS]
                terms[term, _TERM_SUM], terms[term, _TERM_CHILD] = current, child_of[node]
                counters[_NUM_TERMS] += 1
            if is_and and current == owner:
                continue
            if is_and:
                _add_sum(sums, current, owner)
            else:
                pending[current, _LENGTH] -= 1
                for side in range(2 * (node >= first_gate)):
                    _toggle(sums, current, fanins[node, side])
            _queue(sums, current)
        if is_and:
            first = 3 * child_of[node]
            owners[child_of[node]] = owner
            if is_absorbed:
                sinks[child_of[node]] = sinks[owner // 3]
            for column in (_START, _LENGTH, _ROOM, _CONSTANT):
                pending[first + 2, column], pending[owner, column] = pending[owner, column], 0
            _open(sums, first + 2, 2 * node, claims[node])
            _open(sums, first, fanins[node, 0], claims[node])
            _open(sums, first + 1, fanins[node, 1], claims[node])
    return True


@inner
def _open(sums: _Sums, index: int, literal: int, claim: int) -> None:
    sums.pending[index, _CLAIM] = claim
    _toggle(sums, index, literal)
    _queue(sums, index)


@inner
def _queue(sums: _Sums, index: int) -> None:
    pending = sums.pending
    if pending[index, _LENGTH]:
        latest = sums.cells[pending[index, _START] + pending[index, _LENGTH] - 1]
        pending[index, _NEXT_WAITING], sums.waiting[latest] = sums.waiting[latest], index + 1
    else:
        _move(sums, index, _NO_BLOCK, 0)


@inner
def _toggle(sums: _Sums, index: int, literal: int) -> None:
    pending, cells, member = sums.pending, sums.cells, literal >> 1
    pending[index, _CONSTANT] ^= literal & 1
    if literal <= TRUE:
        return
    start, length = pending[index, _START], pending[index, _LENGTH]
    if start == _NO_BLOCK or length == 1 << pending[index, _ROOM]:
        room = max(pending[index, _ROOM] + 1, _LEAST_ROOM)
        block = _take_block(sums, room)
        for place in range(length):
            cells[block + place] = cells[start + place]
        _move(sums, index, block, room)
        start = block
    place = end = start + length
    while place > start and cells[place - 1] > member:
        place -= 1
    if place > start and cells[place - 1] == member:
        for later in range(place, end):
            cells[later - 1] = cells[later]
        pending[index, _LENGTH] -= 1
    else:
        for later in range(end, place, -1):
            cells[later] = cells[later - 1]
        cells[place] = member
        pending[index, _LENGTH] += 1


@inner
def _add_sum(sums: _Sums, index: int, other: int) -> None:
    """Merge the two into a new block."""
    pending, cells, room = sums.pending, sums.cells, _LEAST_ROOM
    pending[index, _CONSTANT] ^= pending[other, _CONSTANT]
    left, right = pending[index, _START], pending[other, _START]
    left_end = left + pending[index, _LENGTH]
    while 1 << room < pending[index, _LENGTH] + pending[other, _LENGTH]:
        room += 1
    block = end = _take_block(sums, room)
    # Both end with the node at which they wait.
    while left < left_end:
        a, b = cells[left], cells[right]
        cells[end] = min(a, b)
        end, left, right = end + (a != b), left + (a <= b), right + (b <= a)
    _move(sums, index, block, room)
    pending[index, _LENGTH] = end - block


@inner
def _take_block(sums: _Sums, room: int) -> int:
    block = int(sums.free[room])
    if block == _NO_BLOCK:
        block = sums.counters[_NUM_CELLS]
        sums.counters[_NUM_CELLS] += 1 << room
    else:
        sums.free[room] = sums.cells[block]
    return block


@inner
def _move(sums: _Sums, index: int, block: int, room: int) -> None:
    """Give a sum another block, and free the one that it had."""
    old, old_room = sums.pending[index, _START], sums.pending[index, _ROOM]
    if old != _NO_BLOCK:
        sums.cells[old], sums.free[old_room] = sums.free[old_room], old
    sums.pending[index, _START], sums.pending[index, _ROOM] = block, room
