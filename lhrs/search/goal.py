"""Which plans the user wants: the best within some limits, or the whole front."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Literal

from lhrs._errors import LhrsError
from lhrs.circuit.form import GateSet
from lhrs.circuit.plan import Plan, Point

_WITHIN_LIMITS, _TOO_MANY_T, _TOO_MANY_QUBITS = range(3)
_MOST_CANCELLED = 0.1
"""The share of a plan's T gates that may be gone when it is written."""
COST_NAMES = {"clifford+t": "T gates", "toffoli": "Toffolis"}


def extends_front(gates: GateSet, point: Point, known: Sequence[Point]) -> bool:
    return not any(other.covers(point, gates) for other in known)


@dataclass(frozen=True, kw_only=True)
class Goal:
    minimize: Literal["volume", "t", "qubits", "depth"] = "volume"
    max_qubits: int | None = None
    max_t: int | None = None
    gates: GateSet = "clifford+t"

    def rank(self, point: Point, uncontrolled: Point | None = None) -> tuple[int, ...]:
        """Lower is better. Of points that miss a limit, the nearest is the best."""
        qubits, cost = point.qubits, point.cost(self.gates)
        if self.max_qubits is not None and qubits > self.max_qubits:
            return _TOO_MANY_QUBITS, qubits, cost
        if self.max_t is not None and point.t_count > self.max_t:
            return _TOO_MANY_T, point.t_count, qubits
        # Control's own cost would tilt the least volume towards recomputing, and so seem to cost more than it does.
        bare = uncontrolled or point
        # For depth, this only picks the plans to build.
        first = {"volume": bare.qubits * bare.cost(self.gates), "qubits": qubits}.get(self.minimize, cost)
        return _WITHIN_LIMITS, first, cost, qubits

    def allows(self, point: Point) -> bool:
        return self.rank(point)[0] == _WITHIN_LIMITS

    def nearly_allows(self, point: Point) -> bool:
        """Whether it misses only the limit on T gates, and might meet that once its gates cancel."""
        return self.rank(point)[0] == _TOO_MANY_T and point.t_count * (1 - _MOST_CANCELLED) <= (self.max_t or 0)

    def improves(self, point: Point, known: Sequence[Point]) -> bool:
        point = point._replace(t_count=self.max_t or 0) if self.nearly_allows(point) else point
        return all(self.rank(point) < self.rank(other) for other in known)

    def choose(self, name: str, plans: Iterable[Plan]) -> Plan:
        """The best plan, or an error that names the nearest if none meets the limits."""
        best = min(plans, key=lambda plan: self.rank(plan.point, plan.uncontrolled))
        qubits, t_count, _ = best.point
        if self.max_qubits is not None and qubits > self.max_qubits:
            raise LhrsError(
                f"{name} does not fit in {self.max_qubits} qubits; the least that works is --max-qubits {qubits}, "
                f"at {best.point.cost(self.gates):,} {COST_NAMES[self.gates]}"
            )
        if self.max_t is not None and t_count > self.max_t:
            raise LhrsError(
                f"{name} does not fit in {self.max_t} T gates; the least that works is --max-t {t_count}, "
                f"on {qubits:,} qubits"
            )
        return best
