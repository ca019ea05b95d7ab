"""Guess, then prove: each word that logic makes is replaced if it is provably something simpler.

The words are taken from the outputs backwards, so that a whole loop is tried before its steps. Each gets a few
windows, and each window is shown to each of the `guesses`. Windows of one shape are tried once. The guess that saves
the most ANDs wins, and one that saves none still replaces logic, since the planner knows more about an operator.
"""

import itertools
import math
from collections import Counter
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from lhrs.graph.bitwise import BITWISE_KINDS, LINEAR_KINDS
from lhrs.graph.nets import NewNets
from lhrs.graph.shapes import Shape, nets_read, with_nets_replaced
from lhrs.graph.size import estimated_ands
from lhrs.graph.sums import Number, sum_of
from lhrs.logic.operators import Net, Netlist, Operator, in_order
from lhrs.rewrite.algebra.prices import ands_of, is_masked
from lhrs.rewrite.guesses.comparisons import guess_comparison
from lhrs.rewrite.guesses.fields import guess_field_product
from lhrs.rewrite.guesses.shifts import guess_shift
from lhrs.rewrite.guesses.subject import Subject
from lhrs.rewrite.guesses.sums import guess_sum
from lhrs.rewrite.tunables import TUNABLES
from lhrs.rewrite.windows import OUTPUT, SUM_KINDS, Graph, Window, windows_of

_GUESSES = (guess_sum, guess_shift, guess_comparison, guess_field_product)
_PICKING_KINDS = ("bmux", "shiftx", "shr")


class _Match(NamedTuple):
    window: Window
    guess: Netlist
    saving: int
    dying: set[int]
    """The operators that nothing reads once the guess stands in for the window."""

    @property
    def terms(self) -> set[frozenset[int]]:
        """If the guess is a sum, the leaves in each of its terms."""
        total = sum_of(self.guess.operators[-1])
        leaves = self.window.leaves
        terms = total.terms if total else ()
        return {frozenset(leaves[net] for net in term.variables if net < len(leaves)) for term in terms}

    def joins_a_step_to(self, other: "_Match") -> bool:
        """Whether it only writes out one term of the other. Two steps stay apart, so that others can run between."""
        own, others = self.terms, other.terms
        return len(own) > len(others) > 1 and len(others - own) == 1 and self.window.word == other.window.word


def recognised(netlist: Netlist, ports: Sequence[range], split_words: Sequence[list[Net]]) -> Netlist:
    """The same object comes back if nothing is recognised.

    The `ports` are the places of each output port. The `split_words` are results as they were written.
    """
    recogniser = _Recogniser(netlist, split_words)
    outputs = [netlist.outputs[port.start : port.stop] for port in ports]
    for output in sorted(outputs, key=len, reverse=True):
        recogniser.try_word(output)
    for index in reversed(range(len(netlist.operators))):
        if recogniser.is_alive(index):
            for word in recogniser.words_at(index):
                recogniser.try_word(word)
    return recogniser.finished()


