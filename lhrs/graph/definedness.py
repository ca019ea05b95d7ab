"""A proof that no x arises anywhere in a netlist, without making its gates.

Only a few operators can make an x out of defined inputs: those with a constant x, divisions, and selects that may be
out of range. Each of these is tried on gates together with the few operators that steer it, once for each shape. slang
writes `t[i]` as `i < 256 ? row : x`. If i has 8 bits, the gates of that comparison are a constant, and the x is gone.

This never follows an x to see whether it is masked later. That takes the gates of the whole design.
"""

import functools
from collections.abc import Iterator

from lhrs.graph.shapes import Shape, nets_read, shape_of
from lhrs.graph.size import is_table, operator_ands
from lhrs.logic.operators import Net, Netlist, Operator
from lhrs.words.gates import Gates
from lhrs.words.netlist import Lowering
from lhrs.words.undefined import DIVISIONS

_STEERING_PORTS = {"mem_v2": "RD_ADDR", "shiftx": "B", **dict.fromkeys(DIVISIONS, "B")}
"""For other kinds it is S, if they have one."""
_MOST_STEERING_OPERATORS = 600
"""Enough for the comparisons of a `case` on 8 bits."""
_MOST_STEERING_ANDS = 4_096
_MOST_STEERING_LEVELS = 4


def is_always_defined(netlist: Netlist) -> bool:
    """False if that is not so, or not plain."""
    operators = netlist.operators
    drivers: dict[Net, int] = {}
    for index, operator in enumerate(operators):
        drivers.update(dict.fromkeys(operator.result, index))
    words = {id(word): word for operator in operators for word in operator.inputs.values()}
    undriven = set(netlist.outputs).union(*words.values()).difference(drivers, netlist.inputs, ("0", "1"))
    if any(isinstance(net, int) for net in undriven) or not undriven.isdisjoint(netlist.outputs):
        return False
    # What is left undriven is the constant x.
    with_x = {key for key, word in words.items() if undriven and not undriven.isdisjoint(word)}
    for operator in operators:
        is_suspect = _may_have_gaps(operator) or not with_x.isdisjoint(map(id, operator.inputs.values()))
        if is_suspect and not any(map(_is_defined, _with_steering(operator, operators, drivers))):
            return False
    return True


def _may_have_gaps(operator: Operator) -> bool:
    if operator.kind in DIVISIONS:
        return "1" not in operator.inputs["B"]
    if operator.kind == "mem_v2":
        first, size, address_bits = (int(operator.parameters[name], 2) for name in ("OFFSET", "SIZE", "ABITS"))
        return first != 0 or size < 1 << address_bits or bool(operator.parameters["INIT"].strip("01"))
    return operator.kind == "shiftx"


def _with_steering(operator: Operator, operators: list[Operator], drivers: dict[Net, int]) -> Iterator[Shape]:
    """Its shape alone, and then with more and more levels of the operators that steer it."""
    if operator.kind in DIVISIONS:
        # Only the divisor matters, and the gates of a wide division are many.
        if any(isinstance(net, str) and net not in ("0", "1") for word in operator.inputs.values() for net in word):
            return
        operator = operator._replace(inputs={"A": ["0"], "B": operator.inputs["B"]}, result=operator.result[:1])
    taken: set[int] = set()
    wanted = operator.inputs.get(_STEERING_PORTS.get(operator.kind, "S"), [])
    for _ in range(_MOST_STEERING_LEVELS + 1):
        members = [*(operators[index] for index in sorted(taken)), operator]
        made = {net for member in members for net in member.result}
        yield shape_of(members, [net for net in nets_read(members) if net not in made], operator.result)
        level = [index for index in {drivers[net] for net in wanted if net in drivers} if _is_cheap(operators[index])]
        if taken.issuperset(level) or len(taken) + len(level) > _MOST_STEERING_OPERATORS:
            return
        taken.update(level)
        wanted = [*nets_read(operators[index] for index in level)]


def _is_cheap(operator: Operator) -> bool:
    return not is_table(operator) and operator_ands(operator) <= _MOST_STEERING_ANDS


@functools.lru_cache(256)
def _is_defined(shape: Shape) -> bool:
    netlist = shape.netlist()
    lowering = Lowering(netlist.inputs, Gates(shape.num_inputs))
    for operator in netlist.operators:
        lowering.add(operator)
    return not (any(lowering.undefined(netlist.outputs)) or lowering.x_is_tested or lowering.x_steers)
