"""A word graph as an XAG whose order lets values be overwritten.

A sum becomes ripple additions, one term after another, starting from a term that nothing reads afterwards. If it has
none, other sums that are ready go first where that frees one, and a sum that takes no room is made at once.
 A term's glue is made just before it is added.

In a round of SHA-256, t = h + Σ(e) + ch + w starts from h. Then d + t goes before t + Σ(a) + maj, and so both can
overwrite an operand. The order is our own.
"""

import functools
import itertools
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from lhrs.logic.linear import members
from lhrs.logic.network import TRUE
from lhrs.logic.sketch import Sketches
from lhrs.strategies.overwrite.adders import Adders
from lhrs.strategies.overwrite.sketch import ripple_sketches
from lhrs.strategies.overwrite.sums import RippleSums, is_bit
from lhrs.words.additions import Term
from lhrs.words.gates import Gates, Word
from lhrs.words.graph import Lookup, WordGraph
from lhrs.words.lookups import add_columns, wide_xors

_LOOKAHEAD = 64
"""In operators. Tuned."""


@dataclass(frozen=True, eq=False)
class Ripples:
    num_inputs: int
    rows: list[tuple[int, int, bool]]
    """Two literals for each node, and whether it is an XOR."""
    outputs: Word
    stretches: list[int]
    """For each node. The ANDs of one adder share a stretch, and any other AND has its own."""
    aside: Word
    """The results of sums that do not flow into the outputs, such as those of a key schedule."""
    origins: dict[int, int]
    """The node of the glue that each stretch makes, or the first of them."""
    anchors: dict[int, int]
    """The bits of inputs and sums that are added as they are, with the end of the addition that reads each last."""
    lookups: list[Lookup]
    sketches: Sketches | None = None
    """They have the same gates with their adders and lookups named, if they are those of a whole word graph."""


def ripples(graph: WordGraph, *, eager: bool = False, narrow: bool = False) -> Ripples:
    """With `eager`, glue is made as soon as it can be, which frees its operands sooner.

    With `narrow`, long increments take more ANDs and fewer qubits.
    """
    return _Emitter(graph, eager, narrow).run()


