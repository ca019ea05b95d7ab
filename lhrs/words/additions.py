"""The additions of a word graph: sums that only list their terms."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from lhrs.logic.network import FALSE, TRUE
from lhrs.words.consuming import consuming_product
from lhrs.words.gates import Gates, Word, is_constant, resized, without_extension, without_leading_zeros
from lhrs.words.sums import Sum, add_or_subtract, negated_if

_FEWEST_CONSUMED_BITS = 6
"""Shorter factors are cheaper as plain rows."""


class Term(NamedTuple):
    word: tuple[int, ...]
    """In two's complement."""
    place: int


@dataclass(frozen=True)
class Addition:
    terms: tuple[Term, ...]
    constant: int
    width: int
    enable: int = TRUE
    """Where it is 0, the result is the first term."""

    @property
    def literals(self) -> Word:
        return [*(bit for term in self.terms for bit in term.word), self.enable]


class _Switched(NamedTuple):
    word: Word
    enable: int
    subtract: bool


def bounds(word: Sequence[int]) -> tuple[int, int]:
    """Of a two's complement word."""
    weights = [*(1 << place for place in range(len(word) - 1)), -(1 << len(word) - 1)]
    fixed = sum(weight for weight, bit in zip(weights, word, strict=True) if bit == TRUE)
    free = [weight for weight, bit in zip(weights, word, strict=True) if bit > TRUE]
    return fixed + sum(weight for weight in free if weight < 0), fixed + sum(weight for weight in free if weight > 0)


def bits_between(low: int, high: int) -> int:
    """With a sign bit only if one is needed."""
    return max(~low, high, 0).bit_length() + (low < 0)


class Terms(Sum):
    def __init__(self, gates: Gates, width: int, result_of: Callable[[Addition], Word]) -> None:
        super().__init__(gates, width)
        self._switched: list[_Switched] = []
        self._result_of = result_of
        self._terms: list[Term] = []
        self._low = self._high = 0
        self._factors: tuple[Word, Word] | None = None
        """While the sum is just their product."""

    def add_bit(self, bit: int, place: int = 0, subtract: bool = False) -> None:
        self._constant -= subtract << place
        self._low, self._high = self._low - (subtract << place), self._high - (subtract << place)
        self.add([bit ^ subtract, FALSE], place)

    def add(self, word: Word, place: int = 0, subtract: bool = False) -> None:
        word = without_extension(word[: max(self._width - place, 0)])
        if not word:
            return
        self._factors = None if word != [FALSE] else self._factors
        if subtract:
            word = [bit ^ 1 for bit in word]
            self.add([TRUE, FALSE], place)
        low, high = bounds(word)
        self._low, self._high = self._low + (low << place), self._high + (high << place)
        if low == high:
            self._constant += low << place
        else:
            self._terms.append(Term(tuple(word), place))

    def add_product(self, a: Word, b: Word, subtract: bool = False) -> None:
        """The bounds of the rows add up to more than those of the product."""
        for word, bit in ((a, b), (b, a)):
            if bit[1:] == [FALSE] and bit[0] > TRUE and not is_constant(word):
                self._switched.append(_Switched(word, bit[0], subtract))
                return
        low, high, is_empty = self._low, self._high, not self._terms and not self._constant
        super().add_product(a, b, subtract)
        self._factors = (a, b) if is_empty and not subtract else None
        corners = [-x * y if subtract else x * y for x in bounds(a) for y in bounds(b)]
        self._low, self._high = low + min(corners), high + max(corners)

    def result(self) -> Word:
        """A word that one bit switches on is added under that bit, after the others."""
        switched, self._switched = self._switched, []
        if switched and not self._terms:
            word, enable, subtract = switched.pop(0)
            self.add(self._gates.masked(word, enable), subtract=subtract)
        total = self._unswitched()
        for word, enable, subtract in switched:
            rest = Terms(self._gates, self._width, self._result_of)
            rest.add(word, subtract=subtract)
            self._low += min(rest._low, 0)
            self._high += max(rest._high, 0)
            width = min(bits_between(self._low, self._high), self._width)
            base = Term(tuple(without_extension(total)), 0)
            total = self._result_of(Addition((base, *rest._terms), rest._constant, width, enable))
            total = resized(total, self._width, self._low < 0)
        return total

    def _unswitched(self) -> Word:
        if self._factors and (product := self._consuming(*self._factors)):
            return product
        width = min(bits_between(self._low, self._high), self._width)
        if len(self._terms) > 1 or self._needs_carries(width):
            constant = (self._constant + (1 << width >> 1)) % (1 << width) - (1 << width >> 1)
            word = self._result_of(Addition(tuple(self._terms), constant, width))
        else:
            word = self._plain(self._gates, self._terms, width)
        return resized(word, self._width, self._low < 0)

    def _consuming(self, a: Word, b: Word) -> Word | None:
        """For the whole product of unsigned words, of which one has a bit that is always set."""
        if a[-1] != FALSE or b[-1] != FALSE or a == b or is_constant(a) or is_constant(b):
            return None
        a, b = map(without_leading_zeros, (a, b) if TRUE in a else (b, a))
        if TRUE not in a or FALSE in (a[0], b[0]) or min(len(a), len(b)) < _FEWEST_CONSUMED_BITS:
            return None
        if self._width < len(a) + len(b):
            return None
        gates, size = self._gates, len(a)
        first = negated_if(gates, [*gates.masked(a, b[0] ^ 1), FALSE], TRUE)[:size]
        product = consuming_product(
            first,
            [bit ^ 1 for bit in b],
            FALSE,
            lambda total, subtract: add_or_subtract(gates, total, [*a, FALSE], subtract, size + 1),
        )
        return resized(product, self._width)

    def _needs_carries(self, width: int) -> bool:
        scratch = Gates(len(self._terms[0].word) if self._terms else 0)
        renamed = [
            Term(tuple(bit if bit <= TRUE else 2 + 2 * term.word.index(bit) for bit in term.word), term.place)
            for term in self._terms
        ]
        self._plain(scratch, renamed, width)
        return not all(is_xor for _, _, is_xor in scratch.rows[scratch.num_inputs + 1 :])

    def _plain(self, gates: Gates, terms: list[Term], width: int) -> Word:
        total = Sum(gates, width)
        total.add([self._constant >> place & 1 for place in range(width + 1)])
        for word, place in terms:
            total.add(list(word), place)
        return total.result()
