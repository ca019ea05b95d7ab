"""A circuit as the plain gates that Qiskit and Cirq have. Neither has an AND, or a negated control that it counts."""

import functools
from collections.abc import Iterator

from lhrs.circuit.circuit import Circuit
from lhrs.export.steps import steps

Statement = tuple[str, tuple[int, ...]]
"""`ccx` or the name of an `Op` in lower case, and its operands with the target last."""


def statements(circuit: Circuit) -> Iterator[Statement]:
    template = functools.cache(functools.partial(steps, form=circuit.form))
    for chunk in circuit.written():
        for code, *qubits in chunk.tolist():
            for name, operands in template(code):
                yield name, tuple(map(qubits.__getitem__, operands))
