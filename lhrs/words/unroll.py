"""The operators of one clock cycle, repeated, with constants running through.

An operator is tried on scratch gates, once for each pattern of constants among its inputs. If all its bits turn out to
be constants or inputs, it is never copied. So with `state` known, `state == RUN ? sum : held` is `sum` or `held`, and
a counter is gone. An x keeps its text, which names the register that it came from. A net that may be x is folded
only where a simulator agrees: times 0 it is still x.
"""

import functools
import itertools
from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from lhrs._limits import MAX_OPERATORS, check_size
from lhrs.logic.network import TRUE
from lhrs.logic.operators import Net, Netlist, Operator, in_order
from lhrs.logic.unroll import Run, final_state
from lhrs.words.gates import Gates
from lhrs.words.netlist import Lowering
from lhrs.words.undefined import DIVISIONS, IDENTITY_TESTS

_CONSTANTS = ("0", "1")
_MAKE_X = (*DIVISIONS, "shiftx", "mem_v2")
_Pattern = tuple[Net, ...]
"""Each input as "0", "1", "x", or the position at which its net comes first."""


class _Part(NamedTuple):
    """Some outputs of the cycle, and the indices of the operators that they need."""

    results: list[Net]
    operators: list[int]


class Unroller:
    """The last inputs of the `cycle` are the state, and its last outputs are as `lhrs.logic.unroll` describes."""

    def __init__(self, cycle: Netlist, run: Run) -> None:
        self._cycle, self._run = cycle, run
        self._free: list[Net] = list(range(2, 2 + run.num_free))
        self._fresh = itertools.count(2 + run.num_free)
        self._nets = [[net for nets in each.inputs.values() for net in nets] for each in cycle.operators]
        self._operators: list[Operator] = []
        self._copies: dict[tuple[int, tuple[Net, ...]], list[Net]] = {}
        self._folds: dict[tuple[int, _Pattern, frozenset[int]], list[Net | None]] = {}
        self._made_at: defaultdict[Net, list[tuple[int, Net]]] = defaultdict(list)
        """The edge of each copy of an operator. Both go by the first net of their result."""
        self._may_be_x: set[Net] = set()
        self._has_settled = False
        self.x_is_tested = False
        """Whether a test for identity has met an x, or a trigger has become x."""

    def netlist(self, initial: Sequence[Net]) -> Netlist:
        results = self._cycle.outputs
        num_outputs = len(results) - self._run.settling.num_results(len(initial))
        clocked = functools.partial(self._step, self._part(results[num_outputs : num_outputs + len(initial)]))
        settled = functools.partial(self._settled, self._part(results[num_outputs + len(initial) :]))
        state = final_state(self._run, list(initial), clocked, settled)
        outputs = self._step(self._part(results[:num_outputs]), self._run.edges, state)
        return Netlist(self._free, outputs, in_order(self._operators, outputs))

    def copies_of(self, groups: Sequence[list[Net]]) -> list[list[Net]]:
        """What each group of operators became at each edge. An operator goes by the first net of its result."""
        copies: defaultdict[tuple[int, int], list[Net]] = defaultdict(list)
        for number, group in enumerate(groups):
            for original in group:
                for edge, copy in self._made_at[original]:
                    copies[edge, number].append(copy)
        return list(copies.values())

    def _part(self, results: list[Net]) -> _Part:
        needed = set(results)
        indices = []
        for index in reversed(range(len(self._nets))):
            if not needed.isdisjoint(self._cycle.operators[index].result):
                indices.append(index)
                needed.update(self._nets[index])
        return _Part(results, indices[::-1])

    def _settled(self, part: _Part, edge: int, state: list[Net]) -> list[Net]:
        following = self._step(part, edge, state)
        if self._has_settled:
            # To a simulator, a trigger that goes from idle to x has an edge.
            levels = slice(-self._run.settling.num_triggers, None)
            changes = zip(state[levels], following[levels], strict=True)
            self.x_is_tested |= any(before != "1" and not _is_x(before) and _is_x(now) for before, now in changes)
        self._has_settled = True
        return following

    def _step(self, part: _Part, edge: int, state: list[Net]) -> list[Net]:
        inputs = [self._free[(bit >> 1) - 1] if bit > TRUE else _CONSTANTS[bit] for bit in self._run.at(edge)]
        values = dict(zip(self._cycle.inputs, inputs + state, strict=True))
        for index in part.operators:
            key = index, tuple([values.get(net, net if isinstance(net, str) else "x") for net in self._nets[index]])
            if key not in self._copies:
                self._copies[key] = self._copy(*key, edge)
            values.update(zip(self._cycle.operators[index].result, self._copies[key], strict=True))
        check_size("the unrolled design", len(self._copies), "operators", MAX_OPERATORS)
        return [values.get(net, net if isinstance(net, str) else "x") for net in part.results]

    def _copy(self, index: int, nets: tuple[Net, ...], edge: int) -> list[Net]:
        operator = self._cycle.operators[index]
        first = {net: place for place, net in reversed(list(enumerate(nets)))}
        pattern = tuple([first[net] if isinstance(net, int) else net if net in _CONSTANTS else "x" for net in nets])
        doubtful = frozenset(first[net] for net in self._may_be_x.intersection(first))
        key = index, pattern, doubtful
        if key not in self._folds:
            is_new = any(
                isinstance(a, int) and isinstance(b, str) for a, b in zip(self._nets[index], nets, strict=True)
            )
            self._folds[key] = self._folded(operator, pattern, doubtful) if is_new else [None] * len(operator.result)
        fold = self._folds[key]
        x = max(filter(_is_x, first), default="x")
        known = [nets[bit] if isinstance(bit, int) else x if bit == "x" else bit for bit in fold]
        result: list[Net] = [next(self._fresh) for _ in fold] if None in fold else []
        if result:
            self._operators.append(_with_nets(operator, nets)._replace(result=result))
            self._made_at[operator.result[0]].append((edge, result[0]))
            if operator.kind not in IDENTITY_TESTS and (doubtful or "x" in pattern or operator.kind in _MAKE_X):
                self._may_be_x.update(result)
        return [result[place] if net is None else net for place, net in enumerate(known)]

    def _folded(self, operator: Operator, pattern: _Pattern, doubtful: frozenset[int]) -> list[Net | None]:
        """For each bit of the result a constant, the position of an input, or None. `doubtful` inputs may be x."""
        places = sorted({net for net in pattern if isinstance(net, int)})
        result: list[Net] = list(range(len(pattern), len(pattern) + len(operator.result)))
        if operator.kind in IDENTITY_TESTS:
            self.x_is_tested |= "x" in pattern
            if places:
                return [None] * len(result)
        # Each doubtful input gets a further one that says where it is x.
        spoiled: list[Net] = [*sorted(doubtful)]
        flags: list[Net] = [~place for place in sorted(doubtful)]
        lowering = Lowering([*places, *flags], Gates(len(places) + len(flags)))
        if spoiled:
            lowering.add(Operator("bwmux", {}, {"A": spoiled, "B": ["x"] * len(flags), "S": flags}, spoiled, ""))
        lowering.add(_with_nets(operator, pattern)._replace(result=result))

        def rails(nets: list[Net]) -> list[tuple[int, int]]:
            return list(zip(lowering.word(nets), lowering.undefined(nets), strict=True))

        plain: list[Net] = [*_CONSTANTS, *places]
        meanings = dict(zip(rails(plain), plain, strict=True))
        fold = ["x" if is_x == TRUE else meanings.get((bit, is_x)) for bit, is_x in rails(result)]
        # A word that is half its own would no longer be seen to be a sum.
        return [None if isinstance(bit, int) else bit for bit in fold] if None in fold else fold


def _is_x(net: Net) -> bool:
    return isinstance(net, str) and net not in _CONSTANTS


def _with_nets(operator: Operator, nets: Sequence[Net]) -> Operator:
    """A word that does not change stays the same object, so that the copies of a table share it."""
    remaining = iter(nets)
    inputs = {}
    for port, own in operator.inputs.items():
        word = list(itertools.islice(remaining, len(own)))
        inputs[port] = own if word == own else word
    return operator._replace(inputs=inputs)
