"""The order of a design's steps, found so that as many as possible overwrite an operand.

An operator is *open* once its operands are on qubits, or are temporaries that can be made from such. It then waits
until one of its operands has no other reader left, and runs in place. In `u = d + t` and `v = t + m`, where m is needed
later, v waits for u, since only then is t free. A temporary is an operator that serves one other alone. Unless it can
run in place itself, it is left to the step of that reader, which makes it and erases it again.

If an operator could overwrite one operand while more work has gone into another, it waits for as long as anything else
can run. When nothing can run in place, the first open operator that is no temporary gets new qubits.

This plans as if every input could be overwritten. `garbage` then decides which ones are copied, and which are restored.
The method is our own; the nearest is the eager cleanup of Parent, Roetteler and Svore (2015,
https://arxiv.org/abs/1510.00377).
"""

import heapq
import itertools
import math
from collections.abc import Callable, Collection, Iterable, Sequence
from enum import Enum, auto

from lhrs.graph.size import operator_ands
from lhrs.graph.sums import Sum, Term, sum_of
from lhrs.logic.operators import Net, Netlist, Operator
from lhrs.plan.chains import chained
from lhrs.plan.steps import Step, is_generated, steps_of_sum, steps_of_xor
from lhrs.plan.tunables import TUNABLES
from lhrs.plan.words import INPUT, Word, Words


class _State(Enum):
    CLOSED = auto()
    OPEN = auto()
    DONE = auto()


def schedule(
    netlist: Netlist, ports: Sequence[range], overwritten: Collection[Net], can_run: Callable[[Step], bool]
) -> list[Step]:
    """`overwritten` has the inputs that outputs must end on. `can_run` says whether a step has a routine."""
    return _Scheduler(netlist, ports, overwritten, can_run).run()


