"""Showing that a polynomial in the bits of terms is 0 modulo some number, by substituting definitions backwards.

The latest node is replaced first, so whatever two sides share cancels before anybody looks into it. A gate is replaced
by its polynomial: x ⊕ y = x + y − 2xy. Modulo 2 that alone proves a linear layer, or a product of polynomials.

A sum's bits have no polynomial of their own, but the sum has one. So its lowest piece is replaced by the sum less its
other pieces. If the two sides add the same things, those pieces cancel. In a product of n rows, the row before the last
then appears with just the weights of a whole word, and so on down to a·b. No bit of a multiplier is looked at.

This is the backward rewriting of Ciesielski, Yu, Brown, Liu and Rossi, "Verification of gate-level arithmetic circuits
by function extraction", 2015 (Design Automation Conference), with words for gates.
"""

import bisect
import functools
import heapq
import itertools
import math
from collections import Counter
from collections.abc import Callable, Container, Sequence

from lhrs.verify.limits import Deadline
from lhrs.verify.parts.logic import Number
from lhrs.verify.parts.meaning import multilinear
from lhrs.verify.parts.nodes import (
    Choice,
    Gate,
    Monomial,
    Node,
    Polynomial,
    Slice,
    Sum,
    Table,
    combined,
    joined,
    pieces_of,
    product,
    value_of,
)
from lhrs.verify.parts.terms import Terms

_MONOMIALS_FOR_A_UNIT_OF_WORK = 2
_ROWS_FOR_A_MONOMIAL = 4
_MOST_TABULATED_BITS = 12
_MOST_FACTORS = 12
"""Longer products come from logic such as a wide OR, whose polynomial is exponentially large."""
_PATIENCE = 4
"""Bits that no definition can replace rarely cancel later. The run ends after so many more sums."""


def vanishes(terms: Terms, polynomial: Polynomial, modulus: int, most_monomials: int, deadline: Deadline) -> bool:
    """False means only that this way fails, or would make more monomials in all than it may."""
    rewriting = _Rewriting(terms, modulus, most_monomials, deadline)
    rewriting.add(polynomial, 1, (), terms.num_bits)
    return rewriting.run()


def all_are_even(terms: Terms, polynomials: Sequence[Polynomial], most_monomials: int, deadline: Deadline) -> bool:
    """Do the same modulo 2, for many polynomials at once. Each has its own bit of every coefficient."""
    rewriting = _Rewriting(terms, 2, most_monomials, deadline)
    for place, polynomial in enumerate(polynomials):
        rewriting.add(polynomial, 1 << place, (), terms.num_bits)
    return rewriting.run()


def definition(terms: Terms, node: Gate | Choice, piece: Slice) -> Polynomial:
    """Return the exact value of some bits of a node, in terms of what it reads."""
    if isinstance(node, Gate):
        left, right = _of_literal(node.left), _of_literal(node.right)
        both = product(left, right)
        return combined([(1, left), (1, right), (-2, both)]) if node.is_xor else both
    span = slice(piece[0] - node.start, piece[0] - node.start + piece[1])
    if_clear, if_set = (terms.polynomial_of(Number(arm[span])) for arm in (node.if_clear, node.if_set))
    change = product(_of_literal(node.select), combined([(1, if_set), (-1, if_clear)]))
    return combined([(1, if_clear), (1, change)])


def _of_literal(literal: int) -> Polynomial:
    monomial = ((literal >> 1, 1),)
    return {(): 1, monomial: -1} if literal & 1 else {monomial: 1}


