"""The value of a word as a linear form in other words, which may hold only in one case of a select.

In `y = s >= P ? s - P : s` with `s = a + b`, the word y is a + b − P where the select is 1, and a + b where it is 0. A
sum wraps around, so it has a form only if its range lies between two multiples of 2 to its width. The range comes from
the bounds of its *atoms*, which are the words that are not taken apart, and from what the case itself says.
"""

import math
from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import NamedTuple

from lhrs.graph.bitwise import widened
from lhrs.graph.facts import Word, constant_of, is_unsigned, word_of
from lhrs.graph.sums import Number, Sum, Term, sum_of
from lhrs.logic.operators import Net, Netlist, Operator

Atom = Word | Term
"""A word, or a product of two numbers."""
_MOST_DEPTH = 8


class Form(NamedTuple):
    terms: Mapping[Atom, Fraction]
    constant: Fraction

    @staticmethod
    def of(value: int | Atom) -> "Form":
        return Form({}, Fraction(value)) if isinstance(value, int) else Form({value: Fraction(1)}, Fraction(0))

    def plus(self, other: "Form", times: Fraction | int = 1) -> "Form":
        terms = dict(self.terms)
        for atom, coefficient in other.terms.items():
            if total := terms.pop(atom, 0) + coefficient * times:
                terms[atom] = total
        return Form(terms, self.constant + other.constant * times)

    def times(self, factor: Fraction | int) -> "Form":
        return Form.of(0).plus(self, factor)

    def shifted(self, constant: int) -> "Form":
        return Form(self.terms, self.constant + constant)


class Case(NamedTuple):
    """One value of a select, with what that means."""

    select: Net
    value: int
    margin: Form | None = None
    """It is 0 or more."""
    zero: Word | None = None
    nonzero: Word | None = None


NO_CASE = Case("0", 0)


class Slice(NamedTuple):
    operator: Operator
    start: int
    stop: int

    def of(self, port: str) -> list[Net]:
        return self.operator.inputs[port][self.start : self.stop]


