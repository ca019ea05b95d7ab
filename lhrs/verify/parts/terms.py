"""Steps on words as symbols. Equal steps on equal words give the same literals, so most of a proof is a comparison.

A sum is known by its polynomial, so a + b − 1 and b − 1 + a are one node. It is exact, and knows its range: of two
bytes it has nine bits, and whoever asks for more gets zeros. A narrower sum is the lowest bits of the same node.
"""

import bisect
import functools
import itertools
import operator
from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator, Sequence
from typing import NamedTuple

from lhrs.logic.network import FALSE, TRUE
from lhrs.verify.limits import Deadline
from lhrs.verify.parts.logic import Number, Term, Word, constant_of, constant_word, inverted
from lhrs.verify.parts.nodes import Choice, Gate, Inputs, Node, Polynomial, Sum, Table, combined, product

_WORK_FOR_A_WORD = 10


class Range(NamedTuple):
    low: int
    high: int


class _Run(NamedTuple):
    """Consecutive bits of one node, or a single constant."""

    place: int
    literal: int
    length: int


class Terms:
    def __init__(self, num_inputs: int, deadline: Deadline) -> None:
        self.inputs = list(range(2, 2 * num_inputs + 2, 2))
        self.num_bits = 1 + num_inputs
        self.moduli: set[int] = set()
        self.limits_on: defaultdict[int, list[tuple[Number, Range]]] = defaultdict(list)
        """The ranges that are known beyond what the nodes say, by the start of the last node in each number."""
        self._limits: dict[Number, Range] = {}
        self._deadline = deadline
        self.nodes: list[Node] = [Inputs(1, num_inputs)]
        self._starts = [1]
        self._by_key: dict[Hashable, Node] = {}

    def node_at(self, bit: int) -> Node:
        return self.nodes[bisect.bisect_right(self._starts, bit) - 1]

    def xor(self, left: int, right: int) -> int:
        if left > right:
            left, right = right, left
        if left <= TRUE or left >> 1 == right >> 1:
            return left ^ right
        inversion = (left ^ right) & 1
        left &= ~1
        right &= ~1
        later = self.node_at(right >> 1)
        if isinstance(later, Gate) and later.is_xor and left in (later.left, later.right):
            return later.left ^ later.right ^ left ^ inversion
        return self._gate(left, right, True) ^ inversion

    def both(self, left: int, right: int) -> int:
        if left > right:
            left, right = right, left
        if left in (FALSE, right ^ 1):
            return FALSE
        return right if left in (TRUE, right) else self._gate(left, right, False)

    def product(self, literals: Iterable[int]) -> int:
        return functools.reduce(self.both, sorted(literals), TRUE)

    def reserve(self, num_bytes: int) -> None:
        """Terms are few, so they have no limit on memory."""

    def _gate(self, left: int, right: int, is_xor: bool) -> int:
        self._deadline.check()
        key = left, right, is_xor
        return 2 * (self._by_key.get(key) or self._kept(key, Gate(self.num_bits, 1, left, right, is_xor))).start

    def _kept(self, key: Hashable, node: Node) -> Node:
        self._by_key[key] = node
        self.nodes.append(node)
        self._starts.append(node.start)
        self.num_bits += node.width
        return node

    def choice(self, select: int, if_clear: Word, if_set: Word) -> Word:
        if select & 1:
            return self.choice(select ^ 1, if_set, if_clear)
        if select == FALSE or if_clear == if_set:
            return list(if_clear)
        self._deadline.check(_WORK_FOR_A_WORD + len(if_clear) // 16)
        width = len(if_clear)
        while if_clear[width - 1] == if_set[width - 1]:
            width -= 1
        arms = tuple(if_clear[:width]), tuple(if_set[:width])
        key = select, arms
        node = self._by_key.get(key) or self._kept(key, Choice(self.num_bits, width, select, *arms))
        word = list(_literals(node))
        # Between equal arms, or between 0 and 1, there is nothing to choose.
        for place in itertools.compress(range(width), map((2).__gt__, map(operator.xor, *arms))):
            if if_clear[place] == if_set[place]:
                word[place] = if_clear[place]
            elif if_clear[place] <= TRUE:
                word[place] = select ^ if_clear[place]
        word += if_clear[width:]
        first, second = (self.range_of(Number.of(arm)) for arm in (if_clear, if_set))
        self.limit(Number.of(word), Range(min(first.low, second.low), max(first.high, second.high)))
        return word

    def table(self, address: Word, rows: tuple[int, ...], width: int) -> Word:
        self._deadline.check(_WORK_FOR_A_WORD + len(rows) // 64)
        bits = sorted({bit & ~1 for bit in address} - {FALSE})
        places = {bit: 2 * place + 2 for place, bit in enumerate(bits)} | {FALSE: FALSE}
        rows = _readdressed(rows, tuple(places[bit & ~1] | bit & 1 for bit in address))
        if not bits:
            return constant_word(rows[0], width)
        key = tuple(bits), rows
        node = self._by_key.get(key) or self._kept(key, Table(self.num_bits, max(rows).bit_length() or 1, *key))
        word = Number(tuple(_literals(node)))
        self.limit(word, Range(min(rows), max(rows)))
        return word.resized(width)

    def add(self, total: Word, word: Word, carry: int = FALSE, subtract: int = FALSE, enable: int = TRUE) -> Word:
        steering = (Number((TRUE, subtract), signed=True), Number((enable,)))
        addends = [Term(1, (Number.of(each), *steering)) for each in (word, [carry])]
        return self.sum([Term(1, (Number.of(total),)), *addends], len(total))

    def sum(self, terms: Sequence[Term], width: int) -> Word:
        if not width:
            return []
        terms = _folded(
            [Term(each.coefficient, tuple(self._read(one, width) for one in each.factors)) for each in terms]
        )
        polynomial, low, high = self._multiplied_out(terms)
        if low == high:
            return constant_word(low, width)
        if len(terms) == 1 and terms[0].coefficient == 1 and len(terms[0].factors) == 1:
            return terms[0].factors[0].resized(width)
        # Only the lowest bits count, so the constant may change by what they cannot show.
        wraps = low + (1 << width - 1) >> width << width
        low -= wraps
        high -= wraps
        terms.append(Term(-wraps))
        polynomial = combined([(1, polynomial), (-wraps, {(): 1})])
        # Inverting all bits of v gives −1 − v, so that a − b and b − a − 1 can share a node.
        leading = polynomial.get(max(polynomial, default=()), 0)
        is_inverted = high < 0 or (low < 0 and leading < 0)
        if is_inverted:
            terms = [*(term._replace(coefficient=-term.coefficient) for term in terms), Term(-1)]
            polynomial = combined([(-1, polynomial), (-1, {(): 1})])
            low, high = ~high, ~low
        word = self._sum(_folded(terms), polynomial, Range(low, high), None).resized(width)
        return inverted(word) if is_inverted else word

    def residue(self, terms: Sequence[Term], modulus: int) -> Word:
        self.moduli.add(modulus)
        terms = _folded(terms)
        exact, _, _ = self._multiplied_out(terms)
        polynomial = {monomial: each % modulus for monomial, each in exact.items() if each % modulus}
        return self._sum(terms, polynomial, Range(0, modulus - 1), modulus).resized(modulus.bit_length())

    def _sum(self, terms: Sequence[Term], polynomial: Polynomial, bounds: Range, modulus: int | None) -> Number:
        if polynomial.keys() <= {()}:
            value = polynomial.get((), 0)
            return Number.of(constant_word(value, value.bit_length() + 1), signed=True)
        key = frozenset(polynomial.items()), modulus
        width = max(~bounds.low, bounds.high).bit_length() + (1 if bounds.low < 0 else 0)
        node = self._by_key.get(key) or self._kept(key, Sum(self.num_bits, width, terms, polynomial, *bounds, modulus))
        assert isinstance(node, Sum)
        return Number(tuple(_literals(node)), node.low < 0)

    def _read(self, number: Number, width: int) -> Number:
        """If a number fills the width of a sum, it may be read with or without a sign. Take the likelier reading."""
        if len(number.bits) < width:
            return number
        bits = number.bits[:width]
        is_extended = width > 1 and (bits[-1] == TRUE or bits[-1] == bits[-2])
        return Number.of(bits, is_extended or self._is_a_sign(bits[-1]))

    def _is_a_sign(self, literal: int) -> bool:
        node = self.node_at(literal >> 1) if literal > TRUE else None
        return isinstance(node, Sum) and node.low < 0 and literal >> 1 == node.start + node.width - 1

    def _multiplied_out(self, terms: Sequence[Term]) -> tuple[Polynomial, int, int]:
        parts = []
        low = high = 0
        for coefficient, factors in terms:
            polynomial: Polynomial = {(): 1}
            ends = [coefficient]
            for factor in factors:
                value = self.polynomial_of(factor)
                self._deadline.check(_WORK_FOR_A_WORD + len(polynomial) * len(value) // 4)
                polynomial = product(polynomial, value)
                ends = [end * bound for end in (min(ends), max(ends)) for bound in self.range_of(factor)]
            if len(factors) == 2 and factors[0] == factors[1]:
                # A square is never negative.
                ends = [end if end * coefficient > 0 else 0 for end in ends]
            parts.append((coefficient, polynomial))
            low += min(ends)
            high += max(ends)
        return combined(parts), low, high

    def polynomial_of(self, number: Number) -> Polynomial:
        bits = number.bits
        polynomial: Polynomial = {(): 0}
        runs = list(self._runs(bits[:-1] if number.signed else bits))
        weights = [1 << run.place for run in runs]
        if number.signed:
            runs.append(_Run(len(bits) - 1, bits[-1], 1))
            weights.append(-(1 << len(bits) - 1))
        for (_, literal, length), weight in zip(runs, weights, strict=True):
            if literal & 1:
                polynomial[()] += weight * ((1 << length) - 1)
            if literal > TRUE:
                monomial = ((literal >> 1, length),)
                polynomial[monomial] = polynomial.get(monomial, 0) + (-weight if literal & 1 else weight)
        return {monomial: coefficient for monomial, coefficient in polynomial.items() if coefficient}

    def range_of(self, number: Number) -> Range:
        if number in self._limits:
            return self._limits[number]
        low = high = 0
        for run in self._runs(number.bits):
            least, most = self._range_of_run(run, number.signed and run.place + run.length == len(number.bits))
            low += least << run.place
            high += most << run.place
        return Range(low, high)

    def _range_of_run(self, run: _Run, signed: bool) -> Range:
        if run.literal <= TRUE:
            value = -run.literal if signed else run.literal
            return Range(value, value)
        node = self.node_at(run.literal >> 1)
        offset = (run.literal >> 1) - node.start
        low = -(1 << run.length - 1) if signed else 0
        high = low + (1 << run.length) - 1
        if not isinstance(node, Sum) or offset + run.length < node.width or signed != (node.low < 0):
            return Range(low, high)
        least, most = node.low >> offset, node.high >> offset
        return Range(low + high - most, low + high - least) if run.literal & 1 else Range(least, most)

    def limit(self, number: Number, bounds: Range) -> None:
        """Note a range that is proved or promised."""
        known = self.range_of(number)
        tighter = Range(max(known.low, bounds.low), min(known.high, bounds.high))
        if tighter != known:
            self._limits[number] = tighter
            self.limits_on[self.node_at(max(number.bits) >> 1).start].append((number, tighter))

    def _runs(self, bits: tuple[int, ...]) -> Iterator[_Run]:
        place = 0
        while place < len(bits):
            literal = bits[place]
            length = 1
            if literal > TRUE and bits[place + 1 : place + 2] == (literal + 2,):
                node = self.node_at(literal >> 1)
                most = min(node.start + node.width - (literal >> 1), len(bits) - place)
                if bits[place + most - 1] == literal + 2 * most - 2 and bits[place : place + most] == tuple(
                    range(literal, literal + 2 * most, 2)
                ):
                    length = most
                while length < most and bits[place + length] == literal + 2 * length:
                    length += 1
            if literal != FALSE:
                yield _Run(place, literal, length)
            place += length


def _literals(node: Node) -> range:
    return range(2 * node.start, 2 * (node.start + node.width), 2)


def _folded(terms: Sequence[Term]) -> list[Term]:
    """Return the same sum with constant factors in the coefficients, and with at most one constant, at the end."""
    result = []
    constant = 0
    for coefficient, factors in terms:
        variables = []
        for factor in factors:
            value = constant_of(factor.bits)
            if value is None:
                variables.append(factor)
            else:
                coefficient *= value - (factor.bits[-1] << len(factor.bits) if factor.signed else 0)
        if not variables:
            constant += coefficient
        elif coefficient:
            result.append(Term(coefficient, tuple(variables)))
    return [*result, Term(constant)] if constant else result


@functools.lru_cache(64)
def _readdressed(rows: tuple[int, ...], address: tuple[int, ...]) -> tuple[int, ...]:
    """Return the rows for a new address. The old one is given as literals of the new one's bits, counted from 1."""
    indices = [sum((bit & 1) << place for place, bit in enumerate(address))]
    for new in range(1, max(address, default=0) // 2 + 1):
        flips = sum(1 << place for place, bit in enumerate(address) if bit >> 1 == new)
        indices += [index ^ flips for index in indices]
    return tuple(rows[index] for index in indices)