class _Scheduler:
    def __init__(
        self, netlist: Netlist, ports: Sequence[range], overwritten: Collection[Net], can_run: Callable[[Step], bool]
    ) -> None:
        nets = itertools.chain(netlist.inputs, *(operator.result for operator in netlist.operators))
        self._new_nets = itertools.count(1 + max((net for net in nets if isinstance(net, int)), default=0))
        netlist, running_totals = chained(netlist, self._new_nets)
        self._operators = netlist.operators
        self._can_run = can_run
        self._words = words = Words(netlist, ports)
        for net in words.of_net.keys() & overwritten:
            words.of_net[net].worth = math.inf
        self._sums = list(map(sum_of, self._operators))
        self._ands = list(map(operator_ands, self._operators))
        self._operands = [sorted({word.driver for word in read} - {INPUT}) for read in words.read_by]
        self._readers = [sorted({reader for word in made for reader in word.readers}) for made in words.made_by]
        self._owners = self._find_owners(running_totals)
        self._is_temporary = [owner != index for index, owner in enumerate(self._owners)]
        self._states = [_State.CLOSED] * len(self._operators)
        self._to_try = list(range(len(self._operators)))
        """A heap of the operators for which something has changed."""
        self._is_to_be_tried = [True] * len(self._operators)
        self._waiting: list[int] = []
        """A heap of the open operators that are no temporaries, and of some that are done."""
        self._second_best: list[tuple[float, int]] = []
        """A heap of those that could overwrite one operand, but would rather have another that is worth more."""
        self._steps: list[Step] = []

    def run(self) -> list[Step]:
        while self._to_try or self._second_best or self._waiting:
            if self._to_try:
                self._try(heapq.heappop(self._to_try))
            elif self._second_best:
                _, index = heapq.heappop(self._second_best)
                if self._states[index] == _State.OPEN and (steps := self._in_place(index)):
                    self._finish(index, steps)
            elif self._states[index := heapq.heappop(self._waiting)] == _State.OPEN:
                self._finish(index, self._out_of_place(index))
        return self._steps

    def _try(self, index: int) -> None:
        self._is_to_be_tried[index] = False
        if self._states[index] == _State.CLOSED:
            self._open(index)
        if self._states[index] != _State.OPEN or not (steps := self._in_place(index)):
            return
        overwritten = {net for step in steps for net in step.overwritten}
        worth = self._worth(overwritten)
        operands = self._operators[index].inputs.values()
        if self._worth(net for word in operands for net in word if net not in overwritten) > worth:
            heapq.heappush(self._second_best, (-worth, index))
        else:
            self._finish(index, steps)

    def _find_owners(self, running_totals: set[Net]) -> list[int]:
        """For a temporary, the one operator that all its uses lead to. Any other operator owns itself."""
        owners = list(range(len(self._operators)))
        for index in reversed(owners):
            served = {owners[reader] for reader in self._readers[index]}
            is_output = any(word.is_output for word in self._words.made_by[index])
            if len(served) == 1 and not is_output and self._operators[index].result[0] not in running_totals:
                (owners[index],) = served
        return owners

    def _open(self, index: int) -> None:
        """Open an operator if it can be. Temporaries that would make its step too large get qubits first."""
        unfinished = [operand for operand in self._operands[index] if self._states[operand] != _State.DONE]
        if not all(self._states[each] == _State.OPEN and self._is_temporary[each] for each in unfinished):
            return
        if too_large := self._too_large_temporaries(index, unfinished):
            for operand in too_large:
                self._is_temporary[operand] = False
                heapq.heappush(self._waiting, operand)
                self._try_again([operand])
            return
        self._states[index] = _State.OPEN
        if self._is_temporary[index]:
            self._try_again(self._readers[index])
        else:
            heapq.heappush(self._waiting, index)

    def _too_large_temporaries(self, index: int, unfinished: list[int]) -> list[int]:
        total = self._sums[index]
        if total is None or self._is_temporary[index]:
            if self._fits_a_leaf(self._cone(unfinished), self._ands[index]):
                return []
            if total is None:
                return unfinished
            self._is_temporary[index] = False
        # Each term of a sum is a step of its own.
        too_large = []
        for term in total.terms:
            drivers = self._unfinished_drivers(term.variables)
            own_ands = total.width if len(term.factors) == 1 else Sum((term,), 0, total.width).estimated_ands()
            if not self._fits_a_leaf(self._cone(drivers), own_ands):
                too_large += drivers
        return too_large

    def _fits_a_leaf(self, cone: list[int], more_ands: int) -> bool:
        ands = more_ands + sum(self._ands[each] for each in cone)
        return ands <= TUNABLES.leaf_ands and len(cone) < TUNABLES.leaf_operators

    def _unfinished_drivers(self, nets: Iterable[Net]) -> list[int]:
        words = dict.fromkeys(map(self._words.of_net.get, nets))
        return [word.driver for word in words if word and not self._is_held(word)]

    def _is_held(self, word: Word) -> bool:
        return word.driver == INPUT or self._states[word.driver] == _State.DONE

    def _cone(self, roots: Iterable[int]) -> list[int]:
        """The roots and the operators before them that have not run, in order."""
        cone = set(roots)
        stack = list(cone)
        while stack:
            for operand in self._operands[stack.pop()]:
                if operand not in cone and self._states[operand] != _State.DONE:
                    cone.add(operand)
                    stack.append(operand)
        return sorted(cone)

    def _temporaries(self, nets: Iterable[Net]) -> list[Operator]:
        return [self._operators[each] for each in self._cone(self._unfinished_drivers(nets))]

    def _retiring(self, index: int) -> set[int]:
        """The operator, and the temporaries that nothing needs once it has run."""
        retiring = {index}
        for each in reversed(self._cone([index])):
            if all(word.readers <= retiring and not word.is_output for word in self._words.made_by[each]):
                retiring.add(each)
        return retiring

    def _in_place(self, index: int) -> list[Step]:
        """The steps that run an operator in place, if it can be now."""
        retiring = self._retiring(index)
        read = dict.fromkeys(word for each in sorted(retiring) for word in self._words.read_by[each])
        dying = [word for word in read if self._is_held(word) and not word.is_output and word.readers <= retiring]
        if self._is_temporary[index] and any(self._ands[each] for each in retiring):
            # On an input that must be restored it would run twice, and its reader can erase it for less.
            dying = [word for word in dying if word.driver != INPUT or word.worth]
        if not dying:
            return []
        operator = self._operators[index]
        total = self._sums[index]
        bases = {net for word in dying if word.readers == {index} for net in word.nets}
        if total is not None and (base := self._base_of_sum(total, bases)):
            return steps_of_sum(operator, total, base, self._temporaries, self._new_nets)
        if operator.kind == "xor" and (bits := self._bits_of_xor(operator, bases)):
            return steps_of_xor(operator, bits, self._temporaries, self._temporary_driver)
        overwritten = [net for word in dying for net in word.nets]
        results = [net for net in operator.result if net in self._words.of_net]
        cone = self._cone([index])
        if len(overwritten) != len(results) or not self._fits_a_leaf(cone, 0):
            return []
        step = Step.of([self._operators[each] for each in cone], overwritten, results)
        return [step] if self._can_run(step) else []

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

    def _bits_of_xor(self, operator: Operator, bases: set[int]) -> list[tuple[int, Net, Net]]:
        """For each bit that matters: the net to overwrite, the other operand, and the result. Or else nothing."""
        first, second = (_extended(operator, port) for port in "AB")
        choices = []
        for base, other in ((first, second), (second, first)):
            bits = [bit for bit in zip(base, other, operator.result, strict=True) if bit[2] in self._words.of_net]
            nets = [net for net, _, _ in bits if isinstance(net, int) and net in bases]
            if len(nets) == len(bits) and _are_read_once(nets, first + second):
                choices.append([(net, bit[1], bit[2]) for net, bit in zip(nets, bits, strict=True)])
        return max(choices, key=lambda bits: self._worth(net for net, _, _ in bits), default=[])

    def _temporary_driver(self, net: Net) -> int:
        return next(iter(self._unfinished_drivers([net])), INPUT)

    def _worth(self, nets: Iterable[Net]) -> float:
        return sum(word.worth for word in map(self._words.of_net.get, nets) if word)

    def _out_of_place(self, index: int) -> list[Step]:
        operator = self._operators[index]
        total = self._sums[index]
        cone = self._cone([index])
        if total is not None:
            has_copy = any(term.is_plain and not self._unfinished_drivers(term.variables) for term in total.terms)
            is_large = not all(is_generated(term, total.width) == (len(term.factors) == 1) for term in total.terms)
            if has_copy or is_large or not self._fits_a_leaf(cone, 0):
                return steps_of_sum(operator, total, None, self._temporaries, self._new_nets)
        results = [net for net in operator.result if net in self._words.of_net]
        return [Step.of([self._operators[each] for each in cone], [], results)]

    def _finish(self, index: int, steps: list[Step]) -> None:
        self._steps += steps
        retiring = self._retiring(index)
        worth = self._worth(net for step in steps for net in step.overwritten)
        worth += sum(self._ands[each] for each in retiring)
        for word in self._words.made_by[index]:
            word.worth = worth / len(self._operators[index].result)
        read = dict.fromkeys(word for each in sorted(retiring) for word in self._words.read_by[each])
        for each in retiring:
            self._states[each] = _State.DONE
        for word in read:
            word.readers -= retiring
        for word in (*read, *self._words.made_by[index]):
            self._wake(word)
        self._try_again(self._readers[index])

    def _wake(self, word: Word) -> None:
        """If one step could now be the last to read a word, try its readers again, and the readers of those."""
        owner = next((self._owners[reader] for reader in word.readers), None)
        if not all(self._owners[reader] == owner for reader in word.readers):
            return
        stack = list(word.readers)
        while stack:
            index = stack.pop()
            if self._states[index] == _State.OPEN and not self._is_to_be_tried[index]:
                self._try_again([index])
                stack += self._readers[index] if self._is_temporary[index] else []

    def _try_again(self, indices: Iterable[int]) -> None:
        for index in indices:
            if not self._is_to_be_tried[index]:
                self._is_to_be_tried[index] = True
                heapq.heappush(self._to_try, index)


def _are_read_once(nets: list[int], all_nets: Sequence[Net]) -> bool:
    wanted = set(nets)
    return sum(net in wanted for net in all_nets) == len(wanted)


def _extended(operator: Operator, port: str) -> list[Net]:
    """An operand of a bitwise operator, as wide as the result."""
    word, width = operator.inputs[port], len(operator.result)
    is_signed = "1" in operator.parameters.get(f"{port}_SIGNED", "")
    return word[:width] + [word[-1] if is_signed and word else "0"] * (width - len(word))
