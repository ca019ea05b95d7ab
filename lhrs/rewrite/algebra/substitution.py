"""The polynomial of a netlist's outputs, found by substituting from the outputs back to the inputs.

Start from Σ 2ⁱ·yᵢ, and replace each gate by its polynomial: x·y for an AND, and x + y − 2·x·y for an XOR. In arithmetic
the nonlinear terms cancel as they come. For a half adder, s + 2·c becomes (a + b − 2·a·b) + 2·a·b = a + b. The result
of a sum is replaced as a whole word. Each step is an identity, so the result is a proof.

Ciesielski, Yu, Brown, Liu and Rossi, "Verification of gate-level arithmetic circuits by function extraction", 2015
(https://doi.org/10.1145/2744769.2744925).
"""

import heapq
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from lhrs.graph.sums import Number, Sum, sum_of
from lhrs.logic.network import FALSE, TRUE
from lhrs.logic.operators import Netlist
from lhrs.rewrite.algebra.polynomial import ONE, Monomial, Polynomial
from lhrs.rewrite.tunables import TUNABLES
from lhrs.words.gates import Gates
from lhrs.words.masks import implied
from lhrs.words.netlist import Lowering

_Terms = dict[Monomial, int]
_MOST_EXPANDED_BITS = 4


class _StuckError(Exception):
    """The polynomial has grown too large, or reads a sum's result other than as a word."""


class _WholeSum(NamedTuple):
    nodes: range
    value: Polynomial
    """In the nodes before it. The result is this, modulo 2 to its width."""
    is_exact: bool
    """Whether the value always fits the result."""
    is_signed: bool


def integer_polynomial(netlist: Netlist) -> Polynomial | None:
    """The outputs as one number, modulo 2 to their count. Variable i is input i. None if it was not found."""
    width = len(netlist.outputs)
    mask = (1 << width) - 1
    terms = _substituted(netlist, lambda total, coefficient, factor: total + coefficient * factor & mask, True)
    return None if terms is None else Polynomial(terms.items()).modulo(width)


def parity_polynomials(netlist: Netlist) -> _Terms | None:
    """Each output as an XOR of monomials: for each monomial, a mask of the outputs that have it."""
    return _substituted(netlist, lambda total, mask, factor: total ^ mask if factor % 2 else total, False)


def _substituted(netlist: Netlist, accumulate: Callable[[int, int, int], int], keeps_sums: bool) -> _Terms | None:
    """`accumulate` gives a total plus a coefficient times a small integer."""
    circuit = _Circuit(netlist, keeps_sums)
    try:
        terms = _Substitution(circuit, accumulate).run()
    except _StuckError:
        return None
    return {frozenset(node - 1 for node in monomial): value for monomial, value in terms.items()}


class _Circuit:
    """Gates, among which a sum is a run of nodes without operands."""

    def __init__(self, netlist: Netlist, keeps_sums: bool) -> None:
        self.gates = Gates(len(netlist.inputs))
        self.sums: dict[int, _WholeSum] = {}
        """For each node of a sum's result."""
        lowering = Lowering(netlist.inputs, self.gates)
        for operator in netlist.operators:
            total = sum_of(operator) if keeps_sums else None
            if total is None:
                lowering.add(operator)
                continue
            values = {net: _of_literal(lowering.word([net])[0]) for term in total.terms for net in term.variables}
            nodes = self._add_sum(total, Polynomial.of_sum(total).substituted(values))
            lowering.values.update(zip(operator.result, (2 * node for node in nodes), strict=True))
        self.outputs = lowering.word(netlist.outputs)

    def _add_sum(self, total: Sum, value: Polynomial) -> range:
        rows = self.gates.rows
        nodes = range(len(rows), len(rows) + total.width)
        rows += [(FALSE, FALSE, False)] * total.width
        low, high = total.bounds
        least, most = Number(tuple(nodes), signed=low < 0).bounds
        self.sums.update(dict.fromkeys(nodes, _WholeSum(nodes, value, least <= low and high <= most, low < 0)))
        return nodes

    def order(self) -> Iterator[Sequence[int]]:
        """Each gate or sum after all that read it."""
        readers: Counter[int] = Counter()
        roots = {self._leader(literal >> 1) for literal in self.outputs}
        stack = list(roots)
        seen = set(roots)
        while stack:
            operands = self._operands(stack.pop())
            readers.update(operands)
            stack += operands - seen
            seen |= operands
        ready = sorted(self._rank(node) for node in roots if not readers[node])
        while ready:
            node = -heapq.heappop(ready)[-1]
            if node > self.gates.num_inputs:
                yield self.sums[node].nodes if node in self.sums else [node]
            for operand in self._operands(node):
                readers[operand] -= 1
                if not readers[operand]:
                    heapq.heappush(ready, self._rank(operand))

    def zeros_under(self, node: int) -> set[int]:
        """The nodes that are 0 wherever this one is 1."""
        return {literal >> 1 for literal in implied(self.gates, 2 * node) if literal & 1}

    def _rank(self, node: int) -> tuple[int, int, int]:
        """Sums wait until the logic around them has cancelled.

        A wide test and the gates that it steers wait longest, so that it meets the bits that it tests.
        """
        if node in self.sums:
            return 1, 0, -node
        tests = [each for each in (node, *self._operands(node)) if len(self.zeros_under(each)) > _MOST_EXPANDED_BITS]
        return (2, -max(tests), -node) if tests else (0, 0, -node)

    def _leader(self, node: int) -> int:
        return self.sums[node].nodes.start if node in self.sums else node

    def _operands(self, node: int) -> set[int]:
        if node in self.sums:
            return set(map(self._leader, self.sums[node].value.variables))
        return {self._leader(literal >> 1) for literal in self.gates.rows[node][:2] if literal > TRUE}


