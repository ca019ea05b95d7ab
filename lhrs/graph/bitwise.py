"""Operators whose result bit i depends only on bit i of each operand."""

from collections.abc import Sequence
from typing import NamedTuple

from lhrs.logic.operators import Net, Netlist, Operator

LINEAR_KINDS = ("not", "xor", "xnor")
BITWISE_KINDS = (*LINEAR_KINDS, "and", "or")


class Parity(NamedTuple):
    """The XOR of some inputs, or its opposite."""

    inputs: int
    """A mask."""
    is_inverted: bool = False

    def plus(self, other: "Parity") -> "Parity":
        return Parity(self.inputs ^ other.inputs, self.is_inverted != other.is_inverted)


def widened(operator: Operator) -> Operator:
    """The same operator with operands as wide as its result, so that it needs no parameters."""
    return operator._replace(parameters={}, inputs={port: _extended(operator, port) for port in operator.inputs})


def slice_of(operator: Operator, places: Sequence[int]) -> Operator:
    """Some bits of an operator that is `widened`."""
    inputs = {port: [word[place] for place in places] for port, word in operator.inputs.items()}
    return operator._replace(inputs=inputs, result=[operator.result[place] for place in places])


def _extended(operator: Operator, port: str) -> list[Net]:
    word = operator.inputs[port]
    width = len(operator.result)
    is_signed = "1" in operator.parameters.get(f"{port}_SIGNED", "")
    extension = word[-1] if is_signed and word else "0"
    return word[:width] + [extension] * (width - len(word))


def parities(netlist: Netlist) -> list[Parity]:
    """The outputs of a netlist whose operators are all of the `LINEAR_KINDS`."""
    values: dict[Net, Parity] = {net: Parity(1 << place) for place, net in enumerate(netlist.inputs)}
    values["1"] = Parity(0, is_inverted=True)
    for operator in map(widened, netlist.operators):
        for net, *operands in zip(operator.result, *operator.inputs.values(), strict=True):
            parity = Parity(0, is_inverted=operator.kind != "xor")
            for operand in operands:
                parity = parity.plus(values.get(operand, Parity(0)))
            values[net] = parity
    return [values.get(net, Parity(0)) for net in netlist.outputs]
