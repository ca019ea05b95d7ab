"""Polynomials of degree 1 as words, whose bits may be inverted.

The polynomial 3 + 4·a − 8·b is the word {¬b, a, 1, 1} less 8, and also the two's complement word {b, a, 1, 1}.
"""

import itertools
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from lhrs.rewrite.algebra.polynomial import ONE, Polynomial, lowest_place, residue


class Bit(NamedTuple):
    """A variable or the constant 0, perhaps inverted."""

    variable: int | None
    is_inverted: bool = False


ZERO_BIT = Bit(None)
ONE_BIT = Bit(None, is_inverted=True)
Word = list[Bit]
"""It has the whole width of its sum, so a negative word repeats its sign."""


class Addend(NamedTuple):
    """One word, or the product of two."""

    factors: tuple[Word, ...]
    negative: bool = False

    @property
    def value(self) -> Polynomial:
        product = Polynomial.of_constant(-1 if self.negative else 1)
        for word in self.factors:
            product *= value_of(word)
        return product


def value_of(word: Sequence[Bit]) -> Polynomial:
    terms = [(ONE, 1 << place) for place, bit in enumerate(word) if bit.is_inverted]
    terms += [
        (frozenset([bit.variable]), -1 << place if bit.is_inverted else 1 << place)
        for place, bit in enumerate(word)
        if bit.variable is not None
    ]
    return Polynomial(terms).modulo(len(word))


def constant_word(value: int, width: int) -> Word:
    return [ONE_BIT if value >> place & 1 else ZERO_BIT for place in range(width)]


def words_for(form: Polynomial, width: int) -> Iterator[Word]:
    """The words that differ from it by a constant: one whose top variable is a sign, and one where it is inverted."""
    word = [ZERO_BIT] * width
    for variable, coefficient in form.modulo(width).linear_terms.items():
        for place in range(abs(coefficient).bit_length()):
            if abs(coefficient) >> place & 1:
                if word[place] != ZERO_BIT:
                    return
                word[place] = Bit(variable, coefficient < 0)
    yield from _with_either_top(word)


def _with_either_top(word: Word) -> Iterator[Word]:
    """A top bit x is also the sign ¬x, up to a constant. The way that does not invert it comes first."""
    width = len(word)
    top = max((place for place, bit in enumerate(word) if bit != ZERO_BIT), default=0)
    signed = word[:top] + [word[top]._replace(is_inverted=not word[top].is_inverted)] * (width - top)
    if word[top].variable is None:
        yield word
    else:
        yield from (signed, word) if word[top].is_inverted else (word, signed)


def with_constant(word: Word, constant: int) -> tuple[Word, int]:
    """The word with as much of a constant as fits into its zeros, and the rest of the constant."""
    constant %= 1 << len(word)
    fitting = sum(constant & 1 << place for place, bit in enumerate(word) if bit == ZERO_BIT)
    filled = [ONE_BIT if fitting >> place & 1 else bit for place, bit in enumerate(word)]
    return filled, constant - fitting


def closest_word(form: Polynomial, width: int) -> tuple[Word, int] | None:
    """A word, and the least constant that it then lacks. None if two variables need one place."""
    return min(filled_words(form, width), key=lambda pair: pair[1], default=None)


def filled_words(form: Polynomial, width: int) -> list[tuple[Word, int]]:
    """Each of `words_for` with as much of the constant as fits, and the constant that it then lacks."""
    return [with_constant(word, (form - value_of(word)).coefficient()) for word in words_for(form, width)]


def linear_addends(form: Polynomial, width: int) -> tuple[list[Addend], int]:
    """Few addends, and a constant, whose sum is the polynomial."""
    form = form.modulo(width)
    addends = []
    pieces = []
    for run in _runs(form, width):
        scale = run[0][1]
        if len(run) > 1 and abs(scale).bit_count() > 1:
            addends.append(_multiple(run, width))
        else:
            pieces += _pieces(run)
    spellings = [_spellings(row, width) for row in _rows(pieces)]
    addends = [first for first, *_ in spellings] + addends
    constant = form.coefficient() - sum(addend.value.coefficient() for addend in addends)
    for index, ways in enumerate(spellings):
        for way in ways:
            lacking = constant + ways[0].value.coefficient() - way.value.coefficient()
            filled, rest = with_constant(way.factors[0], -lacking if way.negative else lacking)
            if not rest and (len(addends) > 1 or not way.negative):
                addends[index] = Addend((filled,), way.negative)
                return addends, 0
    for index, (way, *_) in enumerate(spellings):
        if len(way.value.variables) == 1:
            addends[index] = Addend((_word_of_a_bit(way.value + constant, width),))
            return addends, 0
    return addends, residue(constant, width)


