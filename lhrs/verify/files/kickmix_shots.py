"""Compare any kickmix circuit with a design on samples, each with many random outcomes of its measurements.

No instruction makes a superposition, so a shot is a value for each qubit and bit, and a sign. Each of these is held as
one integer, with a binary digit for every shot.
"""

import random
from collections.abc import Iterator

import numpy as np

from lhrs._jit import Int32s, Words
from lhrs._progress import Advance, Progress
from lhrs.circuit.layout import Layout, Role
from lhrs.logic.network import Design
from lhrs.logic.simulate import all_assignments
from lhrs.verify.check import CheckError
from lhrs.verify.files.general import column, port_bit, samples, spell
from lhrs.verify.files.kickmix import Kickmix, Op
from lhrs.verify.inputs import Inputs, warn_of_unchanged_outputs
from lhrs.verify.reference import expected_outputs
from lhrs.verify.samples import SAMPLE_WORDS

_SHOTS_OF_SAMPLE = 32
_SHOTS_OF_RARE_SAMPLE = 8
"""The rare samples share the shots with the random ones, and leave each about this many."""
_MAX_WORDS_IN_STATE = 1 << 26
_ROWS_AT_ONCE = 1 << 14


def check_shots(circuit: Kickmix, places: Int32s, design: Design, layout: Layout, progress: Progress) -> None:
    """`places` numbers the file's qubits through the ports and the ancillae. Raises `CheckError` on a fault."""
    num_free = sum(port.width for port in layout.free_ports)
    words = min(_SHOTS_OF_SAMPLE * SAMPLE_WORDS, _MAX_WORDS_IN_STATE // (len(places) + circuit.num_bits + 1))
    if 1 << num_free <= 64 * SAMPLE_WORDS:
        inputs = Inputs(all_assignments(num_free), are_all=True)
    else:
        inputs = samples(design, layout, max(words // _SHOTS_OF_RARE_SAMPLE, SAMPLE_WORDS))
    initial = np.tile(inputs.rows, max(words // inputs.rows.shape[1], 1))
    values = _integers(expected_outputs(design, initial))
    expected = _integers(initial) + [0] * (len(places) - num_free)
    qubits = [expected[place] for place in places.tolist()]
    with progress("Simulating", len(circuit.rows)) as advance:
        sign = _run(circuit, qubits, 64 * initial.shape[1], advance)

    for place in layout.qubits(Role.OVERWRITTEN):
        expected[place] = 0
    for place, value in zip(layout.output_bits, values, strict=False):
        expected[place] ^= value
    if values and not layout.outputs:
        sign ^= values[0]

    def failure(shots: int, fault: str) -> CheckError:
        case = spell(layout.free_ports, column(initial, (shots & -shots).bit_length() - 1))
        return CheckError(f"the circuit for {design.name} fails its check: {fault} for {case}")

    for qubit, place in enumerate(places.tolist()):
        if wrong := qubits[qubit] ^ expected[place]:
            raise failure(wrong, f"{port_bit(layout, place) or f'ancilla q{qubit}'} ends with the wrong value")
    if sign:
        raise failure(sign, "the bits are right but the sign is not")
    warn_of_unchanged_outputs(design, inputs)


def _integers(rows: Words) -> list[int]:
    return [int.from_bytes(row.astype("<u8").tobytes(), "little") for row in rows]


def _rows(circuit: Kickmix, advance: Advance) -> Iterator[list[int]]:
    for start in range(0, len(circuit.rows), _ROWS_AT_ONCE):
        yield from (rows := circuit.rows[start : start + _ROWS_AT_ONCE].tolist())
        advance(len(rows))


def _run(circuit: Kickmix, qubits: list[int], num_shots: int, advance: Advance) -> int:
    """Change the qubits, and return the shots whose sign is negative."""
    bits, conditions, sign, rng = [0] * circuit.num_bits, [(1 << num_shots) - 1], 0, random.Random(0)
    for op, *operands, bit, condition in _rows(circuit, advance):
        where = conditions[-1] if condition < 0 else conditions[-1] & bits[condition]
        used = [qubit for qubit in operands if qubit >= 0]
        if op in (Op.X, Op.CX, Op.CCX):
            qubits[used[-1]] ^= _product(where, qubits, used[:-1])
        elif op in (Op.NEG, Op.Z, Op.CZ, Op.CCZ):
            sign ^= _product(where, qubits, used)
        elif op in (Op.SWAP, Op.CSWAP):
            difference = _product(where, qubits, used[:-2]) & (qubits[used[-2]] ^ qubits[used[-1]])
            qubits[used[-2]] ^= difference
            qubits[used[-1]] ^= difference
        elif op in (Op.R, Op.HMR):
            outcome = rng.getrandbits(num_shots) & where
            sign ^= outcome & qubits[used[0]]
            qubits[used[0]] &= ~where
            if op == Op.HMR:
                bits[bit] = bits[bit] & ~where | outcome
        elif op == Op.BIT_INVERT:
            bits[bit] ^= where
        elif op in (Op.BIT_STORE0, Op.BIT_STORE1):
            bits[bit] = bits[bit] | where if op == Op.BIT_STORE1 else bits[bit] & ~where
        elif op == Op.PUSH_CONDITION:
            conditions.append(where)
        elif len(conditions) > 1:
            conditions.pop()
    return sign


def _product(where: int, qubits: list[int], controls: list[int]) -> int:
    for control in controls:
        where &= qubits[control]
    return where
