"""The scopes, and an order of the trunk in which nothing reads a word after it has been overwritten."""

import itertools
from collections import defaultdict
from collections.abc import Container, Iterator
from dataclasses import dataclass, field

from lhrs.plan.garbage import NoPlanError
from lhrs.plan.scopes.nodes import Graph, Node
from lhrs.plan.scopes.trunk import Trunk


@dataclass(eq=False)
class Scope:
    nodes: list[Node] = field(default_factory=list)
    users: dict[Node, None] = field(default_factory=dict)
    """The nodes of the trunk that need it."""
    is_shared: bool = False
    """If not, it serves one node, and may read the values of scopes that are."""


def find_scopes(graph: Graph, trunk: Trunk) -> dict[Node, Scope]:
    """For each node outside the trunk that has to run."""
    scopes: dict[Node, Scope] = {}
    own: dict[Node, Scope] = {}
    for node in reversed(graph.nodes[1:]):
        if node in trunk:
            continue
        inner = list(dict.fromkeys(scopes[reader] for reader in node.readers if reader in scopes))
        users = dict.fromkeys(reader for reader in node.readers if reader in trunk)
        users |= dict.fromkeys(user for scope in inner if not scope.is_shared for user in scope.users)
        shared = [scope for scope in inner if scope.is_shared]
        if len(users) == 1 and not shared:
            scope = own.setdefault(next(iter(users)), Scope(users=users))
        else:
            scope = max(shared, key=lambda each: len(each.nodes), default=Scope(is_shared=True))
            for other in (each for each in shared if each is not scope):
                scope.nodes += other.nodes
                scope.users |= other.users
                scopes.update(dict.fromkeys(other.nodes, scope))
            scope.users |= users
        scope.nodes.append(node)
        scopes[node] = scope
    for scope in set(scopes.values()):
        # What only others read goes last, when more of its operands can be overwritten.
        last = {
            node for node in scope.nodes if node.readers and all(scopes.get(each) is not scope for each in node.readers)
        }
        scope.nodes.sort(key=lambda node: (node in last, node.index))
    return {node: scope for node, scope in scopes.items() if scope.users}


def trunk_order(graph: Graph, trunk: Trunk, scopes: dict[Node, Scope], tails: Container[Node]) -> list[Node]:
    """Raises `NoPlanError` if a word would be needed after it has been overwritten."""
    before: defaultdict[Node | Scope, list[Node | Scope]] = defaultdict(list)
    for scope in dict.fromkeys(scopes.values()):
        before[scope] = [operand for node in scope.nodes for operand in node.operands if operand in trunk]
        for user in scope.users:
            before[user].append(scope)
    for node, base in trunk.items():
        earlier: dict[Node, None] = dict.fromkeys(operand for operand in node.operands if operand in trunk)
        for reader in graph.readers_of(base.nets) if base else ():
            if reader in scopes:
                earlier |= scopes[reader].users
            elif reader in trunk and reader is not node:
                earlier[reader] = None
        before[node][:0] = earlier
    roots = sorted(trunk, key=lambda node: node.index)
    order = list(_after_their_needs(roots, before))
    # A tail frees qubits, and so runs as soon as it can.
    places: dict[Node | Scope, int] = {}
    for place, item in enumerate(order):
        is_early = item in tails or isinstance(item, Scope)
        places[item] = max(map(places.__getitem__, before[item]), default=0) if is_early else place
    nodes = [each for each in sorted(order, key=places.__getitem__) if isinstance(each, Node)]
    # For the same reason a scope stays open for it, unless it overwrites what the scope reads.
    for node, tail in itertools.pairwise(nodes):
        if tail in tails and (base := trunk[tail]):
            reading = {scopes.get(reader) for reader in graph.readers_of(base.nets)}
            for need in before[node]:
                if isinstance(need, Scope) and need.is_shared and need not in reading:
                    need.users[tail] = None
                    before[tail].append(need)
    return nodes


def _after_their_needs(roots: list[Node], before: dict[Node | Scope, list[Node | Scope]]) -> Iterator[Node | Scope]:
    is_done: dict[Node | Scope, bool] = {}
    stack: list[tuple[Node | Scope, bool]] = [(root, False) for root in reversed(roots)]
    while stack:
        item, is_ready = stack.pop()
        if is_ready:
            is_done[item] = True
            yield item
        elif item not in is_done:
            is_done[item] = False
            stack += [(item, True), *((need, False) for need in reversed(before[item]))]
        elif not is_done[item]:
            raise NoPlanError
