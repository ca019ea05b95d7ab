"""Resubstitution: express a node as a sum of its neighbours, plus at most one product of two such sums.

With one factor fixed, the other factor and the rest are the solution of a linear system, so only one factor is guessed.
"""

import numpy as np

from lhrs._jit import Int32s, Int64s, inner, kernel, popcount, trailing_zeros
from lhrs.logic.minimize.graph import AND, REFERENCES, SIZE, append, editable, edited, replace
from lhrs.logic.minimize.span import (
    MAX_RANK,
    MEMBER,
    build_sum,
    extend,
    find_basis,
    product_hash,
    reduce,
    spell,
    sum_word,
)
from lhrs.logic.minimize.window import (
    MAX_SLOTS,
    add_cone,
    add_neighbours,
    close,
    doom,
    grow_cut,
    scramble,
    simulate,
    variable_tables,
)
from lhrs.logic.network import Network

_CARE, _FIRST, _SECOND = range(MAX_SLOTS, MAX_SLOTS + 3)
_MAX_FACTOR_RANK = 20
_ROOM = 4 * MAX_RANK


def resubstitute(network: Network, max_leaves: int, seed: int, *, wander: bool) -> Network:
    """One sweep. With `wander` it also makes changes that gain nothing, which open the way for later ones."""
    graph = editable(network, 2 * network.num_nodes + 4 * _ROOM)
    variables = variable_tables(max_leaves)
    tables = np.zeros((MAX_SLOTS + 3, variables.shape[1]), dtype=np.int64)
    tables[_CARE] = -1
    window, terms = np.zeros((MAX_SLOTS, 3), dtype=np.int32), np.zeros((3, MAX_RANK + 2), dtype=np.int32)
    basis, echelon, products = (np.zeros((MAX_RANK, MAX_RANK), dtype=np.int64) for _ in range(3))
    sums, stack = np.zeros(MAX_SLOTS, dtype=np.int64), np.zeros(len(graph), dtype=np.int32)
    _sweep(
        graph, network.first_gate, seed, wander, variables, tables, window, terms, basis, echelon, products, sums, stack
    )
    return edited(graph, network)


@kernel
def _sweep(
    graph: Int32s,
    first_gate: int,
    seed: int,
    wander: bool,
    variables: Int64s,
    tables: Int64s,
    window: Int32s,
    terms: Int32s,
    basis: Int64s,
    echelon: Int64s,
    products: Int64s,
    sums: Int64s,
    stack: Int32s,
) -> None:
    for root in range(first_gate, graph[0, SIZE]):
        if graph[root, REFERENCES] == 0 or graph[0, SIZE] + _ROOM > len(graph):
            continue
        luck = scramble((seed << 32) + root)
        leaves = grow_cut(graph, root, len(variables), luck, window)
        top = add_cone(graph, root, leaves, window, stack)
        ands, xors = doom(graph, leaves, top, window)
        size = add_neighbours(graph, top + 1, window)
        simulate(graph, leaves, size, window, variables, tables)
        close(graph, size, window)
        rank = find_basis(window, size, tables, _CARE, basis, sums)
        target = product_hash(tables, top, top, _CARE)
        rest, total = reduce(basis, rank, target, 0)
        first = second = 0
        if rest:
            if ands < 2 - wander:
                continue
            first, second = _find_product(tables, basis, rank, sums, size, rest, luck, products, echelon)
            if first == 0:
                continue
        new_xors = spell(first, sums, size, terms, 0) + spell(second, sums, size, terms, 1)
        for word in range(tables.shape[1]):
            tables[_FIRST, word] = sum_word(tables, terms, 0, word) & sum_word(tables, terms, 1, word)
        rest, total = reduce(basis, rank, target ^ product_hash(tables, _FIRST, _FIRST, _CARE), 0)
        new_xors += spell(total, sums, size, terms, 2) + (first != 0 and total > 1)
        wrong = 0
        for word in range(tables.shape[1]):
            wrong |= (tables[top, word] ^ tables[_FIRST, word] ^ sum_word(tables, terms, 2, word)) & tables[_CARE, word]
        if wrong == 0 and (ands > (first != 0) or new_xors < xors + wander * (1 + (first != 0))):
            product = 0
            if first:
                product = append(
                    graph, build_sum(graph, window, terms, 0, 0), build_sum(graph, window, terms, 1, 0), AND
                )
            replace(graph, root, build_sum(graph, window, terms, 2, product), stack)


@inner
def _find_product(
    tables: Int64s,
    basis: Int64s,
    rank: int,
    sums: Int64s,
    size: int,
    rest: int,
    luck: int,
    products: Int64s,
    echelon: Int64s,
) -> tuple[int, int]:
    """Two sums whose product leaves `rest` outside the span, or zeros. One is a divisor or has two members."""
    members = min(rank, _MAX_FACTOR_RANK)
    for i in range(1, members):
        products[i, i] = 0
        for j in range(1, i):
            vector = product_hash(tables, basis[i, MEMBER], basis[j, MEMBER], _CARE)
            products[i, j] = products[j, i] = reduce(basis, rank, vector, 0)[0]
    guesses = size + members * members
    for turn in range(guesses):
        guess = (turn + luck) % guesses
        if guess < size:
            first = sums[guess] & ~1
            if first >> members or popcount(first) < 3:
                continue
        else:
            i, j = (guess - size) // members, (guess - size) % members
            if j >= i:
                continue
            first = (1 << i | 1 << j) & ~1
        found = 0
        for j in range(1, members):
            vector, bits = 0, first
            while bits:
                vector ^= products[trailing_zeros(bits), j]
                bits &= bits - 1
            vector, total = reduce(echelon, found, vector, 1 << j)
            extend(echelon, found, vector, total)
            found += vector != 0
        vector, second = reduce(echelon, found, rest, 0)
        if vector == 0:
            return first, second
    return 0, 0
