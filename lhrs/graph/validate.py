"""What every pass may assume of a graph of operators, and must leave true."""

from lhrs.graph.evaluate import can_evaluate
from lhrs.logic.operators import Net, Netlist, nets_read_by_each


def validate_graph(netlist: Netlist) -> None:
    """Each net has one driver, which comes before its readers. A `ValueError` means a bug in the pass before.

    A net with no driver at all is an x.
    """
    operators = netlist.operators
    later: set[Net] = set()
    for operator, nets in zip(reversed(operators), reversed(nets_read_by_each(operators)), strict=True):
        if not can_evaluate(operator.kind):
            raise ValueError(f"{operator.source}{operator.kind} is no kind of operator")
        size = len(later)
        later.update(operator.result)
        if len(later) < size + len(operator.result):
            raise ValueError(f"{operator.source}a result of {operator.kind} has a second driver")
        if not later.isdisjoint(nets):
            raise ValueError(f"{operator.source}{operator.kind} reads a net before it is made")
    if not later.isdisjoint(netlist.inputs):
        raise ValueError("an operator drives an input")
