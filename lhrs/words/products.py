"""Products of polynomials over GF(2), found by their algebra and given Karatsuba's gates.

Take ANDs that share operands and are only ever XORed. If their operands fall into two sides, what is read of them is a
bilinear map: a vector T(i, j) for each aᵢ·bⱼ. If the bits can be ordered so that T depends only on i + j, that map is a
linear image of the product of the polynomials a and b, whatever reduction follows or is woven in.

For 2 bits modulo x² + x + 1, T(0, 0) = 01, T(0, 1) = T(1, 0) = 10 and T(1, 1) = 11. Two neighbouring rows are the same
but for a shift, and that gives the order. See Vandaele, 2025 (https://arxiv.org/abs/2501.16136).
"""

import itertools
from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from lhrs.logic.linear import Basis, members
from lhrs.logic.network import Network
from lhrs.logic.strash import used_nodes, without_dangling
from lhrs.words.gates import Gates, Word
from lhrs.words.karatsuba import polynomial_product

_MIN_BITS = 4
"""Smaller products are left to the minimiser."""
_Table = list[list[int]]


class _Product(NamedTuple):
    a: Word
    b: Word
    coefficients: dict[int, int]
    """For each of its old ANDs, a mask of the new coefficients that take its place."""
    rests: dict[int, Word]
    """And the literals that its inverted operands add."""


class Rebuilt(NamedTuple):
    """A network that was made anew from an equivalent one."""

    network: Network
    sources: list[int]
    """For each node, the old one that it was made for."""
    literals: dict[int, int]
    """For each old node that is still needed, its new literal."""


def fewer_products(network: Network) -> Network:
    return found.network if (found := with_karatsuba(network)) else network


def with_karatsuba(network: Network) -> Rebuilt | None:
    """Give each product of polynomials Karatsuba's gates. The result is None if there is no such product."""
    groups = _groups(network)
    finder = _Finder(network) if groups else None
    products = [found for group in groups if finder and (found := finder.product(group))]
    return _rebuilt(network, products) if products else None


def _groups(network: Network) -> list[dict[int, tuple[int, int]]]:
    """ANDs, each with its operand on either side. None reads another of its group."""
    is_and = ~network.is_xor
    is_and[: network.first_gate] = False
    operands = network.fanins >> 1
    fanouts = np.bincount(operands[is_and].ravel(), minlength=network.num_nodes)
    is_term = is_and & (fanouts == 0) & (fanouts[operands].max(axis=1) >= _MIN_BITS)
    if np.count_nonzero(is_term & (fanouts[operands].min(axis=1) >= _MIN_BITS)) < _MIN_BITS:
        return []
    levels, fanins = [0], operands.tolist()
    for (left, right), counts in zip(fanins[1:], is_term[1:].tolist(), strict=True):
        levels.append(max(levels[left], levels[right]) + counts)
    # The last terms of a product may have no shared operand but a neighbour's.
    terms: defaultdict[tuple[int, int], list[int]] = defaultdict(list)
    for node in np.flatnonzero(is_and & (fanouts == 0)).tolist():
        for operand in fanins[node]:
            terms[levels[node] + (not is_term[node]), operand].append(node)
    groups = []
    while terms:
        level, start = next(iter(terms))
        sides, waiting, group = {start: 0}, [start], {}
        for operand in waiting:
            for node in terms.pop((level, operand), ()):
                other = sum(fanins[node]) - operand
                waiting += [other] * (other not in sides)
                sides.setdefault(other, 1 - sides[operand])
                group[node] = (other, operand) if sides[operand] else (operand, other)
        is_bipartite = all(sides[left] != sides[right] for left, right in group.values())
        if is_bipartite and _MIN_BITS <= sum(sides.values()) <= len(sides) - _MIN_BITS:
            groups.append(dict(sorted(group.items())))
    return groups


