"""A row of a table onto clean lines. Backwards, measurements erase it for far fewer ANDs."""

from collections.abc import Sequence

import numpy as np

from lhrs.circuit.form import Form
from lhrs.circuit.nested import Claim, Subcircuit
from lhrs.circuit.parts import Part
from lhrs.circuit.plan import Point
from lhrs.logic.linear import transposed
from lhrs.logic.sketch import Sketch
from lhrs.routines.routine import Routine
from lhrs.routines.unary_iteration import lookup_and_erasure


class Lookup(Routine):
    """Its ports are the address, and then the row."""

    name = "lookup"

    def __init__(self, rows: Sequence[int], width: int, form: Form) -> None:
        super().__init__()
        size = len(rows).bit_length() - 1
        self.num_ports = size + width
        self._lookup, self._erasure = lookup_and_erasure(tuple(transposed(list(rows), width)), size, form.measured)
        sketch = Sketch(size)
        self.claim = Claim(sketch.netlist(sketch.table(sketch.inputs, rows, width)), range(size, self.num_ports))
        self._is_measured = form.measured
        self.fewest_ancillae = self.most_ancillae = max(self._lookup.cost.qubits, self._erasure.cost.qubits)

    def price(self, room: int, *, backward: bool = False) -> Point:
        return (self._erasure if backward else self._lookup).cost._replace(qubits=self.most_ancillae)

    def _build(self, ancillae: int) -> Subcircuit:
        num_wires = self.num_ports + ancillae
        undoing = self._erasure.gates if self._is_measured else None
        body = Part(self._lookup.gates, np.arange(num_wires, dtype=np.int32), undoing)
        return Subcircuit(self.name, self.num_ports, num_wires, (body,))