class _Recogniser:
    def __init__(self, netlist: Netlist, split_words: Sequence[list[Net]]) -> None:
        self._netlist = netlist
        self._graph = Graph(netlist)
        self._new_nets = NewNets(netlist)
        self._split_words: dict[int, list[Net]] = {}
        """By the last operator that makes a part of each."""
        known = {"0", "1", *netlist.inputs, *self._graph.drivers}
        for word in split_words:
            made = list(itertools.takewhile(known.__contains__, word))
            self._split_words[max(self._graph.drivers_of(made), default=OUTPUT)] = made
        at_stake = TUNABLES.least_effort + TUNABLES.effort_for_an_and * estimated_ands(netlist)
        self._most_work = min(at_stake, TUNABLES.most_effort)
        self._guesses: dict[Shape, Netlist | None] = {}
        self._tried: set[tuple[Net, ...]] = set()
        self._added: list[Operator] = []
        self._replaced: dict[Net, Net] = {}
        self._waiting: list[Sequence[Net]] = []

    def is_alive(self, index: int) -> bool:
        return index not in self._graph.removed

    def words_at(self, index: int) -> Iterator[Sequence[Net]]:
        """Its result and its operands. Inside bitwise logic, a word begins only where the style or the module does."""
        graph = self._graph
        operator = graph.operators[index]
        if index in self._split_words:
            yield self._split_words[index]
        if operator.kind in (*SUM_KINDS, "mux", "pmux", "or") and len(operator.result) > 1:
            yield operator.result
        for word in _operands(operator) if self.is_alive(index) else ():
            drivers = graph.operators_at(graph.drivers_of(word))
            if len(word) == 1:
                if len(operator.result) > 1:
                    yield word
            elif operator.kind not in BITWISE_KINDS or any(_begins_a_word(each, operator) for each in drivers):
                yield word

    def try_word(self, word: Sequence[Net]) -> None:
        """Then try the operands of what replaces it."""
        self._waiting.append(word)
        while self._waiting:
            word = _without_extension(self._waiting.pop())
            is_new = word not in self._tried and self._replaced.keys().isdisjoint(word)
            self._tried.add(word)
            if is_new and (match := self._best_match(word)):
                self._replace(match)
            elif is_new:
                self._waiting += self._parts(word)

    def _parts(self, word: Sequence[Net]) -> list[Sequence[Net]]:
        """A word may join several, as {a, b} does. Bits stay together if one operator, or else one line, makes them."""
        graph = self._graph

        def origin(net: Net) -> object:
            if net not in graph.drivers:
                return None
            operator = graph.operators[graph.drivers[net]]
            if len(operator.result) > 1:
                return graph.drivers[net]
            # Bits that are picked from one word belong together.
            return operator.source, tuple(operator.inputs["A"]) if operator.kind in _PICKING_KINDS else ()

        runs = [list(run) for key, run in itertools.groupby(word, origin) if key is not None]
        # An operator on words gets its own turn.
        runs = [run for run in runs if len(graph.drivers_of(run)) > 1 or self._is_bitwise(run[0])]
        made = list(itertools.dropwhile(lambda net: net not in graph.drivers, word))
        return [run for run in [*runs, made] if TUNABLES.fewest_part_bits <= len(run) < len(word)]

    def _is_bitwise(self, net: Net) -> bool:
        index = self._graph.drivers[net]
        return self._graph.operators[index].kind in BITWISE_KINDS and index not in self._split_words

    def finished(self) -> Netlist:
        if not self._added:
            return self._netlist
        operators = [with_nets_replaced(each, self._replaced) for each in self._netlist.operators + self._added]
        outputs = [self._replaced.get(net, net) for net in self._netlist.outputs]
        return Netlist(self._netlist.inputs, outputs, in_order(operators, outputs))

    def _best_match(self, word: Sequence[Net]) -> _Match | None:
        matches = []
        is_frugal = self._graph.work > self._most_work
        for window in windows_of(self._graph, word, TUNABLES.frugal_operators if is_frugal else math.inf):
            if match := self._match(window):
                matches += [match, *filter(None, map(self._match, self._with_a_carry(window)))]
        gains = [match for match in matches if self._is_a_gain(match) and not self._graph.has_loop(match.window)]
        steps = [match for match in gains if not any(match.joins_a_step_to(other) for other in gains)]
        return max(steps, key=self._merit, default=None)

    def _merit(self, match: _Match) -> int:
        """A guess that looks through a value which stays reads an older one, which can then not be overwritten."""
        staying = set(match.window.indices) - match.dying
        return match.saving - ands_of(self._graph.operators_at(staying)) // 2

    def _match(self, window: Window) -> _Match | None:
        graph = self._graph
        if not any(map(_is_logic, graph.operators_at(window.indices))):
            return None
        shape = graph.shape(window)
        if shape not in self._guesses:
            graph.work += TUNABLES.effort_for_an_operator * len(window.indices)
            subject = Subject(shape.netlist())
            self._guesses[shape] = next(filter(None, (guess(subject) for guess in _GUESSES)), None)
        guess = self._guesses[shape]
        if guess is None:
            return None
        dying = graph.dying(window)
        return _Match(window, guess, ands_of(graph.operators_at(dying)) - ands_of(guess.operators), dying)

    def _is_a_gain(self, match: _Match) -> bool:
        """A guess may not look through a sum that stays, since it would then read what that sum overwrites."""
        graph = self._graph
        dying = match.dying
        staying = set(match.window.indices) - dying
        if any(graph.operators[index].kind in SUM_KINDS and not graph.is_only_chosen(index) for index in staying):
            return False
        # Nor may it take only the upper part of an earlier word, whose lower part others read.
        inner = dying - graph.drivers_of(match.window.word)
        words = (self._split_words.get(index, ()) for index in inner if graph.operators[index].kind not in SUM_KINDS)
        earlier = {net for word in words if 2 * len(word) > len(match.window.word) for net in word}
        earlier.difference_update(match.window.word)
        if not graph.drivers_of(earlier) <= dying:
            return False
        old = graph.operators_at(dying)
        is_respelt = Counter(each.kind for each in old) != Counter(each.kind for each in match.guess.operators)
        return match.saving > 0 or (match.saving == 0 and is_respelt and _is_simpler(old, match.guess.operators))

    def _with_a_carry(self, window: Window) -> Iterator[Window]:
        """The window with one more bit on top, for each lone bit that others read and that its leaves determine."""
        graph = self._graph
        known = {*window.leaves, *(net for index in window.indices for net in graph.operators[index].result)}
        inside = set(window.indices)
        waiting = sorted({reader for net in known for reader in graph.readers[net]} - inside - {OUTPUT})
        for index in waiting:
            operator = graph.operators[index]
            if index not in inside and len(operator.result) == 1 and known.issuperset(graph.reads[index]):
                inside.add(index)
                known.update(operator.result)
                waiting += sorted(graph.readers_of(index) - {OUTPUT})
        made = known.difference(window.leaves, window.word, self._replaced)
        carries = sorted(int(net) for net in made if not graph.readers[net] <= inside)
        if len(window.word) > 1 and len(carries) <= TUNABLES.carries_tried:
            yield from (graph.window(_cone(graph, [*window.word, net], inside), [*window.word, net]) for net in carries)

    def _replace(self, match: _Match) -> None:
        window, guess, _, dying = match
        self._graph.remove(dying)
        nets: dict[Net, Net] = dict(enumerate(window.leaves))
        for operator in guess.operators:
            result = self._new_nets.word(len(operator.result))
            nets.update(zip(operator.result, result, strict=True))
            origin = self._graph.operators[window.indices[-1]]
            operator = with_nets_replaced(operator, nets)
            self._added.append(operator._replace(result=result, source=origin.source, module=origin.module))
            self._graph.keep(net for net in nets_read([operator]) if net in self._graph.drivers)
            self._waiting += [word for word in _operands(operator) if self._graph.drivers_of(word)]
        leaves = set(window.leaves)
        for old, new in zip(window.word, guess.outputs, strict=True):
            if isinstance(old, int) and old not in leaves:
                self._replaced[old] = nets[new]


