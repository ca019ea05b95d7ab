"""Checkpoints: where to cut ripples into stages, so that the garbage of one is gone before the next begins.

Overwriting leaves garbage, which waits until the side runs backwards. At a checkpoint, the few values that are still
needed are copied out, and the side runs backwards at once. The price is that the stage runs again at the end, to clear
them (Bennett 1989, https://doi.org/10.1137/0218053).

Say each of four steps makes 10 bits from the 10 before, and leaves 30 of garbage. One stage then holds 120 of them. Cut
in the middle, it holds 60 and a checkpoint of 10, for half as many gates again.
"""

import bisect
import itertools
from collections.abc import Sequence

import numpy as np

from lhrs._jit import Int64s
from lhrs.logic.linear import Basis, members
from lhrs.strategies.overwrite.ripple import Ripples
from lhrs.words.gates import Gates, Word

# All of these are tuned.
_PLACES = 96
"""The cuts that are considered."""
_STEP, _MOST_SETS = 0.03, 8
"""Each set of cuts must promise to save this share of the qubits of the one before. So many are kept."""


class Cuts:
    """A cut is the first row after it."""

    def __init__(self, ripples: Ripples) -> None:
        self._ripples, self._first = ripples, ripples.num_inputs + 1
        self._forms = [0, *(1 << index for index in range(ripples.num_inputs))]
        """Each row as a mask of the inputs and ANDs that it is the sum of."""
        self._last_reads = np.zeros(len(ripples.rows), dtype=np.int64)
        ands = itertools.count(ripples.num_inputs)
        for row, (left, right, is_xor) in enumerate(ripples.rows[self._first :], self._first):
            self._forms.append(self._forms[left >> 1] ^ self._forms[right >> 1] if is_xor else 1 << next(ands))
            self._last_reads[left >> 1] = self._last_reads[right >> 1] = row
        self._last_reads[[literal >> 1 for literal in ripples.outputs]] = len(ripples.rows)

    def narrowing(
        self, places: list[int], rows: Int64s, loads: Int64s, results: int
    ) -> list[tuple[int, tuple[int, ...]]]:
        """Ever narrower sets of cuts among the places, each with an estimate of its qubits.

        `rows` and `loads` are those of `Stage.loads` without cuts, and `results` is the qubits that only outputs use.
        """
        places = [self._first, *places]
        moves = [*np.searchsorted(rows, places).tolist(), len(rows)]
        peaks = [int(loads[start:stop].max(initial=0)) for start, stop in itertools.pairwise(moves)]
        starts = [int(loads[move - 1]) if move else self._first - 1 for move in moves[:-1]]
        live = [self._independent(self._crossing(place)) for place in places]

        def within(qubits: int) -> tuple[int, ...] | None:
            """The last cut is as early as it can be, since all before it runs twice."""
            best = {0: (self._first - 1, tuple[int, ...]())}
            for last, place in enumerate(places):
                for before in [each for each in best if each < last]:
                    held, cuts = best[before]
                    held += len(live[last]) - bisect.bisect_left(live[last], places[before])
                    fits = held + results + max(peaks[before:last]) - starts[before] <= qubits
                    if fits and (last not in best or held < best[last][0]):
                        best[last] = held, (*cuts, place)
                if last in best and best[last][0] + max(peaks[last:]) - starts[last] <= qubits:
                    return best[last][1]
            return None

        qubits, found = max(peaks), {}
        while cuts := within(qubits := int(qubits * (1 - _STEP))):
            found[cuts] = qubits
        sets = [(qubits, cuts) for cuts, qubits in found.items()]
        return sets[:: -(len(sets) // _MOST_SETS + 1)][::-1]

    def stages(self, cuts: Sequence[int]) -> list[Ripples]:
        """Each has as inputs the inputs and outputs of the one before."""
        stages, held = [], list[int]()
        for start, end in itertools.pairwise([self._first, *cuts, len(self._ripples.rows)]):
            is_last = end == len(self._ripples.rows)
            new = [] if is_last else self._independent([*held, *self._crossing(end)])[len(held) :]
            stages.append(
                self._between(start, end, held, self._ripples.outputs if is_last else [2 * row for row in new])
            )
            held = [*held, *new]
        return stages

    def places(self, rows: Int64s, end: int) -> list[int]:
        """Of each part of the moves up to `end`, the start of a stretch across which the fewest rows are read."""
        ripples, numbers = self._ripples, np.arange(len(self._ripples.rows))
        is_read = (self._last_reads > numbers) & (numbers >= self._first)
        changes = is_read - np.bincount(self._last_reads[is_read], minlength=len(numbers) + 1)[:-1]
        widths, is_allowed = np.cumsum(changes) - changes, np.diff(ripples.stretches, prepend=0) > 0
        is_allowed &= (numbers > self._first) & (numbers <= end)
        edges = rows[np.linspace(0, len(rows) - 1, _PLACES, dtype=np.int64)] if len(rows) else rows
        parts = (numbers[start:stop][is_allowed[start:stop]] for start, stop in itertools.pairwise(edges.clip(0)))
        return [int(part[widths[part].argmin()]) for part in parts if len(part)]

    def _crossing(self, cut: int) -> list[int]:
        return list((self._first + np.flatnonzero(self._last_reads[self._first : cut] >= cut)).tolist())

    def _independent(self, rows: list[int]) -> list[int]:
        """Of each other and of the inputs, which are always there."""
        basis = Basis()
        return [row for row in rows if basis.add(self._forms[row] >> self._ripples.num_inputs)]

    def _between(self, start: int, end: int, held: list[int], outputs: Word) -> Ripples:
        """Its inputs are the design's and the rows that are `held`. What else it reads of earlier rows is their sum."""
        ripples, count = self._ripples, self._ripples.num_inputs
        gates, basis = Gates(count + len(held)), Basis(self._forms[row] for row in (*range(1, self._first), *held))
        literals = {row: 2 * row for row in range(self._first)}
        for row in self._crossing(start):
            literals[row] = gates.parity(2 * index + 2 for index in members(basis.coordinates(self._forms[row]) or 0))
        shift = len(gates.rows) - start
        literals |= {row: 2 * (row + shift) for row in range(start, end)}

        def moved(literal: int) -> int:
            return literals[literal >> 1] ^ literal & 1

        anchors = (each for each in ripples.anchors.items() if start <= each[1] < end and each[0] in literals)
        return Ripples(
            gates.num_inputs,
            [*gates.rows, *((moved(left), moved(right), is_xor) for left, right, is_xor in ripples.rows[start:end])],
            list(map(moved, outputs)),
            [0] * len(gates.rows) + ripples.stretches[start:end],
            [moved(literal) for literal in ripples.aside if start <= literal >> 1 < end],
            ripples.origins,
            {literals[row] >> 1: last + shift for row, last in anchors},
            [lookup.moved(moved) for lookup in ripples.lookups if start <= lookup.first < end],
        )
