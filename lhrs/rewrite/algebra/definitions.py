"""What the nets of a netlist are, as polynomials: an inverted net is 1 − x, and a condition is the sign of one.

The conditions `t >= d`, `!(t < d)`, the borrow of `t - d` and the carry of `t + ~d + 1` all say that t − d ≥ 0.
"""

from collections.abc import Callable, Sequence

from lhrs.graph.bitwise import widened
from lhrs.graph.sums import Number, Sum, sum_of
from lhrs.logic.operators import Net, Operator
from lhrs.rewrite.algebra.polynomial import Polynomial

ORDER_KINDS = ("lt", "le", "gt", "ge")


class Definitions:
    """It is told the operators in order."""

    def __init__(self, upper_bound: Callable[[Polynomial], int]) -> None:
        self._upper_bound = upper_bound
        self._drivers: dict[Net, tuple[Operator, int]] = {}
        self._equals: dict[int, Polynomial] = {}
        """For a net that is another or its opposite."""

    def add(self, operator: Operator) -> None:
        if operator.kind in ("not", "_NOT_"):
            for net, operand in zip(operator.result, widened(operator).inputs["A"], strict=True):
                self.equate(int(net), -Polynomial.of_word([operand]) + 1)
        else:
            self._drivers.update({net: (operator, place) for place, net in enumerate(operator.result)})

    def equate(self, net: int, value: Polynomial) -> None:
        self._equals[net] = value

    def resolved(self, value: Polynomial) -> Polynomial:
        """The same value in nets that are not equal to others."""
        while not self._equals.keys().isdisjoint(value.variables):
            value = value.substituted(self._equals)
        return value

    def word(self, nets: Sequence[Net]) -> Polynomial:
        return self.resolved(Polynomial.of_word(nets))

    def driver(self, net: Net) -> tuple[Operator, int] | None:
        """With the net's place in its result."""
        return self._drivers.get(net)

    def value(self, total: Sum) -> Polynomial:
        return self.resolved(Polynomial.of_sum(total))

    def condition(self, net: int) -> Polynomial | None:
        """A polynomial that is 0 or more exactly where this resolved net is 1."""
        if net not in self._drivers:
            return None
        operator, place = self._drivers[net]
        if operator.kind in ORDER_KINDS and not place:
            return self._comparison(operator)
        total = sum_of(operator)
        if total is None or any(len(term.factors) > 1 for term in total.terms):
            return None
        value = self.value(total.cut_to(place + 1))
        threshold = (value.bounds[0] >> place) + 1
        if self._upper_bound(value) >> place > threshold:
            return None
        margin = value - (threshold << place)
        return margin if threshold % 2 else opposite(margin)

    def _comparison(self, operator: Operator) -> Polynomial:
        first, second = (
            Polynomial.of_number(Number.of(operator.inputs[port], "1" in operator.parameters.get(f"{port}_SIGNED", "")))
            for port in ("AB" if operator.kind in ("ge", "lt") else "BA")
        )
        margin = self.resolved(first - second)
        return margin if operator.kind in ("ge", "le") else opposite(margin)


def opposite(margin: Polynomial) -> Polynomial:
    """It is 0 or more exactly where the given one is not."""
    return -margin - 1
