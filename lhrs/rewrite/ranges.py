"""Sums that are no wider than their range, or than what is read of them.

Verilog gives `a + b` the width of its context. If a and b have 8 bits and that is 32, the bits from 9 up are 0, and
those of a signed sum repeat its sign. Each sum that is narrowed narrows the range of the sums that read it.
"""

from collections.abc import Container

from lhrs.graph.shapes import nets_read, with_nets_replaced
from lhrs.graph.sums import bits_for, sum_of
from lhrs.logic.operators import Net, Netlist, Operator, in_order


def with_narrow_sums(netlist: Netlist) -> Netlist:
    is_read = {*nets_read(netlist.operators), *netlist.outputs}
    replaced: dict[Net, Net] = {}
    operators = []
    for operator in netlist.operators:
        operator, extension = narrowed(with_nets_replaced(operator, replaced), is_read)
        replaced.update(extension)
        operators.append(operator)
    outputs = [replaced.get(net, net) for net in netlist.outputs]
    return Netlist(netlist.inputs, outputs, in_order(operators, outputs))


def narrowed(operator: Operator, is_read: Container[Net]) -> tuple[Operator, dict[Net, Net]]:
    """A sum with only the bits that it needs, and what replaces the others. Any other operator stays as it is."""
    total = sum_of(operator)
    if total is None:
        return operator, {}
    low, high = total.bounds
    read_bits = max((place + 1 for place, net in enumerate(operator.result) if net in is_read), default=0)
    result = operator.result[: min(bits_for(low, high), read_bits)]
    extension = result[-1] if result and low < 0 else "0"
    replaced = dict.fromkeys(operator.result[len(result) :], extension)
    return total.cut_to(len(result)).operator(result, like=operator), replaced
