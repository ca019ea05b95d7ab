"""Which ANDs can be undone on the way, and when.

The qubits hold a basis of a space of sums. Computing an AND adds a dimension, and undoing it takes one away: any
hyperplane that holds its operands but not the AND may stay. A drop is such an undoing that keeps all that is still
needed. Its shear, the vector that defines the hyperplane, says which qubits take up the AND first.

After a segment of ANDs g₁…gₘ, gⱼ can be dropped, last first, if it lies outside the span of what is needed, its own
operands, and the earlier dropped ANDs with theirs. In y = a + b, each carry is y + a + b at its place. If b is not
needed again, all carries can be dropped and y takes the place of b; if it is, none can.

What is neither needed nor dropped is garbage. A segment that leaves some is merged with those before it, if that drops
more: so a mask that was made for an adder goes with the adder's carries. The method is our own; the nearest is the
eager cleanup of Parent, Roetteler and Svore (2015, https://arxiv.org/abs/1510.00377).
"""

import bisect
import itertools
from collections.abc import Iterator
from typing import NamedTuple

from lhrs.strategies.overwrite.program import Program, Vector
from lhrs.strategies.overwrite.span import Span

_ANDS_OF_AN_ADDER, _FEWEST_ADDERS = 18, 3
"""With wider adders than this, a window grows to hold as many of them."""
_MAX_WASTE = 3_000_000
"""In members of the sums that were tested. Tuned."""
_MAX_SUSPECTS = 48
"""If no more values die in a segment that leaves garbage, each is tried as its one cause."""
THRIFTY_WINDOW, _DELAYS_A_GAIN = 32, 3
"""Up to this, the side does not hold back more carries than that to be rid of one more value."""
THOROUGH_WINDOW = 256
"""From this on, every start of a segment is tried. It is slow."""


class Drop(NamedTuple):
    node: int
    time: int
    """It comes after this node."""
    shear: Vector


class Garbage(NamedTuple):
    time: int
    """The end of a segment that leaves some."""
    left: list[int]
    """The values that die in it, less its own nodes that are dropped."""


class _Stretch(NamedTuple):
    nodes: list[int]
    time: int


class _Segment(NamedTuple):
    first_stretch: int
    dropped: list[int]
    deaths: int


