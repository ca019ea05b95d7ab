"""Linear algebra over GF(2) on the truth tables of a window, within a care set.

A table is shortened to one word by a linear hash, so no relation is lost, but one that is found must be checked on the
whole tables. A sum is a bit mask over the basis, whose member 0 is the constant 1.
"""

from lhrs._jit import Int32s, Int64s, inner, popcount
from lhrs.logic.minimize.graph import XOR
from lhrs.logic.minimize.window import COUNT, DIVISOR, MAX_SLOTS, ROLE, draft

CARE = MAX_SLOTS
"""The row of the tables that holds the care set."""
_MAX_RANK = 44
VECTOR, PIVOT, SUM, MEMBER, AS_SUM = range(5)
"""The rows of a span. The first three are an echelon form: reduced vectors, their lowest bits, and the sums that give
them. MEMBER is the table of each basis member, and AS_SUM is each slot as a sum, or 0."""


@inner
def product_hash(tables: Int64s, first: int, second: int) -> int:
    value = 0
    for word in range(tables.shape[1]):
        value ^= tables[first, word] & tables[second, word] & tables[CARE, word]
    return value


@inner
def reduce(span: Int64s, rank: int, vector: int, total: int) -> tuple[int, int]:
    """What is left of a vector outside the span, and `total` plus the sum that was taken from it."""
    for index in range(rank):
        hit = -((vector & span[PIVOT, index]) != 0)
        vector ^= span[VECTOR, index] & hit
        total ^= span[SUM, index] & hit
    return vector, total


@inner
def extend(span: Int64s, rank: int, vector: int, total: int) -> None:
    span[VECTOR, rank], span[PIVOT, rank], span[SUM, rank] = vector, vector & -vector, total


@inner
def find_basis(window: Int32s, tables: Int64s, span: Int64s) -> int:
    """Choose a basis of the divisors, the earliest first. Returns its size."""
    rank = 0
    for slot in range(window[0, COUNT]):
        span[AS_SUM, slot] = 0
        if window[slot, ROLE] == DIVISOR:
            rest, total = reduce(span, rank, product_hash(tables, slot if slot else CARE, CARE), 0)
            if rest == 0 and slot:
                span[AS_SUM, slot] = total
            elif rank < _MAX_RANK:
                extend(span, rank, rest, total | 1 << rank)
                span[MEMBER, rank], span[AS_SUM, slot] = slot if slot else CARE, 1 << rank
                rank += 1
    return rank


@inner
def draft_sum(window: Int32s, tables: Int64s, span: Int64s, size: int, total: int) -> int:
    """Draft a sum from few of the first `size` slots, and return its literal."""
    literal = 0
    while total > 1:
        best, fewest = 0, 64
        for slot in range(1, size):
            left = popcount((total ^ span[AS_SUM, slot]) >> 1)
            if left < fewest:
                best, fewest = slot, left
        total ^= span[AS_SUM, best]
        literal = draft(window, tables, literal, 2 * best, XOR)
    return literal ^ total
