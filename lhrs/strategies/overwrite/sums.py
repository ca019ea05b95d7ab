"""An addition of many terms as ripple adders, one term after another.

The running total knows its range, and each adder is only as wide as that needs. A single bit, or one of the constant,
serves as the carry into an adder at its place. So a + b + 1 is one adder.
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple, Protocol

from lhrs.logic.network import FALSE, TRUE
from lhrs.words.additions import Addition, Term, bits_between, bounds
from lhrs.words.gates import Word, resized


class _Add(Protocol):
    def __call__(self, total: Word, word: Word, carry: int, enable: int, is_aligned: bool, /) -> Word: ...


class RippleSums(NamedTuple):
    read: Callable[[Sequence[int]], Word]
    """It makes literals of the glue, just before they are added."""
    add: _Add

    def result(self, addition: Addition, base: Term) -> Word:
        """Return all bits of the addition, which starts from one of its terms."""
        terms = list(addition.terms)
        terms.remove(base)
        if addition.enable == TRUE:
            total = self._sum([base], terms, addition)
        else:
            total = self._enabled_sum(base, terms, addition)
        return resized(total, addition.width, True)

    def _sum(self, first: list[Term], terms: list[Term], addition: Addition) -> Word:
        words, constant, carries = _with_carries(terms, addition.constant)
        rows = [*((term, FALSE) for term in first), *sorted(zip(words, carries, strict=True), key=_top)]
        if constant:
            row = Term(tuple(constant >> place & 1 for place in range(constant.bit_length() + 1)), 0), FALSE
            rows.insert(len(first) + sum(_top(other) <= _top(row) for other in rows[len(first) :]), row)
        total = [FALSE]
        low = high = 0
        for (literals, place), carry_literal in rows:
            *word, carry = self.read([*literals, carry_literal])
            least, most = bounds(word)
            least_carry, most_carry = bounds([carry, FALSE])
            low += least + least_carry << place
            high += most + most_carry << place
            width = min(bits_between(low, high), addition.width)
            total = resized(total, width, True)
            word = resized(word, max(width - place, 0), True)
            total[place:] = self.add(total[place:], word, carry, TRUE, not place)
            total = total if total and (low < 0 or width == addition.width) else [*total, FALSE]
        return total

    def _enabled_sum(self, base: Term, terms: list[Term], addition: Addition) -> Word:
        words, constant, carries = _with_carries(terms, addition.constant)
        if len(words) == 1 and not constant:
            *word, carry = self.read([*words[0].word, carries[0]])
            word = [carry] * words[0].place + word
        else:
            word = self._sum([], terms, addition)
            carry = FALSE
        *total, enable = self.read([*base.word, addition.enable])
        total = resized(total, addition.width, True)
        return self.add(total, resized(word, addition.width, True), carry, enable, False)


def is_bit(term: Term) -> bool:
    return term.word[1:] == (FALSE,)


def _top(row: tuple[Term, int]) -> int:
    return row[0].place + len(row[0].word)


def _with_carries(terms: list[Term], constant: int) -> tuple[list[Term], int, Word]:
    """The terms that need an adder, what is left of the constant, and the carry into each adder."""
    bits: dict[int, Word] = {}
    for term in filter(is_bit, reversed(terms)):
        bits.setdefault(term.place, []).append(term.word[0])
    words, carries = [term for term in terms if not is_bit(term)], []
    for _, place in words:
        if bits.get(place):
            carries.append(bits[place].pop())
        else:
            carries.append(constant >> place & 1)
            constant -= carries[-1] << place
    for place, left in bits.items():
        words += [Term((bit, FALSE), place) for bit in left[::2]]
        carries += [*left[1::2], FALSE][: len(left[::2])]
    return words, constant, carries
