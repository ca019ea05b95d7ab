"""Some inverted bits of a word as one XOR of the whole word with a constant.

Yosys turns `x ^ 4'b0110` into an inversion of two bits, and wires for the other two. The word would then fall into
pieces that live and die apart, and each constant would give its readers another shape.
"""

from lhrs.graph.nets import NewNets
from lhrs.graph.shapes import with_nets_replaced
from lhrs.logic.operators import Net, Netlist, Operator, in_order, nets_read_by_each


def with_whole_inversions(netlist: Netlist) -> Netlist:
    """It applies where nothing else reads the bits that are inverted."""
    operators = netlist.operators
    readers: dict[Net, list[int]] = {net: [-1] for net in netlist.outputs}
    for index, nets in enumerate(nets_read_by_each(operators)):
        for net in nets:
            readers.setdefault(net, []).append(index)
    inverted: dict[Net, Net] = {}
    for index, operator in enumerate(operators):
        word = operator.inputs["A"] if operator.kind == "not" else []
        if len(set(word)) == len(word) == len(operator.result) and all(readers.get(net) == [index] for net in word):
            inverted.update(zip(word, operator.result, strict=True))

    new_nets = NewNets(netlist)
    replaced: dict[Net, Net] = {}
    rewritten: list[Operator] = []
    for operator in operators:
        rewritten.append(with_nets_replaced(operator, replaced))
        word = [net for net in operator.result if net in readers]
        if operator.kind != "not" and 0 < sum(net in inverted for net in word) < len(word):
            result = new_nets.word(len(word))
            mask: list[Net] = ["1" if net in inverted else "0" for net in word]
            rewritten.append(operator._replace(kind="xor", parameters={}, inputs={"A": word, "B": mask}, result=result))
            replaced.update(zip((inverted.get(net, net) for net in word), result, strict=True))
    outputs = [replaced.get(net, net) for net in netlist.outputs]
    return Netlist(netlist.inputs, outputs, in_order(rewritten, outputs))
