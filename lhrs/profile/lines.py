"""The line that an operator stands on, and a word for what it does."""

from typing import NamedTuple

from lhrs.graph.size import is_table
from lhrs.graph.sums import sum_of
from lhrs.logic.operators import Operator

_CELLS = {
    "linear": "pos buf not xor xnor bweqx reduce_xor reduce_xnor _BUF_ _NOT_ _XOR_ _XNOR_",
    "sum": "alu macc_v2",
    "division": "div divfloor",
    "remainder": "mod modfloor",
    "comparison": "lt le gt ge eq ne eqx nex less",
    "residue": "residue",
    "swap": "swap",
    "choice": "mux bwmux pmux bmux _MUX_",
    "shift": "shl sshl shr sshr shift shiftx",
}
_KINDS = {cell: kind for kind, cells in _CELLS.items() for cell in cells.split()}


class Line(NamedTuple):
    module: str
    source: str
    """`file:line`, or nothing for what belongs to no line."""


def line_of(operator: Operator, top: str) -> Line:
    source = operator.source.removesuffix(": ")
    return Line(operator.module or top, source) if source else Line(top, "")


def is_linear(operator: Operator) -> bool:
    return _KINDS.get(operator.kind) == "linear"


def recognised_as(operator: Operator) -> str:
    if is_table(operator):
        return "table"
    kind = _KINDS.get(operator.kind, "logic")
    if operator.kind == "network" and (meaning := operator.parameters.get("MEANING")):
        return str(meaning)
    if kind == "shift":
        return _kind_of_shift(operator)
    total = sum_of(operator)
    if (
        operator.kind == "mux"
        and len(operator.result) > 1
        and set(operator.inputs["B"]) <= {"0", *operator.inputs["A"]}
    ):
        return "shift" if any(isinstance(net, int) for net in operator.inputs["B"]) else kind
    if total is None or all(len(term.factors) == 1 for term in total.terms):
        return kind
    if all(term.is_one_row for term in total.terms):
        return "conditional sum"
    return "product" if len(total.terms) == 1 else "sum of products"


def _kind_of_shift(operator: Operator) -> str:
    """A rotation is written as a shift of two copies of a word, and a table may be a shift of a constant."""
    word = operator.inputs["A"]
    if all(isinstance(net, str) for net in word):
        return "table"
    half = len(word) // 2
    return "rotation" if word[:half] == word[half:] else "shift"
