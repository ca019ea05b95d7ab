"""A step is what one call of a routine does: it runs some operators, and leaves only their results."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from lhrs.graph.shapes import Shape, nets_read, shape_of
from lhrs.graph.sums import Sum, Term
from lhrs.logic.operators import Net, Operator
from lhrs.plan.tunables import TUNABLES


@dataclass(frozen=True, eq=False)
class Step:
    operators: list[Operator]
    """In order."""
    overwritten: list[int]
    """The nets on whose qubits the first results end."""
    kept: list[int]
    """The other nets that it reads."""
    results: list[int]

    @staticmethod
    def of(operators: list[Operator], overwritten: Sequence[int], results: Iterable[Net]) -> "Step":
        others = {*overwritten, *(net for operator in operators for net in operator.result)}
        kept = [net for net in nets_read(operators) if net not in others]
        return Step(operators, list(overwritten), kept, [net for net in results if isinstance(net, int)])

    def shape(self) -> Shape:
        return shape_of(self.operators, self.overwritten + self.kept, self.results)

    def out_of_place(self) -> "Step":
        """The same results on qubits of their own."""
        return Step(self.operators, [], self.overwritten + self.kept, self.results)


def is_generated(term: Term, width: int) -> bool:
    """Whether a generator adds the term, and not a leaf. Leaves know more ways, but only for small products."""
    return term.is_one_row or Sum((term,), 0, width).estimated_ands() > TUNABLES.leaf_ands
