"""Tapes: gate arrays that kernels append to.

Row 0 of a tape holds the next free row. Gates past the end are counted but not stored, so `record` can try again.
"""

from collections.abc import Callable

import numpy as np

from lhrs._jit import Int32s, inner, trailing_zeros
from lhrs.circuit.gates import INVERSES, KIND_SHIFT, NEGATIONS, ROW, Kind

NONE = -2
"""The literal of an absent control."""
CONSTANT = 1 << 62
"""In an affine form, which is a mask of wires, the bit that adds 1."""


def record(write: Callable[[Int32s], object], expected_gates: int) -> Int32s:
    """The gates that a function writes to a tape. It may be called twice."""
    size = expected_gates + 1
    while True:
        tape = np.empty((size, ROW), dtype=np.int32)
        tape[0, 0] = 1
        write(tape)
        if tape[0, 0] <= size:
            return tape[1 : tape[0, 0]].copy()
        size = int(tape[0, 0])


@inner
def here(tape: Int32s) -> int:
    return int(tape[0, 0])


@inner
def put(tape: Int32s, kind: int, target: int, a: int, b: int, c: int, d: int) -> None:
    """Append a gate. Controls are literals, or `NONE`."""
    row = tape[0, 0]
    tape[0, 0] += 1
    if row < len(tape):
        tape[row, 0] = kind << KIND_SHIFT | a & 1 | (b & 1) << 1 | (c & 1) << 2 | (d & 1) << 3
        tape[row, 1], tape[row, 2], tape[row, 3], tape[row, 4], tape[row, 5] = target, a >> 1, b >> 1, c >> 1, d >> 1


@inner
def put2(tape: Int32s, kind: int, target: int, a: int, b: int) -> None:
    put(tape, kind, target, a, b, NONE, NONE)


@inner
def flip(tape: Int32s, target: int, control: int) -> None:
    """Append a CX, or an X if the control is `NONE`."""
    put(tape, Kind.X.value if control == NONE else Kind.CX.value, target, control, NONE, NONE, NONE)


@inner
def undo(tape: Int32s, start: int, end: int) -> None:
    """Append the inverse of rows `start` up to `end`."""
    for source in range(end - 1, start - 1, -1):
        row = tape[0, 0]
        tape[0, 0] += 1
        if row < len(tape):
            tape[row, 0] = INVERSES[tape[source, 0] >> KIND_SHIFT] << KIND_SHIFT | tape[source, 0] & NEGATIONS
            for column in range(1, ROW):
                tape[row, column] = tape[source, column]


@inner
def add_wires(tape: Int32s, target: int, wires: int) -> None:
    """XOR each wire of a mask onto the target."""
    while wires:
        flip(tape, target, 2 * trailing_zeros(wires))
        wires &= wires - 1


@inner
def gather(tape: Int32s, form: int, pivot: int) -> int:
    """Compute an affine form in place on one of its wires, and return the literal that holds it."""
    add_wires(tape, pivot, form & ~CONSTANT & ~(1 << pivot))
    return 2 * pivot + (1 if form & CONSTANT else 0)
