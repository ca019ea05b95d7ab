"""About how many ANDs the operators of a design take, found without making their gates."""

import functools

from lhrs.graph.shapes import Shape, shape_alone
from lhrs.graph.sums import sum_of
from lhrs.logic.operators import Net, Netlist, Operator
from lhrs.words.gates import Gates
from lhrs.words.netlist import lowered_with

_LINEAR = ("pos", "buf", "not", "xor", "xnor", "reduce_xor", "reduce_xnor", "_BUF_", "_NOT_", "_XOR_", "_XNOR_")
DIVISIONS = ("div", "mod", "divfloor", "modfloor")
_SHIFTS = ("shl", "sshl", "shr", "sshr", "shift", "shiftx")
_MOST_COUNTED_ROWS = 256
"""A constant table may take far fewer ANDs than it has rows. Up to this size, they are counted."""


def estimated_ands(netlist: Netlist) -> int:
    return sum(map(operator_ands, netlist.operators))


def operator_ands(operator: Operator) -> int:
    kind, inputs = operator.kind, operator.inputs
    width = len(operator.result)
    if kind in _LINEAR:
        return 0
    if (total := sum_of(operator)) is not None:
        return total.estimated_ands()
    if kind == "network":
        return int(operator.parameters["NETWORK"].num_ands)
    if kind in DIVISIONS:
        divisor = len(inputs["B"]) - _leading_zeros(inputs["B"])
        if _variables(inputs["B"]):
            return len(inputs["A"]) * divisor
        return max(len(inputs["A"]) - divisor + 2, 1) * divisor
    if kind in _SHIFTS:
        reach = max(len(inputs["A"]), width)
        stages = min(_variables(inputs["B"]), reach.bit_length())
        is_a_table = reach > 2 * width > 0 and not _variables(inputs["A"])
        return reach // width if is_a_table else reach * stages
    if is_table(operator):
        address = inputs["S" if kind == "bmux" else "RD_ADDR"]
        rows = 1 << len(address) if kind == "bmux" else int(operator.parameters["SIZE"], 2)
        return _counted_ands(shape_alone(operator)[0]) if rows <= _MOST_COUNTED_ROWS else rows
    return max(map(_variables, inputs.values()), default=0)


def reference_ands(operator: Operator) -> int:
    """Those of the gates that Yosys makes. It divides by a constant as it does by any word."""
    if operator.kind in DIVISIONS:
        return len(operator.inputs["A"]) * len(operator.inputs["B"])
    return operator_ands(operator)


def is_table(operator: Operator) -> bool:
    """Whether it picks one of some constant rows."""
    if operator.kind == "bmux":
        return all(isinstance(net, str) for net in set(operator.inputs["A"]))
    return operator.kind == "mem_v2"


@functools.lru_cache(256)
def _counted_ands(shape: Shape) -> int:
    return lowered_with(Gates(shape.num_inputs), shape.netlist()).num_ands


def _variables(word: list[Net]) -> int:
    return sum(isinstance(net, int) for net in set(word))


def _leading_zeros(word: list[Net]) -> int:
    return next((count for count, net in enumerate(reversed(word)) if net != "0"), len(word))
