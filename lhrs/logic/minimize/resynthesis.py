"""A new expression for a window's root in its divisors, with few ANDs.

Try a sum (`span`), then a sum with one product (`factors`). If neither will do, make a Shannon expansion: find a
condition under which one of them does, split that branch off for one more AND, and go on with the rest of the care
set. The condition is a sum of divisors, or failing that a leaf. The result is a chain of multiplexers.

The product a·b·c is no sum and has no form with one AND. But where a = 0 it is the sum 0, and where a = 1 it is the
single product b·c. So it takes two ANDs, one of them for the multiplexer.

This is our own. Nearest is Testa et al., "Reducing the multiplicative complexity in logic networks for cryptography
and security applications", 2019 (https://doi.org/10.1145/3316781.3317893), who look up small cuts in a database.
"""

from typing import NamedTuple

import numpy as np

from lhrs._jit import Int32s, Int64s, inner, popcount, trailing_zeros
from lhrs.logic.minimize.factors import (
    LANES,
    MAX_MEMBERS,
    TARGET_COLUMN,
    Products,
    empty_products,
    fill_products,
    is_factor,
    list_factors,
    other_factor,
    sift,
)
from lhrs.logic.minimize.graph import AND, XOR
from lhrs.logic.minimize.span import MEMBER, add_sum, empty_echelon, empty_span, find_basis, product_hash, reduce
from lhrs.logic.minimize.window import CARE, NODE, SAVED, Window, add_candidate, copy_table

NO_LITERAL = -1
_MIN_BRANCH_SHARE = 4
"""A sum is worth an AND as a condition if it holds on more than one in this many care assignments. Tuned."""

# The columns of `Solver.branches`: the root equals the literal VALUE where the literal CONDITION is the first to hold.
_CONDITION, _VALUE = range(2)


class Solver(NamedTuple):
    """Room for the linear algebra."""

    span: Int64s
    """Of the divisors."""
    products: Products
    echelon: Int64s
    """Of one factor's products with the basis members."""
    branches: Int64s


def empty_solver(max_ands: int) -> Solver:
    return Solver(empty_span(), empty_products(), empty_echelon(), np.zeros((max_ands, 2), dtype=np.int64))


@inner
def resynthesize(
    window: Window, solver: Solver, num_leaves: int, root_slot: int, max_ands: int, seed: int
) -> tuple[int, int]:
    """Express the root in candidates. Returns its literal or NO_LITERAL, and the ANDs. The caller must check both."""
    tables, branches = window.tables, solver.branches
    ands = depth = 0
    while True:
        result, cost = _sum_or_product(window, solver, root_slot, ands < max_ands, seed)
        if result != NO_LITERAL:
            break
        # With room for only one more AND, a multiplexer of two sums would have been found as a product.
        if ands + 2 > max_ands:
            return NO_LITERAL, 0
        condition = _linear_condition(window, solver, root_slot, seed)
        copy_table(tables, CARE, SAVED)
        is_linear = condition != NO_LITERAL
        for attempt in range(1 if is_linear else num_leaves):
            if not is_linear:
                condition = 2 * _nth_leaf(window.slots, num_leaves, attempt)
            _restrict_care(tables, condition)
            result, cost = _sum_or_product(window, solver, root_slot, not is_linear, seed)
            if result != NO_LITERAL:
                break
        if result == NO_LITERAL:
            return NO_LITERAL, 0
        branches[depth, _CONDITION], branches[depth, _VALUE] = condition, result
        depth += 1
        ands += cost + 1
        _restrict_care(tables, condition ^ 1)
    for level in range(depth - 1, -1, -1):
        condition, value = branches[level, _CONDITION], branches[level, _VALUE]
        difference = add_candidate(window, result, value, XOR)
        result = add_candidate(window, value, add_candidate(window, condition ^ 1, difference, AND), XOR)
    return result, ands + cost