class _Finder:
    def __init__(self, network: Network) -> None:
        self._fanins: list[list[int]] = network.fanins.tolist()
        self._is_xor: list[bool] = network.is_xor.tolist()
        self._is_read = {
            literal >> 1 for literal in (*network.outputs.tolist(), *network.fanins[~network.is_xor].ravel().tolist())
        }
        self._xors: defaultdict[int, list[int]] = defaultdict(list)
        for node in np.flatnonzero(network.is_xor).tolist():
            for literal in self._fanins[node]:
                self._xors[literal >> 1].append(node)

    def product(self, group: dict[int, tuple[int, int]]) -> _Product | None:
        (a, lefts), (b, rights) = (self._side({pair[side] for pair in group.values()}) for side in (0, 1))
        if min(len(a), len(b)) < _MIN_BITS or 4 * len(group) < len(a) * len(b):
            return None
        effects, span, pivots = self._effects(group), Basis(), []
        for node in group:
            pivots += [node] * span.add(effects[node])
            if len(span) >= len(a) + len(b):
                return None
        table = [[0] * len(b) for _ in a]
        for node, (left, right) in group.items():
            for i, j in itertools.product(members(lefts[left] >> 1), members(rights[right] >> 1)):
                table[i][j] ^= effects[node]
        if not (found := next(filter(None, (_diagonals(table, *order) for order in _orders(table))), None)):
            return None
        rows, columns, diagonals = found
        coefficients, rests = dict.fromkeys(group, 0), {}
        for place, diagonal in enumerate(diagonals):
            for index in members(span.coordinates(diagonal) or 0):
                coefficients[pivots[index]] |= 1 << place
        for node, (left, right) in group.items():
            # (l + p)·(r + q) = l·r + q·(l + p) + p·(r + q) + p·q, for the constants p and q.
            first, second = sorted(self._fanins[node], key=lambda literal: literal >> 1 != left)
            p, q = (first ^ lefts[left]) & 1, (second ^ rights[right]) & 1
            rests[node] = [first * q, second * p, p & q]
        product = _Product([2 * a[i] for i in rows], [2 * b[j] for j in columns], coefficients, rests)
        return product if _num_ands(product) < len(group) else None

    def _side(self, operands: set[int]) -> tuple[list[int], dict[int, int]]:
        """A basis among them, and each in that. Bit 0 of a sum is its constant."""
        cone, sums = set(operands), dict[int, int]()
        for node in (waiting := list(operands)):
            new = {literal >> 1 for literal in self._fanins[node]} - cone if self._is_xor[node] else set()
            cone |= new
            waiting += new
        leaves = itertools.count(1)
        for node in sorted(cone):
            left, right = self._fanins[node]
            sums[node] = (
                sums[left >> 1] ^ sums[right >> 1] ^ (left ^ right) & 1 if self._is_xor[node] else 1 << next(leaves)
            )
        basis = Basis([1])
        chosen = [
            node
            for node in sorted(operands, key=lambda node: ((sums[node] >> 1).bit_count(), node))
            if basis.add(sums[node])
        ]
        return chosen, {node: basis.coordinates(sums[node]) or 0 for node in operands}

    def _effects(self, group: dict[int, tuple[int, int]]) -> dict[int, int]:
        """For each AND, a mask of the sums that have it, among those which other ANDs and the outputs read."""
        reached = set(group)
        for node in (waiting := list(group)):
            new = set(self._xors.get(node, ())) - reached
            reached |= new
            waiting += new
        effects, sinks = {}, itertools.count()
        for node in sorted(reached, reverse=True):
            effects[node] = 1 << next(sinks) if node in self._is_read else 0
            for reader in self._xors.get(node, ()):
                effects[node] ^= effects[reader]
        return effects


def _orders(table: _Table) -> Iterator[tuple[list[int], list[int]]]:
    """Of the rows and columns: those of the source, and then one from the entries."""
    rows, columns = list(range(len(table))), list(range(len(table[0])))
    yield from ((rows, columns), (rows, columns[::-1]))
    first, *others = sorted(table, key=lambda row: -sum(map(bool, row)))
    neighbour = max(others, key=lambda row: len(set(row).intersection(first) - {0}))
    columns = _chain(first, neighbour)
    if len(columns) > 1:
        rows = _chain(*([row[column] for row in table] for column in columns[:2]))
        yield rows, columns


def _chain(line: list[int], shifted: list[int]) -> list[int]:
    """An order of the places in which `shifted` is `line`, one place on."""
    places = {entry: place for place, entry in enumerate(line) if entry}
    following = {place: places[entry] for place, entry in enumerate(shifted) if entry in places}
    order = [min(set(range(len(line))) - set(following.values()), default=0)]
    while len(order) < len(line) and order[-1] in following:
        order.append(following.pop(order[-1]))
    return order


def _diagonals(table: _Table, rows: list[int], columns: list[int]) -> tuple[list[int], list[int], list[int]] | None:
    if (len(set(rows)), len(set(columns))) != (len(table), len(table[0])):
        return None
    diagonals = [table[rows[0]][column] for column in columns] + [table[row][columns[-1]] for row in rows[1:]]
    fits = all(
        [table[row][column] for column in columns] == diagonals[i : i + len(columns)] for i, row in enumerate(rows)
    )
    return (rows, columns, diagonals) if fits else None


def _num_ands(product: _Product) -> int:
    gates, size = Gates(len(product.a) + len(product.b)), len(product.a)
    inputs = list(range(2, 2 * gates.num_inputs + 2, 2))
    coefficients = polynomial_product(gates, inputs[:size], inputs[size:])
    return gates.network(
        [coefficients[place] for mask in product.coefficients.values() for place in members(mask)]
    ).num_ands


def _rebuilt(network: Network, products: list[_Product]) -> Rebuilt:
    """In the old order, but that a product comes whole, and so perhaps pulls its operands forward."""
    gates, fanins, is_xor = Gates(network.num_inputs), network.fanins.tolist(), network.is_xor.tolist()
    owners = {node: product for product in products for node in product.coefficients}
    literals = {node: 2 * node for node in range(network.first_gate)}
    sources, stack = list(literals), list(reversed(range(network.first_gate, network.num_nodes)))

    def new(word: Word) -> Word:
        return [literals[literal >> 1] ^ literal & 1 for literal in word]

    while stack:
        if (node := stack.pop()) in literals:
            continue
        product = owners.get(node)
        reads = [bit for each in product.coefficients for bit in fanins[each]] if product else fanins[node]
        if missing := sorted({literal >> 1 for literal in reads if literal >> 1 not in literals}, reverse=True):
            stack += [node, *missing]
        elif product:
            coefficients = polynomial_product(gates, new(product.a), new(product.b))
            for each, mask in product.coefficients.items():
                literals[each] = gates.parity(
                    [*(coefficients[place] for place in members(mask)), *new(product.rests[each])]
                )
        else:
            literals[node] = (gates.xor if is_xor[node] else gates.and_)(*new(reads))
        sources += [node] * (len(gates.rows) - len(sources))
    whole = Network.of(network.num_inputs, gates.rows[network.first_gate :], new(network.outputs.tolist()))
    is_used = used_nodes(whole)
    places = (np.cumsum(is_used) - 1).tolist()
    kept = {node: 2 * places[literal >> 1] ^ literal & 1 for node, literal in literals.items() if is_used[literal >> 1]}
    return Rebuilt(without_dangling(whole), list(itertools.compress(sources, is_used)), kept)