class _Substitution:
    """Each monomial waits in the bucket of that of its nodes which is replaced first."""

    def __init__(self, circuit: _Circuit, accumulate: Callable[[int, int, int], int]) -> None:
        self._circuit = circuit
        self._accumulate = accumulate
        self._order = list(circuit.order())
        self._last_turn = len(self._order)
        self._turns = [self._last_turn] * len(circuit.gates.rows)
        for turn, nodes in enumerate(self._order):
            for node in nodes:
                self._turns[node] = turn
        self._buckets: defaultdict[int, _Terms] = defaultdict(dict)
        sum_terms = sum(len(total.value.terms) for node, total in circuit.sums.items() if node == total.nodes.start)
        self._steps_left = TUNABLES.monomials_for_a_gate * (len(circuit.gates.rows) + sum_terms)

    def run(self) -> _Terms:
        for place, literal in enumerate(self._circuit.outputs):
            self._add(ONE, 1 << place, _of_literal(literal))
        for turn, nodes in enumerate(self._order):
            if terms := self._buckets.pop(turn, None):
                if len(terms) > TUNABLES.monomials_for_a_bit * max(len(self._circuit.outputs), _MOST_EXPANDED_BITS):
                    raise _StuckError
                if nodes[0] in self._circuit.sums:
                    self._replace_sum(self._circuit.sums[nodes[0]], terms)
                else:
                    self._replace_gate(nodes[0], terms)
        return self._buckets[self._last_turn]

    def _replace_gate(self, node: int, terms: _Terms) -> None:
        left, right, is_xor = self._circuit.gates.rows[node]
        first, second = _of_literal(left), _of_literal(right)
        value = first + second - first * second * 2 if is_xor else first * second
        # A wide test for zero has exponentially many terms, but it vanishes beside any of the bits that it tests.
        zeros = self._circuit.zeros_under(node)
        for monomial, coefficient in terms.items():
            if zeros.isdisjoint(monomial):
                self._add(monomial - {node}, coefficient, value)

    def _replace_sum(self, total: _WholeSum, terms: _Terms) -> None:
        words: defaultdict[Monomial, list[int]] = defaultdict(lambda: [0] * len(total.nodes))
        for monomial, coefficient in terms.items():
            own = [node for node in monomial if node in total.nodes]
            if len(own) > 1:
                raise _StuckError
            words[monomial.difference(own)][own[0] - total.nodes.start] = coefficient
        for cofactor, coefficients in words.items():
            self._add(cofactor, self._scale(total, coefficients), total.value)

    def _scale(self, total: _WholeSum, coefficients: list[int]) -> int:
        """The k for which bits with these coefficients are k times the sum's value."""
        scale = coefficients[0]
        *low, top, beyond = (self._accumulate(0, scale, 1 << place) for place in range(len(coefficients) + 1))
        if total.is_signed:
            top = self._accumulate(0, top, -1)
            if len(coefficients) == 1:
                scale, top = top, scale
        if coefficients != [*low, top] or (beyond and not total.is_exact):
            raise _StuckError
        return scale

    def _add(self, monomial: Monomial, coefficient: int, value: Polynomial) -> None:
        self._steps_left -= len(value.terms)
        if self._steps_left < 0:
            raise _StuckError
        for factors, factor in value.terms.items():
            product = monomial | factors
            bucket = self._buckets[min(map(self._turns.__getitem__, product), default=self._last_turn)]
            if total := self._accumulate(bucket.pop(product, 0), coefficient, factor):
                bucket[product] = total


def _of_literal(literal: int) -> Polynomial:
    node = frozenset([literal >> 1])
    if literal <= TRUE:
        return Polynomial.of_constant(literal)
    return Polynomial([(ONE, 1), (node, -1)] if literal & 1 else [(node, 1)])
