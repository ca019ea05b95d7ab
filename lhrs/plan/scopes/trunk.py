"""Which operators are the trunk, and which operand each of them overwrites.

An operator may be in the trunk only if it leaves no garbage: each bit of its result is overwritten by the trunk, or is
a known constant, or flows into a *tail*. A tail is an operator that no output needs, and that runs only because it
leaves constants, as the last step of a GCD does.
"""

from collections.abc import Collection, Mapping

from lhrs.logic.operators import Net
from lhrs.plan.garbage import NoPlanError
from lhrs.plan.scopes.nodes import Base, Graph, Node

Trunk = dict[Node, Base | None]


def find_trunk(
    graph: Graph,
    ends: Collection[Node],
    tails: Collection[Node],
    overwritten: set[int],
    constants: Mapping[Net, Net],
    *,
    is_greedy: bool,
) -> Trunk:
    """The `ends` deliver outputs or erase values. Unless it `is_greedy`, a word that others read is rarely taken."""
    finder = _Finder(graph, overwritten, is_greedy)
    sunk = {tail: base for tail in reversed(graph.nodes) if tail in tails and (base := finder.take(tail))}
    trunk: Trunk = {}
    wanted: set[int] = set()
    for node in reversed(graph.nodes[1:]):
        results = set(node.operator.result)
        is_clean = all(net in constants for net in results - finder.taken)
        if node in ends or (node not in tails and is_clean and not wanted.isdisjoint(results)):
            trunk[node] = base = finder.take(node, first_only=node in ends)
            wanted |= base.nets if base else set()
    for tail, base in reversed(sunk.items()):
        if base.nets <= overwritten or all(driver in trunk for driver in graph.drivers_of(base.nets - overwritten)):
            trunk[tail] = base
    consumed = set[int]().union(*(base.nets for base in trunk.values() if base))
    made = (net for node in trunk if node not in ends for net in node.operator.result)
    if any(net not in constants for net in overwritten.union(map(int, made)) - consumed):
        raise NoPlanError
    return trunk


class _Finder:
    def __init__(self, graph: Graph, overwritten: set[int], is_greedy: bool) -> None:
        self._graph = graph
        self._is_greedy = is_greedy
        self._kept = {net for net in graph.nodes[0].operator.result if isinstance(net, int)} - overwritten
        self.taken: set[int] = set()
        self._bases = {node: node.bases() for node in graph.nodes[1:]}
        self._ancestors: dict[Node, int] = {}
        """For each node, a mask of the indices of those before it."""
        self._heirs = set(overwritten)
        """The nets that an overwritten input could become."""
        for node in graph.nodes:
            mask = 1 << node.index
            for operand in node.operands:
                mask |= self._ancestors[operand]
            self._ancestors[node] = mask
            if any(not self._heirs.isdisjoint(base.word) for base in self._bases.get(node, ())):
                self._heirs.update(map(int, node.operator.result))

    def take(self, node: Node, *, first_only: bool = False) -> Base | None:
        """The best operand that is still to be had, without its bits that are not."""
        bases = [self._available(node, base) for base in self._bases[node][: 1 if first_only else None]]
        bases = [base for base in bases if first_only or 2 * len(base.nets) > len(set(base.word) - {"0", "1"})]
        best = max(bases, key=self._merit, default=None)
        self.taken |= best.nets if best else set()
        return best

    def _available(self, node: Node, base: Base) -> Base:
        nets = base.nets
        needed = nets & self.taken | nets & self._kept
        may_wait = self._is_greedy or not self._heirs.isdisjoint(nets)
        for reader in self._graph.readers_of(nets):
            if reader is not node and (self._ancestors[reader] >> node.index & 1 or not may_wait):
                needed |= nets.intersection(reader.reads)
        return base._replace(others=base.others | needed)

    def _merit(self, base: Base) -> tuple[bool, int, int]:
        nets = base.nets
        latest = max((driver.index for driver in self._graph.drivers_of(nets)), default=0)
        return not self._heirs.isdisjoint(nets), len(nets), latest
