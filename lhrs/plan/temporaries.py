"""Which operators need no qubits of their own, since the step of a later operator can make them and erase them again.

An operator is a *temporary* if all its uses lead to one later operator, its *owner*, and the two still fit one leaf. In
`y = k + table[a - b]`, the difference and the table are temporaries of the sum. Each term of a sum is an owner of its
own, since it is added in a step of its own.

An AND or XOR that several owners share is a temporary of each, if each of them reads its operands anyway. So two rounds
of SHA-256 that share `a & b` both make it, and it is not held between them.
"""

from collections import Counter
from collections.abc import Collection, Sequence
from typing import NamedTuple

from lhrs.graph.bitwise import BITWISE_KINDS
from lhrs.graph.sums import Sum
from lhrs.logic.operators import Net, Operator
from lhrs.plan.tunables import TUNABLES
from lhrs.plan.words import Words


class _Owner(NamedTuple):
    operator: int
    term: int | None = None


class Temporaries(NamedTuple):
    is_temporary: list[bool]
    owners: list[int | None]
    """For each operator, the one whose step it is part of: itself if it is no temporary, and None if several."""


def find_temporaries(
    operators: Sequence[Operator], words: Words, sums: Sequence[Sum | None], ands: Sequence[int], held: Collection[Net]
) -> Temporaries:
    """An operator whose lowest net is among those to be `held` is no temporary."""
    owners = [_Owner(index) for index in range(len(operators))]
    served: list[set[_Owner]] = [set() for _ in operators]
    """For each operator, the owners of its readers."""
    loads: dict[_Owner, int] = {}
    sizes = Counter[_Owner]()
    for index in reversed(range(len(operators))):
        may_be_temporary = operators[index].result[0] not in held and not any(
            word.is_output for word in words.made_by[index]
        )
        if not may_be_temporary:
            served[index].clear()
        if len(served[index]) == 1:
            (owner,) = served[index]
            if loads[owner] + ands[index] <= TUNABLES.leaf_ands and sizes[owner] < TUNABLES.leaf_operators:
                owners[index] = owner
                loads[owner] += ands[index]
                sizes[owner] += 1
        total = sums[index]
        if total is None or owners[index].operator != index:
            loads.setdefault(owners[index], ands[index])
            for operand in words.operands[index]:
                served[operand].add(owners[index])
            continue
        for number, term in enumerate(total.terms):
            loads[_Owner(index, number)] = max(total.width, Sum((term,), 0, total.width).estimated_ands())
            for operand in words.unfinished_drivers(term.variables):
                served[operand].add(_Owner(index, number))

    is_temporary = [owner.operator != index for index, owner in enumerate(owners)]
    found = Temporaries(is_temporary, [owner.operator for owner in owners])
    shared = {
        index for index, operator in enumerate(operators) if len(served[index]) > 1 and operator.kind in BITWISE_KINDS
    }

    def owners_of(readers: set[int]) -> set[_Owner]:
        return set[_Owner]().union(*(served[each] if each in shared else {owners[each]} for each in readers))

    for index in sorted(shared):
        has_temporaries = any(is_temporary[operand] for operand in words.operands[index])
        other_readings = (owners_of(word.readers - {index}) for word in words.read_by[index])
        if not has_temporaries and all(served[index] <= reading for reading in other_readings):
            is_temporary[index] = True
            found.owners[index] = None
    return found