class Dropper:
    """For the trunk or for the side. The other's values count as always there."""

    def __init__(self, program: Program, on_side: bool, last_reads: list[int], window: int) -> None:
        """`window` is about the most ANDs that a merged segment may have."""
        self._program, self._window, self._on_side = program, window, on_side
        self._is_thrifty = on_side and window <= THRIFTY_WINDOW
        # A value of the other part is never dead.
        self._deaths = [
            time if is_side == on_side else program.size
            for time, is_side in zip(last_reads, program.is_side, strict=True)
        ]
        self._stretches = _stretches(program, on_side)
        self._times = [stretch.time for stretch in self._stretches]
        self._sizes = [0]
        for stretch in self._stretches:
            self._sizes.append(self._sizes[-1] + len(stretch.nodes))
        self._dying: list[list[int]] = [[] for _ in range(len(self._stretches) + 1)]
        for value in (*range(program.num_inputs), *program.nodes):
            self._dying[bisect.bisect_left(self._times, self._deaths[value])].append(value)
        self._segments: list[_Segment] = []
        self._work = self._wasted = 0
        for index, dying in enumerate(self._dying[:-1]):
            self._segments.append(_Segment(index, self._droppable(index, index), len(dying)))
            if len(dying) > len(self._segments[-1].dropped) and not self.gave_up:
                self._merge(index)

    @property
    def gave_up(self) -> bool:
        """Whether merging has left so much garbage that it is no longer tried."""
        return self._wasted > _MAX_WASTE and self._window < THOROUGH_WINDOW

    def garbage(self) -> list[Garbage]:
        return [
            Garbage(self._times[last], self._blamed(segment, last, sorted(dying.difference(segment.dropped))))
            for segment, last in self._with_ends()
            if segment.deaths > len(segment.dropped)
            for dying in [set().union(*self._dying[segment.first_stretch : last + 1])]
        ]

    def _blamed(self, segment: _Segment, last: int, left: list[int]) -> list[int]:
        """One value, if keeping it is enough, as the carry into an increment is. Or else all."""
        for value in reversed(left) if len(left) <= _MAX_SUSPECTS else ():
            death, self._deaths[value] = self._deaths[value], self._program.size
            dropped = self._droppable(segment.first_stretch, last)
            self._deaths[value] = death
            if len(dropped) == segment.deaths - 1:
                return [value]
        return left

    def drops(self) -> list[Drop]:
        """In order, each as early in its segment as it can be."""
        drops = []
        for segment, last in self._with_ends():
            dropped, pending = set(segment.dropped), []
            for index in range(segment.first_stretch, last + 1 if dropped else 0):
                nodes, time = self._stretches[index]
                pending += [node for node in nodes if node in dropped]
                now = pending if index == last else self._early(pending, self._times[index - 1] if index else -1, time)
                pending = [node for node in pending if node not in now] if now is not pending else []
                drops += self._with_shears(now, pending, time)
        return drops

    def _with_ends(self) -> Iterator[tuple[_Segment, int]]:
        ends = [*(segment.first_stretch for segment in self._segments[1:]), len(self._stretches)]
        return ((segment, end - 1) for segment, end in zip(self._segments, ends, strict=True))

    def _nodes(self, first: int, last: int) -> list[int]:
        return [node for stretch in self._stretches[first : last + 1] for node in stretch.nodes]

    def _dead(self, vector: Vector, time: int) -> set[int]:
        """The nodes still to be read are a basis of what is needed, so leaving them out works modulo that."""
        deaths = self._deaths
        return {value for value in vector if deaths[value] <= time}

    def _droppable(self, first: int, last: int) -> list[int]:
        return self._independent(self._nodes(first, last), Span(), self._times[last])

    def _independent(self, nodes: list[int], span: Span, time: int) -> list[int]:
        found = []
        for node in nodes:
            *factors, product = vectors = self._program.nodes[node].vectors
            self._work += sum(map(len, vectors))
            if rest := self._dead(product, time):
                size = len(span)
                for factor in factors:
                    span.add(self._dead(factor, time))
                if span.add(rest):
                    found.append(node)
                else:
                    span.forget_after(size)
        return found

    def _merge(self, last: int) -> None:
        firsts, best, best_gain, self._work = self._starts_to_try(last), None, 0, 0
        for first in firsts:
            merged = self._segments[first:]
            dropped = self._droppable(merged[0].first_stretch, last)
            deaths = sum(segment.deaths for segment in merged)
            gain = len(dropped) - sum(len(each.dropped) for each in merged)
            delayed = sum(
                len(each.dropped) for each in merged[:-1] if len(self._stretches[each.first_stretch].nodes) > 1
            )
            # Near the end of the side, what waits for the merge is more than all garbage still to come.
            waiting = sum(len(each.dropped) for each in merged[:-1])
            is_late = self._on_side and waiting > self._sizes[-1] - self._sizes[last] + gain
            if gain > best_gain and not is_late and not (self._is_thrifty and delayed > _DELAYS_A_GAIN * gain):
                best, best_gain = (first, _Segment(merged[0].first_stretch, dropped, deaths)), gain
                if len(dropped) == deaths:
                    break
        if best:
            self._segments[best[0] :] = [best[1]]
        self._wasted += self._work * (self._segments[-1].deaths > len(self._segments[-1].dropped))

    def _starts_to_try(self, last: int) -> list[int]:
        """Segments in which dead values that led to this one's were made: the nearest, and ever fewer further back."""
        nodes, time, own = self._program.nodes, self._times[last], self._stretches[last].nodes
        reach = self._sizes[last + 1] - max(
            self._window, max(self._window // _ANDS_OF_AN_ADDER, _FEWEST_ADDERS) * len(own)
        )
        starts: list[int] = []
        since = self._times[last - 1] if last else -1
        wanted = {value for node in own for vector in nodes[node].vectors for value in self._dead(vector, time)}
        for index in reversed(range(len(self._segments) - 1)):
            first = self._segments[index].first_stretch
            if self._sizes[first] < reach:
                break
            is_wanted = False
            for node in reversed(self._nodes(first, self._segments[index + 1].first_stretch - 1)):
                if node in wanted or any(since < self._deaths[value] <= time for value in nodes[node].product):
                    is_wanted = True
                    wanted.update(*(self._dead(vector, time) for vector in nodes[node].vectors))
            starts += [index] * is_wanted
        # Where a run without drops begins, as a mask does.
        edges = {start for start, before in itertools.pairwise(starts) if self._segments[before].dropped}
        edges = {start for start in edges if not self._segments[start].dropped}.union(starts[-1:])
        return [
            start
            for place, start in enumerate(starts, 1)
            if place & place - 1 == 0 or start in edges or self._window >= THOROUGH_WINDOW
        ]

    def _early(self, pending: list[int], since: int, time: int) -> list[int]:
        """Those that can be dropped now without harming the others."""
        nodes, deaths = self._program.nodes, self._deaths
        if not any(since < deaths[value] <= time for node in pending for value in nodes[node].product):
            return []
        # The columns of a lookup wait for each other, so that they are erased at one go.
        now = [node for node in pending if self._dead(nodes[node].product, time) and not nodes[node].column]
        while True:
            found = self._independent(now, self._span_of([node for node in pending if node not in now], time), time)
            if found == now or not found:
                return found
            now = found

    def _span_of(self, nodes: list[int], time: int) -> Span:
        span = Span()
        span.add_all(self._dead(vector, time) for node in nodes for vector in self._program.nodes[node].vectors)
        return span

    def _with_shears(self, nodes: list[int], pending: list[int], time: int) -> list[Drop]:
        if not nodes:
            return []
        span, drops = self._span_of(pending, time), []
        for node in nodes:
            span.add_all(self._dead(vector, time) for vector in self._program.nodes[node].vectors)
            drops.append(Drop(node, time, frozenset(span.separator())))
        return drops[::-1]


def last_reads(program: Program, drops: list[Drop]) -> list[int]:
    """When each value is last read, by a node or by one of the drops. An output reads after all nodes."""
    times = [-1] * program.size
    for node, time in sorted([*((node, node) for node in program.nodes), *(drop[:2] for drop in drops)], key=_time):
        for vector in program.nodes[node].vectors:
            for value in vector:
                if time == node or program.is_side[value]:
                    times[value] = time
    for vector, _ in program.outputs:
        for value in vector:
            times[value] = program.size
    return times


def _time(move: tuple[int, int]) -> int:
    return move[1]


def _stretches(program: Program, on_side: bool) -> list[_Stretch]:
    """Values of the side also die while the trunk runs, so an empty stretch ends each run of that."""
    stretches, current = [_Stretch([], program.num_inputs - 1)], None
    for index, node in program.nodes.items():
        is_own = program.is_side[index] == on_side
        if not is_own and not on_side:
            continue
        key = node.stretch if is_own else None
        if key != current:
            stretches.append(_Stretch([], index))
        stretches[-1].nodes.extend([index] * is_own)
        stretches[-1], current = stretches[-1]._replace(time=index), key
    return stretches
