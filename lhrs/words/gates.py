"""Gates added one at a time, with constants folded and equal gates shared, and words of their literals."""

from collections.abc import Iterable, Sequence
from functools import reduce

from lhrs.logic.network import FALSE, TRUE, Network
from lhrs.logic.strash import without_dangling

Word = list[int]
"""Literals, least significant first."""


class Gates:
    """Makes the fewest ANDs. `graph.WordGates` overrides the last few methods, so that values can be overwritten."""

    keeps_words = False
    saves_every_and = True
    """Even at the price of depth."""

    def __init__(self, num_inputs: int) -> None:
        self.num_inputs = num_inputs
        self._literals: dict[tuple[int, int, bool], int] = {}
        self.rows = [(FALSE, FALSE, False)] * (num_inputs + 1)

    def network(self, outputs: Word) -> Network:
        return without_dangling(Network.of(self.num_inputs, self.rows[self.num_inputs + 1 :], outputs))

    def stop_sharing(self) -> None:
        """Later gates are not shared with those so far."""
        self._literals.clear()

    def and_(self, a: int, b: int) -> int:
        if a > b:
            a, b = b, a
        if a == FALSE or a == b ^ 1:
            return FALSE
        return b if a in (TRUE, b) else self._gate((a, b, False))

    def fresh_and(self, a: int, b: int) -> int:
        """Never shared with an earlier one."""
        self._literals.pop((min(a, b), max(a, b), False), None)
        return self.and_(a, b)

    def or_(self, a: int, b: int) -> int:
        return self.and_(a ^ 1, b ^ 1) ^ 1

    def xor(self, a: int, b: int) -> int:
        invert = (a ^ b) & 1
        a, b = (a & ~1, b & ~1) if a < b else (b & ~1, a & ~1)
        if a in (FALSE, b):
            return a ^ b ^ invert
        left, right, is_xor = self.rows[b >> 1]
        if is_xor and a in (left, right):
            return left ^ right ^ a ^ invert
        return self._gate((a, b, True)) ^ invert

    def mux(self, select: int, if_clear: int, if_set: int) -> int:
        if select <= TRUE:
            return if_set if select else if_clear
        if if_set <= TRUE:
            return self.and_(select ^ 1, if_clear ^ if_set) ^ if_set
        return self.xor(if_clear, self.and_(select, self.xor(if_clear, if_set)))

    def full_adder(self, a: int, b: int, c: int) -> tuple[int, int]:
        """Return the sum and the carry. Operands that are constant must come last."""
        if c <= TRUE:
            if b <= TRUE:
                return a ^ b ^ c, b if b == c else a
            return self.xor(a, b) ^ c, self.and_(a ^ c, b ^ c) ^ c
        a_differs = self.xor(a, c)
        carry = self.xor(c, self.and_(a_differs, self.xor(b, c)))
        return self.xor(a_differs, b), carry

    def all(self, bits: Iterable[int]) -> int:
        """A balanced tree, so that comparisons of one word with many constants share their halves."""
        level = list(dict.fromkeys(bit for bit in bits if bit != TRUE)) or [TRUE]
        while len(level) > 1:
            level = [*map(self.and_, level[::2], level[1::2]), *level[len(level) & ~1 :]]
        return level[0]

    def factors(self, literal: int) -> Word:
        """The literals whose AND it is, if it is one."""
        left, right, is_xor = self.rows[literal >> 1]
        return [left, right] if left != FALSE and not is_xor and not literal & 1 else []

    def any(self, bits: Iterable[int]) -> int:
        return self.all(bit ^ 1 for bit in bits) ^ 1

    def parity(self, bits: Iterable[int]) -> int:
        return reduce(self.xor, bits, FALSE)

    def masked(self, word: Word, keep: int) -> Word:
        return [self.and_(bit, keep) for bit in word]

    def inverted_if(self, word: Word, invert: int) -> Word:
        return [self.xor(bit, invert) for bit in word]

    def choose(self, select: int, if_clear: Word, if_set: Word) -> Word:
        return [self.mux(select, *pair) for pair in zip(if_clear, if_set, strict=True)]

    def copy(self, network: Network, inputs: Word) -> Word:
        literals, rest = [FALSE, *inputs], slice(network.first_gate, None)
        for (a, b), is_xor in zip(network.fanins[rest].tolist(), network.is_xor[rest].tolist(), strict=True):
            literals.append((self.xor if is_xor else self.and_)(literals[a >> 1] ^ a & 1, literals[b >> 1] ^ b & 1))
        return [literals[literal >> 1] ^ literal & 1 for literal in network.outputs.tolist()]

    def shifted(self, word: Word, amount: Word, result: Word, *, left: bool) -> Word:
        """The result of a shift that fills with zeros, or an equal word."""
        return result

    def _gate(self, row: tuple[int, int, bool]) -> int:
        fresh = 2 * len(self.rows)
        literal = self._literals.setdefault(row, fresh)
        if literal == fresh:
            self.rows.append(row)
        return literal


def resized(word: Word, width: int, signed: bool = False) -> Word:
    return word[:width] + [word[-1] if signed and word else FALSE] * (width - len(word))


def without_extension(word: Word) -> Word:
    """The shortest two's complement word of the same value."""
    end = len(word)
    while end > 1 and word[end - 1] == word[end - 2]:
        end -= 1
    return word[:end]


def without_leading_zeros(word: Word) -> Word:
    return without_extension([*word, FALSE])[:-1]


def trailing_zeros(word: Word) -> int:
    return next((place for place, bit in enumerate(word) if bit != FALSE), len(word))


def is_constant(word: Sequence[int]) -> bool:
    return max(word, default=FALSE) <= TRUE


def number(constant: Sequence[int]) -> int:
    return sum(bit << place for place, bit in enumerate(constant))
