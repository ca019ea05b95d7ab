"""A design as word-level operators, which are Yosys's cells."""

import functools
import itertools
from collections.abc import Container, Iterable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

Net = int | str
"""The number of a bit, or a constant: "0", "1", or for x any other text."""
_LONG_WORD = 64


class Operator(NamedTuple):
    kind: str
    """Without its $."""
    parameters: dict[str, Any]
    inputs: dict[str, list[Net]]
    result: list[Net]
    source: str
    """Its `src` attribute while it is read. In a design, "file:line: " or nothing."""
    module: str = ""
    """In a design, the user's name for the module whose body holds it, or nothing."""


class Netlist(NamedTuple):
    inputs: list[Net]
    outputs: list[Net]
    operators: list[Operator]
    """Each after those that it reads."""


class Assertion(NamedTuple):
    """One instance of an `assume` or `assert` statement."""

    source: str
    """`file:line`"""
    keyword: str
    is_promise: bool
    """Whether it is an `assume` of the top module, and so narrows the inputs. Any other must be true."""
    text: str
    """For a promise, how it was written, if that is known."""


@dataclass(frozen=True, eq=False)
class Assertions:
    """The outputs of the netlist are the design's, and then a bit for each statement that is 1 where it holds."""

    items: Sequence[Assertion]
    netlist: Netlist

    @property
    def nets(self) -> list[Net]:
        return self.netlist.outputs[-len(self.items) :]

    @functools.cached_property
    def dependencies(self) -> "Dependencies":
        return Dependencies(self.netlist.operators)


class Dependencies:
    """Which operators each reads, by their indices. With this, a cone takes time only for its own operators."""

    def __init__(self, operators: Sequence[Operator]) -> None:
        self.drivers: dict[Net, int] = {}
        for index, operator in enumerate(operators):
            self.drivers.update(dict.fromkeys(operator.result, index))
        self.operands = [self.drivers_of(itertools.chain(*operator.inputs.values())) for operator in operators]

    def drivers_of(self, nets: Iterable[Net]) -> set[int]:
        return {index for index in set(map(self.drivers.get, nets)) if index is not None}

    def cone(self, roots: Iterable[int], known: Container[int] = ()) -> list[int]:
        """The roots and all before them, in order. It stops at the `known` operators."""
        cone = set(roots)
        stack = list(cone)
        while stack:
            earlier = [index for index in self.operands[stack.pop()] - cone if index not in known]
            cone.update(earlier)
            stack += earlier
        return sorted(cone)


def nets_read_by_each(operators: Iterable[Operator]) -> list[list[int]]:
    """Each net once, in the order in which it is first read. A long table that many share is looked through once."""
    in_long_words: dict[int, list[int]] = {}
    reads = []
    for operator in operators:
        nets: list[Net] = []
        for word in operator.inputs.values():
            if len(word) <= _LONG_WORD:
                nets += word
                continue
            if id(word) not in in_long_words:
                in_long_words[id(word)] = [net for net in dict.fromkeys(word) if isinstance(net, int)]
            nets += in_long_words[id(word)]
        reads.append([net for net in dict.fromkeys(nets) if isinstance(net, int)])
    return reads


def in_order(operators: list[Operator], outputs: list[Net]) -> list[Operator]:
    """Those that the outputs need. The deepest operand goes first, so that the others are made just in time."""
    order = depth_first_order(nets_read_by_each(operators), [operator.result for operator in operators], outputs)
    return [operators[index] for index in order]


def depth_first_order(reads: list[list[int]], results: list[list[Net]], outputs: Sequence[Net]) -> list[int]:
    """As `in_order`, for the indices of operators that read and make these nets."""
    driver = {net: index for index, result in enumerate(results) for net in result}

    def drivers(nets: Iterable[Net]) -> list[int]:
        return [index for index in dict.fromkeys(map(driver.get, nets)) if index is not None]

    operands = list(map(drivers, reads))
    roots = drivers(outputs)
    depths = [0] * len(results)
    for index in _depth_first(operands, roots):
        if operands[index]:
            operands[index].sort(key=depths.__getitem__, reverse=True)
            depths[index] = depths[operands[index][0]] + 1
    return _depth_first(operands, roots)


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
