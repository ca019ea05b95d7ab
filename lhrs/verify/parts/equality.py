"""Whether two words of terms are equal. The ways are tried from the cheapest, and none of them rests on samples."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from lhrs.logic.network import FALSE, TRUE
from lhrs.verify.limits import Deadline
from lhrs.verify.parts.inequalities import Inequalities
from lhrs.verify.parts.logic import Number, constant_word, is_less
from lhrs.verify.parts.nodes import Gate, Polynomial, Sum, combined
from lhrs.verify.parts.polynomials import all_are_even, vanishes
from lhrs.verify.parts.solving import counterexample, is_never_set
from lhrs.verify.parts.tables import TruthTables
from lhrs.verify.parts.terms import Range, Terms
from lhrs.verify.parts.windows import Window


class Effort(NamedTuple):
    """How hard one question is tried. These are tuned."""

    monomials: int
    gates_in_windows: tuple[int, ...]
    conflicts: int


FOR_A_GUESS = Effort(100_000, (30, 400, 4_000), 1_000)
FOR_A_GOAL = Effort(1_000_000, (30, 400, 4_000, 40_000), 10_000)
_FEW_MONOMIALS = 300
_GATES_AFTER_INEQUALITIES = 4_000


class RefutedError(Exception):
    """On these values of the inputs, something does not hold."""

    def __init__(self, inputs: Sequence[int]) -> None:
        self.inputs = inputs


class Equality:
    def __init__(self, terms: Terms, inequalities: Inequalities, deadline: Deadline) -> None:
        self.known: dict[int, int] = {}
        """The bits to which the design's statements give a value."""
        self.terms = terms
        self._inequalities = inequalities
        self._truth_tables = TruthTables(terms, deadline)
        self._deadline = deadline

    def assume(self, literal: int, value: int) -> None:
        if literal > TRUE:
            self.known[literal >> 1] = value ^ literal & 1

    def open_pairs(self, first: Sequence[int], second: Sequence[int]) -> list[tuple[int, int]]:
        """Return the pairs of literals that are not plainly equal."""
        if first == second:
            return []
        pairs = dict.fromkeys(pair for pair in zip(first, second, strict=True) if pair[0] != pair[1])
        return [pair for pair in pairs if self._settled(pair[0]) != self._settled(pair[1])]

    def _settled(self, literal: int) -> int:
        return self.known[literal >> 1] ^ literal & 1 if literal >> 1 in self.known else literal

    def are_equal_as_words(self, first: Sequence[int], second: Sequence[int], effort: Effort) -> bool:
        terms = self.terms
        numbers = Number.of(first), Number.of(second)
        difference = self._difference(*numbers)
        nodes = [terms.node_at(each[0]) for monomial in difference for each in monomial]
        pairs = self.open_pairs(first, second)
        if any(all(self._is_a_gate(literal) for literal in side) for side in zip(*pairs, strict=True)):
            if len(pairs) < 2 or effort is not FOR_A_GOAL:
                return False
            if any(isinstance(node, Sum) for node in nodes):
                return vanishes(terms, difference, 1 << len(first), effort.monomials, self._deadline)
            return self._have_one_parity(pairs, effort.monomials)
        # Two numbers below a modulus are equal if their residues are.
        highest = max(terms.range_of(number).high for number in numbers)
        moduli = [node.modulus for node in nodes if isinstance(node, Sum) and node.modulus and highest < node.modulus]
        modulus = min(moduli, default=1 << len(first))
        # Residues suit the algebra. Other words may suit the inequalities, so the algebra first gets only a short try.
        first_try = effort.monomials if moduli else _FEW_MONOMIALS
        if vanishes(terms, difference, modulus, first_try, self._deadline):
            return True
        if self._inequalities.stays_within(terms, difference, Range(0, 0)):
            return True
        return not moduli and vanishes(terms, difference, modulus, effort.monomials, self._deadline)

    def have_one_polynomial(self, first: Sequence[int], second: Sequence[int]) -> bool:
        difference = self._difference(Number.of(first), Number.of(second))
        if not any(isinstance(self.terms.node_at(each[0]), Sum) for monomial in difference for each in monomial):
            return first == second
        return vanishes(self.terms, difference, 1 << len(first), FOR_A_GUESS.monomials, self._deadline)

    def are_equal_as_bits(self, first: int, second: int, effort: Effort) -> bool:
        terms = self.terms
        if self._truth_tables.are_equal(first, second) or self._have_one_parity([(first, second)], _FEW_MONOMIALS):
            return True
        difference = self._difference(Number((first,)), Number((second,)))
        for most_gates in effort.gates_in_windows:
            # Inequalities take as long at any width, and so are worth trying once the windows grow large.
            is_due = effort is FOR_A_GOAL and most_gates == _GATES_AFTER_INEQUALITIES
            if is_due and self._inequalities.stays_within(terms, difference, Range(0, 0)):
                return True
            window = Window(terms, [(first, second)], most_gates, self._deadline)
            miter = window.formulas.both(window.differ, window.hypotheses(self.known))
            verdict = is_never_set(window.formulas, miter, effort.conflicts, self._deadline)
            if verdict is not False or window.is_whole:
                break
        return bool(verdict)

    def _is_a_gate(self, literal: int) -> bool:
        return literal > TRUE and isinstance(self.terms.node_at(literal >> 1), Gate)

    def _difference(self, first: Number, second: Number) -> Polynomial:
        return combined([(1, self.terms.polynomial_of(first)), (-1, self.terms.polynomial_of(second))])

    def _have_one_parity(self, pairs: Sequence[tuple[int, int]], most_monomials: int) -> bool:
        differences = [self._difference(Number((first,)), Number((second,))) for first, second in pairs]
        return all_are_even(self.terms, differences, most_monomials, self._deadline)

    def prove_equal(self, first: Sequence[int], second: Sequence[int]) -> None:
        """Return only if they are. Raise `RefutedError` if they are not, and `LimitError` if time runs out."""
        pairs = self.open_pairs(first, second)
        if not pairs or self.are_equal_as_words(first, second, FOR_A_GOAL):
            return
        while pairs and self.are_equal_as_bits(*pairs[0], FOR_A_GOAL):
            pairs.pop(0)
        if pairs:
            self._prove_by_abc(pairs)

    def prove_below(self, number: Number, limit: int) -> None:
        terms = self.terms
        if terms.range_of(number).high < limit:
            return
        if not self._inequalities.stays_within(terms, terms.polynomial_of(number), Range(0, limit - 1)):
            self.prove_equal([is_less(terms, number, Number.of(constant_word(limit, limit.bit_length())))], [TRUE])

    def _prove_by_abc(self, pairs: Sequence[tuple[int, int]]) -> None:
        window = Window(self.terms, pairs, math.inf, self._deadline)
        miter = window.formulas.both(window.differ, window.hypotheses(self.known))
        if (bits := counterexample(window.formulas, miter, self._deadline)) is not None:
            values = dict(zip(window.leaves, bits, strict=True))
            raise RefutedError([values.get(literal >> 1, FALSE) for literal in self.terms.inputs])