class Forms:
    def __init__(self, netlist: Netlist) -> None:
        self.bounds: dict[Word, int] = {}
        """The greatest value of some words. A form does not look into these."""
        self.zeros: set[Net] = {"0"}
        """The nets above those bounds."""
        self._choices: dict[Word, int] = {}
        self._wholes: dict[Net, Word] = {}
        """The words that have a bound or are choices, by their lowest net."""
        self._drivers: dict[Net, Operator] = {}
        for operator in netlist.operators:
            self._drivers.update(dict.fromkeys(operator.result, operator))
        self._sums: dict[int, Sum | None] = {}

    def word(self, nets: Sequence[Net]) -> Word:
        end = len(nets)
        while end and nets[end - 1] in self.zeros:
            end -= 1
        return tuple(nets[:end])

    def limit(self, nets: Sequence[Net], bound: int) -> None:
        bound = min(bound, self.bound(self.word(nets)))
        self.zeros.update(net for net in nets[bound.bit_length() :] if isinstance(net, int))
        self.bounds[self.word(nets)] = bound
        self._wholes.update(dict.fromkeys(nets[:1], self.word(nets)))

    def slice_at(self, word: Word) -> Slice | None:
        """The part of one operator's result that the word is."""
        operator = self._drivers.get(word[0]) if word else None
        if operator is None:
            return None
        start = operator.result.index(word[0])
        stop = start + len(word)
        return Slice(operator, start, stop) if tuple(operator.result[start:stop]) == word else None

    def sum_of(self, operator: Operator) -> Sum | None:
        if id(operator) not in self._sums:
            self._sums[id(operator)] = sum_of(operator)
        return self._sums[id(operator)]

    def bound(self, word: Word) -> int:
        return self.bounds[word] if word in self.bounds else self.derived_bound(word)

    def derived_bound(self, word: Word) -> int:
        """From its bits, or from the arms if it is a choice."""
        is_a_choice = self.word(word) in self._choices and self.slice_at(word)
        return self._choices[self.word(word)] if is_a_choice else Number(word, signed=False).bounds[1]

    def add_choice(self, mux: Operator) -> None:
        self._choices[self.word(mux.result)] = max(self.bound(self.word(mux.inputs[port])) for port in "AB")
        self._wholes.setdefault(mux.result[0], self.word(mux.result))

    def range(self, form: Form, case: Case = NO_CASE) -> tuple[int, int]:
        low = high = form.constant
        for atom, coefficient in form.terms.items():
            ends = [coefficient * end for end in self._range_of_atom(atom, case)]
            low += min(ends)
            high += max(ends)
        if case.margin and form.terms and form.terms.keys() == case.margin.terms.keys():
            atom = next(iter(form.terms))
            scale = form.terms[atom] / case.margin.terms[atom]
            rest = form.plus(case.margin, -scale)
            if not rest.terms:
                low = max(low, rest.constant) if scale > 0 else low
                high = min(high, rest.constant) if scale < 0 else high
        return math.ceil(low), math.floor(high)

    def _range_of_atom(self, atom: Atom, case: Case) -> tuple[int, int]:
        if isinstance(atom, Term):
            if any(factor.signed for factor in atom.factors):
                return atom.bounds
            return 0, math.prod(self.bound(self.word(factor.nets)) for factor in atom.factors)
        if atom == case.zero:
            return 0, 0
        return 1 if atom == case.nonzero else 0, self.bound(atom)

    def cases(self, select: Net) -> tuple[Case, Case]:
        """Where the select is 0, and where it is 1."""
        base, is_flipped = self.uninverted(select)
        clear, is_set = Case(base, 0), Case(base, 1)
        operator = self._drivers.get(base)
        if margin := self._margin(base):
            clear, is_set = clear._replace(margin=margin.times(-1).shifted(-1)), is_set._replace(margin=margin)
        elif operator and (word := self.word(_tested_word(operator) or ())):
            if operator.kind in ("logic_not", "eq"):
                clear, is_set = clear._replace(nonzero=word), is_set._replace(zero=word)
            else:
                clear, is_set = clear._replace(zero=word), is_set._replace(nonzero=word)
        return (is_set, clear) if is_flipped else (clear, is_set)

    def uninverted(self, net: Net) -> tuple[Net, bool]:
        """The net behind any inverters, and whether their number is odd."""
        is_flipped = False
        while (each := self._drivers.get(net)) and each.kind in ("not", "logic_not"):
            if len(each.result) > 1 or len(each.inputs["A"]) > 1:
                break
            net = each.inputs["A"][0]
            is_flipped = not is_flipped
        return net, is_flipped

    def _margin(self, net: Net) -> Form | None:
        """A form that is 0 or more exactly where the net is 1."""
        part = self.slice_at((net,))
        if part is None:
            return None
        operator = part.operator
        if operator.kind in ("lt", "le", "gt", "ge") and not part.start and is_unsigned(operator):
            ports = "AB" if operator.kind in ("ge", "gt") else "BA"
            greater, lesser = (self.value(self.word(operator.inputs[port])) for port in ports)
            return greater.plus(lesser, -1).shifted(0 if operator.kind in ("ge", "le") else -1)
        total = self.sum_of(operator)
        form = self._of_sum(total, part.stop, NO_CASE, _MOST_DEPTH) if total and part.start else None
        if form is None:
            return None
        low, high = self.range(form)
        threshold = (low >> part.start) + 1
        if high >> part.start > threshold:
            return None
        margin = form.shifted(-threshold << part.start)
        return margin if threshold % 2 else margin.times(-1).shifted(-1)

    def value(self, word: Word, case: Case = NO_CASE, width: float = math.inf, depth: int = _MOST_DEPTH) -> Form:
        """It is exact, or right modulo `2**width` if the word has so many bits."""
        if (constant := constant_of(_decided(word, case))) is not None:
            return Form.of(constant)
        low = next(place for place, net in enumerate(word) if isinstance(net, int) or net not in ("0", "1"))
        if low:
            return (
                self.value(word[low:], case, width - low, depth).times(1 << low).shifted(constant_of(word[:low]) or 0)
            )
        if word in self.bounds or not depth:
            return Form.of(word)
        if (whole := (case.select, *word)) in self.bounds:
            return Form.of(whole).shifted(-case.value).times(Fraction(1, 2))
        return self.looked_into(word, case, width, depth) or self._resized(word, case, width, depth) or Form.of(word)

    def _resized(self, word: Word, case: Case, width: float, depth: int) -> Form | None:
        """For a word that is a bounded one cut short, or another one with its sign repeated."""
        whole = self._wholes.get(word[0], ())
        form = None
        if len(whole) > len(word) and whole[: len(word)] == word:
            form = Form.of(whole)
        elif len(word) > 1 and word[-1] == word[-2]:
            form = self._of_number(Number.of(word, signed=True), len(word), case, depth - 1)
        return form and (form if len(word) >= width else self._wrapped(form, len(word), case))

    def _wrapped(self, form: Form, width: int, case: Case) -> Form | None:
        """The form modulo `2**width`, if that takes the same multiple off all its values."""
        low, high = self.range(form, case)
        # An empty range means that the case never arises, and then any form will do.
        return form.shifted(-(low >> width << width)) if low >> width >= high >> width else None

    def looked_into(self, word: Word, case: Case, width: float = math.inf, depth: int = _MOST_DEPTH) -> Form | None:
        """As `value`, in terms of what its operator reads."""
        part = self.slice_at(word)
        if part is None:
            return None
        operator = part.operator
        if (arm := self._arm(part, case)) is not None:
            return self.value(self.word(arm), case, width, depth - 1)
        if operator.kind == "not":
            operand = self.word(widened(operator).inputs["A"][part.start : part.stop])
            return self.value(operand, case, width, depth - 1).times(-1).shifted((1 << len(word)) - 1)
        total = self.sum_of(operator)
        form = self._of_sum(total, part.stop, case, depth) if total and part.start <= 1 else None
        if form and (len(word) < width or part.start):
            form = self._wrapped(form, part.stop, case)
        return _halved(form, case) if form and part.start else form

    def _arm(self, part: Slice, case: Case) -> list[Net] | None:
        """What a multiplexer or a mask passes on in this case."""
        operator = part.operator
        if operator.kind == "mux":
            select, is_flipped = self.uninverted(operator.inputs["S"][0])
            return part.of("B" if case.value != is_flipped else "A") if select == case.select else None
        if operator.kind == "and" and (mask := mask_of(operator)):
            select, is_flipped = self.uninverted(mask[0])
            if select == case.select:
                return mask[1][part.start : part.stop] if case.value != is_flipped else []
        return None

    def _of_sum(self, total: Sum, width: int, case: Case, depth: int) -> Form | None:
        form = Form.of(total.constant)
        for term in total.cut_to(width).terms:
            factors = [self._of_number(factor, width, case, depth - 1) for factor in term.factors]
            variable = [factor for factor in factors if factor is None or factor.terms]
            if len(variable) > 1:
                value = Form.of(Term(term.factors))
            elif None in variable:
                return None
            else:
                scale = math.prod(factor.constant for factor in factors if factor and not factor.terms)
                value = (variable[0] if variable and variable[0] else Form.of(1)).times(scale)
            form = form.plus(value, -1 if term.negative else 1)
        return form

    def _of_number(self, number: Number, width: int, case: Case, depth: int) -> Form | None:
        size = len(number.nets)
        if not number.signed or size >= width:
            return self.value(self.word(number.nets), case, width, depth)
        form = self.value(self.word(number.nets), case, size, depth)
        low, high = (end + (1 << size - 1) >> size for end in self.range(form, case))
        return form.shifted(-low << size) if low == high else None


