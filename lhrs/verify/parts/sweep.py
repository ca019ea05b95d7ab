"""Comparing a netlist with what a routine has computed, one operator at a time.

The routine's terms are made first. Each result of the netlist is then matched with a word among them, and once the two
are proved equal, the routine's word takes its place. So the next operator reads the very literals that the routine
read, and each proof looks only at the few steps in which the two sides differ.

A match is only a guess. It comes from the planner, which says what each call makes, or from equal values on samples.

This is SAT sweeping on words. See Kuehlmann, Paruthi, Krohm and Ganai, "Robust Boolean reasoning for equivalence
checking and functional property verification", 2002 (IEEE Transactions on Computer-Aided Design 21).
"""

import functools
import itertools
from collections import defaultdict
from collections.abc import Mapping, Sequence

import numpy as np

from lhrs._jit import Words
from lhrs.logic.network import FALSE, TRUE
from lhrs.logic.operators import Net, Netlist, Operator
from lhrs.verify.limits import Deadline
from lhrs.verify.parts.equality import FOR_A_GOAL, FOR_A_GUESS, Effort, Equality
from lhrs.verify.parts.logic import Number, Word
from lhrs.verify.parts.meaning import Evaluation
from lhrs.verify.parts.nodes import Gate, Sum
from lhrs.verify.parts.samples import Samples
from lhrs.verify.parts.terms import Terms
from lhrs.verify.parts.windows import Lowering, operands

_SAMPLE_WORDS = 4
"""For each bias of the random bits."""
_MOST_RUNS = 64
_XORS = ("xor", "_XOR_")
_MOST_FAILURES = 2
"""After so many wrong guesses for the bits of one word, the others are not tried."""


