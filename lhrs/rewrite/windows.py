"""Windows: the logic that makes a word, cut off where few nets enter it.

A window grows backwards from its word, one operator at a time. Operators that nothing else reads go first, and among
them the one that adds the fewest *leaves*, which are the nets that enter the window. Inside a prefix adder the leaves
are a, b and the signals of two levels. They fall to just a and b once the whole adder is in, and rise again after it.
Each such *waist* is a place where the word may be something simple of its leaves.

This is the reconvergence-driven cut of Mishchenko and Brayton, "Scalable logic synthesis using a simple circuit
structure", 2006 (International Workshop on Logic and Synthesis), on words.
"""

import heapq
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from lhrs.graph.shapes import Shape, shape_of
from lhrs.graph.size import DIVISIONS, is_table
from lhrs.logic.operators import Net, Netlist, Operator, nets_read_by_each
from lhrs.rewrite.algebra.definitions import ORDER_KINDS
from lhrs.rewrite.tunables import TUNABLES

OUTPUT = -1
"""Among the readers of a net, the design's outputs."""
SUM_KINDS = ("alu", "macc_v2")


class Window(NamedTuple):
    indices: list[int]
    """Of its operators, in order."""
    leaves: list[int]
    word: list[Net]


class Graph:
    """A netlist with the driver and the readers of each net. Operators go by their index."""

    def __init__(self, netlist: Netlist) -> None:
        self.operators = netlist.operators
        self.reads = nets_read_by_each(self.operators)
        self.drivers = {net: index for index, operator in enumerate(self.operators) for net in operator.result}
        self.readers: defaultdict[Net, set[int]] = defaultdict(set, {net: {OUTPUT} for net in netlist.outputs})
        for index, nets in enumerate(self.reads):
            for net in nets:
                self.readers[net].add(index)
        self._readers_of: dict[int, set[int]] = {}
        self._read_as_data: dict[int, set[Net]] = {}
        self.removed: set[int] = set()
        self.work = 0
        """How many nets have been looked at for windows."""

    def readers_of(self, index: int) -> set[int]:
        if index not in self._readers_of:
            self._readers_of[index] = set().union(*map(self.readers.__getitem__, self.operators[index].result))
        return self._readers_of[index]

    def read_as_data(self, index: int) -> set[Net]:
        """The nets that stand just once in some operand of an operator, and so are no select and no mask there."""
        if index not in self._read_as_data:
            words = (word for port, word in self.operators[index].inputs.items() if port != "S")
            self._read_as_data[index] = {net for word in words for net, count in Counter(word).items() if count == 1}
        return self._read_as_data[index]

    def is_only_chosen(self, index: int) -> bool:
        readers = self.readers_of(index)
        return OUTPUT not in readers and all(each.kind == "mux" for each in self.operators_at(readers))

    def drivers_of(self, nets: Iterable[Net]) -> set[int]:
        return {self.drivers[net] for net in nets if net in self.drivers}

    def operators_at(self, indices: Iterable[int]) -> list[Operator]:
        return [self.operators[index] for index in indices]

    def window(self, indices: Iterable[int], word: Sequence[Net]) -> Window:
        inside = set(indices)
        nets = {*(net for index in inside for net in self.reads[index]), *word}
        leaves = sorted(net for net in nets if isinstance(net, int) and self.drivers.get(net) not in inside)
        self.work += len(nets)
        return Window(sorted(inside), leaves, list(word))

    def shape(self, window: Window) -> Shape:
        return shape_of(self.operators_at(window.indices), window.leaves, window.word)

    def dying(self, window: Window) -> set[int]:
        """The operators of the window that nothing needs once its word is made in another way."""
        word = set(window.word)
        dying: set[int] = set()
        for index in reversed(window.indices):
            if all(net in word or self.readers[net] <= dying for net in self.operators[index].result):
                dying.add(index)
        return dying

    def remove(self, indices: Iterable[int]) -> None:
        """They no longer count as readers."""
        for index in indices:
            self.removed.add(index)
            for net in self.reads[index]:
                self.readers[net].discard(index)
            for driver in self.drivers_of(self.reads[index]):
                self._readers_of.pop(driver, None)

    def keep(self, nets: Iterable[int]) -> None:
        """A new operator reads them."""
        for net in nets:
            self.readers[net].add(OUTPUT)
            self._readers_of.pop(self.drivers.get(net, OUTPUT), None)

    def has_loop(self, window: Window) -> bool:
        """Whether a leaf depends on the word, so that no single operator can make the word from the leaves."""
        word = set(window.word).difference(window.leaves)
        first = min(self.drivers_of(word))
        stack = [index for index in self.drivers_of(window.leaves) if index > first]
        seen = set(stack)
        while stack:
            nets = self.reads[stack.pop()]
            if not word.isdisjoint(nets):
                return True
            earlier = {index for index in self.drivers_of(nets) - seen if index > first}
            seen |= earlier
            stack += earlier
        return False


