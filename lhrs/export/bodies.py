"""One level of a circuit's tree, as the formats that have subroutines write it.

A body is a sequence of calls and of gates, which have negated controls and act on the body's own wires. With each call
replaced by its body, it is `Circuit.written`. The body of a circuit without a tree has no calls.
"""

from collections.abc import Iterator

import numpy as np

from lhrs._jit import Int32s
from lhrs.circuit.circuit import Circuit
from lhrs.circuit.form import Form
from lhrs.circuit.gates import CODE, TARGET
from lhrs.circuit.nested import Call, Subcircuit
from lhrs.circuit.parts import Part
from lhrs.circuit.spelling import Spelling

Body = Iterator[Int32s | Call]


def body_of(circuit: Circuit) -> Body:
    if circuit.tree is None:
        return circuit.written(negations=True)
    return body_of_routine(circuit.tree, circuit.form, backward=False)


def body_of_routine(subcircuit: Subcircuit, form: Form, *, backward: bool) -> Body:
    for entry in Spelling(form, negations=True).body(subcircuit.backward() if backward else subcircuit):
        yield _on_wires(entry) if isinstance(entry, Part) else entry


def _on_wires(part: Part) -> Int32s:
    # The last entry serves the controls that are absent.
    wires = np.append(part.qubits, -1)
    return np.column_stack([part.gates[:, CODE], wires[part.gates[:, TARGET:]]]).astype(np.int32)
