"""Tables as lookups: one step from an address to its row, which measurement can erase for far less than it cost.

A table is found where Yosys has one, and where constants are XORed onto a word under conditions on a few bits:

    row = C0 ^ (x[3] ? C1 : 0) ^ (x[3] & x[2] ? C2 : 0) ^ (x[3] & !x[2] & x[1] ? C3 : 0)

Its gates are simulated on all addresses, and replaced by a basis of what is read of them.
"""

import dataclasses
import itertools
from collections import Counter
from collections.abc import Container, Iterator

import numpy as np

from lhrs.logic.linear import Basis, members, variables
from lhrs.logic.network import TRUE, Network
from lhrs.words.gates import Gates
from lhrs.words.graph import FEWEST_LOOKUP_BITS, Lookup, TableGates, WordGraph
from lhrs.words.tables import halves_of

_MOST_BITS, _FEWEST_ANDS = 16, 20
_MOST_BRANCHES, _BRANCHES_AN_AND = 4_096, 2
"""In the decision tree of a table, and in that of conditions for each of their ANDs."""
_Table = tuple[TableGates, dict[int, int]]
"""With the truth tables of what is read of it."""


def with_lookups(graph: WordGraph) -> WordGraph | None:
    """None if it has no table that is large enough."""
    glue, taken, tables = graph.glue, set[int](), list[_Table]()
    for index, table in enumerate([*graph.tables, *_conditional_constants(graph)]):
        address, ands = {bit >> 1 for bit in table.address}, np.count_nonzero(~glue.is_xor[table.nodes])
        # The XOR of two address bits may have been folded into another node.
        size, is_closed = len(address), address.union(table.nodes).issuperset((glue.fanins[table.nodes] >> 1).flat)
        is_large = FEWEST_LOOKUP_BITS <= size == len(table.address) <= _MOST_BITS and ands >= _FEWEST_ANDS
        most = _MOST_BRANCHES if index < len(graph.tables) else min(_BRANCHES_AN_AND * int(ands), _MOST_BRANCHES)
        if (
            is_large
            and is_closed
            and taken.isdisjoint(table.nodes)
            and _is_small(values := _truth_tables(glue, table), size, most)
        ):
            taken.update(table.nodes)
            tables.append((table, values))
    return _rebuilt(graph, tables) if tables else None


def wide_xors(graph: WordGraph) -> Iterator[tuple[int, list[int]]]:
    """Each operator that XORs one node onto several others: that node, and its own."""
    glue, origins = graph.glue, graph.origins
    for _, group in itertools.groupby(range(glue.first_gate, len(origins)), origins.__getitem__):
        if len(nodes := list(group)) > 1 and glue.is_xor[nodes].all():
            operands = glue.fanins[nodes] >> 1
            yield from ((node, nodes) for node in operands[0].tolist() if (operands == node).any(axis=1).all())


def _is_small(values: dict[int, int], size: int, most_branches: int) -> bool:
    stack = [(set(values.values()), size)]
    while stack and most_branches >= 0:
        columns, size = stack.pop()
        halves = [halves_of(column, size) for column in columns] if size else []
        branches = any(low != high for low, high in halves)
        most_branches -= branches
        stack += [({pair[half] for pair in halves}, size - 1) for half in range(bool(halves) + branches)]
    return most_branches >= 0


def _conditional_constants(graph: WordGraph) -> list[TableGates]:
    """Chains of wide XORs whose conditions are products of affine bits, with what they read. They may overlap."""
    glue, xors, chains = graph.glue, list(wide_xors(graph)), dict[int, set[int]]()
    fanins, is_xor = (glue.fanins >> 1).tolist(), glue.is_xor.tolist()
    affine, products = set(range(glue.first_gate)), set[int]()
    for node in range(glue.first_gate, glue.num_nodes if xors else 0):
        low, high = sorted(fanins[node])
        if is_xor[node] and low in affine and high in affine:
            affine.add(node)
        # p ⊕ p·x is a product too.
        elif all(each in affine or each in products for each in (low, high)):
            products.update([node] * (not is_xor[node] or (not is_xor[high] and low in fanins[high])))
    for condition, nodes in xors:
        if condition in products:
            earlier = {id(chain): chain for node in nodes if (chain := chains.get(sum(fanins[node]) - condition))}
            chain, *others = sorted(earlier.values(), key=len, reverse=True) or [set()]
            chain.update(added := set(nodes).union(*others))
            chains |= dict.fromkeys(added, chain)
    distinct = {id(chain): chain for chain in chains.values() if len(chain) >= _FEWEST_ANDS}.values()
    cones = (_cone(fanins, chain, ends) for chain in distinct for ends in (range(glue.first_gate), affine))
    return sorted(filter(None, cones), key=lambda table: len(table.address))