@inner
def _restrict_care(tables: Int64s, literal: int) -> None:
    """Let the care set be the part of the saved one where the literal holds."""
    for word in range(tables.shape[1]):
        tables[CARE, word] = tables[SAVED, word] & (tables[literal >> 1, word] ^ -(literal & 1))


@inner
def _sum_or_product(window: Window, solver: Solver, root_slot: int, may_multiply: bool, seed: int) -> tuple[int, int]:
    """Express the root with no AND or else one. Returns its literal or NO_LITERAL, and the ANDs."""
    tables, span, products = window.tables, solver.span, solver.products
    size, rank = window.size[0], find_basis(window, span)
    target = product_hash(tables, root_slot, CARE)
    rest, total = reduce(span, rank, target, 0)
    product = 0
    if rest:
        if not may_multiply:
            return NO_LITERAL, 0
        members = min(rank, MAX_MEMBERS)
        fill_products(tables, span, members, rank, products)
        num_factors, done = list_factors(span, size, members, seed, products.sums), 0
        while product == 0 and done < num_factors:
            count = min(LANES, num_factors - done)
            for lane in range(count):
                products.factors[lane] = products.sums[done + lane]
            done += count
            sift(products, members, count, rest)
            for lane in range(count):
                first = products.factors[lane]
                if first and is_factor(products.table, members, first, rest):
                    second = add_sum(
                        window, span, size, other_factor(products.table, members, first, rest, solver.echelon)
                    )
                    product = add_candidate(window, add_sum(window, span, size, first), second, AND)
                    break
        if product == 0:
            return NO_LITERAL, 0
        total = reduce(span, rank, target ^ product_hash(tables, product >> 1, CARE), 0)[1]
    return add_candidate(window, add_sum(window, span, size, total), product, XOR), int(rest != 0)


@inner
def _linear_condition(window: Window, solver: Solver, root_slot: int, seed: int) -> int:
    """The literal of the sum that holds most often among those under which the root is a sum, or NO_LITERAL.

    The root equals a sum v under the condition u just if u·v = u·root.
    """
    tables, span, products = window.tables, solver.span, solver.products
    size, members = window.size[0], min(find_basis(window, span), MAX_MEMBERS)
    fill_products(tables, span, members, 0, products)
    for member in range(members):
        products.table[member, TARGET_COLUMN] = product_hash(tables, span[MEMBER, member], root_slot)
    num_factors, best, most, care_size = list_factors(span, size, members, seed, products.sums), 0, 0, 0
    for word in range(tables.shape[1]):
        care_size += popcount(tables[CARE, word])
    # Each sum is tried plain and inverted.
    for done in range(0, 2 * num_factors, LANES):
        count = min(LANES, 2 * num_factors - done)
        for lane in range(count):
            products.factors[lane] = products.sums[done + lane >> 1] | lane & 1
        sift(products, members, count, 0)
        for lane in range(count):
            condition = products.factors[lane]
            if condition and is_factor(products.table, members, condition, 0):
                covered = _coverage(tables, span, condition)
                if covered > most:
                    best, most = condition, covered
    return add_sum(window, span, size, best) if _MIN_BRANCH_SHARE * most > care_size else NO_LITERAL


@inner
def _coverage(tables: Int64s, span: Int64s, condition: int) -> int:
    """The care assignments under which a sum holds."""
    covered = 0
    for word in range(tables.shape[1]):
        value, rows = 0, condition
        while rows:
            value ^= tables[span[MEMBER, trailing_zeros(rows)], word]
            rows &= rows - 1
        covered += popcount(value & tables[CARE, word])
    return covered


@inner
def _nth_leaf(slots: Int32s, num_leaves: int, place: int) -> int:
    """A leaf's slot, counted in the order of the nodes, so that neighbouring windows expand alike and share nodes."""
    for slot in range(1, num_leaves + 1):
        ahead = 0
        for other in range(1, num_leaves + 1):
            ahead += slots[other, NODE] < slots[slot, NODE]
        if ahead == place:
            return slot
    return 1
