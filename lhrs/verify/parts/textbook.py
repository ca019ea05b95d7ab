"""Each step on words as the gates of a textbook: ripple adders, rows of a product, long division, a decision tree."""

import functools
from collections.abc import Sequence

from lhrs.logic.linear import transposed
from lhrs.logic.network import FALSE, TRUE
from lhrs.verify.limits import Deadline
from lhrs.verify.parts.logic import Bits, Number, Term, Word, constant_word

_WORK_FOR_A_BIT = 3


class Textbook:
    def __init__(self, bits: Bits, deadline: Deadline) -> None:
        self.xor = bits.xor
        self.both = bits.both
        self._deadline = deadline

    def choice(self, select: int, if_clear: Word, if_set: Word) -> Word:
        self._deadline.check(len(if_clear))
        return [self._chosen(select, *pair) for pair in zip(if_clear, if_set, strict=True)]

    def _chosen(self, select: int, if_clear: int, if_set: int) -> int:
        return self.xor(if_clear, self.both(select, self.xor(if_clear, if_set)))

    def add(self, total: Word, word: Word, carry: int = FALSE, subtract: int = FALSE, enable: int = TRUE) -> Word:
        self._deadline.check(_WORK_FOR_A_BIT * len(total))
        xor, both = self.xor, self.both
        result = []
        for old, bit in zip(total, word, strict=True):
            change = xor(bit, carry)
            result.append(xor(old, both(enable, change)))
            # A borrow is the carry that the inverted total would have.
            carry = xor(carry, both(change, xor(xor(old, subtract), carry)))
        return result

    def sum(self, terms: Sequence[Term], width: int) -> Word:
        carries = [term for term in terms if term.coefficient == 1 and _is_one_bit(term)]
        total = [FALSE] * width
        for term in terms:
            if term.coefficient != 1 or not _is_one_bit(term):
                has_carry = bool(carries) and term.coefficient > 0 and any(total)
                carry = self._product(carries.pop(), 1)[0] if has_carry else FALSE
                total = self.add(total, self._product(term, width), carry, TRUE if term.coefficient < 0 else FALSE)
        for term in carries:
            total = self.add(total, self._product(term, width))
        return total

    def _product(self, term: Term, width: int) -> Word:
        """Return the term without its sign."""
        magnitude = abs(term.coefficient)
        factors = [*term.factors, Number.of(constant_word(magnitude, magnitude.bit_length()))]
        first, *others = sorted(factors, key=lambda factor: -len(factor.bits))
        word = first.resized(width)
        for factor in others:
            rows = [FALSE] * width
            for place, bit in enumerate(factor.bits[:width]):
                if bit != FALSE:
                    is_sign = factor.signed and place == len(factor.bits) - 1
                    row = [self.both(bit, each) for each in word[: width - place]]
                    rows[place:] = self.add(rows[place:], row, subtract=TRUE if is_sign else FALSE)
            word = rows
        return word

    def residue(self, terms: Sequence[Term], modulus: int) -> Word:
        # Negative coefficients become positive ones of the same residue, so that the sum is never negative.
        terms = [term._replace(coefficient=term.coefficient % modulus) for term in terms]
        most = sum(term.coefficient << sum(len(factor.bits) for factor in term.factors) for term in terms)
        width = modulus.bit_length()
        divisor = constant_word(modulus, width + 1)
        total = self.sum(terms, max(most.bit_length(), width))
        rest = len(total) - width + 1
        remainder = [*total[rest:], FALSE]
        for bit in reversed(total[:rest]):
            doubled = [bit, *remainder]
            *difference, is_negative = self.add(doubled, divisor, subtract=TRUE)
            remainder = self.choice(is_negative, difference, doubled[:-1])
        return remainder

    def table(self, address: Word, rows: tuple[int, ...], width: int) -> Word:
        @functools.cache
        def decided(column: int, size: int) -> int:
            """Return the literal of a truth table over the lowest `size` bits of the address."""
            if column in (0, (1 << (1 << size)) - 1):
                return column & 1
            self._deadline.check(_WORK_FOR_A_BIT)
            high, low = divmod(column, 1 << (1 << size - 1))
            return self._chosen(address[size - 1], decided(low, size - 1), decided(high, size - 1))

        self._deadline.check(len(rows) * width // 32)
        return [decided(column, len(address)) for column in transposed(list(rows), width)]


def _is_one_bit(term: Term) -> bool:
    return all(len(factor.bits) == 1 and not factor.signed for factor in term.factors)
