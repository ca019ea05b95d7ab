"""A word that is a sum of words and products of its leaves, however it was written.

Loops of conditional additions, carry-save trees and ripple adders give up their polynomial to backward substitution,
which is a proof. A prefix adder does not, since its carries have exponentially many terms. There the coefficients are
read off probes: that of x is f(x = 1) − f(0), with all other bits 0. A solver must then confirm the guess.
"""

import itertools

from lhrs.graph.sums import Term, sum_of
from lhrs.logic.operators import Netlist
from lhrs.rewrite.algebra.factoring import sum_operators
from lhrs.rewrite.algebra.polynomial import ONE, Polynomial
from lhrs.rewrite.algebra.prices import ands_of, is_masked
from lhrs.rewrite.algebra.substitution import integer_polynomial
from lhrs.rewrite.guesses.subject import Subject
from lhrs.rewrite.tunables import TUNABLES


def guess_sum(subject: Subject) -> Netlist | None:
    # A word whose low bits only pass through is tried without them.
    if subject.width < 2 or subject.netlist.outputs[0] in range(subject.num_inputs) or not _seems_of_degree(subject, 2):
        return None
    if (derived := integer_polynomial(subject.netlist)) is not None:
        return _as_sum(subject, derived)
    probed = _probed(subject)
    guess = _as_sum(subject, probed) if probed else None
    if not guess or ands_of(guess.operators) > TUNABLES.solved_rows * subject.width:
        return None
    return guess if subject.could_gain_from(guess) and subject.is_proved(guess) else None


def _seems_of_degree(subject: Subject, degree: int) -> bool:
    corners = range(2 << degree)
    sums = (sum((-1) ** corner.bit_count() * cube[corner] for corner in corners) for cube in subject.cubes)
    return all(total % (1 << subject.width) == 0 for total in sums)


def _probed(subject: Subject) -> Polynomial | None:
    at_zero, units = subject.at_zero_and_units
    terms = [(ONE, at_zero), *((frozenset([place]), value - at_zero) for place, value in enumerate(units))]
    if _seems_of_degree(subject, 1):
        return Polynomial(terms)
    if subject.num_inputs > TUNABLES.inputs_probed_in_pairs:
        return None
    pairs = list(itertools.combinations(range(subject.num_inputs), 2))
    values = zip(pairs, subject.at_pairs(pairs), strict=True)
    products = Polynomial(
        (frozenset(pair), value - units[pair[0]] - units[pair[1]] + at_zero) for pair, value in values
    )
    products = products.modulo(subject.width)
    # A solver can compare two adders, but not two multipliers.
    return Polynomial(terms) + products if len(products.terms) <= TUNABLES.solved_rows * subject.width else None


def _as_sum(subject: Subject, value: Polynomial) -> Netlist | None:
    """None if there is nothing to add, as for a multiplexer or a mask alone."""
    result = subject.new_nets.word(subject.width)
    operators = sum_operators(value, result, subject.like, subject.new_nets)
    total = sum_of(operators[-1]) if operators else None
    if not operators or not total:
        return None
    if len(total.terms) <= 1 and not total.constant and not any(map(_needs_an_adder, total.terms)):
        return None
    return subject.guess(operators, result)


def _needs_an_adder(term: Term) -> bool:
    return term.negative or (len(term.factors) > 1 and not is_masked(term))
