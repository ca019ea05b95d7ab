"""The simulator's steps on formulas instead of samples, from the same table of actions."""

import functools
import itertools
from collections.abc import Iterable, Sequence
from typing import NamedTuple, Protocol

from lhrs._jit import Int32s
from lhrs.circuit.gates import CODE, FIRST_CONTROL, KIND_SHIFT, MAX_CONTROLS, TARGET, Kind
from lhrs.logic.network import FALSE, TRUE
from lhrs.verify.actions import FAULT, OPERANDS, PHASE, TURNS, action_table, phase_from_end
from lhrs.verify.limits import Deadline

_BYTES_A_PHASE_TERM = 300
_GATES_AT_A_TIME = 256
_CNOT = int(Kind.CX)
_Terms = list[tuple[list[int], int]]
"""Products of operands, each with its coefficient."""


class _Action(NamedTuple):
    read: list[int]
    faults: _Terms
    phase: _Terms
    turns: _Terms
    phase_from_end: _Terms | None


class _Formulas(Protocol):
    def xor(self, left: int, right: int, /) -> int: ...

    def both(self, left: int, right: int, /) -> int: ...

    def product(self, literals: Iterable[int], /) -> int: ...

    def reserve(self, num_bytes: int, /) -> None: ...


class SymbolicState:
    """Each qubit as a literal of some formulas."""

    def __init__(self, formulas: _Formulas, start: Sequence[int], measured: bool) -> None:
        self.bits = list(start)
        self.halfway = [FALSE] * len(start)
        self.faults: dict[int, None] = {}
        """Where a gate read a qubit in superposition, or the outcome of a measurement made a difference."""
        self._formulas = formulas
        self._phase: dict[tuple[int, ...], int] = {}
        self._actions = _actions(measured)

    def run(self, gates: Int32s, deadline: Deadline) -> None:
        bits, halfway, xor = self.bits, self.halfway, self._formulas.xor
        for start in range(0, len(gates), _GATES_AT_A_TIME):
            rows = gates[start : start + _GATES_AT_A_TIME].tolist()
            deadline.check(len(rows))
            for row in rows:
                # Most gates are CNOTs, for which the table says just this.
                if row[CODE] >> KIND_SHIFT == _CNOT and not halfway[row[FIRST_CONTROL]]:
                    bits[row[TARGET]] = xor(bits[row[TARGET]], bits[row[FIRST_CONTROL]] ^ row[CODE] & 1)
                else:
                    self.apply(row)

    def all_faults(self, deadline: Deadline) -> list[int]:
        """Return literals that are all 0 exactly where the state is a basis state with the phase 0."""
        return list(dict.fromkeys([*self.faults, *self.halfway, *self.phase_bits(deadline)]))

    def apply(self, gate: Sequence[int]) -> None:
        code, *qubits = gate
        action, target, formulas = self._actions[code >> KIND_SHIFT], qubits[0], self._formulas
        values = [self.bits[qubit] ^ (code << 1 >> place & 1) for place, qubit in enumerate(qubits)]
        for operand in action.read:
            self.faults[self.halfway[qubits[operand]]] = None
        if action.faults:
            self.faults[self._sum(action.faults, values)] = None
        for operands, quarters in action.turns:
            where = formulas.product([values[operand] for operand in operands])
            if quarters & 1:
                self.bits[target] = formulas.xor(self.bits[target], formulas.both(self.halfway[target], where))
                self.halfway[target] = formulas.xor(self.halfway[target], where)
            if quarters & 2:
                self.bits[target] = formulas.xor(self.bits[target], where)
        # A gate and its inverse see the same two values of the target. If both use the older one, their terms cancel.
        phase = action.phase
        if action.phase_from_end is not None and self.bits[target] < values[0]:
            phase, values[0] = action.phase_from_end, self.bits[target]
        for operands, eighths in phase:
            self.add_phase([values[operand] for operand in operands], eighths)

    def add_phase(self, factors: Iterable[int], eighths: int) -> None:
        key = tuple(sorted({*factors} - {TRUE}))
        if FALSE not in key:
            size = len(self._phase)
            if total := (self._phase.pop(key, 0) + eighths) % 8:
                self._phase[key] = total
            self._formulas.reserve(_BYTES_A_PHASE_TERM * (len(self._phase) - size))

    def phase_bits(self, deadline: Deadline) -> list[int]:
        """Add up the terms that have not cancelled: eighths of a turn, least significant bit first."""
        formulas, weights = self._formulas, {TRUE: 0}
        for factors, eighths in self._phase.items():
            deadline.check()
            where = formulas.product(factors)
            if where & 1:
                weights[TRUE] += eighths
                where, eighths = where ^ 1, -eighths
            weights[where] = weights.get(where, 0) + eighths
        total = [FALSE] * 3
        for where, eighths in weights.items():
            deadline.check()
            for lowest in (place for place in range(3) if eighths >> place & 1):
                carry = where
                for place in range(lowest, 3):
                    total[place], carry = formulas.xor(total[place], carry), formulas.both(total[place], carry)
        return total

    def _sum(self, terms: _Terms, values: list[int]) -> int:
        total = FALSE
        for operands, _ in terms:
            total = self._formulas.xor(total, self._formulas.product([values[operand] for operand in operands]))
        return total


@functools.cache
def _actions(measured: bool) -> list[_Action]:
    starts, terms = action_table(measured)
    return [_action(terms[start:end].tolist()) for start, end in itertools.pairwise(starts)]


def _action(terms: list[list[int]]) -> _Action:
    phase, turns, faults = (
        [(_operands(term[OPERANDS]), term[column]) for term in terms if term[column]]
        for column in (PHASE, TURNS, FAULT)
    )
    only_flips = not any(quarters & 1 for _, quarters in turns)
    from_end = [(_operands(mask), eighths) for mask, eighths in phase_from_end(terms)] if only_flips else None
    return _Action(
        sorted({operand for term in terms for operand in _operands(term[OPERANDS])}), faults, phase, turns, from_end
    )


def _operands(mask: int) -> list[int]:
    return [operand for operand in range(MAX_CONTROLS + 1) if mask >> operand & 1]
