"""The gates of a circuit as they are written in Clifford+T, and what each of them costs."""

import dataclasses
import functools
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from lhrs._jit import Int32s
from lhrs.circuit.circuit import Circuit
from lhrs.circuit.gates import CODE, Op, expand, kind_of
from lhrs.circuit.nested import Subcircuit, flattened
from lhrs.circuit.toffoli_level import toffoli_counts


class Price(NamedTuple):
    toffoli_count: int = 0
    t_count: int = 0

    def plus(self, other: "Price", times: int = 1) -> "Price":
        return Price(self.toffoli_count + times * other.toffoli_count, self.t_count + times * other.t_count)


def gates_of(circuit: Circuit) -> Iterator[Int32s]:
    """What cancels is gone, and no control is negated."""
    return circuit.written("clifford+t")


def on_its_own(subcircuit: Subcircuit, like: Circuit, *, backward: bool = False) -> Circuit:
    """A subcircuit of a circuit as a flat circuit on its own wires."""
    blocks, calls, undoings = flattened(subcircuit.backward() if backward else subcircuit)
    return dataclasses.replace(
        like, num_qubits=subcircuit.num_wires, blocks=blocks, calls=calls, undoings=undoings, tree=None
    )


@functools.cache
def price_of_code(code: int, measured: bool) -> Price:
    t_count = sum(op in (Op.T, Op.TDG) for op, _, _ in expand(code, measured))
    return Price(int(toffoli_counts(measured)[kind_of(code)]), t_count)


def price_of_gates(circuit: Circuit) -> Price:
    total = Price()
    for gates in gates_of(circuit):
        codes, counts = np.unique(gates[:, CODE], return_counts=True)
        for code, count in zip(codes.tolist(), counts.tolist(), strict=True):
            total = total.plus(price_of_code(code, circuit.form.measured), count)
    return total
