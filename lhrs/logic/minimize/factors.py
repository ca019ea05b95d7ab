"""The search for a short sum of divisors to multiply by. Once it is guessed, all else is a linear system."""

from lhrs._jit import Int64s, inner, popcount, trailing_zeros
from lhrs.logic.minimize.span import AS_SUM, MEMBER, extend, product_hash, reduce

MAX_MEMBERS = 23
"""Factors draw on this many basis members. A table of products has one more column and row to work in."""
_TARGET = _WORK = MAX_MEMBERS


@inner
def fill_products(tables: Int64s, span: Int64s, members: int, modulo: int, products: Int64s) -> None:
    """Hash the product of every two basis members, and reduce it by the first `modulo` of them."""
    for i in range(members):
        for j in range(i + 1):
            vector = product_hash(tables, span[MEMBER, i], span[MEMBER, j])
            products[i, j] = products[j, i] = reduce(span, modulo, vector, 0)[0]
        products[i, _TARGET] = 0


@inner
def guess(span: Int64s, size: int, members: int, number: int) -> int:
    """The candidate factor with this number, or 0. They are the divisors and the sums of two basis members."""
    if number < size:
        factor: int = span[AS_SUM, number] & ~1
        return 0 if factor >> members or popcount(factor) < 3 else factor
    i, j = (number - size) // members, (number - size) % members
    return (1 << i | 1 << j) & ~1 if j < i else 0


@inner
def reaches(products: Int64s, members: int, factor: int, target: int) -> bool:
    """Whether `factor` times some sum gives `target`, plus `factor` times the table's own target."""
    for column in range(MAX_MEMBERS + 1):
        products[_WORK, column] = 0
    products[_WORK, _TARGET] = target
    while factor:
        row = trailing_zeros(factor)
        factor &= factor - 1
        for column in range(MAX_MEMBERS + 1):
            products[_WORK, column] ^= products[row, column]
    # The width is fixed so that these loops become vector instructions.
    for member in range(members):
        vector = products[_WORK, member]
        pivot = vector & -vector
        if vector:
            for column in range(MAX_MEMBERS + 1):
                products[_WORK, column] ^= vector if products[_WORK, column] & pivot else 0
    return bool(products[_WORK, _TARGET] == 0)


@inner
def cofactor(products: Int64s, members: int, factor: int, target: int, echelon: Int64s) -> int:
    """The sum whose existence `reaches` has shown."""
    for member in range(members):
        vector, rows = 0, factor
        while rows:
            vector ^= products[trailing_zeros(rows), member]
            rows &= rows - 1
        vector, total = reduce(echelon, member, vector, 1 << member)
        extend(echelon, member, vector, total)
    return reduce(echelon, members, target, 0)[1]
