"""A proof for any number of inputs: build a miter, which is 1 where the circuit fails, and show that it is always 0."""

import functools

import numpy as np

from lhrs._errors import LhrsError
from lhrs._jit import Words
from lhrs._progress import Progress
from lhrs.circuit.circuit import Circuit
from lhrs.circuit.layout import Role
from lhrs.logic.abc import satisfying_input
from lhrs.logic.network import FALSE, TRUE, Design, Network
from lhrs.logic.simulate import simulate
from lhrs.verify.cases import cases
from lhrs.verify.check import GateSource, check_states, num_free_qubits
from lhrs.verify.exhaustive import MAX_EXHAUSTIVE_BITS, assignment_batches
from lhrs.verify.formulas import Formulas
from lhrs.verify.limits import Deadline
from lhrs.verify.symbolic import SymbolicState


def prove(
    circuit: Circuit,
    design: Design,
    gates: GateSource,
    deadline: Deadline,
    progress: Progress,
    given: Network | None = None,
) -> None:
    """Return only if the circuit is right where the first output of `given` is 1.

    Raises `CheckError` if it is wrong, and `LimitError` if time runs out.
    """
    miter = build_miter(circuit, design, gates, deadline, progress, given)
    if miter.outputs[0] == FALSE:
        return
    with progress("Proving", None):
        inputs = _few_inputs_that_matter(miter, design, deadline)
        suspects = _solve(miter, deadline) if inputs is None else _search(miter, inputs, deadline)
    if suspects is not None:
        # The simulator confirms the fault and names it.
        check_states(circuit, design, suspects, gates, lambda _gates: None)
        raise LhrsError(
            f"the proof and the simulation of the circuit for {circuit.name} disagree; this is a bug in lhrs"
        )


def build_miter(
    circuit: Circuit,
    design: Design,
    gates: GateSource,
    deadline: Deadline,
    progress: Progress,
    given: Network | None = None,
) -> Network:
    """A network over the start values of the free qubits, with one output.

    If `given` has more outputs than its condition, they stand for the design's, and so share their gates with it.
    """
    num_free = num_free_qubits(circuit)
    formulas = Formulas(num_free)
    state = SymbolicState(formulas, formulas.inputs + [FALSE] * (circuit.num_qubits - num_free), circuit.form.measured)
    expected = state.bits.copy()
    with progress("Following the gates", circuit.num_gates) as advance:
        for chunk in gates(circuit):
            state.run(chunk, deadline)
            advance(len(chunk))
    condition, *values = formulas.add_network(given, deadline) if given else [TRUE]
    values = values or formulas.add_network(design.network, deadline)
    if circuit.form.oracle != "phase":
        for qubit in circuit.layout.qubits(Role.OVERWRITTEN):
            expected[qubit] = FALSE
        for qubit, value in zip(circuit.layout.output_bits, values, strict=True):
            expected[qubit] = formulas.xor(expected[qubit], value)
    elif circuit.num_qubits:  # With no qubit, no gate can give a sign.
        state.add_phase(values, 4)
    faults = state.all_faults(deadline)
    for bit, wanted in zip(state.bits, expected, strict=True):
        deadline.check()
        faults.append(formulas.xor(bit, wanted))
    return formulas.network(formulas.both(functools.reduce(formulas.either, faults), condition))


def _few_inputs_that_matter(miter: Network, design: Design, deadline: Deadline) -> list[int] | None:
    """The inputs that reach an AND or the output without cancelling. An xor oracle's outputs mostly do cancel."""
    if design.num_inputs > MAX_EXHAUSTIVE_BITS:
        return None
    summed, matter = [0, *(1 << index for index in range(miter.num_inputs))], 0
    gates = slice(miter.first_gate, None)
    for (left, right), is_xor in zip((miter.fanins[gates] >> 1).tolist(), miter.is_xor[gates].tolist(), strict=True):
        deadline.check()
        if not is_xor:
            matter |= summed[left] | summed[right]
        summed.append(summed[left] ^ summed[right] if is_xor else 0)
    matter |= summed[miter.outputs[0] >> 1]
    inputs = [index for index in range(miter.num_inputs) if matter >> index & 1]
    return inputs if len(inputs) <= MAX_EXHAUSTIVE_BITS else None


def _search(miter: Network, inputs: list[int], deadline: Deadline) -> Words | None:
    for batch in assignment_batches(len(inputs)):
        deadline.check()
        rows = np.zeros((miter.num_inputs, batch.shape[1]), dtype=np.uint64)
        rows[inputs] = batch
        if simulate(miter, rows).any():
            return rows
    return None


def _solve(miter: Network, deadline: Deadline) -> Words | None:
    bits = solved(miter, deadline)
    return None if bits is None else -np.array(bits, dtype=np.uint64)[:, None]


def solved(miter: Network, deadline: Deadline) -> list[int] | None:
    """Return the bits of an input that sets the one output, or None if ABC proves that there is none."""
    deadline.seconds_left()
    for fixed, case in cases(miter, deadline):
        try:
            bits = satisfying_input(case, deadline.seconds_left())
        except TimeoutError:
            raise deadline.error from None
        if bits is not None:
            return [fixed.get(index, bit) for index, bit in enumerate(bits)]
    return None
