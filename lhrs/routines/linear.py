"""An affine map over GF(2) as CNOTs, in place where it is a bijection of the bits that it overwrites.

A CNOT after the map adds one row of its matrix to another, and a CNOT before it does the same to columns. So a circuit
is a way to reduce the matrix to a permutation. Rows or columns that nearly agree are added first, since that removes
many ones at once. Sparse Gaussian elimination then clears the rest. For x' = x ⊕ y ⊕ z and y' = y ⊕ z, adding the
second row to the first leaves x' ⊕ y' = x, and the circuit is y ^= z; x ^= y.

See Goubault de Brugière et al., "Gaussian elimination versus greedy methods for the synthesis of linear reversible
circuits", 2021 (https://arxiv.org/abs/2201.06508).
"""

import heapq
import itertools
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from lhrs.circuit.gates import Kind, gate
from lhrs.graph.bitwise import Parity
from lhrs.logic.linear import Basis, members
from lhrs.routines.bits import Fixed, Rows, controlled_gate, literal_of


class _Lines(NamedTuple):
    """The rows of a matrix or its columns, each as the set of its ones."""

    ones: list[set[int]]
    crossing: list[set[int]]
    """The same matrix the other way round."""
    additions: list[tuple[int, int]]
    """The source and the target of each addition so far."""

    def add(self, source: int, target: int) -> None:
        self.ones[target] ^= self.ones[source]
        for place in self.ones[source]:
            self.crossing[place] ^= {target}
        self.additions.append((source, target))

    def best_source(self, target: int) -> tuple[int, int]:
        """How many ones the best addition onto a line removes, and the line that it adds."""
        shared = Counter(itertools.chain.from_iterable(self.crossing[place] for place in self.ones[target]))
        del shared[target]
        return max(((2 * count - len(self.ones[line]), line) for line, count in shared.items()), default=(0, target))


def linear_map(name: str, results: Sequence[Parity], num_inputs: int, num_overwritten: int) -> Fixed | None:
    """The first results end on the first inputs, and the others after the inputs. None if that loses a bit."""
    in_place = results[:num_overwritten]
    matrix = [result.inputs % (1 << num_overwritten) for result in in_place]
    if len(Basis(matrix)) < num_overwritten:
        return None
    new_ports = range(num_inputs, num_inputs + len(results) - num_overwritten)
    gates: Rows = []
    for port, result in zip(new_ports, results[num_overwritten:], strict=True):
        gates += _added(result, port)
    cnots, ports = _bijection(matrix)
    gates += cnots
    for port, result, row in zip(ports, in_place, matrix, strict=True):
        gates += _added(result._replace(inputs=result.inputs ^ row), port)
    routine = Fixed(name, new_ports.stop, gates)
    routine.landing = ports
    return routine


def _added(parity: Parity, target: int) -> Rows:
    gates = [_cnot(control, target) for control in members(parity.inputs)]
    return [*gates, gate(Kind.X, target)] if parity.is_inverted else gates


def _cnot(control: int, target: int) -> list[int]:
    return controlled_gate(Kind.CX, target, literal_of(control))


def _bijection(matrix: list[int]) -> tuple[Rows, list[int]]:
    """The gates, and the wire on which each row ends."""
    by_row = [set(members(row)) for row in matrix]
    by_column: list[set[int]] = [set() for _ in matrix]
    for row, ones in enumerate(by_row):
        for column in ones:
            by_column[column].add(row)
    rows = _Lines(by_row, by_column, [])
    columns = _Lines(by_column, by_row, [])
    _add_greedily(rows, columns)
    _eliminate(rows, columns)
    wires = [min(ones) for ones in by_row]
    before = [_cnot(target, source) for source, target in columns.additions]
    after = [_cnot(wires[source], wires[target]) for source, target in reversed(rows.additions)]
    return before + after, wires


def _add_greedily(rows: _Lines, columns: _Lines) -> None:
    """Each sweep makes the additions that remove as many ones as the best that the sweep before it saw."""
    wanted = len(rows.ones) + 1
    while wanted > 0:
        best_left = 0
        for lines, target in itertools.product((rows, columns), range(len(rows.ones))):
            gain, source = lines.best_source(target)
            if gain >= wanted:
                lines.add(source, target)
            best_left = max(best_left, gain)
        wanted = best_left


def _eliminate(rows: _Lines, columns: _Lines) -> None:
    """The pivot is in the shortest row, and there in the shortest column, which keeps the matrix sparse."""
    waiting = sorted((len(ones), row) for row, ones in enumerate(rows.ones))
    while waiting:
        length, row = heapq.heappop(waiting)
        if length != len(rows.ones[row]):
            continue
        column = min(rows.ones[row], key=lambda column: (len(columns.ones[column]), column))
        for other in sorted(columns.ones[column] - {row}):
            rows.add(row, other)
            heapq.heappush(waiting, (len(rows.ones[other]), other))
        for other in sorted(rows.ones[row] - {column}):
            columns.add(column, other)
