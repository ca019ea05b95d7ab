"""Fitting a number of qubits: gaps, in which an AND is undone although it is wanted again.

An AND that waits for its drop can be absent meanwhile, if it lies outside the span of its operands and of all that the
moves in between read. A drop on the side is a gap too, as running backwards brings the AND back. Any of the gaps can be
filled, which saves gates and takes a qubit. For a budget, a sweep opens the gap that lasts longest whenever it must
(Belady 1966, https://doi.org/10.1147/sj.52.0078).

An AND that is undone at once is a single Toffoli onto its shear. So with all gaps open, an adder's carries sit on its
operands, as in Cuccaro et al. (2004, https://arxiv.org/abs/quant-ph/0410184). With none open it is Gidney's.
"""

import heapq
import itertools
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from lhrs._jit import Bools, Int64s
from lhrs.circuit.form import Form
from lhrs.circuit.gates import MEASURED_T_COUNTS, T_COUNTS, Kind
from lhrs.circuit.plan import Point
from lhrs.routines.unary_iteration import PricedGates, lookup_and_erasure
from lhrs.strategies.overwrite.drops import Drop
from lhrs.strategies.overwrite.program import Program, Vector
from lhrs.strategies.overwrite.span import Span

_MAX_GAP_MOVES = 2048
"""Longer ones take too long to test."""
_MAX_SHEARS = 48
"""Those further from a gap do not bear on it."""


class Move(NamedTuple):
    node: int
    shear: Vector | None
    """None to compute the node."""
    opens_gap: bool = False


class Step(NamedTuple):
    node: int
    computes: bool
    shear: Vector | None
    """With `computes`, the step is a Toffoli."""


def lookup_key(program: Program, step: Step) -> tuple[int, bool, bool]:
    """Steps in a row with the same key go together. The first of it is -1 for those of no lookup."""
    column = program.nodes[step.node].column
    return column.lookup if column else -1, step.computes, program.is_side[step.node]


def routines_for(program: Program, steps: Sequence[Step], measured: bool) -> tuple[PricedGates, PricedGates]:
    """Its columns are in the order of their nodes."""
    nodes = [program.nodes[node] for node in sorted(step.node for step in steps)]
    return lookup_and_erasure(
        tuple(node.column.truth_table for node in nodes if node.column), len(nodes[0].vectors) - 1, measured
    )


