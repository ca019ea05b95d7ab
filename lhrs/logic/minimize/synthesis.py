"""A new expression for a window's root: sums, single products, and Shannon expansions on sums of divisors."""

from lhrs._jit import Int32s, Int64s, inner, popcount, trailing_zeros
from lhrs.logic.minimize.factors import MAX_MEMBERS, cofactor, fill_products, guess, reaches
from lhrs.logic.minimize.graph import AND, XOR
from lhrs.logic.minimize.span import CARE, MEMBER, draft_sum, find_basis, product_hash, reduce
from lhrs.logic.minimize.window import COUNT, NODE, draft

NONE = -1
FULL_CARE, _OUTER_CARE = CARE + 2, CARE + 3
TABLE_ROWS = CARE + 4
MAX_ANDS = 8


@inner
def copy_table(tables: Int64s, source: int, destination: int) -> None:
    for word in range(tables.shape[1]):
        tables[destination, word] = tables[source, word]


@inner
def _restrict(tables: Int64s, literal: int) -> None:
    for word in range(tables.shape[1]):
        tables[CARE, word] = tables[_OUTER_CARE, word] & (tables[literal >> 1, word] ^ -(literal & 1))


@inner
def _express(
    window: Int32s,
    tables: Int64s,
    span: Int64s,
    products: Int64s,
    echelon: Int64s,
    top: int,
    may_multiply: bool,
    luck: int,
) -> tuple[int, int]:
    """Draft the root, within the care set, with no AND or else one. Returns its literal or NONE, and the ANDs."""
    size, rank = window[0, COUNT], find_basis(window, tables, span)
    target = product_hash(tables, top, CARE)
    rest, total = reduce(span, rank, target, 0)
    product = 0
    if rest:
        if not may_multiply:
            return NONE, 0
        members = min(rank, MAX_MEMBERS)
        fill_products(tables, span, members, rank, products)
        guesses = size + members * members
        for turn in range(guesses):
            first = guess(span, size, members, (turn + luck) % guesses)
            if first and reaches(products, members, first, rest):
                second = draft_sum(window, tables, span, size, cofactor(products, members, first, rest, echelon))
                product = draft(window, tables, draft_sum(window, tables, span, size, first), second, AND)
                break
        if product == 0:
            return NONE, 0
        total = reduce(span, rank, target ^ product_hash(tables, product >> 1, CARE), 0)[1]
    return draft(window, tables, draft_sum(window, tables, span, size, total), product, XOR), int(rest != 0)


@inner
def _linear_side(window: Int32s, tables: Int64s, span: Int64s, products: Int64s, top: int, luck: int) -> int:
    """Draft the sum that is true most often among those under which the root is itself a sum, or return NONE."""
    size, members = window[0, COUNT], min(find_basis(window, tables, span), MAX_MEMBERS)
    fill_products(tables, span, members, 0, products)
    for member in range(members):
        products[member, MAX_MEMBERS] = product_hash(tables, span[MEMBER, member], top)
    guesses, best, most, everything = size + members * members, 0, 0, 0
    for word in range(tables.shape[1]):
        everything += popcount(tables[CARE, word])
    for turn in range(2 * guesses):
        side = guess(span, size, members, (turn // 2 + luck) % guesses) | turn & 1
        if side > 1 and reaches(products, members, side, 0):
            covered = 0
            for word in range(tables.shape[1]):
                value, rows = 0, side
                while rows:
                    value ^= tables[span[MEMBER, trailing_zeros(rows)], word]
                    rows &= rows - 1
                covered += popcount(value & tables[CARE, word])
            if covered > most:
                best, most = side, covered
    return draft_sum(window, tables, span, size, best) if 4 * most > everything else NONE


@inner
def _nth_leaf(window: Int32s, leaves: int, place: int) -> int:
    """A leaf's slot, counted in the order of the nodes, so that neighbouring windows expand alike and share nodes."""
    for slot in range(1, leaves + 1):
        ahead = 0
        for other in range(1, leaves + 1):
            ahead += window[other, NODE] < window[slot, NODE]
        if ahead == place:
            return slot
    return 1


@inner
def synthesize(
    window: Int32s,
    tables: Int64s,
    span: Int64s,
    products: Int64s,
    echelon: Int64s,
    sides: Int64s,
    leaves: int,
    top: int,
    budget: int,
    luck: int,
) -> tuple[int, int]:
    """Draft the root with at most `budget` ANDs. Returns its literal or NONE, and the ANDs. The caller must check it.

    While the root needs more than one AND, a side on which it needs at most one is split off from the care set.
    """
    ands = depth = 0
    while True:
        result, cost = _express(window, tables, span, products, echelon, top, ands < budget, luck)
        if result != NONE:
            break
        if ands + 2 > budget:
            return NONE, 0
        side = _linear_side(window, tables, span, products, top, luck)
        copy_table(tables, CARE, _OUTER_CARE)
        is_linear = side != NONE
        for attempt in range(1 if is_linear else leaves):
            if not is_linear:
                side = 2 * _nth_leaf(window, leaves, attempt)
            _restrict(tables, side)
            result, cost = _express(window, tables, span, products, echelon, top, not is_linear, luck)
            if result != NONE:
                break
        if result == NONE:
            return NONE, 0
        sides[depth, 0], sides[depth, 1] = side, result
        depth += 1
        ands += cost + 1
        _restrict(tables, side ^ 1)
    for level in range(depth - 1, -1, -1):
        difference = draft(window, tables, result, sides[level, 1], XOR)
        result = draft(
            window, tables, sides[level, 1], draft(window, tables, sides[level, 0] ^ 1, difference, AND), XOR
        )
    return result, ands + cost
