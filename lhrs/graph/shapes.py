"""Shapes: operators with their nets renumbered, so that equal parts of a design compare equal.

Functions and loops leave no boundary in a netlist, so a part is known by what it does and not by where it came from.
`a - b` on the nets 7, 8 and 3, 4 has the same shape as on 20, 21 and 5, 6, since both become 0, 1 and 2, 3.
"""

import itertools
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from lhrs.logic.operators import Net, Netlist, Operator

_NAMES = ("MEMID",)
"""Parameters that differ between copies, and mean nothing."""


class _Cell(NamedTuple):
    kind: str
    parameters: tuple[tuple[str, Any], ...]
    inputs: tuple[tuple[str, tuple[Net, ...]], ...]
    width: int


@dataclass(frozen=True)
class Shape:
    """Its nets are numbered from 0, through the inputs and then the result of each operator."""

    num_inputs: int
    cells: tuple[_Cell, ...]
    outputs: tuple[Net, ...]
    originals: Sequence[Operator] = field(compare=False, repr=False)
    """The operators of the copy that it was made from."""

    def netlist(self) -> Netlist:
        numbers = itertools.count(self.num_inputs)
        operators = [
            original._replace(
                inputs={port: list(nets) for port, nets in cell.inputs},
                result=list(itertools.islice(numbers, cell.width)),
            )
            for cell, original in zip(self.cells, self.originals, strict=True)
        ]
        return Netlist(list(range(self.num_inputs)), list(self.outputs), operators)


def shape_of(operators: Sequence[Operator], inputs: Sequence[int], outputs: Sequence[Net]) -> Shape:
    """The operators come in order, and read only the inputs, constants and each other."""
    nets = itertools.chain(inputs, *(operator.result for operator in operators))
    renumbered = dict(zip(nets, itertools.count())).get
    cells = tuple(
        _Cell(
            operator.kind,
            tuple(item for item in operator.parameters.items() if item[0] not in _NAMES),
            tuple((port, tuple(map(renumbered, word, word))) for port, word in operator.inputs.items()),
            len(operator.result),
        )
        for operator in operators
    )
    return Shape(len(inputs), cells, tuple(map(renumbered, outputs, outputs)), operators)


def shape_alone(operator: Operator) -> tuple[Shape, list[int]]:
    """The shape of one operator, and the nets that are its inputs."""
    inputs = nets_read([operator])
    return shape_of([operator], inputs, operator.result), inputs


def nets_read(operators: Iterable[Operator]) -> list[int]:
    """Each net once, in the order in which it is first read. Constants are left out."""
    words = (word for operator in operators for word in operator.inputs.values())
    return [net for net in dict.fromkeys(itertools.chain.from_iterable(words)) if isinstance(net, int)]


def with_nets_replaced(operator: Operator, replaced: dict[Net, Net]) -> Operator:
    """A word with no replaced net stays the same object, since many operators may share one large table."""
    inputs = {
        port: word if replaced.keys().isdisjoint(word) else list(map(replaced.get, word, word))
        for port, word in operator.inputs.items()
    }
    return operator._replace(inputs=inputs)
