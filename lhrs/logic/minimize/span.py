"""Which functions are sums of a window's divisors: Gaussian elimination over GF(2), within the care set.

XORs are free, so all that matters about the divisors is their span. A sum is a bit mask over its basis, whose member 0
is the constant 1. The divisors a, b, a·b and a ∨ b have the basis 1, a, b, a·b, and a ∨ b is the sum 0b1110.

A truth table is shortened to one word by a linear hash, the XOR of its words. So no relation is lost, but one that is
found must be checked on the whole tables.

This is our own. Nearest is the resubstitution of Testa et al., "Reducing the multiplicative complexity in logic
networks for cryptography and security applications", 2019 (https://doi.org/10.1145/3316781.3317893), for its cost.
"""

import numpy as np

from lhrs._jit import Int64s, inner, popcount
from lhrs.logic.minimize.graph import XOR
from lhrs.logic.minimize.window import CARE, DIVISOR, MAX_SLOTS, ROLE, Window, add_candidate

_MAX_RANK = 44
"""Of a hash's 64 bits this leaves 20, so a function outside the span seems to be in it about once in a million."""

# The rows of an echelon form, with a column for each basis member.
VECTOR = 0  # its hash, reduced by the earlier members
PIVOT = 1  # the lowest bit of that
SUM = 2  # the sum that gives the vector
# A span is an echelon form with three more rows.
MEMBER = 3  # for each basis member, its row in the window's tables
AS_SUM = 4  # for each slot, the sum that equals it, or 0
_REST = 5  # for each slot, what is left of its hash so far


def empty_echelon() -> Int64s:
    return np.zeros((SUM + 1, _MAX_RANK), dtype=np.int64)


def empty_span() -> Int64s:
    return np.zeros((_REST + 1, MAX_SLOTS), dtype=np.int64)


@inner
def product_hash(tables: Int64s, first: int, second: int) -> int:
    """The hash of the AND of two rows. Within the care set, row CARE serves as the constant 1."""
    value = 0
    for word in range(tables.shape[1]):
        value ^= tables[first, word] & tables[second, word] & tables[CARE, word]
    return value


@inner
def reduce(echelon: Int64s, rank: int, vector: int, total: int) -> tuple[int, int]:
    """What is left of a vector outside the span, and `total` plus the sum that was taken from it."""
    for index in range(rank):
        hit = -int((vector & echelon[PIVOT, index]) != 0)
        vector ^= echelon[VECTOR, index] & hit
        total ^= echelon[SUM, index] & hit
    return vector, total


@inner
def extend(echelon: Int64s, rank: int, vector: int, total: int) -> None:
    echelon[VECTOR, rank], echelon[PIVOT, rank], echelon[SUM, rank] = vector, vector & -vector, total


@inner
def find_basis(window: Window, span: Int64s) -> int:
    """Choose a basis of the divisors, the earliest first. Returns its size."""
    rank, size, rests, totals = 0, window.size[0], span[_REST], span[AS_SUM]
    for slot in range(size):
        is_divisor = window.slots[slot, ROLE] == DIVISOR
        rests[slot], totals[slot] = product_hash(window.tables, slot if slot else CARE, CARE) if is_divisor else 0, 0
    for slot in range(size):
        rest, total = rests[slot], totals[slot] | 1 << rank
        if (rest or not slot) and rank < _MAX_RANK:
            extend(span, rank, rest, total)
            span[MEMBER, rank], totals[slot] = slot if slot else CARE, 1 << rank
            rank += 1
            # It is taken out of all later slots at once, so that this becomes vector instructions.
            later_rests, later_totals = rests[slot + 1 : size], totals[slot + 1 : size]
            for later in range(len(later_rests)):
                hit = -int((later_rests[later] & rest & -rest) != 0)
                later_rests[later] ^= rest & hit
                later_totals[later] ^= total & hit
        elif rest:
            totals[slot] = 0
    return rank


@inner
def add_sum(window: Window, span: Int64s, size: int, total: int) -> int:
    """The literal of a sum, built greedily as candidates from few of the first `size` slots."""
    literal = 0
    while total > 1:
        best, fewest = 0, _MAX_RANK
        for slot in range(1, size):
            missing = popcount((total ^ span[AS_SUM, slot]) >> 1)
            if missing < fewest:
                best, fewest = slot, missing
        total ^= span[AS_SUM, best]
        literal = add_candidate(window, literal, 2 * best, XOR)
    return literal ^ total
