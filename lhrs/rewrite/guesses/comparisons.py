"""A bit that says which of two words is less, written as gates, as a scan, or byte by byte.

In a < b with all other bits 0, a bit of b alone changes the answer, and a bit of a alone does not. A bit of a takes
that change back if it is at least as significant, so counting such pairs puts both words in order. A signed comparison
is an unsigned one whose sign bits have changed sides. A solver must confirm the guess.
"""

import itertools
from collections import Counter

from lhrs.logic.operators import Net, Netlist
from lhrs.rewrite.guesses.subject import Subject
from lhrs.rewrite.tunables import TUNABLES

_FEWEST_BITS = 3


def guess_comparison(subject: Subject) -> Netlist | None:
    if subject.width > 1 or not 2 * _FEWEST_BITS <= subject.num_inputs <= TUNABLES.inputs_probed_in_pairs:
        return None
    at_zero, units = subject.at_zero_and_units
    lesser = [place for place, value in enumerate(units) if value == at_zero]
    greater = [place for place, value in enumerate(units) if value != at_zero]
    if len(lesser) != len(greater):
        return None
    pairs = list(itertools.product(lesser, greater))
    taken_back = [pair for pair, value in zip(pairs, subject.at_pairs(pairs), strict=True) if value == at_zero]
    counts = Counter(itertools.chain.from_iterable(taken_back))
    first: list[Net] = [*sorted(lesser, key=counts.__getitem__)]
    second: list[Net] = [*sorted(greater, key=counts.__getitem__, reverse=True)]
    result = subject.new_nets.word(1)
    comparison = subject.like._replace(kind="ge" if at_zero else "lt", inputs={"A": first, "B": second}, result=result)
    guess = subject.guess([comparison], result)
    return guess if subject.could_gain_from(guess) and subject.is_proved(guess) else None
