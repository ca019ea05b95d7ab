"""What a program needs to know of a routine that it calls.

A routine acts on its ports, and may use clean ancillae to save gates. It is planned once, and then asked for its price
and its gates with as many ancillae as each call can spare.
"""

import dataclasses
import functools
from abc import ABC, abstractmethod
from collections.abc import Sequence

import numpy as np

from lhrs._jit import Int32s
from lhrs.circuit.nested import Claim, Subcircuit
from lhrs.circuit.parts import Part
from lhrs.circuit.plan import Point


class Routine(ABC):
    name: str
    num_ports: int
    fewest_ancillae: int
    most_ancillae: int
    """More than these save no gate."""
    landing: Sequence[int] = ()
    """If it leaves its first results in another order, the port of each. Renaming lines is cheaper than swaps."""
    claim: Claim | None = None
    """What it does. Without one, the proof follows its body anew at each call."""

    def __init__(self) -> None:
        self._subcircuits: dict[int, Subcircuit] = {}

    @abstractmethod
    def price(self, room: int, *, backward: bool = False) -> Point:
        """The cheapest way that needs at most `room` ancillae. Its `qubits` are the ancillae that it does need.

        The same way is taken in both directions, but with measurement they can differ in price.
        """

    @abstractmethod
    def _build(self, ancillae: int) -> Subcircuit:
        """The gates of the way that needs exactly so many ancillae."""

    def subcircuit(self, room: int) -> Subcircuit:
        """The gates that `price` has priced. Calls that get the same way share one object."""
        ancillae = self.price(room).qubits
        if ancillae not in self._subcircuits:
            built = self._build(ancillae)
            self._subcircuits[ancillae] = dataclasses.replace(built, claim=self.claim) if self.claim else built
        return self._subcircuits[ancillae]


def of_gates(name: str, num_ports: int, ancillae: int, gates: Int32s) -> Subcircuit:
    num_wires = num_ports + ancillae
    return Subcircuit(name, num_ports, num_wires, (Part(gates, _wires(num_wires)),) if len(gates) else ())


@functools.lru_cache(64)
def _wires(count: int) -> Int32s:
    return np.arange(count, dtype=np.int32)
