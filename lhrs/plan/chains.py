"""A sum of many terms as a chain, each link of which adds one term.

Yosys gathers `y += energy[n]` over a whole loop into one cell. As a chain, each term can be made, added and erased
before the next is begun.
"""

from collections.abc import Iterator
from typing import NamedTuple

from lhrs.graph.nets import NewNets
from lhrs.graph.sums import Number, Sum, Term, sum_of
from lhrs.logic.operators import Net, Netlist, Operator, in_order
from lhrs.plan.tunables import TUNABLES


class Chained(NamedTuple):
    netlist: Netlist
    running_totals: set[Net]
    """The lowest net of each link's result."""


def chained(netlist: Netlist, new_nets: NewNets) -> Chained:
    operators: list[Operator] = []
    running_totals: set[Net] = set()
    for operator in netlist.operators:
        total = sum_of(operator)
        if total is None or len(total.terms) <= TUNABLES.terms_at_once:
            operators.append(operator)
        else:
            links = list(_links(operator, total, new_nets))
            operators += links
            running_totals.update(link.result[0] for link in links)
    return Chained(netlist._replace(operators=in_order(operators, netlist.outputs)), running_totals)


def _links(operator: Operator, total: Sum, new_nets: NewNets) -> Iterator[Operator]:
    """The chain starts from the widest word, which is the likeliest to be overwritten. All links have one width."""
    terms = list(total.terms)
    running = max(terms, key=lambda term: len(term.variables) if term.is_plain else 0)
    terms.remove(running)
    *inner, last = terms
    for term in inner:
        result = new_nets.word(total.width)
        yield Sum((running, term), 0, total.width).operator(result, like=operator)
        running = Term((Number(tuple(result), signed=False),))
    yield Sum((running, last), total.constant, total.width).operator(operator.result, like=operator)
