"""The sketch of a design that was planned on bits: its glue, its ripple adders and its lookups."""

import itertools
from collections.abc import Mapping, Sequence

from lhrs.logic.linear import transposed
from lhrs.logic.operators import Netlist
from lhrs.strategies.overwrite.adders import Adders
from lhrs.strategies.overwrite.sums import RippleSums
from lhrs.words.additions import Term
from lhrs.words.gates import Word
from lhrs.words.graph import Lookup, WordGraph
from lhrs.words.sketch import SketchGates


def ripple_sketches(graph: WordGraph, bases: Mapping[int, Term], narrow: bool) -> list[Netlist]:
    """`bases` has, in the order in which they were made, the term from which each addition started.

    A narrow increment has other ANDs than an adder. So it is gates in a first sketch, and an adder in a second.
    """
    return [_Sketcher(graph, each).netlist(bases) for each in ((True, False) if narrow else (False,))]


class _Sketcher:
    def __init__(self, graph: WordGraph, narrow: bool) -> None:
        self._graph = graph
        self._gates = SketchGates(graph.num_inputs)
        self._adders = Adders(self._gates, narrow, lambda: None)
        self._made = {node: 2 * node for node in range(graph.num_inputs + 1)}
        self._fanins: list[list[int]] = graph.glue.fanins.tolist()
        self._lookups = {node: lookup for lookup in graph.lookups for node in range(lookup.first, lookup.end)}

    def netlist(self, bases: Mapping[int, Term]) -> Netlist:
        additions = self._graph.additions
        firsts = list(itertools.accumulate((each.width for each in additions), initial=self._graph.num_inputs + 1))
        sums = RippleSums(self._word, self._add)
        for index, base in bases.items():
            self._made.update(enumerate(sums.result(additions[index], base), firsts[index]))
        return self._gates.sketch(self._word(self._graph.outputs))

    def _add(self, total: Word, word: Word, carry: int, enable: int, is_aligned: bool) -> Word:
        if self._adders.may_end_in_an_increment(word, enable):
            return self._adders.add(total, word, carry, enable, is_aligned)
        return self._gates.add(total, word, carry, enable)

    def _word(self, literals: Sequence[int]) -> Word:
        missing = set()
        stack = [literal >> 1 for literal in literals]
        while stack:
            if (node := stack.pop()) not in self._made and node not in missing:
                missing.add(node)
                operands = self._lookups[node].address if node in self._lookups else self._fanins[node]
                stack += [literal >> 1 for literal in operands]
        for node in sorted(missing):
            if node in self._lookups:
                self._look_up(self._lookups[node])
            else:
                gate = self._gates.xor if self._graph.glue.is_xor[node] else self._gates.and_
                self._made[node] = gate(*map(self._read, self._fanins[node]))
        return list(map(self._read, literals))

    def _look_up(self, lookup: Lookup) -> None:
        width = len(lookup.columns)
        if lookup.end - 1 not in self._made:
            rows = transposed(list(lookup.columns), 1 << len(lookup.address))
            columns = self._gates.look_up(list(map(self._read, lookup.address)), rows, width)
            self._made.update(enumerate(columns, lookup.end - width))

    def _read(self, literal: int) -> int:
        return self._made[literal >> 1] ^ literal & 1
