"""From a trunk and its scopes to a program."""

from collections import defaultdict
from collections.abc import Mapping

import numpy as np

from lhrs.graph.nets import NewNets
from lhrs.logic.network import FALSE, TRUE
from lhrs.logic.operators import Net, Operator
from lhrs.plan.garbage import NoPlanError
from lhrs.plan.library import Library
from lhrs.plan.scopes.nodes import Base, Graph, Node
from lhrs.plan.scopes.order import Scope
from lhrs.plan.scopes.trunk import Trunk
from lhrs.plan.steps import Step
from lhrs.routines.bits import literal_of, sign
from lhrs.routines.builder import Builder
from lhrs.routines.program import Statement


class Writer:
    """The first lines hold the graph's inputs."""

    def __init__(
        self, graph: Graph, constants: Mapping[Net, Net], builder: Builder, library: Library, new_nets: NewNets
    ) -> None:
        self._graph = graph
        self._constants = constants
        self._builder = builder
        self._library = library
        self._new_nets = new_nets
        self.lines: dict[Net, int] = {net: line for line, net in enumerate(graph.nodes[0].operator.result)}
        self._spans: dict[Node, range] = {}
        """For each node, the steps of the trunk during which it runs, forwards or backwards."""

    def write(self, trunk: Trunk, scopes: dict[Node, Scope], order: list[Node], overwritten: set[int]) -> None:
        steps = {node: step for step, node in enumerate(order)}
        self._spans = {node: range(step, step + 1) for node, step in steps.items()}
        opening: defaultdict[int, list[Scope]] = defaultdict(list)
        closing: defaultdict[int, list[Scope]] = defaultdict(list)
        for scope in sorted(dict.fromkeys(scopes.values()), key=lambda scope: not scope.is_shared):
            used = [steps[user] for user in scope.users]
            self._spans.update(dict.fromkeys(scope.nodes, range(min(used), max(used) + 1)))
            opening[min(used)].append(scope)
            closing[max(used)].insert(0, scope)
        self._free_constants(sorted(overwritten))
        owned = set(overwritten)
        written: dict[Scope, list[Statement]] = {}
        for step, node in enumerate(order):
            for scope in opening[step]:
                written[scope] = self._open(scope)
            base = trunk[node]
            self._run(node.operator, base and base._replace(others=base.others | base.nets - owned))
            owned.update(map(int, node.operator.result))
            for scope in closing[step]:
                self._builder.undo(written.pop(scope))

    def _open(self, scope: Scope) -> list[Statement]:
        start = len(self._builder.statements)
        has_run: set[Node] = set()
        for node in scope.nodes:
            has_run.add(node)
            bases = [self._borrowed(node, base, has_run) for base in node.bases()]
            best = max(bases, key=lambda base: len(base.nets), default=None)
            self._run(node.operator, best if best and best.nets else None)
        return self._builder.statements[start:]

    def _borrowed(self, node: Node, base: Base, has_run: set[Node]) -> Base:
        """The base without its bits that something else reads while the node's scope is open."""
        span = self._spans[node]
        nets = base.nets
        needed = set(base.others)
        for reader in self._graph.readers_of(nets):
            other = self._spans.get(reader, range(0))
            if reader not in has_run and other.start < span.stop and span.start < other.stop:
                needed |= nets.intersection(reader.reads)
        return base._replace(others=needed)

    def _run(self, operator: Operator, base: Base | None) -> None:
        word = self._on_own_lines(base) if base else []
        if operator.kind == "output":
            self.lines.update(zip(operator.result, map(self.lines.__getitem__, word), strict=True))
        elif operator.kind == "sign":
            (net,) = operator.inputs["A"]
            self._builder.call(
                sign(literal_of(0) if isinstance(net, int) else self._literal(net)), [self.lines.get(net, 0)]
            )
        else:
            self._call(Step.of([base.with_word([*word]) if base else operator], word, operator.result))
            self._free_constants(operator.result)

    def _on_own_lines(self, base: Base) -> list[int]:
        """Nets for the base, each on a line that may be overwritten. Those that have none are copied."""
        free = base.nets
        if len(free) == len(base.word):
            return list(map(int, base.word))
        word = list(base.word)
        places = []
        for place, net in enumerate(word):
            if net in free:
                free.remove(int(net))
            else:
                places.append(place)
        lines = self._builder.copied([self._literal(word[place]) for place in places])
        for place, net, line in zip(places, self._new_nets.word(len(places)), lines, strict=True):
            word[place] = net
            self.lines[net] = line
        return list(map(int, word))

    def _call(self, step: Step) -> None:
        routine = self._library.routine(step)
        if routine is None:
            raise NoPlanError
        lines = list(map(self.lines.__getitem__, step.overwritten))
        born = self._builder.reserve(len(step.results) - len(lines))
        ports = np.array([*lines, *map(self.lines.__getitem__, step.kept), *born], dtype=np.int32)
        landed = [lines[port] for port in routine.landing] or lines
        self.lines.update(zip(step.results, landed + born, strict=True))
        self._builder.statements.append(Statement(routine, ports, born, operators=step.operators))

    def _free_constants(self, nets: list[Net] | list[int]) -> None:
        known = list(filter(self._constants.__contains__, nets))
        lines = [self.lines[net] for net in known]
        self._builder.xor(lines, [self._literal(self._constants[net]) for net in known])
        self._builder.free(lines)

    def _literal(self, net: Net) -> int:
        if isinstance(net, int):
            return literal_of(self.lines[net])
        return TRUE if net == "1" else FALSE
