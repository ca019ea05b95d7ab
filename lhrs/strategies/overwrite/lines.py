"""Steps to gates. Each qubit holds a sum of values, and is named by one of them that no other qubit's sum has.

Any sum that the qubits can form is then the XOR of the qubits that its members name. A step changes one qubit, and
CNOTs bring the names back. To undo an AND, the qubits whose sums overlap its shear oddly first take up one of them, so
that only this one lies outside the hyperplane; the other qubits then turn it into the AND itself.

With qubits for a, c, b and y = a·c + b, undoing a·c with the shear {b} adds y to b. That qubit is then a·c, and clears.
"""

import functools
import heapq
import itertools

import numpy as np

from lhrs.circuit.circuit import Part
from lhrs.circuit.gates import CODE, FIRST_CONTROL, INVERSES, KIND_SHIFT, ROW, TARGET, Kind, gate_array
from lhrs.circuit.rebase import moves_home
from lhrs.circuit.tape import NONE
from lhrs.routines.unary_iteration import PricedGates
from lhrs.strategies.overwrite.gaps import Step, lookup_key, routines_for
from lhrs.strategies.overwrite.program import Node, Program, Vector

Gate = tuple[int, int, int, int]
"""A kind, a target and two literals."""
_TAKE, _RELEASE, _CALL = -1, -2, -3
"""In the record of the side, in place of a kind."""
_X, _CX = Kind.X.value, Kind.CX.value


def parts_for(program: Program, steps: list[Step], num_qubits: int, places: list[int], measured: bool) -> list[Part]:
    """Input i starts on qubit i, and output j ends on `places[j]`. Without places, the one output is a sign."""
    lines = _Lines(program, num_qubits)
    for (lookup, _, _), group in itertools.groupby(steps, functools.partial(lookup_key, program)):
        if lookup >= 0:
            lines.look_up(list(group), measured)
        else:
            for step in group:
                lines.run(step)
    results = lines.finish() if places else lines.sign()
    moves = moves_home({**lines.run_side_backwards(), **dict(zip(places, results, strict=True))})
    kinds, targets, *controls = np.fromiter(itertools.chain.from_iterable(lines.gates), np.int32).reshape(-1, 4).T
    rows = np.full((len(kinds), ROW), -1, dtype=np.int32)
    rows[:, CODE], rows[:, TARGET] = kinds << KIND_SHIFT | controls[0] & 1 | (controls[1] & 1) << 1, targets
    rows[:, FIRST_CONTROL], rows[:, FIRST_CONTROL + 1] = controls[0] >> 1, controls[1] >> 1
    qubits = np.arange(num_qubits, dtype=np.int32)
    first, *others = np.split(np.concatenate([rows, gate_array(moves)]), [place for place, _ in lines.routines])
    parts = [Part(first, qubits)]
    for (_, routine), gates in zip(lines.routines, others, strict=True):
        parts += [routine, Part(gates, qubits)]
    return parts