def _cone(fanins: list[list[int]], chain: set[int], ends: Container[int]) -> TableGates | None:
    """Down to some of the ends, which are its address. None if those are too many."""
    inside, leaves, stack = set[int](), set[int](), list(chain)
    while stack:
        if (node := stack.pop()) in ends:
            leaves.add(node)
        elif node not in inside:
            inside.add(node)
            stack += fanins[node]
        if len(leaves) > _MOST_BITS:
            return None
    supports: dict[int, set[int]] = {}
    for node in sorted(inside - chain):
        supports[node] = set().union(*(supports.get(fanin, {fanin}) for fanin in fanins[node]))
    # The bit that most conditions test is the top one.
    tests = Counter(itertools.chain(*supports.values()))
    return TableGates([2 * node for node in sorted(leaves, key=lambda node: (tests[node], node))], sorted(inside))


def _rebuilt(graph: WordGraph, tables: list[_Table]) -> WordGraph | None:
    """Each lookup comes in the place of the first gate that is read of it, or else right after its address."""
    glue, rows = graph.glue, graph.glue.fanins.tolist()
    owners = {node: (table, values) for table, values in tables for node in values}
    gone = {node for table, _ in tables for node in table.nodes} - owners.keys()
    gates, lookups, sources = Gates(glue.num_inputs), list[Lookup](), list(range(glue.first_gate))
    literals = {node: 2 * node for node in range(glue.first_gate)}
    stack = [node for node in reversed(range(glue.first_gate, glue.num_nodes)) if node not in gone]
    entered: set[int] = set()
    while stack:
        node = stack[-1]
        table, values = owners.get(node, (None, {}))
        operands = table.address if table else rows[node]
        if node in literals:
            stack.pop()
        elif missing := [bit >> 1 for bit in operands if bit >> 1 not in literals]:
            if node in entered:
                # The address reads the table.
                return None
            entered.add(node)
            stack += missing
        else:
            operands = [literals[bit >> 1] ^ bit & 1 for bit in operands]
            if table:
                literals |= _add_lookup(gates, operands, values, lookups)
            else:
                literals[node] = (gates.xor if glue.is_xor[node] else gates.fresh_and)(*operands)
            sources += [node] * (len(gates.rows) - len(sources))
    outputs = [literals[bit >> 1] ^ bit & 1 for bit in glue.outputs.tolist()]
    rebuilt = Network.of(glue.num_inputs, gates.rows[glue.first_gate :], outputs)
    return dataclasses.replace(graph.with_glue(rebuilt, sources), lookups=lookups)


def _truth_tables(glue: Network, table: TableGates) -> dict[int, int]:
    """Of its nodes that others read."""
    size, is_other = len(table.address), np.ones(glue.num_nodes, dtype=np.bool_)
    ones, is_other[table.nodes] = (1 << (1 << size)) - 1, False
    values = {bit >> 1: column ^ ones * (bit & 1) for bit, column in zip(table.address, variables(size), strict=True)}
    for node in table.nodes:
        left, right = (values[bit >> 1] ^ ones * (bit & 1) for bit in glue.fanins[node].tolist())
        values[node] = left ^ right if glue.is_xor[node] else left & right
    read = np.unique(np.append(glue.fanins[is_other], glue.outputs) >> 1)
    return {node: values[node] for node in read[~is_other[read]].tolist()}


def _add_lookup(gates: Gates, address: list[int], values: dict[int, int], lookups: list[Lookup]) -> dict[int, int]:
    """Returns the literal for each of the truth tables."""
    basis = Basis([(1 << (1 << len(address))) - 1, *variables(len(address))])
    columns, first = tuple(column for column in values.values() if basis.add(column)), len(gates.rows)
    bits = [TRUE, *address, *add_columns(gates, address, len(columns))]
    lookups.append(Lookup(first, len(gates.rows), address, columns))
    return {
        node: gates.parity(bits[each] for each in members(basis.coordinates(value) or 0))
        for node, value in values.items()
    }


def add_columns(gates: Gates, address: list[int], count: int) -> list[int]:
    """The nodes of a `Lookup`. Returns the literals of its columns."""
    chain = address[0]
    for bit in address[1:]:
        gates.rows.append((chain, bit, False))
        chain = 2 * len(gates.rows) - 2
    gates.rows += [(chain, chain, False)] * count
    return list(range(chain + 2, 2 * len(gates.rows), 2))
