"""Compare a circuit with its design: outputs, unchanged inputs, clean ancillae and phases."""

from collections.abc import Iterator
from typing import Literal

import numpy as np

from lhrs._errors import LhrsError
from lhrs._jit import Int32s, Words
from lhrs._progress import Progress, silent
from lhrs.circuit.circuit import Circuit
from lhrs.logic.network import Design, port_bits
from lhrs.logic.simulate import all_assignments, simulate
from lhrs.verify.samples import SAMPLE_WORDS, sample_inputs
from lhrs.verify.simulate import run

Verdict = Literal["sampled", "exhaustive"]

# All inputs are tried whenever that takes no more gate evaluations, of a word each, than this.
_CHEAP_WORK = 1 << 26
_MAX_CHEAP_INPUTS = 16


class CheckError(LhrsError):
    """A circuit does not do what its design does."""


def check_circuit(circuit: Circuit, design: Design, progress: Progress = silent) -> Verdict:
    """Raise `CheckError` with an input that shows a fault, or say how many inputs were tried."""
    num_inputs = design.network.num_inputs
    words = 1 << max(num_inputs - 6, 0)
    is_cheap = num_inputs <= _MAX_CHEAP_INPUTS and words * circuit.num_gates <= _CHEAP_WORK
    exhaustive = words <= SAMPLE_WORDS or is_cheap
    inputs = all_assignments(num_inputs) if exhaustive else sample_inputs(design.inputs)
    advance = progress("Checking", circuit.num_gates)

    def chunks() -> Iterator[Int32s]:
        for chunk in circuit.chunks():
            yield chunk
            advance(len(chunk))

    state = run(chunks(), circuit.num_qubits, inputs)
    wrong = state.bits | state.halfway
    wrong[:num_inputs] = state.bits[:num_inputs] ^ inputs | state.halfway[:num_inputs]
    outputs = slice(num_inputs, num_inputs + circuit.num_outputs)
    wrong[outputs] = state.bits[outputs] ^ simulate(design.network, inputs) | state.halfway[outputs]

    if found := _first_one(state.lost):
        raise _failure(design, inputs, found[1], "a gate reads a qubit in superposition")
    if found := _first_one(wrong):
        raise _failure(design, inputs, found[1], _qubit_fault(circuit, found[0]))
    if found := _first_one(state.phase):
        raise _failure(design, inputs, found[1], "the bits are right but the phase is not")
    return "exhaustive" if exhaustive else "sampled"


def _first_one(rows: Words) -> tuple[int, int] | None:
    """The row and sample of the first bit that is set."""
    if not rows.any():
        return None
    row, word = np.argwhere(rows)[0].tolist()
    bits = int(rows[row, word])
    return row, 64 * word + (bits & -bits).bit_length() - 1


def _qubit_fault(circuit: Circuit, qubit: int) -> str:
    for ports, fault in ((circuit.input_qubits, "input {} is changed"), (circuit.output_qubits, "output {} is wrong")):
        for name, qubits in ports.items():
            if qubit in qubits:
                return fault.format(name if len(qubits) == 1 else f"{name}[{qubits.index(qubit)}]")
    return f"ancilla qubit {qubit} does not return to 0"


def _failure(design: Design, inputs: Words, sample: int, fault: str) -> CheckError:
    bits = (inputs[:, sample // 64] >> np.uint64(sample % 64) & 1).tolist()
    values = [
        f"{name}={sum(bits[bit] << place for place, bit in enumerate(indices)):#x}"
        for name, indices in port_bits(design.inputs).items()
    ]
    return CheckError(f"the circuit for {design.name} fails its check: {fault} for {', '.join(values) or 'any input'}")
