"""Control for a finished circuit: where the control is 0, it runs on zeros, and the constant that it gives is cleared.

Example: for y = a + 1, the circuit runs on s = control·a. Where the control is 0 it gives y = 1, which one CNOT clears.

That takes an AND and its undoing, and a qubit, for each masked input bit. It is control by a known eigenstate, as in
Kitaev 1995 (https://arxiv.org/abs/quant-ph/9511026).
"""

import dataclasses
from collections.abc import Container, Iterable, Sequence

import numpy as np

from lhrs.circuit.circuit import Calls, Circuit
from lhrs.circuit.gates import Kind, gate, gate_array
from lhrs.circuit.layout import Role
from lhrs.circuit.nested import Subcircuit, placed
from lhrs.circuit.parts import Part
from lhrs.logic.network import Port


def with_control(
    circuit: Circuit, name: str, masked: Sequence[int], ones: Iterable[int], is_negated: bool, idle: Container[int] = ()
) -> Circuit:
    """The control is a new last input. Where it is 0, the `masked` qubits are 0, or 1 for those that are in `idle`.

    On that input the circuit flips `ones`, and maybe the sign.
    """
    control, size = circuit.num_inputs, circuit.num_qubits + 1
    place = np.arange(circuit.num_qubits, dtype=np.int32)
    place[control:] += 1
    place[list(masked)] = size + np.arange(len(masked))
    size, overwritten = size + len(masked), set(circuit.layout.qubits(Role.OVERWRITTEN))

    before, after = [], [gate(Kind.CX, place[qubit], 2 * control + 1) for qubit in sorted(ones)]
    after += [gate(Kind.X, control), gate(Kind.Z, control), gate(Kind.X, control)] * is_negated
    for qubit in masked:
        # An input that is overwritten moves to its copy, and the output moves back.
        move = [gate(Kind.CX, qubit, 2 * place[qubit])] * (qubit in overwritten)
        flip, flip_back = ([gate(Kind.X, each)] if qubit in idle else [] for each in (qubit, place[qubit]))
        before += [*flip, gate(Kind.AND, place[qubit], 2 * control, 2 * qubit), *move, *flip_back]
        after += [*flip_back, *move, gate(Kind.UNAND, place[qubit], 2 * control, 2 * qubit), *flip]

    old, first = circuit.calls, len(circuit.blocks)
    calls = Calls(
        np.concatenate([[first], old.blocks, [first + 1]], dtype=np.int32),
        np.concatenate([[False], old.inverse, [False]]),
        np.concatenate([[0], size + old.starts[: len(old.blocks)], [0]], dtype=np.int64),
        np.concatenate([np.arange(size), place[old.qubits]], dtype=np.int32),
    )
    masking, unmasking = (Part(gate_array(rows), np.arange(size, dtype=np.int32)) for rows in (before, after))
    tree = None
    if circuit.tree:
        body = (masking, *placed(circuit.tree.body, place), unmasking)
        tree = Subcircuit(circuit.tree.name, circuit.tree.num_ports + 1, size, body)
    return dataclasses.replace(
        circuit,
        inputs=(*circuit.inputs, Port(name, 1)),
        num_qubits=size,
        blocks=[*circuit.blocks, masking.gates, unmasking.gates],
        calls=calls,
        tree=tree,
        form=dataclasses.replace(circuit.form, controlled=True),
    )
