"""A graph of operators as text, one operator a line.

Results are named v1, v2 and so on, with their width. Words are written as in Verilog, highest bit first:

    v1:5 = a - b  // distance, top.v:3
    v2:4 = xor(v1[3:0], {v1[4], 3'b0})  // distance, top.v:4
    y = v2
"""

import itertools
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from lhrs.graph.size import is_table
from lhrs.graph.sums import Number, Sum, sum_of
from lhrs.logic.network import Port, port_bits
from lhrs.logic.operators import Net, Netlist, Operator


class _Bit(NamedTuple):
    name: str
    place: int
    width: int


class Names:
    """What the nets of a netlist are called."""

    def __init__(self, netlist: Netlist, inputs: Sequence[Port]) -> None:
        self._bits: dict[Net, _Bit] = {}
        self._count = itertools.count(1)
        for name, places in port_bits(inputs).items():
            self._add(name, netlist.inputs[places.start : places.stop])
        for operator in netlist.operators:
            self.add_result(operator)

    def add_result(self, operator: Operator) -> None:
        """Name an operator's result, unless it has a name."""
        if operator.result[0] not in self._bits:
            self._add(f"v{next(self._count)}", operator.result)

    def word(self, nets: Sequence[Net]) -> str:
        pieces = list(self._pieces(nets))
        return pieces[0] if len(pieces) == 1 else f"{{{', '.join(reversed(pieces))}}}"

    def _add(self, name: str, nets: Sequence[Net]) -> None:
        self._bits.update({net: _Bit(name, place, len(nets)) for place, net in enumerate(nets)})

    def _pieces(self, nets: Sequence[Net]) -> Iterator[str]:
        """One for each run of constants, and for each run of neighbours in one word."""

        def run_of(item: tuple[int, Net]) -> tuple[str, int] | None:
            position, net = item
            return (self._bits[net].name, self._bits[net].place - position) if net in self._bits else None

        for key, items in itertools.groupby(enumerate(nets), run_of):
            run = [net for _, net in items]
            if key is None:
                digits = "".join(map(str, reversed(run))).lstrip("0") or "0"
                yield f"{len(run)}'b{digits}"
                continue
            name, low, width = self._bits[run[0]]
            if len(run) == width:
                yield name
            else:
                yield f"{name}[{low}]" if len(run) == 1 else f"{name}[{low + len(run) - 1}:{low}]"


def graph_text(netlist: Netlist, inputs: Sequence[Port], outputs: Sequence[Port]) -> str:
    names = Names(netlist, inputs)
    lines = []
    for operator in netlist.operators:
        line = f"{names.word(operator.result)}:{len(operator.result)} = {_expression(operator, names)}"
        origin = ", ".join(filter(None, (operator.module, operator.source.removesuffix(": "))))
        lines.append(f"{line}  // {origin}" if origin else line)
    for name, places in port_bits(outputs).items():
        lines.append(f"{name} = {names.word(netlist.outputs[places.start : places.stop])}")
    return "".join(f"{line}\n" for line in lines)


def _expression(operator: Operator, names: Names) -> str:
    total = sum_of(operator)
    if total is not None:
        return _sum(total, names)
    if is_table(operator):
        return f"table({names.word(operator.inputs['S' if operator.kind == 'bmux' else 'RD_ADDR'])})"
    return f"{operator.kind}({', '.join(map(names.word, operator.inputs.values()))})"


def _sum(total: Sum, names: Names) -> str:
    pieces = []
    for term in total.terms:
        pieces += ["-" if term.negative else "+", " * ".join(_number(factor, names) for factor in term.factors)]
    if total.constant or not pieces:
        pieces += ["-" if total.constant < 0 else "+", str(abs(total.constant))]
    return " ".join(pieces).removeprefix("+ ")


def _number(number: Number, names: Names) -> str:
    if not number.variables:
        return str(number.bounds[0])
    return f"signed({names.word(number.nets)})" if number.signed else names.word(number.nets)
