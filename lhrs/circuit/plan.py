"""A circuit that has been priced but not built."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Protocol, TypeVar

from lhrs.circuit.circuit import Circuit


@dataclass(frozen=True, kw_only=True)
class Plan:
    qubits: int
    t_count: int
    """Exactly what the built circuit has."""
    strategy: str
    detail: str
    """A few words for the user on how this plan differs from others of its strategy."""
    build: Callable[[], Circuit]


class _Priced(Protocol):
    @property
    def qubits(self) -> int: ...
    @property
    def t_count(self) -> int: ...


_Plan = TypeVar("_Plan", bound=_Priced)


def pareto_front(plans: Iterable[_Plan]) -> list[_Plan]:
    """The plans that no other beats, by ascending qubits. Of equal ones the first stays."""
    front: list[_Plan] = []
    for plan in sorted(plans, key=lambda plan: (plan.qubits, plan.t_count)):
        if not front or plan.t_count < front[-1].t_count:
            front.append(plan)
    return front