def mask_of(operator: Operator) -> tuple[Net, list[Net]] | None:
    """For an AND of a word with one bit, that bit and the word."""
    first, second = widened(operator).inputs.values()
    for mask, word in ((first, second), (second, first)):
        if len(mask) > 1 and mask[0] == mask[-1] and len(set(mask)) == 1:
            return mask[0], word
    return None


def _decided(word: Word, case: Case) -> Word:
    """A word of nothing but the select and constants is a constant."""
    if not word or (isinstance(word[-1], int) and word[-1] != case.select):
        return word
    return tuple(str(case.value) if net == case.select else net for net in word)


def _halved(form: Form, case: Case) -> Form | None:
    """Rounded down. The case must tell whether the form is odd."""
    parity = form.constant
    for atom, coefficient in form.terms.items():
        if coefficient % 2:
            if atom[0] != case.select:
                return None
            parity += coefficient * case.value
    return form.shifted(-(int(parity) % 2)).times(Fraction(1, 2)) if parity.denominator == 1 else None


def _tested_word(operator: Operator) -> Word | None:
    words = list(filter(None, map(word_of, operator.inputs.values())))
    is_a_test = operator.kind in ("logic_not", "reduce_or", "reduce_bool", "eq", "ne") and len(words) == 1
    return words[0] if is_a_test else None
