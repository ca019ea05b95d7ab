"""A polynomial of degree 2 as a sum of words and products.

The coefficients of a product a·b form a matrix of rank 1, so a row of it is one factor and a column is the other. A
constant joins a factor where that removes the terms of degree 1: b − 2·s·b is (1 − 2·s)·b, a term with a sign.

If one bit is in all terms of degree 2, the polynomial may instead be a sum with one word that this bit chooses, as
x + b + s·(a − b) is x + (s ? a : b). The cheaper form is taken.
"""

import itertools
import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from lhrs.graph.nets import NewNets
from lhrs.graph.sums import Number, Sum, Term, sum_of
from lhrs.logic.operators import Net, Operator
from lhrs.rewrite.algebra.polynomial import Polynomial, lowest_place
from lhrs.rewrite.algebra.prices import adds_its_constant, ands_of
from lhrs.rewrite.algebra.words import (
    ONE_BIT,
    ZERO_BIT,
    Addend,
    Bit,
    Word,
    closest_word,
    filled_words,
    linear_addends,
    value_of,
    words_for,
)
from lhrs.rewrite.tunables import TUNABLES

_FEWEST_LONE_PAIRS = 8
"""Among so many variables, a product of just two bits means that this is bitwise logic, and no sum."""


def sum_operators(value: Polynomial, result: list[Net], like: Operator, new_nets: NewNets) -> list[Operator] | None:
    """Operators that give the result this value, modulo its width. The variables are nets. None if there is no way."""
    value = value.modulo(len(result))
    if value.degree > 2:
        return None
    ways = [
        _with_products(value, _Writer(result, like, new_nets), widens=False),
        _with_products(value, _Writer(result, like, new_nets), widens=True),
        _with_a_choice(value, _Writer(result, like, new_nets)),
    ]
    return min(filter(None, ways), key=lambda operators: (_adders(operators[-1]), ands_of(operators)), default=None)


def _adders(operator: Operator) -> int:
    total = sum_of(operator)
    assert total
    return len(total.terms) + (1 if adds_its_constant(total) else 0)


class _Writer:
    def __init__(self, result: list[Net], like: Operator, new_nets: NewNets) -> None:
        self.width = len(result)
        self._result = result
        self._like = like._replace(parameters={})
        self._new_nets = new_nets
        self._operators: list[Operator] = []

    def nets(self, word: Word) -> list[Net]:
        flipped = list(dict.fromkeys(bit.variable for bit in word if bit.is_inverted and bit.variable is not None))
        inverses = dict(zip(flipped, self.made("not", len(flipped), A=flipped), strict=True))
        return [
            str(int(bit.is_inverted))
            if bit.variable is None
            else (inverses[bit.variable] if bit.is_inverted else bit.variable)
            for bit in word
        ]

    def made(self, kind: str, width: int, **inputs: Sequence[Net]) -> list[Net]:
        result = self._new_nets.word(width)
        if width:
            words = {port: list(word) for port, word in inputs.items()}
            self._operators.append(self._like._replace(kind=kind, inputs=words, result=result))
        return result

    def finished(self, products: list[Addend], rest: Polynomial) -> list[Operator]:
        addends, constant = linear_addends(rest, self.width)
        terms = tuple(
            Term(tuple(_number(self.nets(word)) for word in addend.factors), addend.negative)
            for addend in addends + products
        )
        return [*self._operators, Sum(terms, constant, self.width).operator(self._result, self._like)]


def _number(nets: list[Net]) -> Number:
    return Number.of(nets, signed=len(nets) > 1 and nets[-1] == nets[-2])


def _with_products(value: Polynomial, writer: _Writer, *, widens: bool) -> list[Operator] | None:
    """With `widens`, the longer factor of a product may take in a constant too."""
    products: list[Addend] = []
    while rows := _rows(value):
        product = _product(value, rows, writer.width, widens)
        if product is None or len(products) == TUNABLES.products_in_a_sum:
            return None
        if math.prod(len(value_of(word).variables) for word in product.factors) == 1 and len(rows) > _FEWEST_LONE_PAIRS:
            return None
        products.append(product)
        value = (value - product.value).modulo(writer.width)
    return writer.finished(products, value)


_Rows = dict[int, dict[int, int]]
"""For each variable, the coefficient of its product with each other one."""


def _rows(value: Polynomial) -> _Rows:
    rows: defaultdict[int, dict[int, int]] = defaultdict(dict)
    for monomial, coefficient in value.terms.items():
        if len(monomial) == 2:
            first, second = monomial
            rows[first][second] = rows[second][first] = coefficient
    return dict(rows)


