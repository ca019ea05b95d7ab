"""A sum of words and products as rows, each of which is one adder onto an accumulator.

The accumulator knows the range of its value, and grows only when that range needs another bit. So each row of a product
spans one operand and not the whole result. For 3 bits by 3 the rows add up to −7…0, −14…7, −28…21 and 0…49, in 4, 5, 6
and 6 bits, and their adders start at places 0, 0, 1 and 2. The rows are those of `words.signed_digits`.
"""

import functools
import itertools
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from lhrs.circuit.form import Form
from lhrs.graph.sums import Number, Sum, Term, bits_for
from lhrs.logic.network import FALSE, TRUE
from lhrs.routines.adder import Adder, Addition
from lhrs.routines.bits import copy, is_constant, is_inverted, literal_of, masked, plain, wire_of
from lhrs.routines.builder import on_ports
from lhrs.routines.program import Program, Statement
from lhrs.routines.routine import Routine
from lhrs.words.gates import resized
from lhrs.words.signed_digits import product_rows


class _Operand(NamedTuple):
    """A word of literals on lines, with its range."""

    bits: tuple[int, ...]
    signed: bool
    low: int
    high: int
    mask: int = TRUE
    """Where this literal is 0, the operand is."""
    is_enabled: bool = False
    """Whether the mask is the enable of its adder, which spares the lines of a masked word."""

    @staticmethod
    def of(number: Number) -> "_Operand":
        bits = tuple(literal_of(net) if isinstance(net, int) else int(net == "1") for net in number.nets)
        return _Operand(bits, number.signed, *number.bounds)

    @staticmethod
    def constant(value: int) -> "_Operand":
        """For a value that is not negative."""
        return _Operand(tuple(value >> place & 1 for place in range(value.bit_length())), False, value, value)


def sum_program(name: str, total: Sum, num_inputs: int, num_overwritten: int, form: Form) -> Program:
    """The sum's nets are the ports of the program's inputs.

    The first `num_overwritten` of them are the first term, which no other term reads, and become the low bits of the
    result. Its other bits end on the ports after the inputs.
    """
    accumulator = _Accumulator(num_inputs, total.width, form)
    terms = list(total.terms)
    if terms and terms[0].is_plain:
        accumulator.start(_Operand.of(terms.pop(0).factors[0]), num_overwritten)
    half = 1 << total.width - 1
    constant = (total.constant + half) % (2 * half) - half
    words = [term for term in terms if len(term.factors) == 1]
    for term in words:
        # A constant of 1 is the carry into an adder.
        carry = TRUE if constant == (-1 if term.negative else 1) else FALSE
        accumulator.add(_Operand.of(term.factors[0]), 0, int(term.negative), carry)
        constant = 0 if carry else constant
    for term in terms:
        if len(term.factors) > 1:
            for operand, place, subtract in _rows(term):
                accumulator.add(operand, place, subtract)
    if constant:
        accumulator.add(_Operand.constant(abs(constant)), 0, int(constant < 0))
    result = accumulator.finish()
    ends = [*result[:num_overwritten], *range(num_overwritten, num_inputs), *result[num_overwritten:]]
    return Program(name, num_inputs, accumulator.statements, ends)


def _rows(product: Term) -> Iterator[tuple[_Operand, int, int]]:
    """For each row: its word, its place, and the literal that says to subtract it."""
    word, multiplier = map(_Operand.of, product.word_and_multiplier)
    if multiplier.low == multiplier.high:
        factor = -multiplier.low if product.negative else multiplier.low
        yield from ((word, place, int(digit < 0)) for place, digit in _non_adjacent_form(factor))
        return
    if (multiplier.low, multiplier.high) == (0, 1):
        yield word._replace(mask=multiplier.bits[0], is_enabled=True), 0, int(product.negative)
        return
    digits = resized(list(multiplier.bits), max(len(multiplier.bits) + (not multiplier.signed), 2), multiplier.signed)
    for row in product_rows(
        word, digits, 0, one=TRUE, inverted=lambda bit: bit ^ 1, masked=lambda word, bit: word._replace(mask=bit)
    ):
        yield row.word, row.place, row.subtract ^ product.negative


def _non_adjacent_form(factor: int) -> Iterator[tuple[int, int]]:
    """The places and values of the fewest digits ±1 that add up to the factor."""
    while factor:
        place = (factor & -factor).bit_length() - 1
        digit = 2 - (factor >> place) % 4
        yield place, digit
        factor -= digit << place


