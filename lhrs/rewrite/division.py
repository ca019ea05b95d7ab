"""A wide quotient or remainder as rows of sums, each of which can overwrite the remainder before it.

This is non-restoring long division. A row doubles the remainder, brings down the next bit, and subtracts the divisor.
If the remainder has gone negative, the next row adds the divisor instead. For 1001 / 11 the remainders are
10 − 11 = −1, −10 + 11 = 1 and 11 − 11 = 0, and their signs give the quotient 011.

It applies where neither operand can be negative and the divisor cannot be 0.

See MacSorley, "High-speed arithmetic in binary computers", 1961 (https://doi.org/10.1109/JRPROC.1961.287779).
"""

from collections.abc import Iterator
from typing import NamedTuple

from lhrs.graph.nets import NewNets
from lhrs.graph.shapes import with_nets_replaced
from lhrs.graph.size import DIVISIONS, operator_ands
from lhrs.graph.sums import Number, Sum, Term
from lhrs.logic.operators import Net, Netlist, Operator, in_order


class _Division(NamedTuple):
    operators: list[Operator]
    quotient: list[Net]
    remainder: list[Net]


def with_long_divisions(netlist: Netlist, fewest_ands: int) -> Netlist:
    """A division of fewer ANDs stays as it is. A quotient and a remainder of the same operands share their rows."""
    new_nets = NewNets(netlist)
    divisions: dict[tuple[Number, ...], _Division] = {}
    replaced: dict[Net, Net] = {}
    operators = []
    for operator in netlist.operators:
        operator = with_nets_replaced(operator, replaced)
        if operator.kind not in DIVISIONS or operator_ands(operator) < fewest_ands:
            operators.append(operator)
            continue
        dividend, divisor = operands = tuple(_operands(operator))
        if dividend.signed or divisor.signed or divisor.bounds[0] == 0:
            operators.append(operator)
            continue
        if operands not in divisions:
            divisions[operands] = _long_division(dividend, divisor, operator, new_nets)
            operators += divisions[operands].operators
        word = divisions[operands].quotient if operator.kind.startswith("div") else divisions[operands].remainder
        replaced.update(zip(operator.result, word + ["0"] * len(operator.result), strict=False))
    outputs = [replaced.get(net, net) for net in netlist.outputs]
    return Netlist(netlist.inputs, outputs, in_order(operators, outputs))


def _operands(operator: Operator) -> Iterator[Number]:
    for port in "AB":
        yield Number.of(operator.inputs[port], "1" in operator.parameters.get(f"{port}_SIGNED", ""))


def _long_division(dividend: Number, divisor: Number, like: Operator, new_nets: NewNets) -> _Division:
    width = len(divisor.nets)
    # So many of the dividend's highest bits are less than any divisor.
    skipped = divisor.bounds[0].bit_length() - 1
    num_rows = max(len(dividend.nets) - skipped, 0)
    remainder = list(dividend.nets[num_rows:])
    sign: Net = "0"
    signs: list[Net] = []
    operators = []
    for bit in reversed(dividend.nets[:num_rows]):
        doubled = Term((Number.of([bit, *remainder], signed=False),))
        factors = (divisor,) if sign == "0" else (divisor, Number.plus_or_minus_one(sign))
        result = new_nets.word(width + 1)
        operators.append(Sum((doubled, Term(factors, negative=True)), 0, width + 1).operator(result, like))
        *remainder, sign = result
        signs.insert(0, sign)
    if not num_rows:
        return _Division([], [], remainder)
    quotient = new_nets.word(num_rows)
    operators.append(like._replace(kind="not", parameters={}, inputs={"A": signs}, result=quotient))
    restored = new_nets.word(width)
    terms = Term((Number(tuple(remainder), signed=False),)), Term((divisor, Number((sign,), signed=False)))
    operators.append(Sum(terms, 0, width).operator(restored, like))
    return _Division(operators, quotient, restored)
