"""What a single-target gate may use, and what it becomes."""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from lhrs._jit import Int32s
from lhrs.circuit.gates import KIND_SHIFT, NEGATIONS, Kind, t_count


class Resources(NamedTuple):
    """What is free while a single-target gate runs, and what the gate must achieve."""

    clean: int
    """Other qubits that are 0."""
    can_borrow: bool
    """Whether there is a further qubit, in an unknown state."""
    exact: bool
    """If not, the gate may leave a phase that depends on its controls and target. Its inverse takes that back."""
    zero_target: bool


@dataclass(frozen=True, eq=False)
class Block:
    """Gates that flip a target by a function of the controls, and leave all else as they found it.

    The wires are the controls, the target, `clean` ancillae that must be 0, and then a borrowed one if `borrows`.
    """

    gates: Int32s
    controls: int
    clean: int
    borrows: bool
    t_count: int = field(init=False)

    def __post_init__(self) -> None:
        object.__setattr__(self, "t_count", t_count(self.gates))

    def fits(self, resources: Resources) -> bool:
        return self.clean <= resources.clean and self.clean + self.borrows <= resources.clean + resources.can_borrow

    @property
    def rank(self) -> tuple[int, int, int]:
        """Lower is better."""
        return self.t_count, self.clean, len(self.gates)


def use_zero_target(gates: Int32s, target: int) -> None:
    """If the first gate on a target known to be 0 is a Toffoli, make it the cheaper AND."""
    for row in np.flatnonzero(gates[:, 1] == target)[:1]:
        if gates[row, 0] >> KIND_SHIFT in (Kind.CCX, Kind.RCCX):
            gates[row, 0] = Kind.AND << KIND_SHIFT | gates[row, 0] & NEGATIONS
