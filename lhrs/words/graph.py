"""The word graph: additions kept whole, and an XAG, the glue, for all else.

A carry-save sum leaves nothing that can be overwritten. So here a sum only lists its terms, and its result is new
inputs of the glue; its ripple adders are made once the order is known. Products and quotients are rows of such terms.
Multiplexers that only move bits, as in `s ? {a[0], a[3:1]} : a` or `{a, a} >> n`, become controlled swaps. A term that
one bit switches on is an addition with an enable (Gidney 2018, https://arxiv.org/abs/1709.06648).
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from lhrs.logic.network import FALSE, TRUE, Network
from lhrs.logic.operators import Netlist
from lhrs.logic.strash import substitute
from lhrs.words.additions import Addition, Term, Terms, bounds
from lhrs.words.gates import Word, without_leading_zeros
from lhrs.words.masks import as_choice
from lhrs.words.narrow import BLOCK, narrow_and
from lhrs.words.netlist import Lowering
from lhrs.words.products import with_karatsuba
from lhrs.words.quadratics import with_one_and
from lhrs.words.sums import GatesWithSums, Sum
from lhrs.words.swaps import Swaps
from lhrs.words.tables import GatesWithTables, table_network

FEWEST_LOOKUP_BITS = 5
"""A table with a shorter address is only gates."""
_BITWISE = ("or", "xor", "xnor")


class Lookup(NamedTuple):
    """A table that is looked up whole. Its nodes run from `first` up to `end`, and the last of them are its columns.

    They are ANDs only in name, so that the columns depend on the address.
    """

    first: int
    end: int
    address: Word
    columns: tuple[int, ...]
    """Truth tables. No sum of them is affine."""

    def moved(self, literal_of: Callable[[int], int]) -> "Lookup":
        first = literal_of(2 * self.first) >> 1
        return Lookup(first, first + self.end - self.first, list(map(literal_of, self.address)), self.columns)


class TableGates(NamedTuple):
    address: Word
    nodes: Sequence[int]


@dataclass(frozen=True, eq=False)
class WordGraph:
    num_inputs: int
    glue: Network
    """Its inputs are the design's, then the additions' results. Its outputs are the design's, then their literals."""
    additions: list[Addition]
    num_outputs: int
    origins: Sequence[int] = ()
    """For each node of the glue, the operator that it came from."""
    tables: Sequence[TableGates] = ()
    lookups: Sequence[Lookup] = ()

    @property
    def outputs(self) -> Word:
        return list(self.glue.outputs[: self.num_outputs].tolist())

    def with_glue(self, glue: Network, sources: Sequence[int]) -> "WordGraph":
        """The same additions in new glue, which has the same inputs and outputs.

        `sources` has for each node the old one that it stands for. Tables and lookups name nodes of the old
        glue, so the caller must list them anew.
        """
        literals, additions = iter(glue.outputs[self.num_outputs :].tolist()), []
        for addition in self.additions:
            terms = tuple(Term(tuple(next(literals) for _ in term.word), term.place) for term in addition.terms)
            additions.append(replace(addition, terms=terms, enable=next(literals)))
        return WordGraph(self.num_inputs, glue, additions, self.num_outputs, [self.origins[node] for node in sources])

    @staticmethod
    def of_gates(network: Network) -> "WordGraph":
        return WordGraph(network.num_inputs, network, [], len(network.outputs))


def word_graph(netlist: Netlist, *, narrow: bool = False) -> WordGraph:
    """With `narrow`, wide ANDs are those of `narrow_and`."""
    gates = WordGates(len(netlist.inputs), narrow)
    lowering = Lowering(netlist.inputs, gates)
    origins, values = [0] * len(gates.rows), lowering.values
    for index, operator in enumerate(netlist.operators):
        for net in (net for nets in operator.inputs.values() for net in nets if net in values):
            values[net] = gates.swaps.equals.get(values[net], values[net])
        lowering.add(operator)
        if operator.kind in _BITWISE:
            word = gates.tidied(lowering.word(operator.result))
            values.update(zip(operator.result, word, strict=True))
        origins += [index] * (len(gates.rows) - len(origins))
    return _with_fewer_products(gates.graph(lowering.word(netlist.outputs), origins))


def _with_fewer_products(graph: WordGraph) -> WordGraph:
    """Give the products of polynomials in the glue Karatsuba's gates, and keep track of the tables beside them."""
    rebuilt = with_karatsuba(graph.glue)
    if rebuilt is None:
        return graph
    made_for: defaultdict[int, list[int]] = defaultdict(list)
    for node, source in enumerate(rebuilt.sources):
        made_for[source].append(node)
    tables = [
        TableGates(
            [rebuilt.literals[bit >> 1] ^ bit & 1 for bit in table.address],
            sorted(node for source in table.nodes for node in made_for[source]),
        )
        for table in graph.tables
        if all(bit >> 1 in rebuilt.literals for bit in table.address)
    ]
    return replace(graph.with_glue(rebuilt.network, rebuilt.sources), tables=tables)


