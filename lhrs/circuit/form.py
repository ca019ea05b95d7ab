"""What a circuit is asked to do with its function, and how it may uncompute."""

from dataclasses import dataclass
from typing import Literal


@dataclass(frozen=True, kw_only=True)
class Form:
    oracle: Literal["compute", "xor", "phase"] = "compute"
    """x, 0 → x, f(x); or x, y → x, y ⊕ f(x); or x → (−1)^f(x) x, which has one output bit and no qubit for it."""
    uncompute: Literal["unitary", "measure"] = "unitary"
    """With `measure`, every UNAND gate is carried out by a measurement, and costs no T."""

    @property
    def measured(self) -> bool:
        return self.uncompute == "measure"


UNITARY_COMPUTE = Form()
