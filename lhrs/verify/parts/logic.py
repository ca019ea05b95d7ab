"""The few steps on words in which the proof states what every operator means."""

from collections.abc import Sequence
from typing import NamedTuple, Protocol

from lhrs.logic.network import FALSE, TRUE

Word = list[int]
"""Literals, least significant first."""


class Number(NamedTuple):
    """Some literals that are read as an integer."""

    bits: tuple[int, ...]
    signed: bool = False

    @staticmethod
    def of(bits: Sequence[int], signed: bool = False) -> "Number":
        """Return the same value without the bits that only extend it."""
        end = len(bits)
        while signed and end > 1 and bits[end - 1] == bits[end - 2]:
            end -= 1
        signed = signed and end > 0 and bits[end - 1] != FALSE
        while not signed and end and bits[end - 1] == FALSE:
            end -= 1
        return Number(tuple(bits[:end]), signed)

    def resized(self, width: int) -> Word:
        fill = self.bits[-1] if self.signed else FALSE
        return [*self.bits[:width], *[fill] * (width - len(self.bits))]


class Term(NamedTuple):
    """A coefficient times a product of numbers. Without any, it is a constant."""

    coefficient: int
    factors: tuple[Number, ...] = ()


class Bits(Protocol):
    """Something that makes gates on literals. A literal's lowest bit inverts it."""

    def xor(self, left: int, right: int, /) -> int: ...

    def both(self, left: int, right: int, /) -> int: ...


class Logic(Bits, Protocol):
    def choice(self, select: int, if_clear: Word, if_set: Word) -> Word: ...

    def add(self, total: Word, word: Word, carry: int = FALSE, subtract: int = FALSE, enable: int = TRUE) -> Word:
        """Return `total ± (word + carry)` where `enable` is 1, and else the total. All words have one width."""

    def sum(self, terms: Sequence[Term], width: int) -> Word: ...

    def residue(self, terms: Sequence[Term], modulus: int) -> Word:
        """Return the sum modulo a constant, from 0 up, in as many bits as the modulus has."""

    def table(self, address: Word, rows: tuple[int, ...], width: int) -> Word: ...


def constant_word(value: int, width: int) -> Word:
    return [value >> place & 1 for place in range(width)]


def constant_of(word: Sequence[int]) -> int | None:
    """Return the unsigned value of a word, or None if it is not constant."""
    if word and (word[0] > TRUE or max(word) > TRUE):
        return None
    return sum(bit << place for place, bit in enumerate(word))


def inverted(word: Sequence[int]) -> Word:
    return [bit ^ 1 for bit in word]


def all_of(bits: Bits, word: Sequence[int]) -> int:
    level = list(word) or [TRUE]
    while len(level) > 1:
        level = [*map(bits.both, level[::2], level[1::2]), *level[len(level) & ~1 :]]
    return level[0]


def any_of(bits: Bits, word: Sequence[int]) -> int:
    return all_of(bits, inverted(word)) ^ 1


def is_less(logic: Logic, first: Number, second: Number) -> int:
    """The difference gets so many bits that it cannot wrap round."""
    width = max(len(first.bits), len(second.bits)) + 2
    return logic.add(first.resized(width), second.resized(width), subtract=TRUE)[-1]
