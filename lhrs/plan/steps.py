"""Steps, and how one sum or XOR is cut into several.

A step is what one call of a routine does. It runs an operator together with the temporary values that lead to it, and
leaves only its result. `t = h + (e & f ^ ~e & g) + k + w` becomes two steps on the qubits of h: the first adds k and w,
which are there already, and the second makes the choice, adds it and erases it.
"""

import itertools
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass

from lhrs.graph.shapes import Shape, nets_read, shape_of
from lhrs.graph.sums import Number, Sum, Term
from lhrs.logic.operators import Net, Operator
from lhrs.plan.tunables import TUNABLES

Temporaries = Callable[[Iterable[Net]], list[Operator]]
"""The operators, in order, that must still run to make some nets."""


@dataclass(frozen=True, eq=False)
class Step:
    operators: list[Operator]
    """In order. The last one makes the results."""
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
    return len(term.factors) == 1 or Sum((term,), 0, width).estimated_ands() > TUNABLES.leaf_ands


def steps_of_sum(
    operator: Operator, total: Sum, base: Term | None, temporaries: Temporaries, new_nets: Iterator[int]
) -> list[Step]:
    """The `base` is a term that may be overwritten."""
    others = [term for term in total.terms if term is not base]
    ready = [term for term in others if is_generated(term, total.width) and not temporaries(term.variables)]
    # Without a base, the sum starts as a copy of its first term.
    ready.sort(key=lambda term: -len(term.variables) if term.is_plain else 0)
    parts = [Sum(tuple(ready), total.constant, total.width)] if ready or total.constant else []
    parts += [Sum((term,), 0, total.width) for term in others if term not in ready]
    parts = parts or [Sum((), 0, total.width)]
    steps = []
    for part in parts:
        result = operator.result if part is parts[-1] else list(itertools.islice(new_nets, total.width))
        terms = (base, *part.terms) if base else part.terms
        link = Sum(terms, part.constant, total.width).operator(result, like=operator)
        needed = temporaries(net for term in part.terms for net in term.variables)
        steps.append(Step.of([*needed, link], base.variables if base else [], result))
        base = Term((Number(tuple(result), signed=False),))
    return steps


def steps_of_xor(
    operator: Operator, bits: Sequence[tuple[int, Net, Net]], temporaries: Temporaries, driver_of: Callable[[Net], int]
) -> list[Step]:
    """Each of the `bits` is a net that is overwritten, the net that is XORed onto it, and the result.

    Bits that come from different tables, say, are separate steps, since those are likely to have one shape.
    """
    slices: dict[int | None, list[tuple[int, Net, Net]]] = {}
    for bit in bits:
        slices.setdefault(driver_of(bit[1]), []).append(bit)
    needs = [temporaries(other for _, other, _ in each) for each in slices.values()]
    distinct = {id(each) for needed in needs for each in needed}
    shares_a_temporary = len(distinct) < sum(map(len, needs))
    steps = []
    for each in [list(bits)] if shares_a_temporary or not distinct else slices.values():
        overwritten, others, results = map(list, zip(*each, strict=True))
        piece = operator._replace(parameters={}, inputs={"A": overwritten, "B": others}, result=results)
        steps.append(Step.of([*temporaries(others), piece], overwritten, results))
    return steps