class Schedule:
    """All moves with every gap open, and what it costs to keep some."""

    def __init__(self, program: Program, drops: list[Drop], form: Form, num_results: int) -> None:
        """`num_results` is the qubits that the trunk ends with, while the side runs backwards."""
        self._program, self._form, self._num_results = program, form, num_results
        self._moves = moves = _with_gaps(program, _in_order(program, drops))
        self._nodes = np.array([move.node for move in moves], dtype=np.int64)
        self._computes = np.array([move.shear is None for move in moves], dtype=np.bool_)
        self._on_side = np.array(program.is_side, dtype=np.bool_)[self._nodes]
        self._is_free = np.array([program.nodes[move.node].is_free for move in moves], dtype=np.bool_)
        self._is_column = np.array([bool(program.nodes[move.node].column) for move in moves], dtype=np.bool_)
        self._side_inputs = sum(program.is_side[: program.num_inputs])
        self._trunk_inputs = program.num_inputs - self._side_inputs
        self._ends: dict[int, int] = {}
        """For the move that opens each gap, the one that closes it, or the end."""
        following: dict[int, int] = {}
        for index in reversed(range(len(moves))):
            node, shear, opens_gap = moves[index]
            if shear is not None and not self._is_free[index] and (opens_gap or self._on_side[index]):
                self._ends[index] = following[node] if opens_gap else len(moves)
            following[node] = index

    def budgets(self, most: int) -> list[int]:
        """From the fewest qubits to those that need no gap, with those that need no AND twice on the way."""
        short = [start for start, end in self._ends.items() if end < len(self._moves)]
        least, knee, top = (self.price(self._without(filled), 0).qubits for filled in ([], short, list(self._ends)))
        near, far = np.linspace(least, knee, most // 2), knee - 1 + np.geomspace(1, max(top - knee, 0) + 2, most // 2)
        return sorted({least, knee, top, top + 1, *np.concatenate([near, far]).round().astype(int).tolist()})

    def kept(self, budget: int) -> Bools:
        """The moves that remain if as many gaps are filled as the qubits allow."""
        everything = np.ones(len(self._moves), dtype=np.bool_)
        side, trunk = self._loads(self._without(list(self._ends)))
        counts = ~self._pairs(everything)
        for move, *ways in self._lookups(everything):
            side[move] += max(routine.cost.qubits for routine in ways[: 1 + self._on_side[move]])
        over_all, over_side = (side + trunk - budget) * counts, (side + self._num_results - budget) * counts
        tight = np.flatnonzero((over_all > 0) | (over_side > 0))
        starts, filled = sorted(self._ends, reverse=True), set(self._ends)
        waiting: list[list[tuple[int, bool, int]]] = [[], []]
        opened: list[list[int]] = [[], []]
        on_side, is_pair = self._on_side.tolist(), np.roll(~counts, 1).tolist()
        for time, all_excess, side_excess in zip(
            *(each.tolist() for each in (tight, over_all[tight], over_side[tight])), strict=True
        ):
            while starts and starts[-1] <= time:
                start = starts.pop()
                heapq.heappush(waiting[on_side[start]], (-self._ends[start], not is_pair[start], start))
            for ends in opened:
                while ends and ends[0] <= time:
                    heapq.heappop(ends)
            while len(opened[1]) < side_excess or len(opened[0]) + len(opened[1]) < all_excess:
                choices = [heap for heap in waiting[len(opened[1]) < side_excess :] if heap and -heap[0][0] > time]
                if not choices:
                    break
                end, _, start = heapq.heappop(min(choices, key=lambda heap: heap[0]))
                heapq.heappush(opened[on_side[start]], -end)
                filled.remove(start)
        return self._without(list(filled))

    def price(self, kept: Bools, budget: int, *, backwards: bool = False) -> Point:
        fused, measured = self._fused(kept, budget), self._form.measured
        side, trunk = self._loads(kept)
        qubits = max(
            int((side + np.maximum(trunk, self._num_results))[kept & ~fused].max(initial=1)),
            self._side_inputs + max(self._trunk_inputs, self._num_results),
        )
        costly = kept & ~self._is_free & ~self._is_column
        single = costly & ~fused & ~self._seconds(kept, fused)
        side_pairs, trunk_pairs = (np.count_nonzero(costly & fused & part) for part in (self._on_side, ~self._on_side))
        # Running backwards turns each AND of the side into an UNAND, and each UNAND into an AND.
        computes = self._computes ^ backwards
        ands, unands = (np.count_nonzero(single & (self._on_side | way)) for way in (computes, ~computes))
        costs = (MEASURED_T_COUNTS if measured else T_COUNTS).tolist()
        counts = {Kind.AND: ands, Kind.UNAND: unands, Kind.RCCX: 2 * side_pairs, Kind.CCX: trunk_pairs}
        t_count = sum(costs[kind] * count for kind, count in counts.items())
        toffolis = sum(counts.values()) - unands * measured
        for move, *ways in self._lookups(kept):
            # The columns are still there after the move before an erasure.
            load = side[move] + max(trunk[move], self._num_results) + (not self._computes[move])
            for _, (_, more_t, more) in ways if self._on_side[move] else [ways[backwards]]:
                t_count, toffolis = t_count + more_t, toffolis + more
            qubits = max(qubits, int(load) + max(routine.cost.qubits for routine in ways))
        return Point(qubits, int(t_count), int(toffolis))

    def loads(self, kept: Bools) -> tuple[Int64s, Int64s]:
        """The node of each move, and the qubits in use after it."""
        counts = kept & ~self._pairs(kept)
        return self._nodes[counts], np.add(*self._loads(kept))[counts]

    def steps(self, kept: Bools, budget: int) -> list[Step]:
        fused = self._fused(kept, budget)
        steps: list[Step] = []
        for index, is_second in zip(
            np.flatnonzero(kept).tolist(), self._seconds(kept, fused)[kept].tolist(), strict=True
        ):
            node, shear, _ = self._moves[index]
            if is_second:
                steps[-1] = Step(node, True, shear)
            else:
                steps.append(Step(node, shear is None, shear))
        return steps

    def _lookups(self, kept: Bools) -> Iterator[tuple[int, PricedGates, PricedGates]]:
        """For each run of moves on one lookup: the move beside its routine, that routine, and its undoing."""
        moves, others = np.flatnonzero(kept & self._is_column).tolist(), np.cumsum(kept & ~self._is_column)
        steps = {move: Step(self._moves[move].node, bool(self._computes[move]), None) for move in moves}
        for _, group in itertools.groupby(moves, lambda move: (others[move], lookup_key(self._program, steps[move]))):
            run = list(group)
            lookup, erasure = routines_for(self._program, [steps[move] for move in run], self._form.measured)
            yield (run[-1], lookup, erasure) if self._computes[run[0]] else (run[0], erasure, lookup)

    def _without(self, filled: list[int]) -> Bools:
        kept = np.ones(len(self._moves) + 1, dtype=np.bool_)
        kept[filled] = kept[[self._ends[start] for start in filled]] = False
        return kept[:-1]

    def _loads(self, kept: Bools) -> tuple[Int64s, Int64s]:
        """The qubits of the side and of the trunk after each move."""
        changes = np.where(self._computes, 1, -1) * kept
        side = np.cumsum(changes * self._on_side)
        return self._side_inputs + side, self._trunk_inputs + np.cumsum(changes) - side

    def _pairs(self, kept: Bools) -> Bools:
        """The moves that compute a node which the next move undoes."""
        indices, pairs = np.flatnonzero(kept), np.zeros_like(kept)
        first, second = indices[:-1], indices[1:]
        pairs[first] = self._computes[first] & ~self._computes[second] & (self._nodes[first] == self._nodes[second])
        return pairs & ~self._is_column

    def _fused(self, kept: Bools, budget: int) -> Bools:
        """In the trunk a Toffoli takes 7 T. An AND and a measurement take 4, if there is a qubit to spare."""
        side, trunk = self._loads(kept)
        has_room = (side + trunk <= budget) & self._form.measured & ~self._on_side & ~self._is_free
        fused: Bools = self._pairs(kept) & ~has_room
        return fused

    @staticmethod
    def _seconds(kept: Bools, fused: Bools) -> Bools:
        seconds = np.zeros_like(kept)
        seconds[kept] = np.roll(fused[kept], 1)
        return seconds


def _in_order(program: Program, drops: list[Drop]) -> list[Move]:
    """A node that nothing reads before its drop is computed only then."""
    after: dict[int, list[Drop]] = {}
    for drop in drops:
        after.setdefault(drop.time, []).append(drop)
    moves: list[Move | None] = []
    unread: dict[int, int] = {}
    for index, node in program.nodes.items():
        if unread:
            for value in unread.keys() & frozenset().union(*node.vectors):
                del unread[value]
        if not node.column:
            unread[index] = len(moves)
        moves.append(Move(index, None))
        for drop in after.get(index, ()):
            if drop.node in unread:
                moves[unread.pop(drop.node)] = None
                moves.append(Move(drop.node, None))
            moves.append(Move(drop.node, drop.shear))
    return [move for move in moves if move]


class _Reads:
    """The span of what a growing range of moves reads. Values are negated, so that shears favour old ones."""

    def __init__(self, program: Program, moves: list[Move], part: bool | None) -> None:
        self._program, self._moves, self._part = program, moves, part
        self._span, self._start, self._end = Span(), 0, 0
        self._added: set[Vector] = set()

    def shear_between(self, start: int, end: int) -> Vector | None:
        if not start < self._start < self._end <= end:
            self._span, self._added, self._start, self._end = Span(), set(), end, end
        for index in (*range(start + 1, self._start), *range(self._end, end)):
            self._add(self._program.nodes[self._moves[index].node].vectors)
        self._start, self._end = start, end + 1
        *factors, product = self._program.nodes[self._moves[start].node].vectors
        self._add(factors)
        if not self._span.add(self._visible(product)):
            return None
        return frozenset(-value for value in self._span.separator())

    def _add(self, vectors: Sequence[Vector]) -> None:
        """Each only once: finding that a vector is in the span takes a step for every carry below it."""
        for vector in vectors:
            if vector not in self._added:
                self._added.add(vector)
                self._span.add(self._visible(vector))

    def _visible(self, vector: Vector) -> set[int]:
        is_side, part = self._program.is_side, self._part
        return {-value for value in vector if part is None or is_side[value] == part}


class _Absent:
    """The shears of the drops so far and of the open gaps. The qubits hold the sums that overlap each evenly."""

    def __init__(self) -> None:
        self._shears: dict[int, Vector] = {}
        self._nodes_at: dict[int, list[int]] = {}

    def note(self, node: int, shear: Vector) -> None:
        self._shears[node] = shear
        for value in shear:
            self._nodes_at.setdefault(value, []).append(node)

    def leaves_a_host(self, shear: Vector, end: int) -> bool:
        """Whether some qubit can take up a node with this shear. The qubits hold only values below `end`."""
        older = {value for value in shear if value < end}
        if not older <= self._nodes_at.keys():
            return True
        span, values = Span(), list(older)
        seen: set[int] = set()
        for value in values:
            for other in self._nodes_at.get(value, ()):
                if other not in seen and len(seen) < _MAX_SHEARS:
                    seen.add(other)
                    values += (members := {member for member in self._shears[other] if member < end})
                    span.add(members)
        return span.add(older)


def _with_gaps(program: Program, moves: list[Move]) -> list[Move]:
    """The side must run backwards alone. So it borrows nothing of the trunk, and lends only while it rests."""
    reads = {part: _Reads(program, moves, part) for part in (True, False, None)}
    side_moves = np.cumsum([program.is_side[move.node] for move in moves]).tolist()
    starts: dict[int, int] = {}
    gaps: dict[int, Vector] = {}
    for end, (node, shear, _) in enumerate(moves):
        start = starts.setdefault(node, end)
        if (
            shear is not None
            and 1 < end - start <= _MAX_GAP_MOVES
            and not (program.nodes[node].is_free or program.nodes[node].column)
        ):
            part = True if program.is_side[node] else False if side_moves[end] > side_moves[start] else None
            if found := reads[part].shear_between(start, end):
                gaps[node] = found
    while True:
        opened, stranded = _opened(moves, gaps, program.size)
        if not stranded:
            return opened
        gaps = {node: gap for node, gap in gaps.items() if node not in stranded}


def _opened(moves: list[Move], gaps: dict[int, Vector], size: int) -> tuple[list[Move], set[int]]:
    """The moves with their gaps, and the nodes that find no qubit to come back from, as a drop has taken it up."""
    opened, absent, is_open, stranded = [], _Absent(), set(), set()
    for move in moves:
        node, gap = move.node, gaps.get(move.node)
        if move.shear is not None:
            if node in is_open and not absent.leaves_a_host(move.shear, size):
                stranded.add(node)
            opened += [Move(node, None), move] if node in is_open else [move]
            absent.note(node, move.shear)
        elif gap and absent.leaves_a_host(gap, node):
            opened += [move, Move(node, gap, True)]
            absent.note(node, gap)
            is_open.add(node)
        else:
            opened.append(move)
    return opened, stranded
