"""A design as word-level operators, which are Yosys's cells."""

from collections.abc import Iterable
from typing import Any, NamedTuple

Net = int | str
"""The number of a bit, or a constant: "0", "1", or for x any other text."""


class Operator(NamedTuple):
    kind: str
    """Without its $."""
    parameters: dict[str, Any]
    inputs: dict[str, list[Net]]
    result: list[Net]
    source: str
    """Its `src` attribute while it is read. In a design, "file:line: " or nothing."""
    piece: tuple[int, ...] = ()
    """If it lies in an instance of a small module: which instance, and last its rank there."""
    module: str = ""
    """In a design, the user's name for the module whose body holds it, or nothing."""


class Netlist(NamedTuple):
    inputs: list[Net]
    outputs: list[Net]
    operators: list[Operator]
    """Each after those that it reads."""


def in_order(operators: list[Operator], outputs: list[Net]) -> list[Operator]:
    """Those that the outputs need. The deepest operand goes first, so that the others are made just in time."""
    driver = {net: index for index, operator in enumerate(operators) for net in operator.result}

    def drivers(nets: Iterable[Net]) -> list[int]:
        return list(dict.fromkeys(driver[net] for net in nets if net in driver))

    operands = [drivers(net for nets in operator.inputs.values() for net in nets) for operator in operators]
    roots = drivers(outputs)
    depths = [0] * len(operators)
    for index in _depth_first(operands, roots):
        if operands[index]:
            operands[index].sort(key=depths.__getitem__, reverse=True)
            depths[index] = depths[operands[index][0]] + 1
    return [operators[index] for index in _depth_first(operands, roots)]


def _depth_first(operands: list[list[int]], roots: list[int]) -> list[int]:
    order, seen, stack = [], set(), roots[::-1]
    while stack:
        index = stack.pop()
        if index < 0:
            order.append(~index)
        elif index not in seen:
            seen.add(index)
            stack += [~index, *reversed(operands[index])]
    return order
