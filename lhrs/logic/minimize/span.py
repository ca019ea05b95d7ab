"""Linear algebra over GF(2) on the truth tables of a window.

A table is shortened to one word by a linear hash, so no relation is lost; a relation that is found must be checked on
the whole tables. A sum is a bit mask over the basis, whose member 0 is the constant 1.
"""

from lhrs._jit import Int32s, Int64s, inner, popcount
from lhrs.logic.minimize.graph import XOR, append
from lhrs.logic.minimize.window import DIVISOR, NODE, ROLE

MAX_RANK = 40
VECTOR, PIVOT, SUM, MEMBER = range(4)
"""Columns of an echelon form: a reduced vector, its lowest bit, the sum that gives it, and a basis member's slot."""


@inner
def product_hash(tables: Int64s, first: int, second: int, care: int) -> int:
    value = 0
    for word in range(tables.shape[1]):
        value ^= value << 13
        value ^= (value >> 7) & 0x01FFFFFFFFFFFFFF
        value ^= (value << 17) ^ (tables[first, word] & tables[second, word] & tables[care, word])
    return value


@inner
def reduce(echelon: Int64s, rank: int, vector: int, total: int) -> tuple[int, int]:
    """What is left of a vector outside the span, and `total` plus the sum that was taken from it."""
    for row in range(rank):
        hit = -((vector & echelon[row, PIVOT]) != 0)
        vector ^= echelon[row, VECTOR] & hit
        total ^= echelon[row, SUM] & hit
    return vector, total


@inner
def extend(echelon: Int64s, rank: int, vector: int, total: int) -> None:
    echelon[rank, VECTOR], echelon[rank, PIVOT], echelon[rank, SUM] = vector, vector & -vector, total


@inner
def find_basis(window: Int32s, size: int, tables: Int64s, care: int, basis: Int64s, sums: Int64s) -> int:
    """Choose a basis of the divisors and write each as a sum, or as 0 if it is left out. Returns the rank."""
    rank = 0
    for slot in range(size):
        sums[slot] = 0
        if window[slot, ROLE] == DIVISOR:
            row = slot if slot else care
            rest, total = reduce(basis, rank, product_hash(tables, row, row, care), 0)
            if rest == 0:
                sums[slot] = total
            elif rank < MAX_RANK:
                extend(basis, rank, rest, total | 1 << rank)
                basis[rank, MEMBER], sums[slot] = row, 1 << rank
                rank += 1
    return rank


@inner
def spell(total: int, sums: Int64s, size: int, terms: Int32s, row: int) -> int:
    """Write a sum as few divisors: `terms[row]` gets their number, the constant, then their slots. Returns the XORs."""
    count = 0
    while total > 1:
        best, fewest = 0, 64
        for slot in range(1, size):
            left = popcount((total ^ sums[slot]) >> 1)
            if left < fewest:
                best, fewest = slot, left
        total ^= sums[best]
        terms[row, 2 + count] = best
        count += 1
    terms[row, 0], terms[row, 1] = count, total
    return max(count - 1, 0)


@inner
def sum_word(tables: Int64s, terms: Int32s, row: int, word: int) -> int:
    value: int = -(terms[row, 1] & 1)
    for term in range(terms[row, 0]):
        value ^= tables[terms[row, 2 + term], word]
    return value


@inner
def build_sum(graph: Int32s, window: Int32s, terms: Int32s, row: int, literal: int) -> int:
    """The literal of a spelled sum plus `literal`."""
    total = 0
    for term in range(terms[row, 0]):
        addend = 2 * window[terms[row, 2 + term], NODE]
        total = append(graph, total, addend, XOR) if total else addend
    total = append(graph, total, literal, XOR) if total and literal else total | literal
    return int(total ^ terms[row, 1])
