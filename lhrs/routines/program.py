"""A routine whose body is calls of other routines, forwards and backwards.

A program speaks of *lines* and not of qubits. A line is born at 0 in some call, carries one value after another as they
are overwritten, and may be freed by a call that leaves it at 0. Qubits are handed out only when the gates are built.
Each call gets all the qubits that hold no line as its room, even those of outputs that are not born yet. So the first
rows of a product keep their carries where the last rows will put their bits.
"""

import functools
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from lhrs._jit import Int32s
from lhrs.circuit.gates import gate_array
from lhrs.circuit.nested import Call, Subcircuit
from lhrs.circuit.parts import Part
from lhrs.circuit.plan import Point
from lhrs.circuit.rebase import moves_home
from lhrs.logic.operators import Operator
from lhrs.routines.routine import Routine

_NONE = -1


@dataclass(frozen=True, eq=False)
class Statement:
    """One call of a routine."""

    routine: Routine
    lines: Int32s
    """One for each of its ports."""
    born: Sequence[int] = ()
    """The lines that are 0 before the call, and in use after it."""
    freed: Sequence[int] = ()
    """The lines that the call leaves at 0."""
    backward: bool = False
    operators: Sequence[Operator] = ()
    """Those of the design that it runs."""

    def undone(self) -> "Statement":
        return Statement(self.routine, self.lines, self.freed, self.born, not self.backward, self.operators)


class Program(Routine):
    """Lines 0 to `num_inputs` − 1 start on the first ports, and the other ports start at 0.

    `ends` has the line that ends on each port. All other lines must have been freed by then.
    """

    def __init__(self, name: str, num_inputs: int, statements: Sequence[Statement], ends: Sequence[int]) -> None:
        super().__init__()
        self.name = name
        self.num_inputs = num_inputs
        self.statements = statements
        self.ends = ends
        self.num_ports = len(ends)
        self.loads: list[int] = []
        """For each statement, the lines that are in use during it."""
        load = num_inputs
        for statement in statements:
            load += len(statement.born)
            self.loads.append(load)
            load -= len(statement.freed)
        self._kinds = Counter(
            (statement.routine, statement.backward, load)
            for statement, load in zip(statements, self.loads, strict=True)
        )
        """Statements of one kind have the same price."""
        self.fewest_ancillae = self._ancillae([load + routine.fewest_ancillae for routine, _, load in self._kinds])
        self.most_ancillae = self._ancillae([load + routine.most_ancillae for routine, _, load in self._kinds])
        self._price = functools.cache(self._sum_of_prices)

    def price(self, room: int, *, backward: bool = False) -> Point:
        return self._price(min(room, self.most_ancillae), backward)

    def _ancillae(self, qubits: list[int]) -> int:
        """Those that are needed beside the ports, if the statements need so many qubits."""
        return max([self.num_ports, *qubits]) - self.num_ports

    def _sum_of_prices(self, room: int, backward: bool) -> Point:
        qubits = []
        t_count = toffoli_count = 0
        for (routine, is_undoing, load), count in self._kinds.items():
            price = routine.price(self.num_ports + room - load, backward=backward != is_undoing)
            qubits.append(load + price.qubits)
            t_count += count * price.t_count
            toffoli_count += count * price.toffoli_count
        return Point(self._ancillae(qubits), t_count, toffoli_count)

    def _build(self, ancillae: int) -> Subcircuit:
        num_wires = self.num_ports + ancillae
        num_lines = 1 + max([0, *self.ends, *(int(statement.lines.max()) for statement in self.statements)])
        placement = _Placement(self.num_inputs, self.ends, num_lines, num_wires)
        body: list[Part | Call] = []
        clean: list[int] = []
        for statement, load in zip(self.statements, self.loads, strict=True):
            placement.take(statement.born)
            clean += placement.wires[list(statement.born)].tolist()
            freed = placement.wires[list(statement.freed)].tolist()
            subcircuit = statement.routine.subcircuit(num_wires - load)
            spare = placement.spare(subcircuit.num_wires - subcircuit.num_ports)
            wires = np.concatenate([placement.wires[statement.lines], spare])
            if subcircuit.body:
                body.append(Call(subcircuit, wires, statement.backward, statement.operators, clean, freed))
                clean = []
            else:
                clean += freed
            placement.release(statement.freed)
        if moves := moves_home(dict(enumerate(placement.wires[list(self.ends)].tolist()))):
            body.append(Part(gate_array(moves), np.arange(num_wires, dtype=np.int32)))
        return Subcircuit(self.name, self.num_ports, num_wires, tuple(body))


class _Placement:
    """Which wire holds each line. A line that ends on a port is born there if it can be, and others keep away."""

    def __init__(self, num_inputs: int, ends: Sequence[int], num_lines: int, num_wires: int) -> None:
        self.wires = np.full(num_lines, _NONE, dtype=np.int32)
        self.wires[:num_inputs] = np.arange(num_inputs)
        self._homes = {line: port for port, line in enumerate(ends)}
        self._is_free = np.arange(num_wires) >= num_inputs

    def take(self, lines: Sequence[int]) -> None:
        homeless = []
        for line in lines:
            if line in self._homes and self._is_free[self._homes[line]]:
                self.wires[line] = self._homes[line]
                self._is_free[self._homes[line]] = False
            else:
                homeless.append(line)
        self.wires[homeless] = self.spare(len(homeless))
        self._is_free[self.wires[homeless]] = False

    def release(self, lines: Sequence[int]) -> None:
        self._is_free[self.wires[list(lines)]] = True

    def spare(self, count: int) -> Int32s:
        """The highest wires that are free."""
        free = np.flatnonzero(self._is_free).astype(np.int32)
        return free[len(free) - count :]
