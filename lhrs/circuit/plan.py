"""A circuit that has been priced but not built."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from typing import NamedTuple, Protocol, TypeVar

from lhrs.circuit.circuit import Circuit
from lhrs.circuit.form import GateSet
from lhrs.circuit.spelling import MAX_QUBITS_WITHOUT_SPARE
from lhrs.logic.operators import Net


class Point(NamedTuple):
    """A place in the trade of qubits for gates."""

    qubits: int
    t_count: int
    toffoli_count: int

    def cost(self, gates: GateSet) -> int:
        """The cost that matters in a gate set."""
        return self.toffoli_count if gates == "toffoli" else self.t_count

    def covers(self, other: "Point", gates: GateSet) -> bool:
        """Whether it is no worse in either."""
        return self.qubits <= other.qubits and self.cost(gates) <= other.cost(gates)


@dataclass(frozen=True, kw_only=True)
class Plan:
    point: Point
    """Exactly what the built circuit has, before the few gates that are next to their inverse cancel."""
    strategy: str
    detail: str
    """A few words for the user on how this plan differs from others of its strategy."""
    build: Callable[[], Circuit]
    selector: tuple[str, ...] = ()
    """The options of `synth` that pick this plan, if a budget of its qubits does not."""
    uncontrolled: Point | None = None
    """If control was added to a finished plan, what that cost."""
    is_shallow: bool = False
    """Whether it spends qubits and gates on depth, so that other plans do not cover it."""
    assumed: frozenset[Net] = frozenset()
    """It is right only if the facts on these nets hold, which the design's statements give."""
    price_backward: Callable[[], Point] | None = None
    """What its gates cost in reverse, where measurements and ANDs change places, if its strategy can tell."""

    @property
    def bare(self) -> Point:
        """Without control, which must not change which plans are tried."""
        return self.uncontrolled or self.point


class Priced(Protocol):
    @property
    def point(self) -> Point: ...
    @property
    def strategy(self) -> str: ...


_Plan = TypeVar("_Plan", bound=Priced)


def pareto_front(plans: Iterable[_Plan], gates: GateSet) -> list[_Plan]:
    """The plans that no other beats, by ascending qubits. Ties go by T gates, and then to the first."""
    front: list[_Plan] = []
    for plan in sorted(plans, key=lambda plan: (plan.point.qubits, plan.point.cost(gates), plan.point.t_count)):
        if not front or not front[-1].point.covers(plan.point, gates):
            front.append(plan)
    return front


def with_borrowed_qubit(plan: Plan) -> Plan:
    """Priced with the qubit that a tiny circuit gains at the Toffoli level, if one of its gates has none to borrow."""
    if plan.point.qubits > MAX_QUBITS_WITHOUT_SPARE or plan.is_shallow:
        return plan
    return replace(plan, point=plan.point._replace(qubits=plan.build().num_qubits))
