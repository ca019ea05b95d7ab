"""Compare a circuit with its design: outputs, unchanged inputs, clean ancillae, phases and measurements."""

from collections.abc import Iterator
from typing import Literal

import numpy as np

from lhrs._errors import LhrsError
from lhrs._jit import Int32s, Words
from lhrs._progress import Advance, Progress, silent
from lhrs.circuit.circuit import Circuit
from lhrs.circuit.gates import CODE, KIND_SHIFT, TARGET, Kind, gate, gate_array
from lhrs.circuit.layout import Role
from lhrs.logic.network import Design, port_bits
from lhrs.logic.simulate import all_assignments, simulate
from lhrs.verify.samples import SAMPLE_WORDS, random_rows, sample_inputs
from lhrs.verify.simulate import run

Verdict = Literal["sampled", "exhaustive", "proved", "undecided"]

# All inputs are tried whenever that takes no more gate evaluations, of a word each, than this.
_CHEAP_WORK = 1 << 26
_MAX_CHEAP_INPUTS = 16


class CheckError(LhrsError):
    """A circuit does not do what its design does."""


def check_circuit(circuit: Circuit, design: Design, progress: Progress = silent) -> Verdict:
    """Raise `CheckError` with an input that shows a fault, or say how many inputs were tried."""
    if circuit.form.oracle == "phase" and (sum(port.width for port in design.outputs) != 1 or circuit.num_outputs):
        raise CheckError(f"a phase oracle for {design.name} needs exactly one output bit, and has no qubit for it")
    initial, verdict = _initial_states(circuit, design)
    with progress("Checking", circuit.num_gates) as advance:
        check_states(circuit, design, initial, advance)
    return verdict


def check_states(circuit: Circuit, design: Design, initial: Words, advance: Advance) -> None:
    """Check the samples in `initial`, which has a row for each free qubit. `advance` is told of the gates done."""

    def chunks() -> Iterator[Int32s]:
        erased = -1
        for chunk in circuit.chunks():
            erased = _check_erasures(circuit, chunk, erased) if circuit.form.measured else erased
            yield chunk
            advance(len(chunk))
        _check_erasures(circuit, gate_array([gate(Kind.X, 0)]), erased)

    state = run(chunks(), circuit.num_qubits, initial, circuit.form.measured)
    values = simulate(design.network, initial[: circuit.num_inputs])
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


def _check_erasures(circuit: Circuit, gates: Int32s, erased: int) -> int:
    """The simulation takes each to be in one piece. `erased`, like the result, is the target of an open one or -1."""
    kinds, targets = gates[:, CODE] >> KIND_SHIFT, gates[:, TARGET]
    opened = np.append(erased, np.where((kinds == Kind.MEASURE) | (kinds == Kind.CORRECT), targets, -1))
    if (opened[:-1] != np.where((kinds == Kind.CORRECT) | (kinds == Kind.RESET), targets, -1)).any():
        raise CheckError(f"the circuit for {circuit.name} fails its check: a measurement is apart from its corrections")
    return int(opened[-1])


def num_free_qubits(circuit: Circuit) -> int:
    """How many qubits may start at any value. They come first."""
    return sum(port.width for port in circuit.layout.free_ports)


def _initial_states(circuit: Circuit, design: Design) -> tuple[Words, Verdict]:
    """A row for each qubit of the free ports, and whether these samples are all there are."""
    num_inputs, num_free = design.network.num_inputs, num_free_qubits(circuit)
    if _can_try_all(num_free, circuit):
        return all_assignments(num_free), "exhaustive"
    if _can_try_all(num_inputs, circuit):
        inputs = all_assignments(num_inputs)
        inputs = np.tile(inputs, max(SAMPLE_WORDS // inputs.shape[1], 1))
    else:
        inputs = sample_inputs(design.inputs)
    return np.concatenate([inputs, random_rows(num_free - num_inputs, inputs.shape[1])]), "sampled"


def _can_try_all(num_bits: int, circuit: Circuit) -> bool:
    words: int = 1 << max(num_bits - 6, 0)
    return words <= SAMPLE_WORDS or (num_bits <= _MAX_CHEAP_INPUTS and words * circuit.num_gates <= _CHEAP_WORK)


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
