"""Fewer layers of ANDs: every chain becomes a parallel prefix.

Whatever lies between a late signal x and a node v, v = p·x ⊕ g for cofactors p and g of the earlier signals. Such maps
compose, as (p, g)∘(q, h) = (p·q, p·h ⊕ g), and so a chain of n can be bracketed as a tree. Each node keeps its chain as
a stack of maps, and two merge when the upper is no earlier than the lower, as digits do in counting.

For a carry, p = a ⊕ b and g = a·b, which gives the adder of Draper, Kutin, Rains and Svore (2004,
https://arxiv.org/abs/quant-ph/0406142). A chain of ANDs has g = 0, and becomes a balanced tree. A node that has time to
spare then goes back to the cheaper gates that it had.
"""

from typing import NamedTuple

from lhrs.logic.network import FALSE, TRUE, Network
from lhrs.logic.strash import strash
from lhrs.words.gates import Gates

_MAX_CONE = 10
"""The nodes between a node and its late signal. Tuned."""


class _Map(NamedTuple):
    slope: int
    offset: int
    argument: int
    """The literal that it applies to."""
    below: "_Map | None"
    """The map that gives that literal. The lowest has no slope."""


class Shallow(Gates):
    """A network at its least depth, and the slower ways to its nodes."""

    def __init__(self, network: Network) -> None:
        super().__init__(network.num_inputs)
        self._layers = [0] * len(self.rows)
        self._old: list[list[int]] = network.fanins.tolist()
        self._is_xor: list[bool] = network.is_xor.tolist()
        self._new = list(range(0, 2 * network.first_gate, 2))
        self._chains: dict[int, _Map] = {}
        self._slower: dict[int, list[int]] = {}
        """For a new node, equal literals with fewer ANDs, the cheapest first."""
        for node in range(network.first_gate, network.num_nodes):
            self._new.append(self._fastest(node))
        self._outputs = list(map(self._renamed, network.outputs.tolist()))
        self.depth = max(map(self._layer, self._outputs), default=0)

    def within(self, slack: float) -> Network:
        """With no more ANDs than so many times its least depth needs, by a greedy choice from the outputs back."""
        deadlines = dict.fromkeys((literal >> 1 for literal in self._outputs), int(slack * self.depth))
        rows = list(self.rows)
        for node in reversed(range(self.num_inputs + 1, len(rows))):
            if (deadline := deadlines.get(node)) is not None:
                if in_time := [each for each in self._slower.get(node, ()) if self._layer(each) <= deadline]:
                    rows[node] = in_time[0], FALSE, True
                deadline -= not rows[node][2]
                for literal in rows[node][:2]:
                    deadlines[literal >> 1] = min(deadline, deadlines.get(literal >> 1, deadline))
        return strash(Network.of(self.num_inputs, rows[self.num_inputs + 1 :], self._outputs))

    def _gate(self, row: tuple[int, int, bool]) -> int:
        if (literal := super()._gate(row)) >> 1 == len(self._layers):
            self._layers.append(max(self._layers[row[0] >> 1], self._layers[row[1] >> 1]) + (not row[2]))
        return literal

    def _layer(self, literal: int) -> int:
        return self._layers[literal >> 1]

    def _renamed(self, literal: int) -> int:
        return self._new[literal >> 1] ^ literal & 1

    def _fastest(self, node: int) -> int:
        ways = [(self.xor if self._is_xor[node] else self.and_)(*map(self._renamed, self._old[node]))]
        if not (found := self._late_signal(node)):
            return ways[0]
        late, cone = found
        offset, at_one = (self._cofactor(cone, late, value) for value in (FALSE, TRUE))
        argument = self._new[late]
        top = _Map(
            self.xor(offset, at_one), offset, argument, self._chains.get(late) or _Map(FALSE, argument, FALSE, None)
        )
        while top.below and self._lateness(top.below) <= self._lateness(top):
            top = self._merged(top, top.below)
        self._chains[node] = top
        ways.append(self.xor(self.and_(top.slope, top.argument), top.offset))
        while top.below:
            top = self._merged(top, top.below)
        best = min([*ways, top.offset], key=self._layer)
        self._slower.setdefault(best >> 1, [way ^ best & 1 for way in ways if way >> 1 < best >> 1])
        return best

    def _lateness(self, each: _Map) -> int:
        return max(self._layer(each.offset), self._layer(each.slope) + (each.slope > TRUE))

    def _merged(self, upper: _Map, lower: _Map) -> _Map:
        offset = self.xor(self.and_(upper.slope, lower.offset), upper.offset)
        return _Map(self.and_(upper.slope, lower.slope), offset, lower.argument, lower.below)

    def _late_signal(self, node: int) -> tuple[int, list[int]] | None:
        """The one whose neighbours in a cut are earliest, and the nodes from there up. The nearest wins a tie."""
        cone, leaves, best, earliest = list[int](), {node}, None, len(self._layers)
        while len(cone) < _MAX_CONE and (top := max(leaves)) > self.num_inputs:
            cone.append(top)
            leaves = leaves - {top} | {literal >> 1 for literal in self._old[top]}
            *others, (layer, late) = sorted((self._layer(self._new[leaf]), leaf) for leaf in leaves)
            if (neighbours := others[-1][0] if others else 0) < earliest and layer > neighbours:
                best, earliest = (late, cone[::-1]), neighbours
        return best

    def _cofactor(self, cone: list[int], late: int, value: int) -> int:
        known = {late: value}
        for node in cone:
            if any(literal >> 1 in known for literal in self._old[node]):
                a, b = (known.get(literal >> 1, self._new[literal >> 1]) ^ literal & 1 for literal in self._old[node])
                known[node] = (self.xor if self._is_xor[node] else self.and_)(a, b)
        return known[cone[-1]]
