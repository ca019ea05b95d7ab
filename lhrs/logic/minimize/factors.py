"""A function as one AND: f = u·v ⊕ w, where u, v and w are sums of divisors.

That is quadratic in the unknown sums. But once u is chosen it is linear: u·v is a sum of the products of u with the
basis members, and w drops out when all is taken modulo the span. So try short sums for u, and solve for v.

For the majority ab ⊕ ac ⊕ bc try u = a ⊕ b. Modulo the span of 1, a, b and c, its products with a, b and c are ab, ab
and ac ⊕ bc. The first and the last add up to the target, so v = a ⊕ c, and what is left over is w = a.

This is our own. Nearest is Boyar, Matthews and Peralta, "Logic minimization techniques with applications to
cryptology", 2013 (https://doi.org/10.1007/s00145-012-9124-7), who also save ANDs first and XORs afterwards.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from lhrs._jit import Int64s, inner, popcount, trailing_zeros
from lhrs.logic.minimize.span import AS_SUM, MEMBER, PIVOT, VECTOR, extend, product_hash, reduce
from lhrs.logic.minimize.window import MAX_SLOTS

MAX_MEMBERS = 23
"""Factors draw on this many basis members. With one more column, a row of products fills whole vector registers."""

# A table of products has a row and a column for each member, and then one more of each.
TARGET_COLUMN = MAX_MEMBERS  # the member times a target that is to be multiplied by the factor too, or 0
_WORK_ROW = MAX_MEMBERS  # the sum of the factor's rows, during elimination
_WIDTH = MAX_MEMBERS + 1
LANES = 64


class Products(NamedTuple):
    table: Int64s
    flat_row: Int64s
    """Room for half the table."""
    sums: Int64s
    """All factors to try."""
    factors: Int64s
    """A batch of them."""
    lanes: NDArray[np.uint32]


def empty_products() -> Products:
    shapes = (_WIDTH, _WIDTH), _WIDTH * _WIDTH, _WIDTH * _WIDTH + MAX_SLOTS, LANES
    table, flat_row, sums, factors = (np.zeros(shape, dtype=np.int64) for shape in shapes)
    return Products(table, flat_row, sums, factors, np.zeros(_WIDTH * LANES, dtype=np.uint32))


@inner
def fill_products(tables: Int64s, span: Int64s, members: int, modulo: int, products: Products) -> None:
    """Hash the product of every two basis members, and reduce it by the first `modulo` of them."""
    flat, count = products.flat_row, 0
    for i in range(members):
        for j in range(i + 1):
            flat[count] = product_hash(tables, span[MEMBER, i], span[MEMBER, j])
            count += 1
    # All at once, so that this becomes vector instructions.
    for index in range(modulo):
        pivot, vector = span[PIVOT, index], span[VECTOR, index]
        for place in range(count):
            flat[place] ^= vector if flat[place] & pivot else 0
    count = 0
    for i in range(members):
        for j in range(i + 1):
            products.table[i, j] = products.table[j, i] = flat[count]
            count += 1
        products.table[i, TARGET_COLUMN] = 0


@inner
def sift(products: Products, members: int, count: int, target: int) -> None:
    """Set to 0 most of the first `count` factors that `is_factor` would refuse, by the same steps on 32-bit hashes.

    Each factor has a lane, so that all go through the same vector instructions.
    """
    table, factors, lanes = products.table, products.factors, products.lanes
    for lane in range(count):
        _sum_rows(table, factors[lane], target)
        for column in range(_WIDTH):
            lanes[column * LANES + lane] = table[_WORK_ROW, column] ^ table[_WORK_ROW, column] >> 32
    for member in range(members):
        pivots = lanes[member * LANES : (member + 1) * LANES]
        for column in range(member + 1, members + 1):
            start = (column if column < members else TARGET_COLUMN) * LANES
            others = lanes[start : start + LANES]
            for lane in range(count):
                others[lane] = min(others[lane], np.uint32(others[lane] ^ pivots[lane]))
    for lane in range(count):
        factors[lane] *= lanes[TARGET_COLUMN * LANES + lane] == 0


@inner
def _sum_rows(table: Int64s, factor: int, target: int) -> None:
    for column in range(_WIDTH):
        table[_WORK_ROW, column] = 0
    table[_WORK_ROW, TARGET_COLUMN] = target
    while factor:
        row = trailing_zeros(factor)
        factor &= factor - 1
        for column in range(_WIDTH):
            table[_WORK_ROW, column] ^= table[row, column]


@inner
def list_factors(span: Int64s, size: int, members: int, seed: int, sums: Int64s) -> int:
    """The sums to try, from a place that the seed picks: the longer divisors, and all of one or two members."""
    start, count = seed % (size + members * members), 0
    for is_late in range(2):
        for slot in range(size):
            factor = span[AS_SUM, slot] & ~1
            sums[count] = factor
            count += (slot < start) == is_late and factor >> members == 0 and popcount(factor) > 2
        for i in range(members):
            for j in range(i):
                sums[count] = (1 << i | 1 << j) & ~1
                count += (size + i * members + j < start) == is_late
    return count


@inner
def is_factor(products: Int64s, members: int, factor: int, target: int) -> bool:
    """Whether `factor` times some sum gives `target`, plus `factor` times the target in TARGET_COLUMN."""
    _sum_rows(products, factor, target)
    # The width is fixed so that these loops become vector instructions.
    for member in range(members):
        vector = products[_WORK_ROW, member]
        pivot = vector & -vector
        if vector:
            for column in range(_WIDTH):
                products[_WORK_ROW, column] ^= vector if products[_WORK_ROW, column] & pivot else 0
    return bool(products[_WORK_ROW, TARGET_COLUMN] == 0)


@inner
def other_factor(products: Int64s, members: int, factor: int, target: int, echelon: Int64s) -> int:
    """The sum whose existence `is_factor` has shown."""
    for member in range(members):
        vector, rows = 0, factor
        while rows:
            vector ^= products[trailing_zeros(rows), member]
            rows &= rows - 1
        vector, total = reduce(echelon, member, vector, 1 << member)
        extend(echelon, member, vector, total)
    return reduce(echelon, members, target, 0)[1]