def _operands(operator: Operator) -> list[Sequence[Net]]:
    if (total := sum_of(operator)) is not None:
        return [factor.nets for term in total.terms for factor in term.factors]
    if operator.kind in ("pmux", "bmux"):
        width = len(operator.result)
        rows = operator.inputs["A"] + operator.inputs.get("B", [])
        return [rows[start : start + width] for start in range(0, len(rows), width)]
    return list(operator.inputs.values())


def _begins_a_word(driver: Operator, reader: Operator) -> bool:
    return driver.module != reader.module or len(driver.result) == 1


def _without_extension(word: Sequence[Net]) -> tuple[Net, ...]:
    nets = Number.of(word, signed=True).nets
    return nets[next((place for place, net in enumerate(nets) if net != "0"), 0) :]


def _is_logic(operator: Operator) -> bool:
    """Whether it has ANDs that another spelling may not need."""
    total = sum_of(operator)
    return operator.kind not in LINEAR_KINDS if total is None else any(map(is_masked, total.terms))


def _is_simpler(old: list[Operator], new: list[Operator]) -> bool:
    """Whether the same ANDs are in fewer operators, or in operators on words where they were in a network."""
    if all(operator.kind == "network" for operator in old):
        return True
    # Two steps stay apart, so that other steps can run between them.
    total = sum_of(new[-1])
    if total and len(total.terms) > 2 and sum(operator.kind in SUM_KINDS for operator in old) > 1:
        return False
    return sum(each.kind not in LINEAR_KINDS for each in new) < sum(each.kind not in LINEAR_KINDS for each in old)


def _cone(graph: Graph, word: list[Net], within: set[int]) -> set[int]:
    cone = graph.drivers_of(word) & within
    stack = list(cone)
    while stack:
        earlier = graph.drivers_of(graph.reads[stack.pop()]) & within - cone
        cone |= earlier
        stack += earlier
    return cone