class _Emitter:
    def __init__(self, graph: WordGraph, eager: bool, narrow: bool) -> None:
        glue, self._narrow = graph.glue, narrow
        gates = range(glue.first_gate, glue.num_nodes if eager else 0)
        self._groups = [
            list(each) for _, each in itertools.groupby(gates, graph.origins.__getitem__ if graph.origins else None)
        ]
        """The glue that is to be made as soon as it can be, by operator."""
        self._outputs, self._additions = graph.outputs, graph.additions
        self._gates, self._first_gate = Gates(graph.num_inputs), glue.first_gate
        adders = Adders(self._gates, narrow, lambda: self._end_stretch(self._firsts[self._current]))
        self._sums = RippleSums(self._word, adders.add)
        self._graph = graph
        self._fanins: list[list[int]] = glue.fanins.tolist()
        self._is_xor: list[bool] = glue.is_xor.tolist()
        self._stretches = [0] * (graph.num_inputs + 1)
        self._origins: dict[int, int] = {}
        self._anchors: dict[int, int] = {}
        self._wide_xors = {
            node: nodes for bit, nodes in wide_xors(graph) if glue.fanins[nodes].max() >> 1 == bit for node in nodes
        }
        """Made whole, so that a table of XORs is read once for all its columns."""
        self._lookups = {node: lookup for lookup in graph.lookups for node in range(lookup.first, lookup.end)}
        self._made_lookups: list[Lookup] = []
        self._current = 0
        """The addition that is being made."""
        self._made = {node: 2 * node for node in range(graph.num_inputs + 1)}
        """The literal of each node of the glue that is there."""
        read = np.concatenate([glue.fanins[glue.first_gate :].ravel(), glue.outputs]) >> 1
        self._readers: list[int] = np.bincount(read, minlength=glue.num_nodes).tolist()
        self._firsts = list(
            itertools.accumulate((each.width for each in self._additions), initial=graph.num_inputs + 1)
        )
        self._bases: dict[int, Term] = {}
        """The term that each addition started from, once it is made."""
        self._needs = [0] * glue.num_nodes
        """For each node, a mask of the additions whose results it reads."""
        for index, (start, end) in enumerate(itertools.pairwise(self._firsts)):
            self._needs[start:end] = [1 << index] * (end - start)
        for node in range(glue.first_gate, glue.num_nodes):
            self._needs[node] = self._needs[self._fanins[node][0] >> 1] | self._needs[self._fanins[node][1] >> 1]
        self._sources = [self._needs_of(each.literals) for each in self._additions]
        self._depths: list[int] = []
        for sources in self._sources:
            self._depths.append(1 + self._depth(sources))
        self._done = 0

    def run(self) -> Ripples:
        self._make_ready_glue()
        stack = sorted(members(self._needs_of(self._outputs)), key=self._depths.__getitem__)
        while stack:
            index = stack[-1]
            if self._done >> index & 1:
                stack.pop()
            elif missing := self._sources[index] & ~self._done:
                stack.append(max(members(missing), key=self._depths.__getitem__))
            else:
                waiting = [self._better_first(index)]
                while waiting:
                    self._add(waiting[-1])
                    self._make_ready_glue()
                    waiting += filter(self._takes_no_room, self._ready_neighbours(waiting.pop(), waiting))
        outputs = self._word(self._outputs)
        return Ripples(
            self._gates.num_inputs,
            self._gates.rows,
            outputs,
            self._stretches,
            self._aside(),
            self._origins,
            self._anchors,
            self._made_lookups,
            functools.partial(ripple_sketches, self._graph, self._bases, self._narrow),
        )

    def _needs_of(self, literals: Word | tuple[int, ...]) -> int:
        mask = 0
        for literal in literals:
            mask |= self._needs[literal >> 1]
        return mask

    def _depth(self, additions: int) -> int:
        return max(map(self._depths.__getitem__, members(additions)), default=0)

    def _better_first(self, index: int) -> int:
        """A ready neighbour that frees an operand, if this addition frees none. Or else this."""
        return index if self._frees(index) else next(filter(self._frees, self._ready_neighbours(index, [])), index)

    def _ready_neighbours(self, index: int, but: list[int]) -> list[int]:
        """Those that read its result, or one that it reads."""
        near = self._sources[index] | 1 << index
        return [
            other
            for other, sources in enumerate(self._sources)
            if sources & near and not (self._done >> other & 1 or sources & ~self._done or other in but)
        ]

    def _takes_no_room(self, index: int) -> bool:
        addition = self._additions[index]
        freed, kept = self._balance(addition.literals)
        return sum(node > self._gates.num_inputs for node in freed) - kept >= addition.width

    def _frees(self, index: int) -> bool:
        return any(2 * self._freed(term) >= len(term.word) > 2 for term in self._additions[index].terms)

    def _freed(self, term: Term) -> int:
        return len(self._balance(term.word)[0])

    def _balance(self, literals: Word | tuple[int, ...]) -> tuple[set[int], int]:
        """If these were read, which values that are there would have no reader left, and how many new ones would."""
        left: dict[int, int] = {}
        seen, stack = set(), [bit >> 1 for bit in literals if bit > TRUE]
        while stack:
            node = stack.pop()
            left[node] = left.get(node, self._readers[node]) - 1
            if node not in self._made and node not in seen:
                seen.add(node)
                stack += [literal >> 1 for literal in self._fanins[node]]
        gone = {node for node, readers in left.items() if not readers and node not in seen}
        freed, kept = set(gone), 0
        words = {bit >> 1 for bit in literals}
        for node in sorted(seen):
            # An XOR of values that stay needs no qubit, but a word that is read again soon outlives them.
            if node in words or not self._is_xor[node] or any(literal >> 1 in gone for literal in self._fanins[node]):
                kept += left[node] > 0
                gone.update([node] * (left[node] == 0))
        return freed, kept

    def _make_ready_glue(self) -> None:
        """An operator at a time. Of the next few that can be made, the one that takes the least room goes first."""
        groups = [each for each in self._groups if not any(self._needs[node] & ~self._done for node in each)]
        self._groups = [each for each in self._groups if any(self._needs[node] & ~self._done for node in each)]
        while groups := [left for each in groups[:_LOOKAHEAD] if (left := self._unmade(each))] + groups[_LOOKAHEAD:]:
            ready = [each for each in groups[:_LOOKAHEAD] if self._can_make(each)] or groups[:1]
            self._make(self._missing(min(ready, key=self._growth)))

    def _unmade(self, nodes: list[int]) -> list[int]:
        return [node for node in nodes if node not in self._made]

    def _can_make(self, nodes: list[int]) -> bool:
        return all(bit >> 1 in self._made or bit >> 1 >= nodes[0] for node in nodes for bit in self._fanins[node])

    def _growth(self, nodes: list[int]) -> int:
        reads = Counter(bit >> 1 for node in nodes for bit in self._fanins[node])
        freed = sum(count == self._readers[node] and self._takes_a_qubit(node) for node, count in reads.items())
        kept = sum(reads[node] < self._readers[node] for node in nodes)
        return min(kept - freed, sum(not self._is_xor[node] for node in nodes))

    def _takes_a_qubit(self, node: int) -> bool:
        """An XOR of values that are read again does not."""
        is_virtual = self._is_xor[node] and all(self._readers[literal >> 1] for literal in self._fanins[node])
        return node in self._made and not (is_virtual and self._narrow)

    def _missing(self, nodes: list[int]) -> list[int]:
        missing, stack = set[int](), list(nodes)
        while stack:
            if (node := stack.pop()) not in self._made and node not in missing:
                whole = self._together(node)
                missing.update(whole)
                stack += [literal >> 1 for each in whole for literal in self._fanins[each]]
        return sorted(missing)

    def _together(self, node: int) -> Sequence[int]:
        if lookup := self._lookups.get(node):
            return range(lookup.first, lookup.end)
        xors = self._wide_xors.get(node, ())
        return [each for each in xors if each not in self._made and not self._needs[each] & ~self._done] or [node]

    def _word(self, literals: Sequence[int]) -> Word:
        self._make(self._missing([literal >> 1 for literal in literals]))
        return list(map(self._read, literals))

    def _make(self, nodes: list[int]) -> None:
        for node in nodes:
            if lookup := self._lookups.get(node):
                if node == lookup.first:
                    self._look_up(lookup)
                continue
            gate = self._gates.xor if self._is_xor[node] else self._gates.fresh_and
            self._made[node] = gate(*map(self._read, self._fanins[node]))
            self._end_stretch(node)

    def _look_up(self, lookup: Lookup) -> None:
        address, first = list(map(self._read, lookup.address)), len(self._gates.rows)
        add_columns(self._gates, address, len(lookup.columns))
        self._made |= {node: 2 * row for row, node in enumerate(range(lookup.first, lookup.end), first)}
        self._made_lookups.append(Lookup(first, len(self._gates.rows), address, lookup.columns))
        self._end_stretch(lookup.first)

    def _read(self, literal: int) -> int:
        self._readers[literal >> 1] -= 1
        return self._made[literal >> 1] ^ literal & 1

    def _end_stretch(self, origin: int) -> None:
        self._origins[self._stretches[-1] + 1] = origin
        self._stretches += [self._stretches[-1] + 1] * (len(self._gates.rows) - len(self._stretches))

    def _add(self, index: int) -> None:
        addition, self._current = self._additions[index], index
        base = max(addition.terms, key=self._merit_as_base) if addition.enable == TRUE else addition.terms[0]
        for node, bit in enumerate(self._sums.result(addition, base), self._firsts[index]):
            self._made[node] = bit
        for node in (bit >> 1 for term in addition.terms for bit in term.word):
            if 0 < node < self._first_gate and not self._readers[node]:
                self._anchors[self._made[node] >> 1] = len(self._gates.rows) - 1
        self._bases[index] = base
        self._done |= 1 << index

    def _merit_as_base(self, term: Term) -> tuple[int, ...]:
        """The deepest of those that are freed, or else the one that keeps the first adders short."""
        if 2 * self._freed(term) >= len(term.word) > 2 and term.place == 0:
            return 1, self._depth(self._needs_of(term.word))
        return 0, not is_bit(term), -term.place - len(term.word)

    def _aside(self) -> Word:
        """A value flows into the outputs through the first term of a sum, and through the deeper operand of a gate.

        A sum that reads such a value flows too.
        """
        flowing, seen, stack = 0, set(), [literal >> 1 for literal in self._outputs]
        depths = {mask: self._depth(mask) for mask in set(self._needs)}
        while stack:
            if (node := stack.pop()) not in seen and self._needs[node]:
                seen.add(node)
                if node >= self._first_gate:
                    fanins = [literal >> 1 for literal in self._fanins[node]]
                    deepest = max(depths[self._needs[fanin]] for fanin in fanins)
                    stack += [fanin for fanin in fanins if depths[self._needs[fanin]] == deepest]
                elif not flowing & self._needs[node]:
                    flowing |= self._needs[node]
                    stack += [bit >> 1 for bit in self._bases[self._needs[node].bit_length() - 1].word]
            if not stack:
                stack = [self._firsts[each] for each in self._bases if self._sources[each] & flowing]
                stack = [node for node in stack if node not in seen]
        spans = (range(*self._firsts[index : index + 2]) for index in self._bases if not flowing >> index & 1)
        return [self._made[node] for span in spans for node in span]
