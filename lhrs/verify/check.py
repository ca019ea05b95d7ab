"""Compare a circuit with its design: outputs, unchanged inputs, clean ancillae, phases and measurements."""

from collections.abc import Callable, Iterator
from typing import Literal

import numpy as np

from lhrs._errors import LhrsError
from lhrs._jit import Int32s, Words
from lhrs._progress import Advance
from lhrs.circuit.circuit import Circuit
from lhrs.circuit.gates import CODE, ERASURE, KIND_SHIFT, TARGET, Kind, gate, gate_array
from lhrs.circuit.layout import Role
from lhrs.logic.network import Design, port_bits
from lhrs.verify.reference import expected_outputs
from lhrs.verify.simulate import run

Verdict = Literal["sampled", "exhaustive", "proved", "conditional", "undecided"]
GateSource = Callable[[Circuit], Iterator[Int32s]]
"""Which gates of a circuit are checked: `Circuit.chunks` for those that it stores, or `written_gates`."""


class CheckError(LhrsError):
    """A circuit does not do what its design does."""


def check_states(circuit: Circuit, design: Design, initial: Words, gates: GateSource, advance: Advance) -> None:
    """Check the samples in `initial`, which has a row for each free qubit. `advance` is told of the gates done."""
    check_values(circuit, initial, expected_outputs(design, initial), gates, advance)


def check_values(circuit: Circuit, initial: Words, values: Words, gates: GateSource, advance: Advance) -> None:
    """As `check_states`, given the `values` that the design's outputs have on those samples."""

    def chunks() -> Iterator[Int32s]:
        erased = -1
        for chunk in gates(circuit):
            erased = check_erasures(circuit.name, chunk, erased) if circuit.form.measured else erased
            yield chunk
            advance(len(chunk))
        check_erasures(circuit.name, gate_array([gate(Kind.Z, 0)]), erased)

    state = run(chunks(), circuit.num_qubits, initial, circuit.form.measured)
    kept = circuit.layout.qubits(Role.KEPT, Role.ADDED)
    # What is expected is taken out of the state, so that any bit left over is a fault.
    wrong_bits, wrong_phase = state.bits, state.phase
    wrong_bits[kept] ^= initial[kept]
    if circuit.form.oracle != "phase":
        wrong_bits[circuit.layout.output_bits] ^= values
    elif circuit.num_qubits:  # With no qubit, no gate can give a sign.
        wrong_phase[2] ^= values[0]

    if found := _first_one(state.lost):
        raise _failure(circuit, initial, found[1], "a gate reads a qubit in superposition")
    if found := _first_one(state.disturbed):
        raise _failure(circuit, initial, found[1], "the state depends on the outcome of a measurement")
    if found := _first_one(wrong_bits | state.halfway):
        raise _failure(circuit, initial, found[1], _qubit_fault(circuit, found[0]))
    if found := _first_one(wrong_phase):
        raise _failure(circuit, initial, found[1], "the bits are right but the phase is not")


def check_erasures(name: str, gates: Int32s, erased: int) -> int:
    """The simulation takes each to be in one piece. `erased`, like the result, is the target of an open one or -1.

    Only an X gate on another qubit may come in between, since it touches neither the outcome nor the measured qubit.
    """
    kinds = gates[:, CODE] >> KIND_SHIFT
    if erased < 0 and kinds.max(initial=0) < min(ERASURE):
        return erased
    is_flip = kinds == Kind.X
    flipped = gates[is_flip, TARGET]
    kinds, targets = kinds[~is_flip], gates[~is_flip, TARGET]
    open_before = np.append(erased, np.where((kinds == Kind.MEASURE) | (kinds == Kind.CORRECT), targets, -1))
    continued = np.where((kinds == Kind.CORRECT) | (kinds == Kind.RESET), targets, -1)
    open_at_flips = open_before[np.cumsum(~is_flip)[is_flip]]
    if (open_before[:-1] != continued).any() or (open_at_flips == flipped).any():
        raise CheckError(f"the circuit for {name} fails its check: a measurement is apart from its corrections")
    return int(open_before[-1])


def num_free_qubits(circuit: Circuit) -> int:
    """How many qubits may start at any value. They come first."""
    return sum(port.width for port in circuit.layout.free_ports)


def _first_one(rows: Words) -> tuple[int, int] | None:
    """The row and sample of the first bit that is set."""
    if not rows.any():
        return None
    row, word = np.argwhere(rows)[0].tolist()
    bits = int(rows[row, word])
    return row, 64 * word + (bits & -bits).bit_length() - 1


def _qubit_fault(circuit: Circuit, qubit: int) -> str:
    layout = circuit.layout
    for ports, fault in ((layout.outputs, "output {} is wrong"), (layout.inputs, "input {} is changed")):
        for name, qubits in ports.items():
            if qubit in qubits:
                return fault.format(name if len(qubits) == 1 else f"{name}[{qubits.index(qubit)}]")
    return f"ancilla qubit {qubit} does not return to 0"


def _failure(circuit: Circuit, initial: Words, sample: int, fault: str) -> CheckError:
    bits = (initial[:, sample // 64] >> np.uint64(sample % 64) & 1).tolist()
    values = [
        f"{name}={sum(bits[bit] << place for place, bit in enumerate(indices)):#x}"
        for name, indices in port_bits(circuit.layout.free_ports).items()
    ]
    return CheckError(f"the circuit for {circuit.name} fails its check: {fault} for {', '.join(values) or 'any input'}")
