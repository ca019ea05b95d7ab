"""Refusing a design whose outputs depend on which of two blocks wins when both write one bit at the same edge.

The Yosys process makes such a bit x, with a marked cell. Here that x gets a text of its own, which outlasts unrolling.
"""

import dataclasses

from lhrs._errors import LhrsError
from lhrs.logic.abc import proved_equal
from lhrs.logic.operators import Net, Netlist, Operator
from lhrs.read.yosys.places import RACE_MARK, first_place
from lhrs.read.yosys.words import lowered

_RACED = "x raced at "


def with_named_races(cycle: Netlist) -> Netlist:
    def named(operator: Operator) -> Operator:
        if RACE_MARK not in operator.source:
            return operator
        raced = _RACED + first_place(operator.source)
        inputs = {port: [raced if net == "x" else net for net in nets] for port, nets in operator.inputs.items()}
        return operator._replace(inputs=inputs)

    return cycle._replace(operators=list(map(named, cycle.operators)))


def refuse_races(unrolled: Netlist) -> None:
    """Unless it is proved that no output is x because of a race alone. Every other constant x is taken as 0."""
    words = [unrolled.outputs, *(nets for each in unrolled.operators for nets in each.inputs.values())]
    raced = {net for nets in words for net in nets if isinstance(net, str) and net.startswith(_RACED)}
    if not raced:
        return
    with_races = lowered(_zeroed(unrolled, kept=raced)).undefined
    # A division by zero, for one, makes x without any constant.
    without_races = lowered(_zeroed(unrolled, kept=set())).undefined
    if proved_equal(*(dataclasses.replace(each, outputs=each.outputs[:1]) for each in (with_races, without_races))):
        return
    raise LhrsError(
        f"{min(raced).removeprefix(_RACED)}this block and another can write different values to one bit "
        "at the same clock edge, and Verilog does not say which wins; put both writes in one block"
    )


def _zeroed(netlist: Netlist, kept: set[str]) -> Netlist:
    """With 0 for each constant x whose text is not `kept`."""

    def word(nets: list[Net]) -> list[Net]:
        return [net if isinstance(net, int) or net == "1" or net in kept else "0" for net in nets]

    operators = [
        each._replace(inputs={port: word(nets) for port, nets in each.inputs.items()}) for each in netlist.operators
    ]
    return Netlist(netlist.inputs, word(netlist.outputs), operators)
