"""Sums of words and of products, at one AND for each full adder.

All terms are dropped bit by bit into columns, and a full adder turns three bits of a column into one there and one in
the next. Its sum is a ⊕ b ⊕ c and its carry is c ⊕ (a ⊕ c)·(b ⊕ c). Constants are gathered apart, and -x = ¬x - 1 for a
bit, so subtraction costs no more. Two words of 4 bits take 4 ANDs for their sum of 5 bits, and 3 modulo 16.

A product is rows added to the same columns: one for each signed digit of a constant (7a = 8a - a), half as many bits
for a square, and otherwise those of `signed_digits`.

For the adder see Kolesnikov, Sadeghi and Schneider, "Improved garbled circuit building blocks and applications to
auctions and computing minima", 2009 (https://doi.org/10.1007/978-3-642-10433-6_1).
"""

from abc import ABC, abstractmethod
from collections import defaultdict

from lhrs.logic.network import FALSE, TRUE
from lhrs.words.gates import Gates, Word, is_constant, number, resized, trailing_zeros, without_extension
from lhrs.words.signed_digits import product_rows

_MAX_PLAIN_SQUARE_BITS = 6
"""Up to this width, an AND for each pair of bits costs less than the corrections that signed digits need. Tuned."""


class Sum:
    """A running sum modulo `2**width`. Terms are two's complement words: an unsigned one ends in FALSE.

    A column is compressed as soon as it holds three bits, so the gates follow the rows, and half adders are needed
    only once, at the end.
    """

    def __init__(self, gates: Gates, width: int) -> None:
        self._gates = gates
        self._width = width
        self._columns: list[Word] = [[] for _ in range(width)]
        self._constant = 0

    def add_bit(self, bit: int, place: int = 0, subtract: bool = False) -> None:
        if subtract:
            bit ^= 1
            self._constant -= 1 << place
        while bit > TRUE and place < self._width:
            column = self._columns[place]
            if bit in column:
                column.remove(bit)
            elif bit ^ 1 in column:
                column.remove(bit ^ 1)
                bit = TRUE
                break
            elif len(column) < 2:
                column.append(bit)
                return
            else:
                total, bit = self._gates.full_adder(column[0], column[1], bit)
                column[:] = [total]
            place += 1
        self._constant += (bit == TRUE) << place

    def add(self, word: Word, place: int = 0, subtract: bool = False) -> None:
        word = without_extension(word[: max(self._width - place, 0)])
        for offset, bit in enumerate(word):
            self.add_bit(bit, place + offset, subtract != (offset == len(word) - 1))

    def add_or_subtract(self, word: Word, place: int, subtract: int) -> None:
        self.add_bit(subtract, place)
        self.add(self._gates.inverted_if(word[: max(self._width - place, 0)], subtract), place)

    def add_product(self, a: Word, b: Word, subtract: bool = False) -> None:
        zeros = trailing_zeros(a), trailing_zeros(b)
        place = sum(zeros)
        room = max(self._width - place, 0)
        a, b = without_extension(a[zeros[0] :][:room]), without_extension(b[zeros[1] :][:room])
        if not a or not b:
            return
        if is_constant(a) or (len(a) < len(b) and not is_constant(b)):
            a, b = b, a
        if is_constant(b):
            self._add_multiple(a, number(b) - (b[-1] << len(b)), place, subtract)
        elif b[0] == TRUE and len(b) == 2:
            self.add_or_subtract(a, place, b[1] ^ subtract)
        elif a == b:
            self._add_square(a, place, subtract)
        else:
            self._add_rows(a, b, place, subtract)

    def result(self) -> Word:
        word, carry = [], FALSE
        for place, column in enumerate(self._columns):
            bits = [*column, carry] if carry else column[:]
            if self._constant >> place & 1:
                bits.append(TRUE)
            if len(bits) > 3:
                total, carry = self._gates.full_adder(*bits[:3])
                self.add_bit(carry, place + 1)
                bits = [total, TRUE]
            total, carry = self._gates.full_adder(*resized(bits, 3))
            word.append(total)
        return word

    def _add_multiple(self, a: Word, factor: int, place: int, subtract: bool) -> None:
        """One row for each digit of the factor's non-adjacent form, unless plain binary has no more."""
        binary = factor > 0 and factor.bit_count() <= (factor ^ 3 * factor).bit_count()
        while factor:
            shift = (factor & -factor).bit_length() - 1
            digit = 1 if binary else 2 - (factor >> shift & 3)
            self.add(a, place + shift, subtract != (digit < 0))
            factor -= digit << shift

    def _add_rows(self, a: Word, b: Word, place: int, subtract: bool) -> None:
        room = self._width - place
        a_bits, b_bits = (len(word) - (word[-1] == FALSE) for word in (a, b))
        # Plain rows take an AND for each bit that they select; signed digits about two more adders instead.
        if sum(min(a_bits, room - row) for row in range(b_bits)) <= 2 * (a_bits + b_bits) or len(b) < 3:
            for row, bit in enumerate(b):
                self.add(self._gates.masked(a[: room - row], bit), place + row, subtract != (row == len(b) - 1))
            return
        for term in product_rows(a, b, place, one=TRUE, inverted=lambda bit: bit ^ 1, masked=self._gates.masked):
            self.add_or_subtract(term.word, term.place, term.subtract ^ subtract)

    def _add_square(self, a: Word, place: int, subtract: bool) -> None:
        room = self._width - place
        if len(a) < room:
            a = negated_if(self._gates, a, a[-1])[: len(a) - (a[-1] == FALSE)]
        if len(a) <= _MAX_PLAIN_SQUARE_BITS:
            for high, bit in enumerate(a):
                self.add_bit(bit, place + 2 * high, subtract)
                self.add([*self._gates.masked(a[:high], bit), FALSE], place + high + 1, subtract)
            return
        # a² = a·2^n - Σ 2^j·(a[j] + (a[:j], inverted if a[j]))
        for high, bit in enumerate(a):
            self.add_bit(bit, place + high, not subtract)
            self.add([*self._gates.inverted_if(a[:high], bit), FALSE], place + high, not subtract)
        self.add([*a, FALSE], place + len(a), subtract)


