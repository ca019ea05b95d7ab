"""Proving the statements that are no promises, or finding an input that breaks one.

A bound may follow from the bounds before it. Any other fact is first tried in a small window of operators, with the
facts of earlier words as hypotheses, and once for each shape. So `u[0]` in each step of a GCD follows from the step
before. What is left goes to the solver with all the logic behind it, if that is not too much.
"""

import itertools
from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from lhrs.graph.facts import Fact
from lhrs.graph.residues import Residues
from lhrs.graph.shapes import Shape, nets_read, shape_of
from lhrs.logic.abc import Undecided, refutation
from lhrs.logic.network import FALSE
from lhrs.logic.operators import Assertions, Net, Netlist
from lhrs.verify.assertions.promises import cone_of, is_solvable, lowered_outputs

_WINDOW_SIZES = (4, 10)
_MOST_QUERIES = 60


class Broken(NamedTuple):
    facts: list[Fact]
    """One of them is false."""
    inputs: list[int]


def open_claims(assertions: Assertions, facts: Sequence[Fact], residues: Residues) -> list[Fact] | Broken:
    """The facts that are not proved, or an input on which some are false."""
    promises = [fact for fact in facts if assertions.items[fact.assertion].is_promise]
    windows = _Windows(assertions, facts)
    by_line: defaultdict[str, list[Fact]] = defaultdict(list)
    for fact in facts:
        item = assertions.items[fact.assertion]
        if not item.is_promise and not residues.implies(fact) and not windows.prove(fact):
            by_line[item.source].append(fact)
    still_open = []
    for claims in by_line.values():
        cone = cone_of(assertions, [fact.net for fact in promises + claims])
        is_small = is_solvable(cone)
        answer = (
            _counterexample(cone, [fact.value for fact in promises + claims], len(promises))
            if is_small
            else Undecided()
        )
        if isinstance(answer, list):
            return Broken(claims, answer)
        still_open += claims if answer else []
    return still_open


def _counterexample(netlist: Netlist, values: Sequence[int], num_hypotheses: int) -> list[int] | Undecided | None:
    """An input where the first outputs have their values, and one of the others has not."""
    gates, outputs = lowered_outputs(netlist)
    holds = [bit ^ value ^ 1 for bit, value in zip(outputs, values, strict=True)]
    is_broken = gates.and_(gates.all(holds[:num_hypotheses]), gates.all(holds[num_hypotheses:]) ^ 1)
    return None if is_broken == FALSE else refutation(gates.network([is_broken]))


class _Windows:
    def __init__(self, assertions: Assertions, facts: Sequence[Fact]) -> None:
        self._assertions = assertions
        self._operators = assertions.netlist.operators
        self._drivers = assertions.dependencies.drivers
        self._drivers_of = assertions.dependencies.drivers_of
        self._about: defaultdict[Net, list[Fact]] = defaultdict(list)
        """The facts about each word, by its lowest net."""
        for fact in facts:
            for word in self._words(fact):
                self._about[word[0]].append(fact)
        self._verdicts: dict[tuple[Shape, tuple[int, ...]], bool] = {}

    def prove(self, claim: Fact) -> bool:
        for size in _WINDOW_SIZES:
            key = self._query(claim, size)
            shape, values = key
            netlist = shape.netlist() if key not in self._verdicts and len(self._verdicts) < _MOST_QUERIES else None
            if netlist:
                self._verdicts[key] = is_solvable(netlist) and _counterexample(netlist, values, len(values) - 1) is None
            if self._verdicts.get(key):
                return True
        return False

    def _words(self, fact: Fact) -> list[list[Net]]:
        if fact.is_a_test and fact.operator:
            return [word for word in fact.operator.inputs.values() if isinstance(word[0], int)]
        return [[fact.net]]

    def _position(self, fact: Fact) -> int:
        """A hypothesis must be about earlier words than the claim, so that no proof runs in a circle."""
        if self._assertions.items[fact.assertion].is_promise:
            return -2
        if fact.is_a_test:
            return max(self._assertions.dependencies.operands[self._drivers[fact.net]], default=-1)
        return self._drivers.get(fact.net, -1)

    def _query(self, claim: Fact, size: int) -> tuple[Shape, tuple[int, ...]]:
        """The window's outputs are the hypotheses and then the claim, with the value of each."""
        position = self._position(claim)
        inside = self._drivers_of([claim.net])
        waiting = list(inside)
        hypotheses: dict[Net, Fact] = {}
        for index in waiting:
            for word in filter(None, self._operators[index].inputs.values()):
                known = [fact for fact in self._about.get(word[0], ()) if self._position(fact) < position]
                hypotheses.update({fact.net: fact for fact in known})
                if not any(fact.upper_bound for fact in known):
                    earlier = sorted(self._drivers_of(word) - inside, reverse=True)[: size - len(inside)]
                    inside.update(earlier)
                    waiting += earlier
        inside |= self._drivers_of(net for net, fact in hypotheses.items() if fact.is_a_test)
        operators = [self._operators[index] for index in sorted(inside)]
        facts = [*hypotheses.values(), claim]
        made = set[Net]().union(*(operator.result for operator in operators))
        nets = dict.fromkeys([*nets_read(operators), *(fact.net for fact in facts if isinstance(fact.net, int))])
        leaves = list(itertools.filterfalse(made.__contains__, nets))
        return shape_of(operators, leaves, [fact.net for fact in facts]), tuple(fact.value for fact in facts)
