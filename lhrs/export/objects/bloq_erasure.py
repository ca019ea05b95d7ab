"""The measurement that clears one bit of a lookup, as a bloq, and its adjoint."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import cirq
from qualtran import (
    Bloq,
    BloqBuilder,
    CompositeBloq,
    DecomposeTypeError,
    GateWithRegisters,
    QBit,
    Register,
    Side,
    Signature,
    Soquet,
)
from qualtran.bloqs.basic_gates import CNOT, CZ, MeasureX, Toffoli
from qualtran.resource_counting import SympySymbolAllocator

Products = tuple[tuple[int, int], ...]
"""Each is a pair of different controls, which are numbered from 0."""


def _signature(products: Products, target_side: Side) -> Signature:
    controls = Register("ctrl", QBit(), shape=(1 + max(map(max, products)),))
    return Signature([controls, Register("target", QBit(), side=target_side)])


def _sum_of(products: Products, controls: Sequence[int]) -> int:
    return sum(int(controls[a] & controls[b]) for a, b in products) % 2


@dataclass(frozen=True)
class Erasure(GateWithRegisters):
    """Like the adjoint of `And`, for a target that holds a sum of products: an X measurement, and a CZ for each."""

    products: Products

    @property
    def signature(self) -> Signature:
        return _signature(self.products, Side.LEFT)

    def decompose_bloq(self) -> CompositeBloq:
        # Qualtran cannot take the adjoint of a measurement's wire, or convert it to Cirq.
        raise DecomposeTypeError(f"{self} is atomic.")

    def decompose_from_registers(self, *, context: Any, **quregs: Any) -> Iterator[cirq.Operation]:
        controls = quregs["ctrl"].flatten()
        (target,) = quregs["target"].flatten()
        yield cirq.H(target)
        yield cirq.measure(target, key=str(target))
        for a, b in self.products:
            yield cirq.CZ(controls[a], controls[b]).with_classical_controls(str(target))
        yield cirq.reset(target)

    def _has_unitary_(self) -> bool:
        return False

    def build_call_graph(self, ssa: SympySymbolAllocator) -> dict[Bloq, int]:
        return {MeasureX(): 1, CZ(): len(self.products)}

    def on_classical_vals(self, ctrl: Sequence[int], target: int) -> dict[str, Sequence[int]]:
        if target != _sum_of(self.products, ctrl):
            raise ValueError(f"the target of {self} is not the sum of its products")
        return {"ctrl": ctrl}

    def adjoint(self) -> "SumOfProducts":
        return SumOfProducts(self.products)

    def __str__(self) -> str:
        return "Erasure"


@dataclass(frozen=True)
class SumOfProducts(GateWithRegisters):
    """Computes the bit that an `Erasure` clears. Products with a common factor share a Toffoli: ab + ac = a(b + c)."""

    products: Products

    @property
    def signature(self) -> Signature:
        return _signature(self.products, Side.RIGHT)

    def _factored(self) -> dict[int, list[int]]:
        """Each common factor with its other factors. The factor of more products is the common one."""
        uses = Counter(control for product in self.products for control in product)
        terms: dict[int, set[int]] = {}
        for product in self.products:
            other, common = sorted(product, key=uses.__getitem__)
            terms.setdefault(common, set()).symmetric_difference_update({other})
        return {common: sorted(others) for common, others in terms.items() if others}

    def build_composite_bloq(self, bb: BloqBuilder, ctrl: Any) -> dict[str, Soquet]:
        def add_onto(total: int, terms: Sequence[int]) -> None:
            for term in terms:
                ctrl[term], ctrl[total] = bb.add(CNOT(), ctrl=ctrl[term], target=ctrl[total])

        target = bb.allocate(dtype=QBit())
        for common, (total, *terms) in self._factored().items():
            add_onto(total, terms)
            (ctrl[common], ctrl[total]), target = bb.add(Toffoli(), ctrl=[ctrl[common], ctrl[total]], target=target)
            add_onto(total, terms)
        return {"ctrl": ctrl, "target": target}

    def build_call_graph(self, ssa: SympySymbolAllocator) -> dict[Bloq, int]:
        sums = self._factored().values()
        counts = {Toffoli(): len(sums), CNOT(): sum(2 * (len(terms) - 1) for terms in sums)}
        return {bloq: count for bloq, count in counts.items() if count}

    def on_classical_vals(self, ctrl: Sequence[int]) -> dict[str, Any]:
        return {"ctrl": ctrl, "target": _sum_of(self.products, ctrl)}

    def adjoint(self) -> Erasure:
        return Erasure(self.products)

    def __str__(self) -> str:
        return "Erasure†"
