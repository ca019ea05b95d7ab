"""Gates against a contract: on all inputs if they are few, and otherwise as formulas.

The sketch is made into formulas first. The gates compute its very ANDs, on whichever sums the qubits hold at the time.
So they meet the same nodes again, each ancilla comes back as the constant 0, and mostly nothing is left for a solver.
"""

import functools
from collections.abc import Iterator, Sequence

import numpy as np

from lhrs._jit import Int32s, Words
from lhrs.circuit.gates import TARGET
from lhrs.circuit.nested import Call, Subcircuit
from lhrs.circuit.parts import Part
from lhrs.logic.network import TRUE
from lhrs.logic.operators import Netlist
from lhrs.verify.formulas import Formulas
from lhrs.verify.limits import Deadline
from lhrs.verify.parts.contract import Contract
from lhrs.verify.parts.equality import RefutedError
from lhrs.verify.parts.logic import Number, Word, all_of, constant_word, is_less
from lhrs.verify.parts.meaning import Evaluation
from lhrs.verify.parts.samples import Samples
from lhrs.verify.parts.solving import counterexample
from lhrs.verify.parts.textbook import Textbook
from lhrs.verify.simulate import run
from lhrs.verify.symbolic import SymbolicState
from lhrs.verify.written import whole_gates

_GATE_WORDS_FOR_A_UNIT_OF_WORK = 1_000
_WORDS_TO_PREPARE_A_GATE = 16


class _TextbookOnFormulas(Textbook):
    def __init__(self, formulas: Formulas, deadline: Deadline) -> None:
        super().__init__(formulas, deadline)
        self._formulas = formulas

    def table(self, address: Word, rows: tuple[int, ...], width: int) -> Word:
        self._formulas.expect_table(address)
        return super().table(address, rows, width)


def prove_gates(
    blocks: Sequence[Int32s], num_wires: int, contract: Contract, sketch: Netlist, measured: bool, deadline: Deadline
) -> None:
    """Show that the gates keep the contract, if the outputs are those of the sketch."""
    formulas = Formulas(contract.num_free)
    start = contract.start(formulas.inputs, num_wires)
    logic = _TextbookOnFormulas(formulas, deadline)
    outputs = Evaluation.of(logic, sketch, start[: len(sketch.inputs)]).word(sketch.outputs)
    state = SymbolicState(formulas, start, measured)
    for gates in blocks:
        state.run(gates, deadline)
    state.add_phase([contract.sign(outputs)], 4)
    faults = [*state.all_faults(deadline), *map(formulas.xor, state.bits, contract.end(formulas, start, outputs))]
    if (inputs := counterexample(formulas, functools.reduce(formulas.either, faults), deadline)) is not None:
        raise RefutedError(inputs)


def first_failure(
    blocks: Sequence[Int32s], num_wires: int, contract: Contract, rows: Words, measured: bool, deadline: Deadline
) -> list[int] | None:
    """Return the inputs of a sample on which the gates break a routine's contract, though its preconditions hold."""
    deadline.check(sum(map(len, blocks)) * (rows.shape[1] + _WORDS_TO_PREPARE_A_GATE) // _GATE_WORDS_FOR_A_UNIT_OF_WORK)
    samples = Samples(rows, deadline)
    start = contract.start(samples.inputs, num_wires)
    evaluation = Evaluation.of(samples, contract.netlist, start[: len(contract.netlist.inputs)])
    wanted = samples.rows(contract.end(samples, start, evaluation.word(contract.netlist.outputs)))
    below = [
        is_less(samples, word, Number.of(constant_word(modulus, modulus.bit_length())))
        for word, modulus in evaluation.preconditions
    ]
    state = run(blocks, num_wires, rows, measured)
    faults = np.concatenate([state.bits ^ wanted, state.halfway, state.phase, state.lost, state.disturbed])
    failing = np.bitwise_or.reduce(faults) & samples.rows([all_of(samples, [TRUE, *below])])[0]
    if not failing.any():
        return None
    word = int(np.flatnonzero(failing)[0])
    place = int(failing[word]).bit_length() - 1
    return [int(row[word]) >> place & 1 for row in rows]


def gates_of(subcircuit: Subcircuit, measured: bool) -> list[Int32s]:
    """Return all its gates as they are written, with those of its calls, on its own wires."""
    return [
        placed_gates(part, measured) for part in _parts(subcircuit, np.arange(subcircuit.num_wires, dtype=np.int32))
    ]


def placed_gates(part: Part, measured: bool) -> Int32s:
    gates = whole_gates(part.gates, len(part.qubits), measured)
    # The last entry serves the controls that are absent.
    gates[:, TARGET:] = np.append(part.qubits, np.int32(-1))[gates[:, TARGET:]]
    return gates


def _parts(subcircuit: Subcircuit, wires: Int32s) -> Iterator[Part]:
    for entry in subcircuit.body:
        if isinstance(entry, Call):
            yield from _parts(entry.subcircuit, wires[entry.qubits])
        else:
            yield Part(entry.gates, wires[entry.qubits])
