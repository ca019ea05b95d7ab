"""Compare any stream of statements with a design, one basis input at a time."""

from collections.abc import Mapping, Sequence

import numpy as np

from lhrs._errors import LhrsError
from lhrs._jit import Bytes, Int32s, Words
from lhrs._progress import Advance, Progress
from lhrs.circuit.layout import Layout, Role
from lhrs.logic.network import Design, Port, port_bits
from lhrs.logic.simulate import all_assignments
from lhrs.verify.check import CheckError, Verdict
from lhrs.verify.files.openqasm import Program
from lhrs.verify.files.sparse import MAX_OPEN_QUBITS, MAX_TERMS, PRIME, Simulator
from lhrs.verify.files.statements import MEASURE, RESET
from lhrs.verify.inputs import Inputs, samples_for, warn_of_unchanged_outputs
from lhrs.verify.reference import expected_outputs
from lhrs.verify.samples import SAMPLE_WORDS

MAX_STATEMENTS = 1 << 21
_MAX_WORK = 1 << 33
# All inputs are tried up to this many input bits, and this many statements over all of them.
_CHEAP = {"sample": (14, 1 << 26), "full": (20, 1 << 30)}
_SAMPLES_PAST_LIMIT = 8
_STATEMENTS_FOR_RARE_INPUTS = 1 << 26
"""Over all the rare samples, unless that leaves them fewer than `_FEWEST_RARE_WORDS`."""
_FEWEST_RARE_WORDS = 4
_STATEMENTS_TO_START = 4_000
"""Starting on a sample takes about as long as this many."""
_NOT_OURS = "the file is not made of the gate sequences that lhrs writes"


class UnfollowableError(LhrsError):
    """The circuit may be right or wrong."""


def samples(design: Design, layout: Layout, room: int = SAMPLE_WORDS) -> Inputs:
    """The random samples, and at most `room` words of rare ones. Without promises, the first is all zeros."""
    inputs = samples_for(design, sum(port.width for port in layout.free_ports), room)
    if not design.assertions:
        inputs.rows[:, 0] &= ~np.uint64(1)
    return inputs


def check_general(
    program: Program, places: Int32s, design: Design, layout: Layout, level: str, progress: Progress
) -> Verdict:
    """`places` numbers the file's qubits, and idle ones that it leaves out, through the ports and the ancillae."""
    ports, (max_bits, max_statements) = layout.free_ports, _CHEAP[level]
    num_free = sum(port.width for port in ports)
    tries_all = 1 << num_free <= 64 * SAMPLE_WORDS or (
        num_free <= max_bits and len(program.rows) << num_free <= max_statements
    )
    if tries_all:
        inputs = Inputs(all_assignments(num_free), are_all=True)
        count = 1 << num_free
    else:
        room = _STATEMENTS_FOR_RARE_INPUTS // (64 * (len(program.rows) + _STATEMENTS_TO_START))
        inputs = samples(design, layout, max(room, _FEWEST_RARE_WORDS))
        count = 64 * inputs.rows.shape[1]
    is_too_long = len(program.rows) * (count if tries_all else 64 * SAMPLE_WORDS) > MAX_STATEMENTS * 64 * SAMPLE_WORDS
    count = min(count, _SAMPLES_PAST_LIMIT) if is_too_long else count

    with progress("Simulating", count) as advance:
        _check_samples(program, places, design, layout, inputs.rows, count, advance)
    if is_too_long:
        raise UnfollowableError(f"cannot follow the circuit: {_NOT_OURS}, and has over {MAX_STATEMENTS:,} statements")
    warn_of_unchanged_outputs(design, inputs)
    return "exhaustive" if tries_all else "sampled"


def _check_samples(
    program: Program, places: Int32s, design: Design, layout: Layout, initial: Words, count: int, advance: Advance
) -> None:
    ports, num_free = layout.free_ports, len(initial)
    values = expected_outputs(design, initial)
    simulator = Simulator(program.rows, len(places), program.num_bits)
    order, reference = np.argsort(places), None
    overwritten, output_bits = layout.qubits(Role.OVERWRITTEN), layout.output_bits
    for sample in range(count):
        bits, outputs = column(initial, sample), column(values, sample)
        expected = np.zeros(len(places), dtype=np.uint8)
        expected[:num_free] = bits
        outcome = simulator.run(expected[places], _MAX_WORK // count)
        if outcome is None:
            raise UnfollowableError(
                f"cannot follow the circuit for {spell(ports, bits)}: {_NOT_OURS}, and its superposition grows past "
                f"{MAX_OPEN_QUBITS} qubits or {MAX_TERMS:,} terms, or lasts too long"
            )
        amplitude, fault = outcome.amplitude, None
        if output_bits:
            expected[overwritten] = 0
            expected[output_bits] ^= outputs
        elif outputs.any():
            amplitude = PRIME - amplitude
        reference = reference or amplitude
        if outcome.open_qubits:
            fault = f"{_describe(program, places, layout, outcome.open_qubits[0])} ends with no definite value"
        elif len(wrong := np.flatnonzero(outcome.values[order] != expected)):
            qubit = order[wrong[0]]
            fault = f"{_describe(program, places, layout, qubit)} ends as {outcome.values[qubit]}, not "
            fault += str(expected[wrong[0]])
        elif amplitude != reference:
            what = "phase or the chance of a measurement's outcome" if program.count(MEASURE, RESET) else "phase"
            fault = f"the bits are right but the {what}, relative to the input of all zeros, is wrong"
        if fault:
            raise CheckError(f"the circuit for {design.name} fails its check: {fault} for {spell(ports, bits)}")
        advance(1)


def column(rows: Words, sample: int) -> Bytes:
    return (rows[:, sample // 64] >> np.uint64(sample % 64) & 1).astype(np.uint8)


def spell(ports: Sequence[Port], bits: Bytes) -> str:
    values, start = [], 0
    for port in ports:
        value = int.from_bytes(np.packbits(bits[start : start + port.width], bitorder="little").tobytes(), "little")
        values.append(f"{port.name}={value:#x}")
        start += port.width
    return ", ".join(values) or "any input"


def _describe(program: Program, places: Int32s, layout: Layout, qubit: int) -> str:
    return port_bit(layout, int(places[qubit])) or _bit_name("ancilla qubit", port_bits(program.registers), int(qubit))


def port_bit(layout: Layout, place: int) -> str:
    """What a qubit should hold at the end; nothing for an ancilla."""
    return _bit_name("output", layout.outputs, place) or _bit_name("input", layout.inputs, place)


def _bit_name(role: str, ports: Mapping[str, range], qubit: int) -> str:
    for name, qubits in ports.items():
        if qubit in qubits:
            return f"{role} {name}" + (f"[{qubits.index(qubit)}]" if len(qubits) > 1 else "")
    return ""
