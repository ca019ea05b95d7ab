"""The steps that run an operator with its temporaries, in place or on new qubits.

A sum is cut into several steps. `t = h + (e & f ^ ~e & g) + k + w` becomes two on the qubits of h: the first adds k and
w, which are there already, and the second makes the choice, adds it and erases it.
"""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass

from lhrs.graph.bitwise import slice_of, widened
from lhrs.graph.nets import NewNets
from lhrs.graph.sums import Number, Sum, Term
from lhrs.logic.operators import Net, Operator
from lhrs.plan.groups import Group
from lhrs.plan.steps import Step, is_generated
from lhrs.plan.tunables import TUNABLES
from lhrs.plan.words import Word, Words


@dataclass(frozen=True)
class Moves:
    """Operators go by their index. A move that cannot be made has no steps."""

    operators: Sequence[Operator]
    words: Words
    sums: Sequence[Sum | None]
    ands: Sequence[int]
    new_nets: NewNets
    can_run: Callable[[Step], bool]

    def in_place(self, index: int, ending: list[Word]) -> list[Step]:
        """Nothing needs the `ending` words once the operator has run."""
        bases = {net for word in ending if word.readers == {index} for net in word.nets}
        total = self.sums[index]
        if total is not None and (base := self._base_of_sum(total, bases)):
            return self._steps_of_sum(index, total, base)
        if self.operators[index].kind in ("xor", "xnor") and (steps := self._xor_in_place(index, bases)):
            return steps
        cone = self.words.cone([index])
        if not self._fits_a_leaf(cone):
            return []
        return self._step_if_possible(cone, ending, self._results(index))

    def together(self, group: Group) -> list[Step]:
        results = sorted(group.results, key=lambda word: word.driver)
        return self._step_if_possible(group.operators, group.ending, [net for word in results for net in word.nets])

    def out_of_place(self, index: int) -> list[Step]:
        total = self.sums[index]
        cone = self.words.cone([index])
        if total is not None:
            has_copy = any(term.is_plain and self._is_held(term) for term in total.terms)
            has_rows = any(len(term.factors) > 1 and is_generated(term, total.width) for term in total.terms)
            if has_copy or has_rows or not self._fits_a_leaf(cone):
                return self._steps_of_sum(index, total, None)
        return [Step.of([self.operators[each] for each in cone], [], self._results(index))]

    def _step_if_possible(self, members: list[int], ending: list[Word], results: list[Net]) -> list[Step]:
        overwritten = [net for word in ending for net in word.nets]
        if len(overwritten) != len(results):
            return []
        step = Step.of([self.operators[each] for each in members], overwritten, results)
        return [step] if self.can_run(step) else []

    def _xor_in_place(self, index: int, bases: set[int]) -> list[Step]:
        whole = widened(self.operators[index])
        xor = slice_of(whole, [place for place, net in enumerate(whole.result) if net in self.words.of_net])
        first, second = xor.inputs.values()
        choices = [
            [net for net in word if isinstance(net, int)]
            for word in (first, second)
            if bases.issuperset(word) and _are_read_once(word, first + second)
        ]
        if not choices:
            return []
        return [Step.of([*self._temporaries(first + second), xor], max(choices, key=self._worth), xor.result)]

    def _base_of_sum(self, total: Sum, bases: set[int]) -> Term | None:
        """The term to add the others to. A much shorter one would save little, and could take the place of a better."""
        nets = [net for term in total.terms for net in term.variables]
        choices = [
            term
            for term in total.terms
            if term.is_plain
            and 2 * len(term.variables) >= total.width
            and bases.issuperset(term.variables)
            and _are_read_once(term.variables, nets)
        ]
        return max(choices, key=lambda term: self._worth(term.variables), default=None)

    def _steps_of_sum(self, index: int, total: Sum, base: Term | None) -> list[Step]:
        """The `base` is a term that may be overwritten."""
        operator = self.operators[index]
        others = [term for term in total.terms if term is not base]
        ready = [term for term in others if is_generated(term, total.width) and self._is_held(term)]
        # Without a base, the sum starts as a copy of its first term.
        ready.sort(key=lambda term: -len(term.variables) if term.is_plain else 0)
        parts = [Sum(tuple(ready), total.constant, total.width)] if ready or total.constant else []
        parts += [Sum((term,), 0, total.width) for term in others if term not in ready]
        parts = parts or [Sum((), 0, total.width)]
        steps = []
        for part in parts:
            result = operator.result if part is parts[-1] else self.new_nets.word(total.width)
            terms = (base, *part.terms) if base else part.terms
            link = Sum(terms, part.constant, total.width).operator(result, like=operator)
            temporaries = self._temporaries(net for term in part.terms for net in term.variables)
            steps.append(Step.of([*temporaries, link], base.variables if base else [], result))
            base = Term((Number(tuple(result), signed=False),))
        return steps

    def _temporaries(self, nets: Iterable[Net]) -> list[Operator]:
        """The operators, in order, that must still run to make some nets."""
        return [self.operators[each] for each in self.words.cone(self.words.unfinished_drivers(nets))]

    def _results(self, index: int) -> list[Net]:
        return [net for net in self.operators[index].result if net in self.words.of_net]

    def _is_held(self, term: Term) -> bool:
        return not self.words.unfinished_drivers(term.variables)

    def _fits_a_leaf(self, cone: list[int]) -> bool:
        return sum(self.ands[each] for each in cone) <= TUNABLES.leaf_ands and len(cone) <= TUNABLES.leaf_operators + 1

    def _worth(self, nets: Iterable[Net]) -> float:
        return sum(self.words.of_net[net].worth for net in nets)


def _are_read_once(nets: Sequence[Net], all_nets: Sequence[Net]) -> bool:
    wanted = set(nets)
    return sum(net in wanted for net in all_nets) == len(wanted)
