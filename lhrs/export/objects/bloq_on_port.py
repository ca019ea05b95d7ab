"""An `And`, an erasure or the adjoint of one, on a qubit of a `THRU` register.

Qualtran's `And` allocates its target, and its adjoint frees that. A circuit that overwrites its inputs also does both
to the qubits of its ports. In Cirq those belong to the caller: they cannot be freed, and a register must end on the
qubits that it started on. So there the target keeps its wire, which holds 0 while the gate has no use for it.
"""

from dataclasses import dataclass
from typing import Any

import cirq
from qualtran import Bloq, CompositeBloq, DecomposeTypeError, GateWithRegisters, QBit, Register, Side, Signature
from qualtran.bloqs.bookkeeping import Free
from qualtran.resource_counting import SympySymbolAllocator


@dataclass(frozen=True)
class OnPort(Bloq):
    gate: GateWithRegisters
    """It has the registers `ctrl` and `target`, and allocates or frees the second."""

    @property
    def _allocates(self) -> bool:
        return bool(self.gate.signature[-1].side == Side.RIGHT)

    @property
    def signature(self) -> Signature:
        return Signature([self.gate.signature.get_left("ctrl"), Register("target", QBit())])

    def decompose_bloq(self) -> CompositeBloq:
        raise DecomposeTypeError(f"{self} is atomic.")

    def build_call_graph(self, ssa: SympySymbolAllocator) -> dict[Bloq, int]:
        return {self.gate: 1}

    def on_classical_vals(self, ctrl: Any, target: int) -> dict[str, Any]:
        if not self._allocates:
            return {**self.gate.on_classical_vals(ctrl=ctrl, target=target), "target": 0}
        if target:
            raise ValueError(f"the target of {self} must be 0")
        return dict(self.gate.on_classical_vals(ctrl=ctrl))

    def my_tensors(self, incoming: dict[str, Any], outgoing: dict[str, Any]) -> list[Any]:
        unused = incoming["target"] if self._allocates else outgoing["target"]
        zero = Free(QBit()).my_tensors({"reg": unused}, {})
        return [*zero, *self.gate.my_tensors(incoming, outgoing)]

    def as_cirq_op(self, qubit_manager: cirq.QubitManager, **quregs: Any) -> tuple[cirq.Operation, dict[str, Any]]:
        return self.gate.on_registers(**quregs), quregs

    def adjoint(self) -> "OnPort":
        return OnPort(self.gate.adjoint())

    def __str__(self) -> str:
        return f"OnPort[{self.gate}]"
