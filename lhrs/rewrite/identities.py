"""Tests for identity, such as `===`, as ordinary logic.

Such a test sees which bits are x, and the other rewrites keep only values. Where no x can reach it, it is `==`.
Otherwise it becomes a network of gates, which works out for itself where its operands are x.
"""

from lhrs.graph.shapes import nets_read
from lhrs.logic.network import FALSE
from lhrs.logic.operators import Net, Netlist, Operator, in_order
from lhrs.words.gates import Gates
from lhrs.words.netlist import Lowering, lowered_with
from lhrs.words.undefined import DIVISIONS, IDENTITY_TESTS

_PLAIN_KINDS = {"eqx": "eq", "nex": "ne", "bweqx": "xnor"}
_KINDS_WITH_GAPS = (*DIVISIONS, "shiftx", "mem_v2")


def with_plain_tests(netlist: Netlist) -> Netlist:
    """The same object comes back if it has no such test."""
    tests = [operator for operator in netlist.operators if operator.kind in IDENTITY_TESTS]
    if not tests:
        return netlist
    defined = _surely_defined(netlist)
    if not all(_reads_only(test, defined) for test in tests):
        defined = _defined_by_gates(netlist)
    doubtful = [operator for operator in netlist.operators if not defined.issuperset(operator.result)]
    operators = [
        _plain(operator, doubtful, defined) if operator.kind in IDENTITY_TESTS else operator
        for operator in netlist.operators
    ]
    return netlist._replace(operators=in_order(operators, netlist.outputs))


def _reads_only(operator: Operator, nets: set[Net]) -> bool:
    return all(map(nets.issuperset, operator.inputs.values()))


def _surely_defined(netlist: Netlist) -> set[Net]:
    """The nets that no path from an x leads to."""
    defined: set[Net] = {"0", "1", *netlist.inputs}
    for operator in netlist.operators:
        if operator.kind not in _KINDS_WITH_GAPS and _reads_only(operator, defined):
            defined.update(operator.result)
    return defined


def _defined_by_gates(netlist: Netlist) -> set[Net]:
    """This is slower, but sees that an x is never chosen."""
    lowering = Lowering(netlist.inputs, Gates(len(netlist.inputs)))
    for operator in netlist.operators:
        lowering.add(operator)
    nets = list(lowering.values)
    return {net for net, is_x in zip(nets, lowering.undefined(nets), strict=True) if is_x == FALSE}


def _plain(test: Operator, doubtful: list[Operator], defined: set[Net]) -> Operator:
    if _reads_only(test, defined):
        return test._replace(kind=_PLAIN_KINDS[test.kind])
    cone = in_order([*doubtful, test], test.result)
    made = {net for operator in cone for net in operator.result}
    inputs: list[Net] = [net for net in nets_read(cone) if net in defined and net not in made]
    network = lowered_with(Gates(len(inputs)), Netlist(inputs, test.result, cone))
    return test._replace(kind="network", parameters={"NETWORK": network}, inputs={"A": inputs})
