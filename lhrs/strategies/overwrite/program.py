"""An ordered XAG as nodes a·b + c, split into a trunk and a side.

The side is computed, read by the trunk, and run backwards at the end; the trunk runs once, and becomes the outputs.
`and_graph` picks each c so that the nodes still to be read are a basis of all that is still needed. A value can
therefore be overwritten exactly when its node has been read for the last time.

A node without an AND is free, and only changes that basis. Each input gets one, and so does each XOR of a trunk value
with a later side value, as when a round key is added: otherwise the key would be needed until the next AND.

An anchor claims its node as if it were read alone. Else each node takes up a part of those after it, and after a few
rounds of a hash, an operand is an XOR of hundreds.
"""

from collections.abc import Collection
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from lhrs.circuit.form import UNITARY_COMPUTE
from lhrs.logic.network import FALSE, TRUE, Network
from lhrs.strategies.overwrite.ripple import Ripples
from lhrs.strategies.overwrite.span import Span
from lhrs.strategies.schedule.and_graph import Claims, and_graph

_ROWS_OF_A_BIT = 3
"""An XOR and a free node, with which an addition may end."""

Vector = frozenset[int]
"""An XOR of values. The inputs are numbered first, and then the nodes."""


class Column(NamedTuple):
    lookup: int
    """Its first row."""
    truth_table: int


class Node(NamedTuple):
    vectors: tuple[Vector, ...]
    """The factors and then the product, which is the node itself and its c."""
    negated: tuple[bool, ...]
    """For each of them."""
    stretch: int
    row: int
    """Its AND among the ripples, or the last node before it."""
    column: Column | None = None
    """If it is one of a lookup, the factors are the address."""

    @property
    def product(self) -> Vector:
        return self.vectors[-1]

    @property
    def is_free(self) -> bool:
        return len(self.vectors) == 1

    @property
    def has_independent_factors(self) -> bool:
        span = Span()
        return all(span.add(set(factor)) for factor in self.vectors[:-1])


class _Source(NamedTuple):
    stretch: int
    row: int
    sums: list[int]
    """Those outputs of the network that are the address of its column."""
    column: Column | None


@dataclass(frozen=True, eq=False)
class Program:
    num_inputs: int
    nodes: dict[int, Node]
    """In order."""
    is_side: list[bool]
    """For each value."""
    outputs: list[tuple[Vector, bool]]
    holders: list[int]
    """For each output, the trunk node whose qubit it takes, or -1. Of the trunk's, it reads only later ones."""

    @property
    def size(self) -> int:
        return len(self.is_side)


