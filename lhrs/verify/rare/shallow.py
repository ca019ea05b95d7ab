"""The part of a large design in which rare inputs are sought.

A solver can steer only logic that is close to the inputs. In a hash that first tests `length == 0`, it finds the case
in that test, and nothing in the last round. So gates are made for the operators of least depth, until a budget is used
up. Outputs that never changed are worth more, and have a budget of their own for all that they depend on.
"""

import itertools
from collections.abc import Sequence

from lhrs.graph.size import operator_ands
from lhrs.logic.operators import Net, Netlist, Operator, nets_read_by_each

GATES_PER_AND = 4
"""A full adder has one AND among about so many gates."""


def shallow_part(netlist: Netlist, wanted: Sequence[Net], gates_for_wanted: int, other_gates: int) -> Netlist:
    """Its outputs are the nets in it that the rest of the design reads, or that are outputs of the design."""
    operators = netlist.operators
    drivers = {net: index for index, operator in enumerate(operators) for net in operator.result}
    operands: list[set[int]] = []
    depths: list[int] = []
    reads = nets_read_by_each(operators)
    for nets in reads:
        operands.append({drivers[net] for net in nets if net in drivers})
        depths.append(1 + max(map(depths.__getitem__, operands[-1]), default=0))
    by_depth = sorted(range(len(operators)), key=depths.__getitem__)

    needed = {drivers[net] for net in wanted if net in drivers}
    for index in reversed(range(len(operators))):
        if index in needed:
            needed |= operands[index]
    taken: set[int] = set()
    for candidates, budget in (
        ([index for index in by_depth if index in needed], gates_for_wanted),
        (by_depth, other_gates),
    ):
        for index in candidates:
            if budget > 0 and index not in taken and operands[index] <= taken:
                gates = _estimated_gates(operators[index])
                if gates <= budget:
                    taken.add(index)
                    budget -= gates

    read_outside = (nets for index, nets in enumerate(reads) if index not in taken and operands[index] & taken)
    read = dict.fromkeys(itertools.chain(netlist.outputs, *read_outside))
    outputs = [net for net in read if drivers.get(net) in taken]
    return Netlist(netlist.inputs, outputs, [operators[index] for index in sorted(taken)])


def _estimated_gates(operator: Operator) -> int:
    return len(operator.result) + GATES_PER_AND * operator_ands(operator)
