"""Operators that turn out to be wiring: each bit of the result is a constant, or a bit that they read.

`x >> 7 | x << 25` is such an operator, since one side of each OR is 0. So is the test that an index of 8 bits is below
256, and then the choice between the table's row and x that this test steers. Each shape is tried once, on gates.
"""

from lhrs.graph.shapes import Shape, shape_alone
from lhrs.graph.size import operator_ands
from lhrs.logic.network import FALSE, TRUE
from lhrs.logic.operators import Net, Netlist, Operator, in_order
from lhrs.words.gates import Gates
from lhrs.words.netlist import Lowering

_MOST_TRIED_ANDS = 4_096
"""A larger operator is taken as it is."""


def folded(netlist: Netlist) -> Netlist:
    """An equivalent netlist without such operators. Where an operator may give x, it stays."""
    wirings: dict[Shape, list[Net] | None] = {}
    replaced: dict[Net, Net] = {}
    operators = []
    for operator in netlist.operators:
        operator = _reading(operator, replaced)
        shape, inputs = shape_alone(operator)
        if shape not in wirings:
            wirings[shape] = _wiring(shape)
        wiring = wirings[shape]
        if wiring is None:
            operators.append(operator)
        else:
            sources = (inputs[net] if isinstance(net, int) else net for net in wiring)
            replaced.update(zip(operator.result, sources, strict=True))
    outputs = [replaced.get(net, net) for net in netlist.outputs]
    return Netlist(netlist.inputs, outputs, in_order(operators, outputs))


def _reading(operator: Operator, replaced: dict[Net, Net]) -> Operator:
    """A word with no replaced net stays the same object, since many operators may share one large table."""
    inputs = {
        port: word if replaced.keys().isdisjoint(word) else list(map(replaced.get, word, word))
        for port, word in operator.inputs.items()
    }
    return operator._replace(inputs=inputs)


def _wiring(shape: Shape) -> list[Net] | None:
    """For each bit of the result a constant or the number of an input, if that is all there is to the operator."""
    netlist = shape.netlist()
    (operator,) = netlist.operators
    if shape.num_inputs and operator_ands(operator) > _MOST_TRIED_ANDS:
        return None
    lowering = Lowering(netlist.inputs, Gates(shape.num_inputs))
    lowering.add(operator)
    meanings: dict[int, Net] = {FALSE: "0", TRUE: "1"} | {lowering.values[net]: net for net in netlist.inputs}
    word = lowering.word(operator.result)
    if lowering.x_is_tested or any(lowering.undefined(operator.result)) or not meanings.keys() >= set(word):
        return None
    return [meanings[literal] for literal in word]
