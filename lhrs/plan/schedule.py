"""The order of a design's steps, found so that as many as possible overwrite an operand.

An operator is *open* once its operands are on qubits, or are temporaries that can be made from such. It then waits
until one of its operands has no other reader left, and runs in place. In `u = d + t` and `v = t + m`, where m is needed
later, v waits for u, since only then is t free. A temporary that can run in place does so too.

The moves are tried in this order:

1. An operator overwrites the operand into which the most work has gone.
2. A group of operators overwrites its operands together.
3. An operator overwrites another operand, or makes a temporary that is needed again.
4. The first open operator that is no temporary gets new qubits.

This plans as if every input could be overwritten. `garbage` then decides which are copied, and which are restored. The
method is our own; the nearest is the eager cleanup of Parent, Roetteler and Svore (2015,
https://arxiv.org/abs/1510.00377).
"""

import heapq
import math
from collections.abc import Callable, Collection, Iterable, Sequence

from lhrs.graph.nets import NewNets
from lhrs.graph.size import operator_ands
from lhrs.graph.sums import sum_of
from lhrs.logic.operators import Net, Netlist
from lhrs.plan.ancestry import ancestries
from lhrs.plan.chains import chained
from lhrs.plan.groups import Groups
from lhrs.plan.moves import Moves
from lhrs.plan.steps import Step
from lhrs.plan.temporaries import find_temporaries
from lhrs.plan.words import INPUT, Word, Words


def schedule(
    netlist: Netlist, ports: Sequence[range], overwritten: Collection[Net], can_run: Callable[[Step], bool]
) -> list[Step]:
    """`overwritten` has the inputs that outputs must end on. `can_run` says whether a step has a routine."""
    return _Scheduler(netlist, ports, overwritten, can_run).run()


class _Scheduler:
    def __init__(
        self, netlist: Netlist, ports: Sequence[range], overwritten: Collection[Net], can_run: Callable[[Step], bool]
    ) -> None:
        new_nets = NewNets(netlist)
        netlist, running_totals = chained(netlist, new_nets)
        operators = netlist.operators
        sums = list(map(sum_of, operators))
        self._ands = list(map(operator_ands, operators))
        self._words = Words(netlist, ports)
        for word in self._words.among(overwritten):
            word.work = math.inf
        for made, ancestry in zip(self._words.made_by, ancestries(self._words, self._ands), strict=True):
            for word in made:
                word.ancestry = ancestry
        self._is_temporary, self._owners = find_temporaries(operators, self._words, sums, self._ands, running_totals)
        self._moves = Moves(operators, self._words, sums, self._ands, new_nets, can_run)
        self._groups = Groups(operators, self._words, self._ands, may_join=[total is None for total in sums])
        self._is_open = [False] * len(operators)
        self._to_try = list(range(len(operators)))
        """A heap of the operators for which something has changed."""
        self._is_to_be_tried = [True] * len(operators)
        self._second_best: list[tuple[float, int]] = []
        """A heap of those that have a move of the third kind, with the one that saves the most work first."""
        self._waiting: list[int] = []
        """A heap of the open operators that are no temporaries, and of some that are done."""
        self._steps: list[Step] = []

    def run(self) -> list[Step]:
        while self._to_try or self._second_best or self._waiting:
            if self._to_try:
                self._try(heapq.heappop(self._to_try))
            elif self._run_a_group():
                continue
            elif self._second_best:
                _, index = heapq.heappop(self._second_best)
                if self._is_open[index] and (steps := self._in_place(index)):
                    self._finish(self._words.retiring(index), steps)
            elif self._is_open[index := heapq.heappop(self._waiting)]:
                self._finish(self._words.retiring(index), self._moves.out_of_place(index))
        return self._steps

    def _try(self, index: int) -> None:
        self._is_to_be_tried[index] = False
        if not self._is_open[index] and not self._words.is_done[index]:
            self._open(index)
        if not self._is_open[index] or not (steps := self._in_place(index)):
            return
        cone = self._words.cone([index])
        retiring = self._words.retiring(index)
        worth = _greatest_worth(self._words.among(net for step in steps for net in step.overwritten))
        if len(retiring) < len(cone) or _greatest_worth(self._words.held_inputs(cone)) > worth:
            heapq.heappush(self._second_best, (-worth, index))
            self._groups.exclude(index)
        else:
            self._finish(retiring, steps)

    def _open(self, index: int) -> None:
        """Open an operator if it can be."""
        unfinished = (operand for operand in self._words.operands[index] if not self._words.is_done[operand])
        if not all(self._is_open[operand] and self._is_temporary[operand] for operand in unfinished):
            return
        self._is_open[index] = True
        if self._is_temporary[index]:
            self._try_again(self._words.readers[index])
        else:
            heapq.heappush(self._waiting, index)

    def _in_place(self, index: int) -> list[Step]:
        retiring = self._words.retiring(index)
        ending = [word for word in self._words.held_inputs(sorted(retiring)) if word.ends_with(retiring)]
        if self._is_temporary[index] and any(self._ands[each] for each in retiring):
            # On an input that must be restored it would run twice, and its owner can erase it for less.
            ending = [word for word in ending if word.driver != INPUT or word.worth]
        return self._moves.in_place(index, ending) if ending else []

    def _run_a_group(self) -> bool:
        """The result says whether there was one."""
        for group in self._groups.candidates():
            if steps := self._moves.together(group):
                self._finish(set(group.operators), steps)
                return True
        return False

    def _finish(self, retiring: set[int], steps: list[Step]) -> None:
        words = self._words
        self._steps += steps
        read = words.held_inputs(sorted(retiring))
        made = [word for index in sorted(retiring) for word in words.made_by[index] if not word.ends_with(retiring)]
        overwritten = words.among(net for step in steps for net in step.overwritten)
        # A word that only XORs have made is still worth more than an input.
        work: float = max(sum(self._ands[each] for each in retiring), 1)
        work += sum(word.work * len(word.nets) for word in overwritten)
        for word in made:
            word.work = work / len(steps[-1].results)
        words.finish(retiring)
        for index in retiring:
            self._is_open[index] = False
        for word in (*read, *made):
            self._groups.note_change(word)
            self._wake(word)
        for word in made:
            self._try_again(word.readers)

    def _wake(self, word: Word) -> None:
        """If one step could now be the last to read a word, try its readers again, and the readers of those."""
        owners = (self._owners[reader] for reader in word.readers if self._owners[reader] is not None)
        first = next(owners, None)
        if any(owner != first for owner in owners):
            return
        stack = list(word.readers)
        while stack:
            index = stack.pop()
            if self._is_open[index] and not self._is_to_be_tried[index]:
                self._try_again([index])
                stack += self._words.readers[index] if self._is_temporary[index] else []

    def _try_again(self, indices: Iterable[int]) -> None:
        for index in indices:
            if not self._is_to_be_tried[index]:
                self._is_to_be_tried[index] = True
                heapq.heappush(self._to_try, index)


def _greatest_worth(words: Iterable[Word]) -> float:
    return max((word.worth for word in words), default=0)
