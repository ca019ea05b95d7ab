"""A routine of a nested circuit as a bloq, so that Qualtran's call graph follows the design's modules."""

from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import Any

import numpy as np
from qualtran import Bloq, BloqBuilder, QBit, Register, Signature, Soquet
from qualtran.resource_counting import CostKey, QubitCount, SympySymbolAllocator

from lhrs.circuit.circuit import Circuit
from lhrs.circuit.form import Form
from lhrs.circuit.nested import Call, Subcircuit
from lhrs.export.bodies import Body, body_of_routine
from lhrs.export.objects.basis_states import run_on
from lhrs.export.objects.bloq_gates import WIRES, Ports, add_gates, gate_counts


@dataclass(frozen=True, repr=False)
class RoutineBloq(Bloq):
    """All its ports pass through. One that it makes or clears holds 0 at the other end."""

    _subcircuit: Subcircuit
    _form: Form
    _backward: bool

    @staticmethod
    def of(form: Form, call: Call) -> "RoutineBloq":
        return RoutineBloq(call.subcircuit, form, call.backward)

    @cached_property
    def signature(self) -> Signature:
        return Signature([Register(WIRES, QBit(), shape=(self._subcircuit.num_ports,))])

    @property
    def _ports(self) -> Ports:
        return [(self.signature[0], range(self._subcircuit.num_ports))]

    def _body(self) -> Body:
        return body_of_routine(self._subcircuit, self._form, backward=self._backward)

    def build_composite_bloq(self, bb: BloqBuilder, **soquets: Soquet) -> dict[str, Soquet]:
        return add_gates(bb, self._body(), self._ports, self._form.measured, partial(self.of, self._form), soquets)

    def build_call_graph(self, ssa: SympySymbolAllocator) -> dict[Bloq, int]:
        return gate_counts(self._body(), self._ports, self._form.measured, partial(self.of, self._form))

    def my_static_costs(self, cost_key: CostKey) -> Any:
        return self._subcircuit.num_wires if isinstance(cost_key, QubitCount) else NotImplemented

    def on_classical_vals(self, wires: Any) -> dict[str, Any]:
        ones, _ = self._run(wires)
        return {WIRES: np.array([wire in ones for wire in range(len(wires))], dtype=np.uint8)}

    def basis_state_phase(self, wires: Any) -> int | None:
        if self._form.oracle != "phase":
            return None
        _, is_negated = self._run(wires)
        return -1 if is_negated else 1

    def _run(self, wires: Any) -> tuple[set[int], bool]:
        subcircuit = self._subcircuit.backward() if self._backward else self._subcircuit
        return run_on(Circuit.of_routine(subcircuit, self._form), np.flatnonzero(wires).tolist())

    def adjoint(self) -> "RoutineBloq":
        return replace(self, _backward=not self._backward)

    def __str__(self) -> str:
        return f"{self._subcircuit.name}†" if self._backward else self._subcircuit.name

    def __repr__(self) -> str:
        return f"<lhrs routine {self}>"