def _linear(coefficients: dict[int, int]) -> Polynomial:
    return Polynomial((frozenset([variable]), value) for variable, value in coefficients.items())


def _product(value: Polynomial, rows: _Rows, width: int, widens: bool) -> Addend | None:
    """The product that has the term with the lowest coefficient."""
    _, _, short_bit, long_bit = min(
        (lowest_place(coefficient), -len(row), first, second)
        for first, row in rows.items()
        for second, coefficient in row.items()
    )
    if not rows[short_bit].keys().isdisjoint(rows[long_bit]):
        return _square(rows, short_bit, long_bit, width)
    pivot = rows[short_bit][long_bit]
    place = lowest_place(pivot)
    inverse = pow(pivot >> place, -1, 1 << width)
    unit_row = _linear({other: (each >> place) * inverse for other, each in rows[short_bit].items()})
    long = _first_word(unit_row.modulo(width - place), width)
    weights = long.linear_terms
    column = {
        variable: scale
        for variable, scale in rows[long_bit].items()
        if not any((rows[variable].get(other, 0) - scale * weight) % (1 << width) for other, weight in weights.items())
    }
    short = _first_word(_linear(column), width)
    # Where the low zeros are decides which constants a factor can take in.
    ways = (
        pair
        for zeros in sorted({0, min(1, place), place})
        for each in _with_either_sign(long, width - place)
        for pair in _pairs(value, _divided(short, place - zeros), each * (1 << place - zeros), width, widens)
    )
    best = min(ways, key=lambda pair: _terms_left(value, pair, width), default=None)
    return _with_top_bit(_scaled_once(*best), value, rows) if best else None


def _with_top_bit(product: Addend, value: Polynomial, rows: _Rows) -> Addend:
    """The top bit of a word with a sign is in no term of degree 2, since there adding and subtracting are the same."""
    word, sign = product.factors
    below = word[-2].variable if len(word) > 1 else None
    if sign[0] != ONE_BIT or below is None or word[-1] != ZERO_BIT or below + 1 in rows:
        return product
    if value.coefficient(below + 1) != 1 << len(word) - 1:
        return product
    return product._replace(factors=([*word[:-1], Bit(below + 1)], sign))


def _with_either_sign(form: Polynomial, width: int) -> Iterator[Polynomial]:
    """Modulo `2**width`, a bit in the top place may as well be a sign."""
    yield form
    top = {variable: -2 * value for variable, value in form.linear_terms.items() if value == 1 << width - 1}
    if top:
        yield form + _linear(top)


def _divided(form: Polynomial, places: int) -> Polynomial:
    return Polynomial((monomial, value >> places) for monomial, value in form.terms.items())


def _pairs(
    value: Polynomial, short: Polynomial, long: Polynomial, width: int, widens: bool
) -> Iterator[tuple["_Factor", "_Factor"]]:
    """A factor's constant shows in the terms of degree 1 of the other factor's bits."""

    def constant_beside(form: Polynomial) -> int:
        variable, weight = min(form.linear_terms.items(), key=lambda item: lowest_place(item[1]))
        return value.coefficient(variable) // weight

    return itertools.product(
        _factors(short, constant_beside(long), width), _factors(long, constant_beside(short) if widens else 0, width)
    )


class _Factor(NamedTuple):
    word: Word
    negative: bool
    weights: dict[int, int]
    constant: int

    @staticmethod
    def of(word: Word, negative: bool) -> "_Factor":
        value = Addend((word,), negative).value
        return _Factor(word, negative, value.linear_terms, value.coefficient())


def _first_word(form: Polynomial, width: int) -> Polynomial:
    """If it takes several words, the part that is one. The others get products of their own."""
    if closest_word(form, width):
        return form
    addends, _ = linear_addends(form, width)
    variables = min((addend.value for addend in addends), key=_lowest_place_of).variables
    return _linear({variable: value for variable, value in form.linear_terms.items() if variable in variables})


def _lowest_place_of(form: Polynomial) -> int:
    return min(map(lowest_place, form.linear_terms.values()))


def _factors(form: Polynomial, constant: int, width: int) -> Iterator[_Factor]:
    """Words that are ± the form plus a constant, and perhaps plus this one."""
    for negative in (False, True):
        signed_form = -form if negative else form
        yield from (_Factor.of(word, negative) for word in words_for(signed_form, width))
        closest = closest_word(signed_form + (-constant if negative else constant), width)
        if closest and not closest[1]:
            yield _Factor.of(closest[0], negative)