class WordGates(GatesWithSums, GatesWithTables):
    keeps_words = True

    def __init__(self, num_inputs: int, narrow: bool) -> None:
        super().__init__(num_inputs)
        self._narrow = narrow
        self._factors: dict[int, Word] = {}
        self.swaps = Swaps(self)
        self._tables: dict[tuple[tuple[int, ...], tuple[int, ...]], Word] = {}
        self._table_gates: list[TableGates] = []
        self._results: dict[Addition, Word] = {}
        self._additions: dict[int, Addition] = {}
        """By the lowest bit of the result."""

    def graph(self, outputs: Word, origins: list[int]) -> WordGraph:
        """Of the additions that the outputs need."""
        needed, additions = {literal >> 1 for literal in outputs}, []
        for node in reversed(range(self.num_inputs + 1, len(self.rows))):
            if addition := self._additions.get(2 * node):
                if not needed.isdisjoint(range(node, node + addition.width)):
                    additions.append(addition)
                    needed.update(literal >> 1 for literal in addition.literals)
            elif node in needed:
                needed.update(literal >> 1 for literal in self.rows[node][:2])
        additions.reverse()
        inputs = [*range(self.num_inputs + 1), *(bit >> 1 for each in additions for bit in self._results[each])]
        order = [*inputs, *sorted(needed.difference(inputs))]
        renamed = np.zeros(len(self.rows), dtype=np.int32)
        renamed[order] = 2 * np.arange(len(order))
        rows = np.array(self.rows, dtype=np.int32)[order]
        literals = np.array([*outputs, *(bit for each in additions for bit in each.literals)], dtype=np.int32)
        glue = Network(len(inputs) - 1, substitute(renamed, rows[:, :2]), rows[:, 2] > 0, substitute(renamed, literals))
        graph = WordGraph(self.num_inputs, glue, additions, len(outputs), origins).with_glue(glue, order)
        tables = [
            TableGates(
                substitute(renamed, np.array(address)).tolist(),
                [renamed[node] >> 1 for node in nodes if node in needed],
            )
            for address, nodes in self._table_gates
            if all(bit >> 1 in needed for bit in address)
        ]
        return replace(graph, tables=tables)

    def result_of(self, addition: Addition) -> Word:
        if addition.width and addition not in self._results:
            first = 2 * len(self.rows)
            self.rows += [(FALSE, FALSE, False)] * addition.width
            self._results[addition], self._additions[first] = list(range(first, 2 * len(self.rows), 2)), addition
        return self._results.get(addition, [])

    def all(self, bits: Iterable[int]) -> int:
        word = list(bits)
        if not self._narrow or len(word) <= BLOCK or FALSE in word:
            return super().all(word)
        terms = [self.factors(bit ^ 1) for bit in word]
        if all(len(term) == 2 for term in terms) and (masks := set(terms[0]).intersection(*terms)):
            # The OR of a masked word is that of the word, masked.
            return self.and_(min(masks), self.any(sum(term) - min(masks) for term in terms)) ^ 1
        self._factors[result := narrow_and(self, word)] = word
        return result

    def factors(self, literal: int) -> Word:
        return self._factors.get(literal) or super().factors(literal)

    def new_sum(self, width: int) -> Sum:
        return Terms(self, width, self.result_of)

    def choose(self, select: int, if_clear: Word, if_set: Word) -> Word:
        moved = self.swaps.chosen(select, if_clear, if_set) if select > TRUE and if_clear else None
        return moved or super().choose(select, if_clear, if_set)

    def tidied(self, word: Word) -> Word:
        """The result of a bitwise operator. Masks that only move bits become swaps."""
        if (
            len(word) > 2
            and (found := as_choice(self, word, self.swaps.results))
            and (moved := self.swaps.chosen(*found))
        ):
            return moved
        return [with_one_and(self, bit) for bit in word]

    def table(self, address: Word, columns: tuple[int, ...]) -> Word:
        if (key := (tuple(address), columns)) not in self._tables:
            self._tables[key] = self._looked_up(address, columns)
        return list(self._tables[key])

    def _looked_up(self, address: Word, columns: tuple[int, ...]) -> Word:
        if len(address) < FEWEST_LOOKUP_BITS:
            return self.copy(table_network(columns, len(address), True), address)
        first = len(self.rows)
        result = self._unshared(table_network(columns, len(address), True), address)
        self._table_gates.append(TableGates(address, range(first, len(self.rows))))
        return result

    def _unshared(self, network: Network, inputs: Word) -> Word:
        shared, self._literals = self._literals, {}
        result, self._literals = self.copy(network, inputs), shared
        return result

    def shifted(self, word: Word, amount: Word, result: Word, *, left: bool) -> Word:
        amount = without_leading_zeros(amount)
        size = len(word) // 2
        if size > 1 and word[:size] * 2 == word and bounds([*amount, FALSE])[1] <= size:
            rotated = self._rotated(word[:size], amount, left)
            return result[:size] + rotated if left else (rotated + result[size:])[: len(result)]
        return result

    def _rotated(self, word: Word, amount: Word, left: bool) -> Word:
        for place, bit in enumerate(amount):
            word = self.swaps.rotated(word, bit, -(1 << place) if left else 1 << place)
        return word
