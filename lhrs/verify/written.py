"""The gates of a circuit as they are written, after those that cancel have been dropped.

In Clifford+T, a gate may be written without its last few instructions, if the next gate lacks their inverses at its
start. The simulator knows only whole gates. So this checks that each lost end meets its inverse, with nothing between
them on their qubits. Putting both back then changes nothing, and the whole gates can be simulated in their place.
"""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from lhrs._jit import Int32s, Int64s, inner, kernel
from lhrs.circuit.circuit import Circuit
from lhrs.circuit.gates import (
    ADJOINTS,
    CODE,
    FIRST_OPERAND,
    HEAD_SHIFT,
    MOST_TRIMMED,
    NEGATIONS,
    OP,
    ROW,
    SECOND_OPERAND,
    TAIL_SHIFT,
    TARGET,
    UNTRIMMED,
    Kind,
    expansion_table,
    gate,
    gate_array,
)
from lhrs.verify.check import CheckError, check_erasures

_NONE = -1


class _LostEnds(NamedTuple):
    """The gates whose lost end has not yet met its inverse, which may come in a later chunk."""

    gates: Int32s
    """Each is in the row of its target."""
    waiting_for: Int64s
    """For each qubit that such an end acts on, the target of that gate."""


def written_gates(circuit: Circuit) -> Iterator[Int32s]:
    """Whole gates that equal what the exporters are given, after the last step that changes it."""
    return _checked(circuit.written(negations=True), circuit.num_qubits, circuit.form.measured, circuit.name)


def whole_gates(gates: Int32s, num_wires: int, measured: bool) -> Int32s:
    """The same for one block as it is written. Each erasure in it must be in one piece, too."""
    (whole,) = _checked([gates.copy()], num_wires, measured, "a routine")
    if measured:
        check_erasures("a routine", np.concatenate([whole, gate_array([gate(Kind.Z, 0)])]), _NONE)
    return whole


def _checked(chunks: Iterable[Int32s], num_qubits: int, measured: bool, name: str) -> Iterator[Int32s]:
    starts, instructions = expansion_table(measured)
    # The last entry serves the controls that are absent.
    size = num_qubits + 1
    lost = _LostEnds(np.zeros((size, ROW), dtype=np.int32), np.full(size, _NONE, dtype=np.int64))
    error = CheckError(
        f"the circuit for {name} fails its check: gates were left out that do not cancel; this is a bug in lhrs"
    )
    for gates in chunks:
        if not _lost_ends_cancel(gates, starts, instructions, lost):
            raise error
        gates[:, CODE] &= UNTRIMMED
        yield gates
    if (lost.waiting_for != _NONE).any():
        raise error


def in_other_gate_set(circuit: Circuit) -> Circuit:
    """A report counts the gates of both sets, and a result can be written in either."""
    if circuit.form.gates == "toffoli":
        return replace(circuit, form=replace(circuit.form, gates="clifford+t"))
    return circuit.at_toffoli_level()


@kernel
def _lost_ends_cancel(gates: Int32s, starts: Int32s, instructions: Int32s, lost: _LostEnds) -> bool:
    waiting_for = lost.waiting_for
    for row in range(len(gates)):
        code = gates[row, CODE]
        target = gates[row, TARGET]
        head = code >> HEAD_SHIFT & MOST_TRIMMED
        tail = code >> TAIL_SHIFT
        start, end = _steps(code, starts)
        if head + tail > end - start:
            return False
        if head:
            earlier = lost.gates[target]
            if waiting_for[target] != target or earlier[CODE] >> TAIL_SHIFT != head:
                return False
            last = _steps(earlier[CODE], starts)[1] - 1
            for step in range(head):
                if not _undoes(earlier, instructions[last - step], gates[row], instructions[start + step]):
                    return False
            for column in range(TARGET, ROW):
                if waiting_for[earlier[column]] == target:
                    waiting_for[earlier[column]] = _NONE
        for column in range(TARGET, ROW):
            if waiting_for[gates[row, column]] != _NONE:
                return False
        if tail:
            waiting_for[target] = target
            for column in range(ROW):
                lost.gates[target, column] = gates[row, column]
        for step in range(end - tail, end):
            for place in (FIRST_OPERAND, SECOND_OPERAND):
                if instructions[step, place] >= 0:
                    waiting_for[gates[row, TARGET + instructions[step, place]]] = target
    return True


@inner
def _steps(code: int, starts: Int32s) -> tuple[int, int]:
    """The rows of a whole gate's instructions, without the X gates that negate its controls."""
    plain = code & UNTRIMMED & ~NEGATIONS
    return starts[plain], starts[plain + 1]


@inner
def _undoes(row: Int32s, instruction: Int32s, later_gate: Int32s, later_instruction: Int32s) -> bool:
    if ADJOINTS[instruction[OP]] != later_instruction[OP]:
        return False
    for place in (FIRST_OPERAND, SECOND_OPERAND):
        if _literal(row, instruction[place]) != _literal(later_gate, later_instruction[place]):
            return False
    return True


@inner
def _literal(row: Int32s, operand: int) -> int:
    """Twice the operand's qubit, plus 1 if it is a negated control."""
    if operand < 0:
        return _NONE
    return int(2 * row[TARGET + operand] + (row[CODE] << 1 >> operand & 1))