def _terms_left(value: Polynomial, pair: tuple[_Factor, _Factor], width: int) -> tuple[int, int, int]:
    """The terms of degree 1 that the product leaves, then the bits that it inverts, and then its signed factors."""
    first, second = pair
    left = sum(
        (value.coefficient(variable) - weight * other.constant) % (1 << width) != 0
        for one, other in ((first, second), (second, first))
        for variable, weight in one.weights.items()
    )
    inverted = {bit.variable for bit in first.word + second.word if bit.is_inverted} - {None}
    return (
        left,
        len(inverted),
        sum(each.word[-1] != ZERO_BIT for each in (first, second)),
    )


def _scaled_once(short: _Factor, long: _Factor) -> Addend:
    """The low zeros go to the longer factor, so that a short one can be seen to be a bit or a sign."""
    width = len(short.word)
    zeros = next(place for place, bit in enumerate(short.word) if bit != ZERO_BIT)
    extension = short.word[-1] if short.word[-1:] == short.word[-2:-1] else ZERO_BIT
    factors = ([ZERO_BIT] * zeros + long.word)[:width], short.word[zeros:] + [extension] * zeros
    return Addend(factors, short.negative != long.negative)


def _square(rows: _Rows, lowest: int, second: int, width: int) -> Addend | None:
    """In k·x², the lowest bit of x and its bit i have the coefficient k·2^(i+1)."""
    pivot = rows[lowest][second]
    place = lowest_place(pivot) - 2
    if place < 0 or abs(pivot).bit_count() > 1:
        return None
    sign = -1 if pivot < 0 else 1
    form = _linear({lowest: 1} | {other: sign * each >> place + 1 for other, each in rows[lowest].items()})
    word = next(words_for(form, width), None)
    if word is None:
        return None
    first, other = (([ZERO_BIT] * zeros + word)[:width] for zeros in (place // 2, place - place // 2))
    return Addend((first, other), pivot < 0)


def _with_a_choice(value: Polynomial, writer: _Writer) -> list[Operator] | None:
    rows = _rows(value)
    select = max(sorted(rows), key=lambda variable: len(rows[variable]), default=None)
    if select is None or len(rows) > len(rows[select]) + 1 or any(len(rows[other]) > 1 for other in rows[select]):
        return None
    chosen = Polynomial(item for item in value.terms.items() if item[0] <= rows.keys())
    arms = list(itertools.product(*(filled_words(chosen.given(select, bit), writer.width) for bit in (0, 1))))
    if not arms:
        return None
    if_clear, if_set = min(arms, key=lambda pair: _cost_of_choosing(*pair))
    word = _chosen_word(select, if_clear[0], if_set[0], writer)
    lacking = Polynomial.of_word([select]) * (if_set[1] - if_clear[1]) + if_clear[1]
    return writer.finished([], value - chosen + word + lacking)


def _cost_of_choosing(if_clear: tuple[Word, int], if_set: tuple[Word, int]) -> tuple[int, int]:
    """The multiplexers, and then the constants that the words lack."""
    pairs = set(zip(if_clear[0], if_set[0], strict=True))
    return sum(first.variable != second.variable for first, second in pairs), if_clear[1] + if_set[1]


def _chosen_word(select: int, if_clear: Word, if_set: Word, writer: _Writer) -> Polynomial:
    """Bits that the select only inverts take an XOR, and constants take no gate."""
    pairs = list(zip(if_clear, if_set, strict=True))
    flipped = [pair for pair in dict.fromkeys(pairs) if pair[0].variable == pair[1].variable is not None]
    flipped = [pair for pair in flipped if pair[0] != pair[1]]
    others = [pair for pair in dict.fromkeys(pairs) if pair[0].variable != pair[1].variable]
    plain = writer.nets([pair[0]._replace(is_inverted=False) for pair in flipped])
    xors = writer.made("xor", len(flipped), A=plain, B=[select] * len(flipped))
    arms = {port: writer.nets([pair[arm] for pair in others]) for arm, port in enumerate("AB")}
    choices = writer.made("mux", len(others), **arms, S=[select])
    made = dict(zip(flipped + others, xors + choices, strict=True))
    word = []
    for pair in pairs:
        if pair in made:
            is_inverted = pair[0].is_inverted and pair[0].variable == pair[1].variable
            word.append(pair[0]._replace(variable=int(made[pair]), is_inverted=is_inverted))
        else:
            word.append(pair[0] if pair[0] == pair[1] else pair[0]._replace(variable=select))
    return value_of(word)
