"""About how many ANDs operators take, closely enough to tell two spellings apart."""

from collections.abc import Iterable

from lhrs.graph.size import operator_ands
from lhrs.graph.sums import Sum, Term, sum_of
from lhrs.logic.operators import Operator
from lhrs.rewrite.algebra.polynomial import residue


def ands_of(operators: Iterable[Operator]) -> int:
    return sum(map(_price, operators))


def _price(operator: Operator) -> int:
    total = sum_of(operator)
    if total is None:
        return operator_ands(operator)
    masks = sum(len(term.word_and_multiplier[0].variables) for term in total.terms if is_masked(term))
    return _adders(total) + masks


def _adders(total: Sum) -> int:
    """The first row of a sum needs none."""
    ands = Sum(total.terms, total.constant if adds_its_constant(total) else 0, total.width).estimated_ands()
    words = sorted(min(len(term.variables), total.width) for term in total.terms if len(term.factors) == 1)
    if len(words) == len(total.terms) > 1:
        # The carries of the first adder run through the longer of its words.
        ands += words[-1] - words[-2]
    elif all(map(is_masked, total.terms)):
        ands -= max((len(term.word_and_multiplier[0].variables) for term in total.terms), default=0)
    return max(ands, 0)


def adds_its_constant(total: Sum) -> bool:
    """Whether that takes an adder. A constant of ±1 is the carry into the adder of two plain words."""
    has_a_carry = sum(len(term.factors) == 1 for term in total.terms) > 1
    return abs(residue(total.constant, total.width)) > (1 if has_a_carry else 0)


def is_masked(term: Term) -> bool:
    """Whether it is a word times one bit."""
    return len(term.factors) > 1 and any(len(factor.nets) == 1 for factor in term.factors)