def _word_of_a_bit(form: Polynomial, width: int) -> Word:
    """One variable chooses between two constants."""
    (variable,) = form.variables
    if_clear, if_set = (constant_word(form.given(variable, bit).coefficient(), width) for bit in (0, 1))
    return [
        bit if bit == other else bit._replace(variable=variable) for bit, other in zip(if_clear, if_set, strict=True)
    ]


_Run = list[tuple[int, int]]
"""Variables with their coefficients."""


def _runs(form: Polynomial, width: int) -> list[_Run]:
    """Neighbouring variables whose coefficients double. The last of a run may be a sign."""
    runs: list[_Run] = []
    for variable, coefficient in form.linear_terms.items():
        expected = residue(runs[-1][0][1] << len(runs[-1]), width) if runs else 0
        is_open = bool(runs) and residue(2 * runs[-1][-1][1], width) == expected
        if is_open and coefficient in (expected, -expected):
            runs[-1].append((variable, coefficient))
        else:
            runs.append([(variable, coefficient)])
    return runs


def _multiple(run: _Run, width: int) -> Addend:
    scale = run[0][1]
    word = [Bit(variable) for variable, _ in run]
    is_signed = run[-1][1] != residue(scale << len(run) - 1, width)
    word += [word[-1] if is_signed else ZERO_BIT] * (width - len(word))
    return Addend((word, constant_word(abs(scale), width)), scale < 0)


def _pieces(run: _Run) -> list[_Run]:
    """Runs whose coefficients are ± powers of 2. A lone bit with the coefficient 1 − 2ⁿ is a carry and a sign."""
    if len(run) > 1:
        return [run]
    variable, coefficient = run[0]
    place = lowest_place(coefficient)
    for low in (1 << place, -1 << place):
        if abs(coefficient).bit_count() > 2 and abs(coefficient - low).bit_count() == 1:
            return [[(variable, low)], [(variable, coefficient - low)]]
    sign = -1 if coefficient < 0 else 1
    return [[(variable, sign << at) for at in range(abs(coefficient).bit_length()) if abs(coefficient) >> at & 1]]


def _rows(pieces: list[_Run]) -> list[_Run]:
    """Pieces that share no place share a row. One joins a row that it touches, if there is one."""
    rows: defaultdict[int, _Run] = defaultdict(list)
    taken: list[int] = []
    for piece in sorted(pieces, key=lambda piece: (-len(piece), abs(piece[0][1]))):
        places = sum(abs(coefficient) for _, coefficient in piece)
        if len(piece) > 2 and piece[0][0] == piece[1][0]:
            # A bit that stands for a constant keeps its row to itself, which can then take in another constant.
            places = -1
        free = [index for index, mask in enumerate(taken) if not mask & places]
        touching = [index for index in free if taken[index] & (places << 1 | places >> 1)]
        alike = [index for index in free if (rows[index][0][1] < 0) == (piece[0][1] < 0)]
        preferred = itertools.chain((index for index in touching if index in alike), touching, alike, free)
        index = next(preferred, len(taken))
        if index == len(taken):
            taken.append(0)
        taken[index] |= places
        rows[index] += piece
    return list(rows.values())


def _spellings(row: _Run, width: int) -> list[Addend]:
    """The first is subtracted if that leaves fewer bits inverted."""
    is_mostly_negative = 2 * sum(coefficient < 0 for _, coefficient in row) > len(row)
    spellings = []
    for negative in (is_mostly_negative, not is_mostly_negative):
        word = [ZERO_BIT] * width
        for variable, coefficient in row:
            word[lowest_place(coefficient)] = Bit(variable, (coefficient < 0) != negative)
        spellings += [Addend((each,), negative) for each in _with_either_top(word)]
    return spellings
