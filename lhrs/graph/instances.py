"""Which operators of a flat netlist came from one instance of a module.

Flattening leaves only the names of an instance's wires, such as `round.box.x` and `round.box.y`. Its operators are
those that lead from some of these wires to others. Instances nest, and each operator goes to at most one: to the
outermost that has so few inputs that it may be a table, and otherwise to the innermost.
"""

import itertools
from collections import defaultdict
from collections.abc import Mapping

from lhrs.logic.operators import Net, Netlist, Operator, depth_first_order, nets_read_by_each

Instance = list[Net]
"""The first net of each operator's result. Equal instances list their operators in the same order."""

MOST_TABLE_INPUTS = 10
_MOST_NAMED_NETS = 4_000
_MOST_NETS = 16_000
_ARITHMETIC = ("alu", "macc_v2", "div", "mod", "divfloor", "modfloor", "lt", "le", "gt", "ge")


def is_arithmetic(operator: Operator) -> bool:
    return operator.kind in _ARITHMETIC


def find_instances(netlist: Netlist, scopes: Mapping[str, list[int]]) -> list[Instance]:
    """`scopes` has the nets of each instance by its path, in the order of their wires' names.

    A wide instance with arithmetic is left out, since that is lowered well, and best together with its neighbours.
    """
    operators = netlist.operators
    wiring = _Wiring(operators)
    paths = sorted((path for path in scopes if len(scopes[path]) <= _MOST_NAMED_NETS), key=len)
    outermost_first = [wiring.between(scopes[path]) for path in paths]
    narrow = [indices for indices in outermost_first if wiring.num_inputs(indices) <= MOST_TABLE_INPUTS]
    plain = [indices for indices in outermost_first if not any(is_arithmetic(operators[index]) for index in indices)]
    taken: set[int] = set()
    instances = []
    for indices in [*narrow, *reversed(plain)]:
        if len(indices) > 1 and taken.isdisjoint(indices):
            taken.update(indices)
            instances.append([operators[index].result[0] for index in indices])
    return instances


class _Wiring:
    """Operators go by their indices."""

    def __init__(self, operators: list[Operator]) -> None:
        self._results = [operator.result for operator in operators]
        self._reads = nets_read_by_each(operators)
        self._watchers: defaultdict[Net, list[int]] = defaultdict(list)
        """An operator cannot be ready before its first net is known, so only that net lists it."""
        for index, nets in enumerate(self._reads):
            if nets:
                self._watchers[nets[0]].append(index)

    def between(self, nets: list[int]) -> list[int]:
        """The operators that read only these nets and each other, and that lead to one of them."""
        known = set[Net](nets)
        newest = set(known)
        found: set[int] = set()
        waiting: set[int] = set()
        while newest and len(known) < _MOST_NETS:
            waiting.update(*map(self._watchers.__getitem__, newest))
            ready = [index for index in waiting if known.issuperset(self._reads[index])]
            waiting.difference_update(ready)
            found.update(ready)
            newest = {net for index in ready for net in self._results[index]} - known
            known |= newest
        indices = sorted(found)
        order = depth_first_order([self._reads[i] for i in indices], [self._results[i] for i in indices], nets)
        return [indices[place] for place in order]

    def num_inputs(self, indices: list[int]) -> int:
        read = set[Net](itertools.chain.from_iterable(self._reads[index] for index in indices))
        return len(read.difference(*(self._results[index] for index in indices)))
