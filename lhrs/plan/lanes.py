"""Bitwise operators on words as many small functions side by side.

Keccak's χ is written on five words of 64 bits. Bit i of each result reads only bit i of each operand, so it is 64
*lanes* of five bits, all of one shape. A bit that is kept may serve several lanes.
"""

from collections import defaultdict
from typing import NamedTuple

from lhrs.graph.bitwise import BITWISE_KINDS, slice_of, widened
from lhrs.graph.shapes import Shape, nets_read, shape_of
from lhrs.logic.operators import Net, Operator, in_order


class Lane(NamedTuple):
    shape: Shape
    inputs: list[int]
    """Its inputs among those of the whole shape. The overwritten ones come first."""
    outputs: list[int]
    """The places of its outputs among those of the whole shape. It overwrites as many inputs."""


def lanes_of(shape: Shape, num_overwritten: int) -> list[Lane]:
    """There are none unless all operators are bitwise, and each lane overwrites as many bits as it makes."""
    netlist = shape.netlist()
    if any(operator.kind not in BITWISE_KINDS for operator in netlist.operators):
        return []
    wholes = map(widened, netlist.operators)
    gates = [slice_of(whole, [place]) for whole in wholes for place in range(len(whole.result))]
    needed = {gate.result[0] for gate in in_order(gates, netlist.outputs)}
    gates = [gate for gate in gates if gate.result[0] in needed]
    leaders = _leaders(gates, kept=range(num_overwritten, shape.num_inputs))
    members: defaultdict[Net, list[Operator]] = defaultdict(list)
    for gate in gates:
        members[leaders[gate.result[0]]].append(gate)
    places: defaultdict[Net, list[int]] = defaultdict(list)
    for place, net in enumerate(netlist.outputs):
        places[leaders[net]].append(place)

    lanes = []
    for leader, operators in members.items():
        inputs = sorted(net for net in nets_read(operators) if net < shape.num_inputs)
        if sum(net < num_overwritten for net in inputs) != len(places[leader]):
            return []
        outputs = [netlist.outputs[place] for place in places[leader]]
        lanes.append(Lane(shape_of(operators, inputs, outputs), inputs, places[leader]))
    return lanes


def _leaders(gates: list[Operator], kept: range) -> dict[Net, Net]:
    """For each net, one that stands for all nets of its lane."""
    lanes: dict[Net, list[Net]] = {}
    for gate in gates:
        nets: list[Net] = [gate.result[0], *(net for net in nets_read([gate]) if net not in kept)]
        largest, *others = sorted((lanes.setdefault(net, [net]) for net in nets), key=len, reverse=True)
        for other in others:
            if lanes[other[0]] is not largest:
                largest += other
                lanes.update(dict.fromkeys(other, largest))
    return {net: lane[0] for net, lane in lanes.items()}