class CountingSum(Sum):
    """For very many terms. A full adder takes bits that are sums of equally many, so that XORs stay short."""

    def __init__(self, gates: Gates, width: int) -> None:
        super().__init__(gates, width)
        self._ranks: defaultdict[tuple[int, int], Word] = defaultdict(list)
        self._is_open = True

    def add_bit(self, bit: int, place: int = 0, subtract: bool = False) -> None:
        if bit <= TRUE or not self._is_open:
            return super().add_bit(bit, place, subtract)
        self._constant -= subtract << place
        waiting = [(bit ^ subtract, place, 0)]
        while waiting:
            bit, place, rank = waiting.pop()
            if place < self._width:
                self._ranks[place, rank].append(bit)
            if len(self._ranks[place, rank]) == 3:
                total, carry = self._gates.full_adder(*sorted(self._ranks.pop((place, rank)), reverse=True))
                waiting += [(carry, place + 1, 0), (total, place, rank + 1)]
        return None

    def result(self) -> Word:
        self._is_open = False
        for (place, _), bits in sorted(self._ranks.items()):
            for bit in bits:
                self.add_bit(bit, place)
        return super().result()


class GatesWithSums(Gates, ABC):
    """Gates that have their own kind of sum."""

    @abstractmethod
    def new_sum(self, width: int) -> Sum: ...


def running_sum(gates: Gates, width: int) -> Sum:
    return gates.new_sum(width) if isinstance(gates, GatesWithSums) else Sum(gates, width)


def add_or_subtract(gates: Gates, a: Word, b: Word, subtract: int, width: int) -> Word:
    total = running_sum(gates, width)
    total.add(a)
    total.add(gates.inverted_if(b, subtract))
    total.add_bit(subtract)
    return total.result()


def negated_if(gates: Gates, word: Word, negate: int) -> Word:
    return add_or_subtract(gates, [FALSE], word, negate, len(word))


def less_than(gates: Gates, a: Word, b: Word) -> int:
    """The sign of `a - b`, whose carries a subtraction of the same words shares."""
    return add_or_subtract(gates, a, b, TRUE, max(len(a), len(b)) + 1)[-1]
