"""Operators whose result bit i depends only on bit i of each operand."""

from collections.abc import Sequence

from lhrs.logic.operators import Net, Operator

LINEAR_KINDS = ("not", "xor", "xnor")
BITWISE_KINDS = (*LINEAR_KINDS, "and", "or")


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
