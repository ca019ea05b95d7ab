"""Which words of a design are *residues*: a linear form modulo an odd constant P, in the range from 0 to P − 1.

`x % P` is one. So is a choice between two forms that differ by P, if each lies in that range where it is chosen:

    a + b >= P ? a + b - P : a + b        is a + b
    a[0] ? (a + P) >> 1 : a >> 1          is a / 2
    a == 0 ? 0 : P - a                    is −a

These need a, b < P. Such bounds come from the design's statements, and from each residue that is found.
"""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import NamedTuple

from lhrs.graph.facts import Fact, Word, constant_of, is_unsigned, word_of
from lhrs.graph.forms import Atom, Form, Forms, mask_of
from lhrs.logic.operators import Net, Netlist, Operator


class Residue(NamedTuple):
    operator: Operator
    """The one that makes its word."""
    word: Word
    modulus: int
    terms: dict[Atom, int]
    constant: int


class Residues:
    """It reads a whole netlist when it is made."""

    def __init__(self, netlist: Netlist, facts: Sequence[Fact]) -> None:
        self.forms = Forms(netlist)
        self.of_word: dict[Word, Residue] = {}
        for word, bound in filter(None, (fact.upper_bound for fact in facts)):
            self.forms.limit(word, bound)
        for operator in netlist.operators:
            if operator.kind == "mux":
                self.forms.add_choice(operator)
            if residue := next(self._residues(operator), None):
                self.forms.limit(residue.word, residue.modulus - 1)
                self.of_word[self.forms.word(residue.word)] = residue

    def implies(self, fact: Fact) -> bool:
        """Whether a bound follows from the bounds of earlier words."""
        if fact.upper_bound is None:
            return False
        word, bound = fact.upper_bound
        residue = self.of_word.get(self.forms.word(word)) if self.forms.slice_at(word) else None
        return (residue.modulus - 1 if residue else self.forms.derived_bound(word)) <= bound

    def _residues(self, operator: Operator) -> Iterator[Residue]:
        word = word_of(operator.result)
        if operator.kind in ("mod", "modfloor") and is_unsigned(operator):
            modulus = constant_of(operator.inputs["B"]) or 0
            is_whole = len(word) >= min((modulus - 1).bit_length(), len(word_of(operator.inputs["A"])))
            if modulus > 1 and modulus % 2 and is_whole:
                yield _residue(operator, word, modulus, self.forms.value(self.forms.word(operator.inputs["A"])))
            return
        for select in self.selects(operator):
            for part in filter(None, (word, word[1:], word[:-1])):
                if residue := self._chosen(operator, part, select):
                    yield residue

    def selects(self, operator: Operator) -> list[Net]:
        """That of a multiplexer, or those that switch a term of a sum."""
        if operator.kind == "mux":
            return operator.inputs["S"] if len(operator.result) > 1 else []
        total = self.forms.sum_of(operator)
        selects: list[Net] = []
        for factor in (factor for term in (total.terms if total else ()) for factor in term.factors):
            part = self.forms.slice_at(factor.nets)
            if len(variables := set(factor.nets) - {"0", "1"}) == 1:
                selects += variables
            elif part and part.operator.kind == "mux" and self.forms.word(factor.nets) not in self.forms.bounds:
                selects += part.operator.inputs["S"]
            elif part and part.operator.kind == "and" and (mask := mask_of(part.operator)):
                selects.append(mask[0])
        return selects

    def _chosen(self, operator: Operator, word: Word, select: Net) -> Residue | None:
        if not self._may_reduce(operator):
            return None
        cases = self.forms.cases(select)
        first, second = (self.forms.looked_into(word, case) for case in cases)
        if first is None or second is None:
            return None
        # Where a word is 0, its coefficient is free. So the other case gives the form.
        form = second if cases[0].zero else first
        difference = first.plus(second, -1)
        if difference.terms.keys() - {cases[0].zero, cases[1].zero} or not form.terms:
            return None
        denominator = max(each.denominator for each in (*form.terms.values(), difference.constant))
        modulus = abs(int(difference.constant * denominator))
        ranges = [self.forms.range(*pair) for pair in zip((first, second), cases, strict=True)]
        if modulus < 3 or modulus % 2 == 0 or not all(low >= 0 and high < modulus for low, high in ranges):
            return None
        return _residue(operator, word, modulus, form)

    def _may_reduce(self, operator: Operator) -> bool:
        """A choice between two words that stay whole is none."""
        arms = (self.forms.slice_at(self.forms.word(operator.inputs[port])) for port in "AB")
        return operator.kind != "mux" or any(arm and arm.operator.kind in ("alu", "macc_v2") for arm in arms)


def _residue(operator: Operator, word: Word, modulus: int, form: Form) -> Residue:
    def reduced(number: Fraction) -> int:
        return number.numerator * pow(number.denominator, -1, modulus) % modulus

    terms = {atom: reduced(coefficient) for atom, coefficient in form.terms.items() if reduced(coefficient)}
    return Residue(operator, word, modulus, terms, reduced(form.constant))
