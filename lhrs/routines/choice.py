"""Several routines that do the same. Each call gets the cheapest one that fits its room."""

from collections.abc import Sequence

from lhrs.circuit.form import GateSet
from lhrs.circuit.nested import Subcircuit
from lhrs.circuit.plan import Point
from lhrs.routines.routine import Routine


class Choice(Routine):
    def __init__(self, ways: Sequence[Routine], gates: GateSet) -> None:
        """The ways have the same ports, and leave their results in order."""
        super().__init__()
        self.ways = ways
        self._gates = gates
        self.name = ways[0].name
        self.num_ports = ways[0].num_ports
        self.fewest_ancillae = min(way.fewest_ancillae for way in ways)
        self.most_ancillae = max(way.most_ancillae for way in ways)

    def price(self, room: int, *, backward: bool = False) -> Point:
        return self._cheapest(room).price(room, backward=backward)

    def _cheapest(self, room: int) -> Routine:
        def rank(way: Routine) -> tuple[int, int, int]:
            price = way.price(room)
            return price.cost(self._gates), price.t_count, price.qubits

        return min((way for way in self.ways if way.fewest_ancillae <= room), key=rank)

    def _build(self, ancillae: int) -> Subcircuit:
        return self._cheapest(ancillae).subcircuit(ancillae)