class _Accumulator:
    """Its lines hold a value in a known range, in two's complement if that range has negative values."""

    def __init__(self, num_inputs: int, most_bits: int, form: Form) -> None:
        self.statements: list[Statement] = []
        self._most_bits = most_bits
        self._form = form
        self._new_lines = itertools.count(num_inputs)
        self._lines: list[int] = []
        self._low = self._high = 0

    def start(self, operand: _Operand, num_overwritten: int = 0) -> None:
        """Begin with a value. Its bits on the first lines are taken over, and the others are copied."""
        bits = operand.bits[: self._most_bits]
        is_taken = [not is_constant(bit) and wire_of(bit) < num_overwritten for bit in bits]
        copies = iter(self._copied([bit for bit, taken in zip(bits, is_taken, strict=True) if not taken]))
        self._lines = [wire_of(bit) if taken else next(copies) for bit, taken in zip(bits, is_taken, strict=True)]
        self._low, self._high = operand.low, operand.high

    def add(self, operand: _Operand, place: int, subtract: int, carry: int = FALSE) -> None:
        """Add `operand + carry` at a place, or subtract it where the literal `subtract` is 1."""
        if place >= self._most_bits or operand.mask == FALSE:
            return
        if operand.is_enabled and self._lines and operand.mask not in operand.bits:
            self._add_row(operand._replace(low=min(operand.low, 0), high=max(operand.high, 0)), place, subtract, carry)
        elif operand.mask != TRUE:
            word, read = on_ports([*operand.bits[: self._most_bits - place], operand.mask], 0)
            masking = self._made(masked(word[:-1], word[-1], self._form), read)
            bits = tuple(map(literal_of, masking.born))
            self.add(_Operand(bits, operand.signed, min(operand.low, 0), max(operand.high, 0)), place, subtract)
            self.statements.append(masking.undone())
        elif not is_constant(subtract) and plain(subtract) in operand.bits:
            # With the sign on a line of its own, all rows of a square have the same shape.
            copying = self._made(copy((literal_of(0) ^ is_inverted(subtract),)), [wire_of(subtract)])
            self.add(operand, place, literal_of(copying.born[0]))
            self.statements.append(copying.undone())
        elif not self._lines and subtract == carry == FALSE:
            shifted = (FALSE,) * place + operand.bits
            self.start(_Operand(shifted, operand.signed, operand.low << place, operand.high << place))
        else:
            self._add_row(operand, place, subtract, carry)

    def finish(self) -> list[int]:
        """The lines of all bits of the result."""
        self._extend(self._most_bits)
        return self._lines

    def _add_row(self, operand: _Operand, place: int, subtract: int, carry: int) -> None:
        changes = []
        for bound in (operand.low + carry, operand.high + carry):
            changes += [] if subtract == TRUE else [bound << place]
            changes += [] if subtract == FALSE else [-bound << place]
        low, high = self._low + min(changes), self._high + max(changes)
        self._extend(min(bits_for(low, high), self._most_bits))
        self._low, self._high = low, high
        if targets := self._lines[place:]:
            # The sign stands for whichever line it is on, so that the rows of a product share one adder.
            steering = subtract if is_constant(subtract) else literal_of(0) ^ is_inverted(subtract)
            adder, read = _adder(operand, len(targets), steering, carry, self._form)
            steering_lines = [] if is_constant(subtract) else [wire_of(subtract)]
            self.statements.append(Statement(adder, np.array(targets + read + steering_lines, dtype=np.int32)))

    def _extend(self, width: int) -> None:
        sign = literal_of(self._lines[-1]) if self._low < 0 else FALSE
        self._lines += self._copied([sign] * (width - len(self._lines)))

    def _copied(self, bits: list[int]) -> Sequence[int]:
        if not bits:
            return []
        word, read = on_ports(bits, 0)
        return self._made(copy(word), read).born

    def _made(self, routine: Routine, read: list[int]) -> Statement:
        """Call a routine on some lines, and on new ones for its other ports."""
        born = list(itertools.islice(self._new_lines, routine.num_ports - len(read)))
        self.statements.append(Statement(routine, np.array(read + born, dtype=np.int32), born))
        return self.statements[-1]


@functools.lru_cache(256)
def _adder(operand: _Operand, width: int, subtract: int, carry: int, form: Form) -> tuple[Adder, list[int]]:
    """The adder, and the lines of its addend. A `subtract` that is not constant gets the last port."""
    (*addend, enable), read = on_ports([*resized(list(operand.bits), width, operand.signed), operand.mask], width)
    if not is_constant(subtract):
        subtract = literal_of(width + len(read)) ^ is_inverted(subtract)
    return Adder(Addition(tuple(addend), subtract, carry, enable), form), read