def windows_of(graph: Graph, word: Sequence[Net], most_operators: float) -> list[Window]:
    """The narrowest waists, the first and the last, and all that only the word needs. Larger windows come first."""
    growth = _Growth(graph, word)
    sizes = growth.run(most_operators)
    slack = len(word) // 8 + 1
    ends = [
        count
        for count in range(growth.least, len(sizes))
        if count + 1 == len(sizes) or sizes[count] < min(sizes[count + 1], sizes[count - 1] + slack + 1)
    ]
    narrowest = sorted(ends, key=lambda count: (sizes[count], -count))[: TUNABLES.waists]
    counts = sorted({*narrowest, *ends[:2], *ends[-1:], growth.private or len(sizes) - 1}, reverse=True)
    return [graph.window(growth.taken[:count], word) for count in counts if count]


class _Growth:
    def __init__(self, graph: Graph, word: Sequence[Net]) -> None:
        self._graph = graph
        self._word = {net for net in word if isinstance(net, int)}
        self._leaves = set(self._word)
        self._inside: set[int] = set()
        self._waiting: list[tuple[bool, bool, int, int]] = []
        self.taken: list[int] = []
        self.least = 0
        """So many operators make the word itself."""
        self.private = 0
        """So many were taken before the first that others read too."""

    def run(self, most_operators: float) -> list[int]:
        """The number of leaves at the start, and after each operator that is taken."""
        sizes = [len(self._leaves)]
        for index in sorted(self._graph.drivers_of(self._word), reverse=True):
            if self._may_take(index, is_shared=False):
                self._take(index)
                sizes.append(len(self._leaves))
        self.least = len(self.taken)
        most_leaves = TUNABLES.leaves_for_a_bit * len(self._word) + TUNABLES.spare_leaves
        while self._waiting and len(self.taken) < most_operators:
            rank = heapq.heappop(self._waiting)
            is_shared, _, growth, index = rank[0], rank[1], rank[2], -rank[3]
            if index in self._inside:
                continue
            if (fresh := self._rank(index)) != rank:
                heapq.heappush(self._waiting, fresh)
            elif self._may_take(index, is_shared) and not (is_shared and len(self._leaves) + growth > most_leaves):
                if is_shared and not self.private:
                    self.private = len(self.taken)
                self._take(index)
                sizes.append(len(self._leaves))
        return sizes

    def _may_take(self, index: int, is_shared: bool) -> bool:
        """A sum that others read stays out, unless it is a small part of the word, or is only chosen from."""
        operator = self._graph.operators[index]
        if operator.kind in DIVISIONS or index in self._graph.removed:
            return False
        if is_table(operator):
            return len(self._word) > 1 and all(map(self._only_steers, operator.result))
        if len(self._word) == 1:
            return operator.kind not in SUM_KINDS
        if operator.kind in ORDER_KINDS:
            return len(self._graph.reads[index]) < len(self._word)
        if not is_shared or operator.kind not in SUM_KINDS or 4 * len(operator.result) <= 3 * len(self._word):
            return True
        return self._graph.is_only_chosen(index)

    def _only_steers(self, net: Net) -> bool:
        """Whether it is read only as a select or as a mask."""
        readers = self._graph.readers[net]
        return OUTPUT not in readers and not any(net in self._graph.read_as_data(reader) for reader in readers)

    def _rank(self, index: int) -> tuple[bool, bool, int, int]:
        graph = self._graph
        result = graph.operators[index].result
        graph.work += len(graph.reads[index]) + len(result)
        entering = sum(
            net not in self._leaves and graph.drivers.get(net) not in self._inside for net in graph.reads[index]
        )
        growth = entering - len(self._leaves.intersection(result))
        is_shared = not graph.readers_of(index) <= self._inside
        return is_shared, len(result) > 1 and growth > 0, growth, -index

    def _take(self, index: int) -> None:
        graph = self._graph
        self._inside.add(index)
        self.taken.append(index)
        self._leaves.difference_update(graph.operators[index].result)
        entering = [net for net in graph.reads[index] if graph.drivers.get(net) not in self._inside]
        self._leaves.update(entering)
        for driver in graph.drivers_of(entering):
            heapq.heappush(self._waiting, self._rank(driver))