class _Lines:
    def __init__(self, program: Program, num_qubits: int) -> None:
        self._program, inputs = program, range(program.num_inputs)
        self.gates: list[Gate] = []
        self.routines: list[tuple[int, Part]] = []
        """Each with the number of gates before it."""
        self._calls: list[tuple[PricedGates, list[int], PricedGates]] = []
        """What the side must call on its way back, on which numbers, and what undoes that."""
        self._clean = list(range(program.num_inputs, num_qubits))
        self._sums = {line: {line} for line in inputs}
        self._having = {value: {value} for value in inputs}
        """The lines whose sum has each value."""
        self._line_of = {value: value for value in inputs}
        self._name = dict(self._line_of)
        self._record: list[Gate] = []
        """The gates of the side, on numbers that stay with a sum even while the trunk borrows its line."""
        self._numbers = {line: line for line in inputs if program.is_side[line]}
        self._next_number = program.num_inputs
        self._lent: dict[int, int] = {}
        """While the trunk borrows, the number of each name of the side."""

    def run(self, step: Step) -> None:
        node, start = self._program.nodes[step.node], self._begin(step)
        line = (
            self._fresh_line(step)
            if step.shear is None
            else self._isolate(step.shear, None if step.computes else node.product)
        )
        if step.computes:
            # A Toffoli of the side is undone on the same values, so a relative phase does no harm.
            kind = Kind.RCCX if self._program.is_side[step.node] else Kind.CCX
            self._multiply(Kind.AND if step.shear is None else kind, line, node)
        self._add_product(line, node)
        if step.computes:
            self._give_name(line, step.node)
        else:
            self._multiply(Kind.UNAND, line, node)
        self._end(step, start, [line])

    def look_up(self, steps: list[Step], measured: bool) -> None:
        """They make columns of one lookup, or undo them."""
        nodes, first, lines = self._program.nodes, steps[0], {}
        start = self._begin(first)
        for step in steps:
            lines[step.node] = (
                self._isolate(step.shear, nodes[step.node].product) if step.shear else self._fresh_line(step)
            )
            if not step.computes:
                self._add_product(lines[step.node], nodes[step.node])
        forming, address = self._in_place(nodes[first.node])
        self.gates += forming
        wires = [*address, *(lines[node] for node in sorted(lines))]
        routine, undoing = routines_for(self._program, steps, measured)[:: 1 if first.computes else -1]
        self._call(routine, wires, undoing)
        if self._program.is_side[first.node]:
            self._note(start)
            self._record.append((_CALL, len(self._calls), NONE, NONE))
            self._calls.append((undoing, [self._numbers[wire] for wire in wires], routine))
            start = len(self.gates)
        self.gates += forming[::-1]
        for node, line in lines.items() if first.computes else ():
            self._add_product(line, nodes[node])
            self._give_name(line, node)
        self._end(first, start, list(lines.values()))

    def finish(self) -> list[int]:
        """Complete the outputs, and return their lines."""
        self._take_back()
        program, results = self._program, {}
        for output in sorted(range(len(program.outputs)), key=program.holders.__getitem__):
            (vector, negated), holder = program.outputs[output], program.holders[output]
            results[output] = line = self._line_of[holder] if holder >= 0 else self._take()
            self.gates += [(_CX, line, 2 * source, NONE) for source in self._lines(vector) if source != line]
            self.gates += [(_X, line, NONE, NONE)] * negated
        return [results[output] for output in range(len(results))]

    def sign(self) -> list[int]:
        for vector, negated in self._program.outputs:
            self.gates += [(Kind.Z, line, NONE, NONE) for line in self._lines(vector)]
            self.gates += [(_X, 0, NONE, NONE), (Kind.Z, 0, NONE, NONE)] * (2 * negated)
        return []

    def run_side_backwards(self) -> dict[int, int]:
        """Returns the line on which each of its inputs ends."""
        line_of, inverses = {number: line for line, number in self._numbers.items()}, INVERSES.tolist()
        line_of[NONE >> 1] = NONE >> 1
        for kind, target, a, b in reversed(self._record):
            if kind == _TAKE:
                heapq.heappush(self._clean, line_of.pop(target))
            elif kind == _RELEASE:
                line_of[target] = heapq.heappop(self._clean)
            elif kind == _CALL:
                routine, numbers, undoing = self._calls[target]
                self._call(routine, [line_of[number] for number in numbers], undoing)
            else:
                self.gates.append(
                    (inverses[kind], line_of[target], 2 * line_of[a >> 1] | a & 1, 2 * line_of[b >> 1] | b & 1)
                )
        del line_of[NONE >> 1]
        return line_of

    def _begin(self, step: Step) -> int:
        """Returns the number of gates before the step's own."""
        if self._program.is_side[step.node]:
            self._take_back()
        elif not self._lent and step.shear and any(self._program.is_side[value] for value in step.shear):
            self._lent = {self._name[line]: number for line, number in self._numbers.items()}
        return len(self.gates)

    def _fresh_line(self, step: Step) -> int:
        line = self._take()
        if self._program.is_side[step.node]:
            self._numbers[line], self._next_number = self._next_number, self._next_number + 1
            self._record.append((_TAKE, self._numbers[line], NONE, NONE))
        return line

    def _end(self, step: Step, start: int, lines: list[int]) -> None:
        if on_side := self._program.is_side[step.node]:
            self._note(start)
        for line in () if step.computes else lines:
            del self._sums[line]
            heapq.heappush(self._clean, line)
            if on_side:
                self._record.append((_RELEASE, self._numbers.pop(line), NONE, NONE))

    def _call(self, routine: PricedGates, wires: list[int], undoing: PricedGates) -> None:
        ancillae = heapq.nsmallest(max(routine.cost.qubits, undoing.cost.qubits), self._clean)
        self.routines.append(
            (len(self.gates), Part(routine.gates, np.array(wires + ancillae, np.int32), undoing.gates))
        )

    def _in_place(self, node: Node) -> tuple[list[Gate], list[int]]:
        """Gates that put each factor on a line of its own, and those lines."""
        sums, forming, pivots = [set(self._lines(factor)) for factor in node.vectors[:-1]], [], list[int]()
        for index, lines in enumerate(sums):
            pivots.append(pivot := max(lines.difference(pivots)))
            forming += [(_CX, pivot, 2 * line, NONE) for line in sorted(lines - {pivot})]
            for later in sums[index + 1 :]:
                later ^= lines - {pivot} if pivot in later else set()
        flips = [(_X, pivot, NONE, NONE) for pivot, negated in zip(pivots, node.negated, strict=False) if negated]
        return forming + flips, pivots

    def _take(self) -> int:
        line = heapq.heappop(self._clean)
        self._sums[line] = set()
        return line

    def _lines(self, vector: Vector | set[int]) -> list[int]:
        line_of = self._line_of
        return sorted([line_of[value] for value in vector if value in line_of])

    def _toggle(self, line: int, vector: Vector | set[int]) -> None:
        self._sums[line] ^= vector
        for value in vector:
            self._having.setdefault(value, set()).symmetric_difference_update((line,))

    def _add(self, target: int, source: int) -> None:
        self.gates.append((_CX, target, 2 * source, NONE))
        self._toggle(target, self._sums[source])

    def _isolate(self, shear: Vector, among: Vector | None) -> int:
        """Leave one line outside the hyperplane, and take its name away."""
        odd: set[int] = set()
        for value in shear:
            odd ^= self._having.get(value, set())
        is_side, name = self._program.is_side, self._name
        line = max(
            (line for line in odd if among is None or name[line] in among),
            key=lambda line: (not is_side[name[line]], -len(self._sums[line]), name[line]),
        )
        for other in sorted(odd - {line}):
            self._add(other, line)
        del self._line_of[name.pop(line)]
        return line

    def _add_product(self, line: int, node: Node) -> None:
        """Count the AND into the line's sum, and clear the names of other lines out of that."""
        self._toggle(line, node.product)
        for source in self._lines(self._sums[line]):
            self._add(line, source)
        self.gates += [(_X, line, NONE, NONE)] * node.negated[-1]

    def _give_name(self, line: int, preferred: int) -> None:
        name = preferred if preferred in self._sums[line] else max(self._sums[line])
        self._line_of[name], self._name[line] = line, name
        for other in sorted(self._having[name] - {line}):
            self._add(other, line)

    def _multiply(self, kind: Kind, target: int, node: Node) -> None:
        if node.is_free:
            return
        factors = [(self._lines(node.vectors[each]), node.negated[each]) for each in range(2)]
        # The sum that is formed first must not sit on a line that the other one reads.
        if set(factors[0][0]) <= set(factors[1][0]):
            factors.reverse()
        (left, left_negated), (right, right_negated) = factors
        first, second = max(set(left).difference(right)), right[-1]
        forming = [(_CX, first, 2 * line, NONE) for line in left if line != first]
        forming += [(_CX, second, 2 * line, NONE) for line in right if line != second]
        self.gates += [*forming, (kind, target, 2 * first + left_negated, 2 * second + right_negated), *forming[::-1]]

    def _note(self, start: int) -> None:
        numbers = self._numbers
        self._record += [
            (
                kind,
                numbers[target],
                a if a < 0 else 2 * numbers[a >> 1] | a & 1,
                b if b < 0 else 2 * numbers[b >> 1] | b & 1,
            )
            for kind, target, a, b in self.gates[start:]
        ]

    def _take_back(self) -> None:
        """Give the side its names again. That also gives each of them its old sum, though perhaps on another line."""
        for name in [name for name in self._lent if name not in self._line_of]:
            line = min(line for line in self._having[name] if self._name[line] not in self._lent)
            del self._line_of[self._name[line]]
            self._give_name(line, name)
        if self._lent:
            self._numbers, self._lent = {self._line_of[name]: number for name, number in self._lent.items()}, {}
