"""Where two gates follow each other on one target, the end of one and the start of the other cancel in Clifford+T.

An UNAND ends with `tdg t; h t`, and an AND starts with `h t; t t`. Without these four, t stays in the state T|+⟩, which
the AND needs anyway (Gidney 2018, https://arxiv.org/abs/1709.06648). What a gate has lost is part of its code.

Its target then waits in superposition, and each one that waits doubles the work of a sparse simulator. So in a circuit
that measures one may wait at a time. In a unitary one, where most idle ancillae would, the gates must be neighbours.
"""

import functools
from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from lhrs._jit import Int32s, Int64s, inner, kernel
from lhrs.circuit.gates import (
    ADJOINTS,
    CODE,
    ERASURE,
    FIRST_OPERAND,
    HEAD_SHIFT,
    KIND_SHIFT,
    MOST_TRIMMED,
    OP,
    ROW,
    TAIL_SHIFT,
    TARGET,
    UNTRIMMED,
    Instruction,
    Kind,
    definition_of,
    expansion_table,
)


def longest_tail(circuit: Sequence[Instruction], head: int) -> int:
    """What a gate that has lost `head` may lose at its end, and still name its operands and act on its target."""
    operands = [set(each[FIRST_OPERAND:]) - {-1} for each in circuit]
    known = max(
        next(step for step, each in enumerate(operands) if operand in each) for operand in set().union(*operands)
    )
    acts = next(step for step, each in enumerate(operands) if 0 in each and step >= head)
    return len(circuit) - 1 - max(known, acts)


@functools.cache
def _longest_tails(measured: bool) -> Int32s:
    """For each kind and head."""
    tails = np.zeros((len(Kind), MOST_TRIMMED + 1), dtype=np.int32)
    for kind in set(Kind).difference(ERASURE):
        circuit = definition_of(kind, measured).circuit
        tails[kind, : len(circuit)] = [longest_tail(circuit, head) for head in range(len(circuit))]
    return tails


def trimmed(batches: Iterable[Int32s], num_qubits: int, measured: bool) -> Iterator[Int32s]:
    """The batches are changed, and have no negated controls."""
    for gates in batches:
        last = np.full(num_qubits + 1, -1, dtype=np.int64)
        _trim(gates, *expansion_table(measured), _longest_tails(measured), measured, last)
        yield gates


@kernel
def _trim(gates: Int32s, starts: Int32s, instructions: Int32s, tails: Int32s, may_wait: bool, last: Int64s) -> None:
    """`last` has the newest gate on each qubit."""
    waited_until = 0
    for row in range(len(gates)):
        other = last[gates[row, TARGET]]
        is_near = other == row - 1 or (may_wait and other >= waited_until)
        if other >= 0 and is_near and gates[other, TARGET] == gates[row, TARGET]:
            most = tails[(gates[other, CODE] & UNTRIMMED) >> KIND_SHIFT, gates[other, CODE] >> HEAD_SHIFT]
            count = _overlap(gates, other, row, most, starts, instructions, last)
            gates[other, CODE] |= count << TAIL_SHIFT
            gates[row, CODE] |= count << HEAD_SHIFT
            waited_until = row if count and other < row - 1 else waited_until
        for column in range(TARGET, ROW):
            last[gates[row, column]] = row


@inner
def _overlap(
    gates: Int32s, first: int, second: int, most: int, starts: Int32s, instructions: Int32s, last: Int64s
) -> int:
    """How many instructions of each cancel. The second keeps one."""
    early, late = gates[first, CODE] & UNTRIMMED, gates[second, CODE]
    most = min(most, starts[late + 1] - starts[late] - 1)
    for count in range(most):
        end, start = starts[early + 1] - 1 - count, starts[late] + count
        if ADJOINTS[instructions[end, OP]] != instructions[start, OP]:
            return count
        for place in range(FIRST_OPERAND, FIRST_OPERAND + 2):
            if instructions[end, place] >= 0:
                qubit = gates[first, TARGET + instructions[end, place]]
                if qubit != gates[second, TARGET + instructions[start, place]] or last[qubit] != first:
                    return count
    return max(most, 0)
