"""A bijection of a few bits as *flips*, each of which XORs a function of the other bits onto one bit.

A flip needs no qubit for its result, and CNOTs between the flips are free. So all that matters of a state is the span
of the truth tables that its bits hold. The search is A*: each dimension of the outputs' span that is still missing
takes at least one AND. A move either flips by a product of two sums, or brings in a whole sum of outputs.

Keccak's χ on five bits is a ^= ¬b·c, c ^= ¬d·e, e ^= ¬a·b, b ^= ¬c·d, and then a flip of d with two ANDs.

Searching up to linear maps follows Ullrich et al., "Finding optimal bitsliced implementations of 4 × 4-bit S-boxes",
2011 (Symmetric Key Encryption Workshop).
"""

import functools
import heapq
import itertools
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from lhrs.logic.linear import Basis, combined, members, transposed, variables
from lhrs.words.tables import polynomial_of

MAX_FLIPPED_BITS = 6
_MOST_MOVES = 30_000
"""The search gives up after it has tried so many."""
_MOST_BITS_FOR_PRODUCTS = 4
"""With more bits, there are too many products to try each."""


class Flip(NamedTuple):
    target: int
    spread: tuple[int, ...]
    """The bits onto which the target is XORed first."""
    function: int
    """A truth table over the other bits, lowest first."""


class Flips(NamedTuple):
    flips: tuple[Flip, ...]
    bits: tuple[int, ...]
    """The truth tables that the bits hold after them. Each output is a sum of these, or the opposite of one."""


@functools.lru_cache(64)
def fewest_flips(columns: tuple[int, ...], size: int) -> Flips | None:
    """The `columns` are to replace the first of `size` inputs, and the others stay. None if no way is found."""
    ones = (1 << (1 << size)) - 1
    goal = [*columns, *variables(size)[len(columns) :]]
    turns = itertools.count()
    start = Flips((), tuple(variables(size)))
    waiting = [(0, _missing(start.bits, goal, ones), next(turns), 0, start)]
    seen = set()
    while waiting:
        _, missing, _, ands, state = heapq.heappop(waiting)
        if not missing:
            return state
        if (span := Basis([ones, *state.bits]).reduced_rows()) in seen:
            continue
        seen.add(span)
        for following, more_ands in _moves(state, goal, len(columns)):
            if (turn := next(turns)) > _MOST_MOVES:
                return None
            left = _missing(following.bits, goal, ones)
            heapq.heappush(waiting, (ands + more_ands + left, left, turn, ands + more_ands, following))
    return None


def _missing(bits: Sequence[int], goal: Sequence[int], ones: int) -> int:
    return len(Basis([ones, *bits, *goal])) - len(bits) - 1


def _moves(state: Flips, goal: list[int], num_changing: int) -> Iterator[tuple[Flips, int]]:
    """Each with an estimate of its ANDs."""
    size = len(state.bits)
    outputs = transposed(goal, 1 << size)
    for direction in sorted(range(1, 1 << num_changing), key=int.bit_count):
        target, *spread = members(direction)
        bits = [bit ^ state.bits[target] if place in spread else bit for place, bit in enumerate(state.bits)]
        others = bits[:target] + bits[target + 1 :]
        addresses = transposed(others, 1 << size)
        functions = list(_functions_towards(outputs, addresses, bits[target], size - 1))
        if size <= _MOST_BITS_FOR_PRODUCTS:
            functions += _products(size - 1)
        for function in functions:
            change = sum((function >> address & 1) << row for row, address in enumerate(addresses))
            following = (*bits[:target], bits[target] ^ change, *bits[target + 1 :])
            flip = Flip(target, tuple(spread), function)
            yield Flips((*state.flips, flip), following), _estimated_ands(function, size - 1)


def _functions_towards(outputs: list[int], addresses: list[int], target: int, size: int) -> Iterator[int]:
    """Those that turn the target into a sum of outputs. That sum must differ between two rows of one address."""
    halves = [[0] * (1 << size), [0] * (1 << size)]
    for row, address in enumerate(addresses):
        halves[target >> row & 1][address] = outputs[row]
    differences = {low ^ high for low, high in zip(*halves, strict=True)}
    columns = transposed(halves[0], size + 1)
    found = set()
    for mask in range(1, 2 << size):
        if all((mask & difference).bit_count() % 2 for difference in differences):
            function = combined(columns, mask)
            if (products := _nonlinear_terms(function, size)) and products not in found:
                found.add(products)
                yield function


@functools.cache
def _products(size: int) -> list[int]:
    """Of two sums of the bits. Those that differ by a sum count as one."""
    sums = [combined(variables(size), mask) for mask in range(1, 1 << size)]
    products = (first & second for first, second in itertools.combinations(sums, 2))
    return list({_nonlinear_terms(product, size): product for product in products}.values())


def _nonlinear_terms(function: int, size: int) -> tuple[int, ...]:
    return tuple(term for term in members(polynomial_of(function, size)) if term.bit_count() > 1)


@functools.lru_cache(4096)
def _estimated_ands(function: int, size: int) -> int:
    """For a quadratic function this is exact: half the rank of its form."""
    terms = _nonlinear_terms(function, size)
    degree = max(map(int.bit_count, terms))
    if degree > 2:
        return max(degree - 1, size - 2)
    rows = [sum(term ^ 1 << place for term in terms if term >> place & 1) for place in range(size)]
    return len(Basis(rows)) // 2