def program(ripples: Ripples, overwritten: Collection[int], side: Collection[int]) -> Program:
    """`overwritten` has the inputs of the trunk, from 0, and `side` the ANDs of the side, with all that they read."""
    first = ripples.num_inputs + 1
    rows = [(FALSE, FALSE, False)] * first
    is_side = [True, *(index not in overwritten for index in range(ripples.num_inputs))]
    origins: dict[int, tuple[int, int]] = {}
    literals, latest, places = [FALSE], [0] * len(ripples.rows), [0] * first
    last_trunk_reader: dict[int, int] = {}

    def add(left: int, right: int, is_xor: bool, on_side: bool) -> int:
        if not on_side:
            last_trunk_reader.update({each >> 1: len(rows) for each in (left, right) if is_side[each >> 1]})
        rows.append((left, right, is_xor))
        is_side.append(on_side)
        return 2 * len(rows) - 2

    def with_free_node(literal: int, stretch: int, row: int) -> int:
        origins[len(rows)], on_side = (stretch, row), is_side[literal >> 1]
        return add(literal, add(FALSE, FALSE, False, on_side), True, on_side)

    literals += [with_free_node(2 * node, -node, node) for node in range(1, first)]
    lookups = {row: lookup for lookup in ripples.lookups for row in range(lookup.first, lookup.end)}
    columns: dict[int, Column] = {}
    addresses: list[tuple[int, int]] = []
    """A node of a column, and a literal that it reads."""

    for row, is_used in enumerate(_used(ripples)[first:], first):
        places.append(len(rows))
        lookup = lookups.get(row)
        if not is_used or (lookup and row < lookup.end - len(lookup.columns)):
            literals.append(FALSE)
            continue
        if lookup:
            node, address = len(rows), [literals[bit >> 1] ^ bit & 1 for bit in lookup.address]
            origins[node], latest[row] = (ripples.stretches[row], row), row
            columns[node] = Column(lookup.first, lookup.columns[row - lookup.end])
            addresses += [(node, bit) for bit in address]
            last_trunk_reader.update({bit >> 1: node for bit in address if is_side[bit >> 1] and row not in side})
            literals.append(add(FALSE, FALSE, False, row in side))
            continue
        left, right, is_xor = ripples.rows[row]
        a, b = literals[left >> 1] ^ left & 1, literals[right >> 1] ^ right & 1
        if not is_xor:
            origins[len(rows)], latest[row] = (ripples.stretches[row], row), row
            literals.append(add(a, b, False, row in side))
            continue
        latest[row], sides = max(latest[left >> 1], latest[right >> 1]), (is_side[a >> 1], is_side[b >> 1])
        literals.append(add(a, b, True, all(sides)))
        is_keyed = sides[0] != sides[1] and latest[(left, right)[sides[1]] >> 1] > latest[(left, right)[sides[0]] >> 1]
        if is_keyed:
            literals[-1], latest[row] = with_free_node(literals[-1], ripples.stretches[row], row), row
    outputs = [literals[literal >> 1] ^ literal & 1 for literal in ripples.outputs]
    last_trunk_reader.update({literal >> 1: len(rows) for literal in outputs if is_side[literal >> 1]})
    anchors = {literals[row]: places[end] for row, end in ripples.anchors.items() if literals[row] > TRUE}
    # A side node must hold a sum of the side, so those outrank the trunk's. What the trunk reads stands in as one.
    network = Network.of(
        ripples.num_inputs,
        rows[first:],
        [*outputs, *(bit for _, bit in addresses), *(2 * node for node in last_trunk_reader), *anchors],
    )
    bonus, reads = len(rows) + 1, np.fromiter(last_trunk_reader.values(), np.int32)
    anchor_claims = [
        min(end + _ROWS_OF_A_BIT, len(rows) - 1) + bonus * is_side[bit >> 1] for bit, end in anchors.items()
    ]
    operand_claims = [node + bonus * is_side[node] for node, _ in addresses]
    claims = Claims(
        (np.arange(len(rows)) + bonus * np.array(is_side)).astype(np.int32),
        np.concatenate([np.full(len(outputs), len(rows)), operand_claims, reads + bonus, anchor_claims]).astype(
            np.int32
        ),
    )
    value_sides = [*is_side[1:first], *(is_side[node] for node in origins)]
    sums: dict[int, list[int]] = {}
    for output, (node, _) in enumerate(addresses, len(outputs)):
        sums.setdefault(node, []).append(output)
    sources = [_Source(*origin, sums.get(node, []), columns.get(node)) for node, origin in origins.items()]
    return _program(network, claims, sources, value_sides, len(outputs))


def _used(ripples: Ripples) -> list[bool]:
    used = [False] * len(ripples.rows)
    for literal in ripples.outputs:
        used[literal >> 1] = True
    for row in reversed(range(len(used))):
        if used[row]:
            used[ripples.rows[row][0] >> 1] = used[ripples.rows[row][1] >> 1] = True
    return used


def _program(
    network: Network, claims: Claims, sources: list[_Source], is_side: list[bool], num_outputs: int
) -> Program:
    graph, first = and_graph(network, UNITARY_COMPUTE, claims), network.num_inputs
    members, starts, constants = (graph.members + first).tolist(), graph.starts.tolist(), graph.constants.tolist()

    def vector(index: int) -> Vector:
        return frozenset(members[starts[index] : starts[index + 1]])

    end = 3 * len(sources)
    outputs = [(vector(end + output), constants[end + output]) for output in range(num_outputs)]
    needed, nodes = set().union(*(output for output, _ in outputs)), {}
    for index, (stretch, row, sums, column) in reversed(list(enumerate(sources))):
        if first + index not in needed:
            continue
        vectors, negated = [vector(end + each) for each in sums], [constants[end + each] for each in sums]
        left, right, rest = (vector(3 * index + part) for part in range(3))
        signs = constants[3 * index : 3 * index + 3]
        if left and right and left != right:
            vectors, negated = [left, right], signs[:2]
        else:
            # The product is 0, 1 or one of its factors.
            factor, other = (1, 0) if not left else (0, 1)
            if signs[other] if left != right or not left else signs[0] == signs[1]:
                rest, signs[2] = rest ^ (left | right), signs[2] ^ signs[factor]
        vectors.append(rest | {first + index})
        negated.append(signs[2])
        needed.update(*vectors)
        nodes[first + index] = Node(tuple(vectors), tuple(negated), stretch, row, column)
    holders = [first + node if node >= 0 and not is_side[first + node] else -1 for node in graph.dag.holders.tolist()]
    return Program(first, dict(reversed(nodes.items())), is_side, outputs, holders[:num_outputs])
