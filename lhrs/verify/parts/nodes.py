"""The nodes of `Terms`, and polynomials in their bits.

Each node owns some consecutive *bits*, which are numbered through all nodes. A literal is twice a bit, plus 1 if it is
inverted. A node reads only bits below its own.
"""

import itertools
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from lhrs.verify.parts.logic import Term

Slice = tuple[int, int]
"""The first of some bits of one node, and how many they are. Its value is theirs as an unsigned integer."""
Monomial = tuple[Slice, ...]
"""Slices in order, which are multiplied."""
Polynomial = dict[Monomial, int]


class Inputs(NamedTuple):
    start: int
    width: int


class Gate(NamedTuple):
    start: int
    width: int
    left: int
    right: int
    is_xor: bool


class Choice(NamedTuple):
    start: int
    width: int
    select: int
    if_clear: tuple[int, ...]
    if_set: tuple[int, ...]


class Table(NamedTuple):
    start: int
    width: int
    address: tuple[int, ...]
    rows: tuple[int, ...]


class Sum(NamedTuple):
    """All bits of an exact sum, with a sign bit if it can be negative. With a modulus, those of its residue."""

    start: int
    width: int
    terms: Sequence[Term]
    polynomial: Polynomial
    """The same terms, multiplied out."""
    low: int
    high: int
    modulus: int | None


Node = Inputs | Gate | Choice | Table | Sum


def product(first: Polynomial, second: Polynomial) -> Polynomial:
    result: Polynomial = {}
    for left, left_coefficient in first.items():
        for right, right_coefficient in second.items():
            monomial = joined(left, right)
            result[monomial] = result.get(monomial, 0) + left_coefficient * right_coefficient
    return result


def joined(left: Monomial, right: Monomial) -> Monomial:
    """A single bit is its own square."""
    if not left or not right:
        return left or right
    return tuple(sorted([*left, *(each for each in right if each[1] > 1 or each not in left)]))


def combined(parts: Iterable[tuple[int, Polynomial]]) -> Polynomial:
    """Return the sum of some polynomials, each times its factor."""
    result: Polynomial = {}
    for factor, polynomial in parts:
        for monomial, coefficient in polynomial.items():
            result[monomial] = result.get(monomial, 0) + factor * coefficient
    return {monomial: coefficient for monomial, coefficient in result.items() if coefficient}


def pieces_of(node: Node, slices: Iterable[Slice]) -> list[Slice]:
    """Cut a node's bits into so few pieces that each of the slices, and a sign bit, consists of whole ones."""
    end = node.start + node.width
    cuts = {node.start, end}
    for first, count in slices:
        cuts.update((first, first + count))
    if isinstance(node, Sum) and node.low < 0:
        cuts.add(end - 1)
    ordered = sorted(cuts)
    return [(first, following - first) for first, following in itertools.pairwise(ordered)]


def value_of(node: Sum, pieces: Sequence[Slice]) -> Polynomial:
    """Return the node's value in terms of all its pieces."""
    value: Polynomial = {(piece,): 1 << piece[0] - node.start for piece in pieces}
    if node.low < 0:
        value[pieces[-1],] *= -1
    return value