class _Rewriting:
    def __init__(self, terms: Terms, modulus: int, most_monomials: int, deadline: Deadline) -> None:
        self._terms = terms
        self._modulus = modulus
        self._monomials_left = most_monomials
        self._deadline = deadline
        self._waiting: dict[int, Polynomial] = {}
        """The monomials by the start of their latest node that is not yet replaced, or by 0 if they have none."""
        self._starts: list[int] = []
        """A heap of those starts, negated."""

    def add(self, polynomial: Polynomial, factor: int, times: Monomial, below: int) -> None:
        """Add a multiple of a polynomial. All nodes from the bit `below` on have had their turn."""
        self._monomials_left -= len(polynomial)
        modulus = self._modulus
        for own, coefficient in polynomial.items():
            coefficient = coefficient % 2 * factor if modulus == 2 else coefficient * factor % modulus
            if not coefficient:
                continue
            monomial = joined(own, times)
            if len(monomial) > _MOST_FACTORS:
                self._monomials_left = -1
            count = bisect.bisect_left(monomial, (below, 0))
            start = self._terms.node_at(monomial[count - 1][0]).start if count else 0
            if start not in self._waiting:
                self._waiting[start] = {}
                heapq.heappush(self._starts, -start)
            waiting = self._waiting[start]
            old = waiting.pop(monomial, 0)
            if total := old ^ coefficient if modulus == 2 else (old + coefficient) % modulus:
                waiting[monomial] = total

    def run(self) -> bool:
        patience = _PATIENCE
        while self._starts:
            start = -heapq.heappop(self._starts)
            if not self._waiting[start]:
                continue
            if not start:
                return False
            before = self._monomials_left
            node = self._terms.node_at(start)
            self._take_turn(node)
            if isinstance(node, Sum) and len(self._waiting.get(0, ())) > 1:
                patience -= 1
            self._deadline.check(1 + (before - self._monomials_left) // _MONOMIALS_FOR_A_UNIT_OF_WORK)
            if self._monomials_left < 0 or patience < 0:
                return False
        return True

    def _take_turn(self, node: Node) -> None:
        if isinstance(node, Gate | Choice):
            return self._replace(node, functools.partial(definition, self._terms, node), node.start)
        if isinstance(node, Table):
            return self._replace(node, functools.partial(self._of_table, node), node.start)
        pieces = self._cut_into_pieces(node)
        if self._monomials_left < 0:
            return None
        values: dict[Slice, Polynomial] = {piece: {(piece,): 1} for piece in pieces}
        if isinstance(node, Sum) and self._tabulated(node):
            return None
        if isinstance(node, Sum) and (node.modulus or self._modulus) % self._modulus == 0:
            others = value_of(node, pieces)
            sign = others.pop((pieces[0],))
            values[pieces[0]] = combined([(sign, node.polynomial), (-sign, others)])
        return self._replace(node, values.__getitem__, node.start)

    def _cut_into_pieces(self, node: Node) -> list[Slice]:
        """Cut overlapping slices alike. The rare ones go first, since a·b may cancel before a is cut in each row."""
        end = node.start + node.width
        while True:
            uses = Counter(
                each for monomial in self._waiting[node.start] for each in monomial if node.start <= each[0] < end
            )
            pieces = pieces_of(node, uses)
            whole = uses.keys() - pieces
            if not whole or self._monomials_left < 0:
                return pieces
            fewest = min(map(uses.__getitem__, whole))
            rare = {each for each in whole if uses[each] <= 2 * fewest}
            self._replace(node, functools.partial(_in_pieces, pieces, rare), end)

    def _replace(self, node: Node, value_of_slice: Callable[[Slice], Polynomial], below: int) -> None:
        """Replace each slice of the node by its value. This stops half-way if no monomials are left to spend."""
        monomials = self._waiting[node.start]
        self._waiting[node.start] = {}
        value = functools.cache(value_of_slice)
        for monomial, coefficient in monomials.items():
            (first, *others), rest = _apart(monomial, node)
            replacement = value(first)
            for each in others:
                self._monomials_left -= len(replacement) * len(value(each))
                if self._monomials_left >= 0:
                    replacement = product(replacement, value(each))
            if self._monomials_left < 0:
                return
            self.add(replacement, coefficient, rest, below)

    def _of_table(self, table: Table, piece: Slice) -> Polynomial:
        offset, size = piece[0] - table.start, 1 << piece[1]
        return self._interpolated([bit >> 1 for bit in table.address], [(row >> offset) % size for row in table.rows])

    def _tabulated(self, node: Sum) -> bool:
        """Replace a sum of a few bits by its table of values, if its own bits are multiplied, as those of |x| in x²."""
        monomials = self._waiting[node.start]
        if self._modulus == 2 or node.modulus or all(len(_apart(each, node)[0]) == 1 for each in monomials):
            return False
        bits = sorted({bit for each in node.polynomial for first, count in each for bit in range(first, first + count)})
        if len(bits) > _MOST_TABULATED_BITS:
            return False
        sums = [0] * (1 << len(bits))
        for monomial, coefficient in node.polynomial.items():
            slices = [(bits.index(first), count) for first, count in monomial]
            sums = [total + coefficient * _value_at(slices, row) for row, total in enumerate(sums)]
        by_rest: dict[Monomial, list[int]] = {}
        for monomial, coefficient in monomials.items():
            own, rest = _apart(monomial, node)
            slices = [(first - node.start, count) for first, count in own]
            values = zip(by_rest.get(rest, itertools.repeat(0)), sums, strict=False)
            by_rest[rest] = [value + coefficient * _value_at(slices, total) for value, total in values]
        self._monomials_left -= len(monomials) * len(sums) // _ROWS_FOR_A_MONOMIAL
        for rest, column in by_rest.items():
            self.add(self._interpolated(bits, column), 1, rest, node.start)
        return True

    def _interpolated(self, bits: Sequence[int], values: Sequence[int]) -> Polynomial:
        self._monomials_left -= len(values) // _ROWS_FOR_A_MONOMIAL
        return {
            tuple((bit, 1) for place, bit in enumerate(bits) if mask >> place & 1): coefficient
            for mask, coefficient in enumerate(multilinear(values))
            if coefficient % self._modulus
        }


def _apart(monomial: Monomial, node: Node) -> tuple[Monomial, Monomial]:
    """Return the slices of the node, and the others."""
    first = bisect.bisect_left(monomial, (node.start, 0))
    last = bisect.bisect_left(monomial, (node.start + node.width, 0), first)
    return monomial[first:last], monomial[:first] + monomial[last:]


def _in_pieces(pieces: Sequence[Slice], wanted: Container[Slice], whole: Slice) -> Polynomial:
    if whole not in wanted:
        return {(whole,): 1}
    first, last = (bisect.bisect_left(pieces, (bit, 0)) for bit in (whole[0], sum(whole)))
    return {(piece,): 1 << piece[0] - whole[0] for piece in pieces[first:last]}


def _value_at(slices: Sequence[Slice], number: int) -> int:
    """Return the product of some slices of a number."""
    return math.prod((number >> first) % (1 << count) for first, count in slices)
