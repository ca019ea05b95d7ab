"""Operators that turn out to be wiring: each bit of the result is a constant, or a bit that they read.

`x >> 7 | x << 25` is such an operator, since one side of each OR is 0. So is the test that an index of 8 bits is below
256, and then the choice between the table's row and x that this test steers. Each shape is tried once, on gates.
"""

from lhrs.graph.shapes import Shape, shape_alone, with_nets_replaced
from lhrs.graph.size import operator_ands
from lhrs.logic.network import FALSE, TRUE
from lhrs.logic.operators import Net, Netlist, Operator, in_order
from lhrs.words.gates import Gates
from lhrs.words.netlist import Lowering

_MOST_TRIED_ANDS = 4_096
"""A larger operator is taken as it is."""


def folded(netlist: Netlist) -> Netlist:
    """An equivalent netlist without such operators. Where an operator may give x, it stays. None may test for x."""
    folder = Folder()
    replaced: dict[Net, Net] = {}
    operators = []
    for operator in netlist.operators:
        operator = with_nets_replaced(operator, replaced)
        replaced.update(folder.wiring(operator))
        operators.append(operator)
    outputs = [replaced.get(net, net) for net in netlist.outputs]
    return Netlist(netlist.inputs, outputs, in_order(operators, outputs))


class Folder:
    def __init__(self) -> None:
        self._wirings: dict[Shape, dict[int, Net]] = {}

    def wiring(self, operator: Operator) -> dict[Net, Net]:
        """What some or all nets of its result can be replaced by."""
        shape, inputs = shape_alone(operator)
        if shape not in self._wirings:
            self._wirings[shape] = _wiring(shape)
        return {
            operator.result[place]: inputs[source] if isinstance(source, int) else source
            for place, source in self._wirings[shape].items()
        }


def _wiring(shape: Shape) -> dict[int, Net]:
    """For the places of the result that are no more than that, a constant or the number of an input."""
    netlist = shape.netlist()
    (operator,) = netlist.operators
    if shape.num_inputs and operator_ands(operator) > _MOST_TRIED_ANDS:
        return {}
    lowering = Lowering(netlist.inputs, Gates(shape.num_inputs))
    lowering.add(operator)
    if lowering.x_is_tested:
        return {}
    meanings: dict[int, Net] = {FALSE: "0", TRUE: "1"} | {lowering.values[net]: net for net in netlist.inputs}
    bits = enumerate(zip(lowering.word(operator.result), lowering.undefined(operator.result), strict=True))
    wiring = {place: meanings[literal] for place, (literal, is_x) in bits if literal in meanings and is_x == FALSE}
    if len(wiring) == len(operator.result):
        return wiring
    # The other bits stay with their word, so that a whole word can still be seen to be overwritten.
    return {place: source for place, source in wiring.items() if isinstance(source, str)}
