"""The attribution of each leaf that was planned on bits, made once however often the leaf is called."""

from lhrs._progress import Advance
from lhrs.circuit.circuit import Circuit
from lhrs.circuit.nested import Subcircuit
from lhrs.logic.network import Port
from lhrs.profile.attribution import Attribution, Content, attribute
from lhrs.profile.prices import Price, on_its_own
from lhrs.profile.samples import input_rows


class Leaves:
    def __init__(self, circuit: Circuit, advance: Advance) -> None:
        self._circuit = circuit
        self._advance = advance
        self._attributions: dict[tuple[Subcircuit, bool], Attribution] = {}

    def prices(self, leaf: Subcircuit, backward: bool) -> dict[int, Price]:
        return self._attribution(leaf, backward).prices[-1]

    def widest(self, leaf: Subcircuit) -> dict[int, Content]:
        return self._attribution(leaf, backward=False).widest

    def _attribution(self, leaf: Subcircuit, backward: bool) -> Attribution:
        """To run backwards, a leaf must first have run forwards."""
        assert leaf.netlist
        if (leaf, backward) not in self._attributions:
            directions = (False, True) if backward else (False,)
            runs = [on_its_own(leaf, self._circuit, backward=direction) for direction in directions]
            inputs = input_rows([Port("inputs", len(leaf.netlist.inputs))])
            self._attributions[leaf, backward] = attribute(runs, leaf.netlist, inputs, self._advance)
        return self._attributions[leaf, backward]