class Sweep(Evaluation):
    def __init__(
        self,
        equality: Equality,
        netlist: Netlist,
        inputs: Word,
        hints: Mapping[Net, int],
        deadline: Deadline,
        *,
        guesses: bool,
    ) -> None:
        """`hints` has a literal for some nets. With `guesses`, samples suggest one for the others."""
        terms = equality.terms
        super().__init__(terms, netlist.inputs, inputs)
        self._terms = terms
        self._equality = equality
        self._operators = netlist.operators
        self._hints = hints
        self._deadline = deadline
        self._guesses = guesses
        self._first_own = 2 * terms.num_bits
        """The literals below this one are the routine's."""
        self._outputs = set(netlist.outputs)
        words = {id(word): word for operator in netlist.operators for word in operator.inputs.values()}
        self._read = self._outputs.union(*words.values())

    def add(self, operator: Operator) -> None:
        word = self.result(operator)
        if max(word, default=FALSE) >= self._first_own and not self._only_passes_on(operator):
            guesses = list(map(self._hints.get, operator.result))
            if self._guesses:
                guesses = self._lookalikes.completed(word, guesses)
            effort = FOR_A_GUESS if self._outputs.isdisjoint(operator.result) else FOR_A_GOAL
            word = self._matched(word, guesses, list(map(self._read.__contains__, operator.result)), effort)
        self.values.update(zip(operator.result, word, strict=True))

    def _only_passes_on(self, operator: Operator) -> bool:
        """Whether it is a link in a chain of XORs. Those often look like its end, and are not worth a guess."""
        return self._guesses and operator.kind in _XORS and self._wanted.isdisjoint(operator.result)

    @functools.cached_property
    def _wanted(self) -> set[Net]:
        """The outputs, and the nets that are read twice, or by anything but an XOR."""
        wanted = set(self._outputs)
        read_once: set[Net] = set()
        for operator in self._operators:
            nets = set[Net]().union(*operator.inputs.values())
            wanted |= nets & read_once if operator.kind in _XORS else nets
            read_once |= nets
        return wanted

    def row_of_division(self, word: Word) -> Word:
        guesses = self._lookalikes.completed(word, [None] * len(word))
        return self._matched(word, guesses, [True] * len(word), FOR_A_GUESS)

    def has_residues(self, modulus: int) -> bool:
        return modulus in self._terms.moduli

    @functools.cached_property
    def _lookalikes(self) -> "_Lookalikes":
        return _Lookalikes(self._terms, self._first_own // 2, self._deadline)

    def _matched(self, word: Word, guesses: Sequence[int | None], is_read: Sequence[bool], effort: Effort) -> Word:
        """Return the word with each guess that is proved in the place of its bit."""
        if all(guess in (None, own) for own, guess in zip(word, guesses, strict=True)):
            return word
        last = self._terms.node_at(max(word) >> 1)
        # The algebra needs the bits of a sum to stay together.
        is_one_piece = isinstance(last, Sum) and len(word) > 1
        needed = [place for place, own in enumerate(word) if is_read[place] and own >= self._first_own]
        if is_one_piece and any(guesses[place] is None for place in needed):
            return word
        wanted = [own if guess is None else guess for own, guess in zip(word, guesses, strict=True)]
        places = [place for place, guess in enumerate(guesses) if guess is not None]
        span = slice(places[0], places[-1] + 1)
        if self._equality.are_equal_as_words(word[span], wanted[span], effort):
            self._keep_range(word[span], wanted[span])
            return wanted
        result = list(word)
        failures = 0
        for place in needed:
            if wanted[place] == word[place] or self._equality.are_equal_as_bits(word[place], wanted[place], effort):
                result[place] = wanted[place]
                continue
            failures += 1
            if is_one_piece:
                return word
            if failures == _MOST_FAILURES and effort is FOR_A_GOAL:
                break
        return result

    def _keep_range(self, word: Word, equal: Word) -> None:
        if max(equal) <= TRUE:
            return
        is_extended = word[-1] > TRUE and word[-2:] == [word[-1]] * 2
        for signed in (False, True) if is_extended else (False,):
            self._terms.limit(Number.of(equal, signed), self._terms.range_of(Number.of(word, signed)))


class _Lookalikes:
    """The routine's literals by their values on samples."""

    def __init__(self, terms: Terms, num_bits: int, deadline: Deadline) -> None:
        self._terms = terms
        self._num_bits = num_bits
        self._samples = Samples(_biased_rows(len(terms.inputs)), deadline)
        self._lowering = Lowering(terms, self._samples, dict(enumerate(self._samples.inputs, 1)))
        self._by_value: defaultdict[int, list[int]] = defaultdict(list)
        literals = range(0, 2 * num_bits, 2)
        deadline.check(num_bits)
        # Of equal bits, one that a sum reads is the best guess, since then the next sum is the same node.
        sums = (node for node in terms.nodes if isinstance(node, Sum) and node.start < num_bits)
        added = {literal & ~1 for node in sums for literal in operands(node, node.start)} | {FALSE}
        pairs = zip(literals, self._lowering.word(literals), strict=True)
        for literal, sampled in sorted(pairs, key=lambda pair: pair[0] not in added):
            for inversion in (0, 1):
                self._by_value[self._samples.value(sampled ^ inversion)].append(literal ^ inversion)

    def completed(self, word: Word, hints: Sequence[int | None]) -> list[int | None]:
        """Guess a literal for each bit that has no hint. The bits of one node are best matched with a run of bits."""
        alike = [self._by_value.get(self._samples.value(sampled), []) for sampled in self._lowering.word(word)]
        guesses: list[int | None] = []
        while (place := len(guesses)) < len(word):
            if word[place] >> 1 < self._num_bits:
                guesses.append(word[place])
            elif not alike[place] or hints[place] in alike[place]:
                guesses.append(hints[place] if alike[place] else None)
            elif not isinstance(self._terms.node_at(word[place] >> 1), Gate):
                guesses += max(
                    (self._run(first, alike[place:]) for first in alike[place][:_MOST_RUNS]), key=self._merit
                )
            else:
                guesses.append(alike[place][0])
        return guesses

    def _run(self, first: int, alike: Sequence[list[int]]) -> Word:
        """Return the bits of one node from `first` on, for as long as each is among those that are wanted."""
        if first <= TRUE:
            return [first]
        node = self._terms.node_at(first >> 1)
        literals = range(first, 2 * (node.start + node.width), 2)
        pairs = itertools.takewhile(lambda pair: pair[0] in pair[1], zip(literals, alike, strict=False))
        return [literal for literal, _ in pairs]

    def _merit(self, run: Word) -> tuple[int, bool]:
        return len(run), run[0] <= TRUE or not isinstance(self._terms.node_at(run[0] >> 1), Gate)


def _biased_rows(num_inputs: int) -> Words:
    """Return fair bits, mostly zeros and mostly ones, and runs of equal bits, which make long carries."""
    noise = np.random.default_rng(0).integers(0, 2**64, (5, num_inputs, _SAMPLE_WORDS), dtype=np.uint64)
    sparse = [np.bitwise_and.reduce(noise[:count]) for count in (1, 2, 3, 5)]
    runs = [np.bitwise_xor.accumulate(rows, axis=0) ^ noise[4, :1] for rows in sparse[2:]]
    ends = np.full((num_inputs, 1), 1, dtype=np.uint64)
    return np.hstack([noise[3], noise[4], *sparse, *(~rows for rows in sparse[1:]), *runs, ends])
