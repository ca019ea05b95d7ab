"""The gates that look up a row of a table, and those that erase it again.

Both cut the table's decision tree at leaves that depend on few address bits. A column is then a sum of products: the
guard of a leaf, which is 1 on the path to it, times a monomial of its bits.

The lookup visits the leaves in turn, with one AND for each branch (Babbush et al. 2018, https://arxiv.org/abs/1805.03662).
It takes any number of columns, which the kernels of `--strategy table` do not.

The erasure holds all guards and monomials at once. Measuring a column in the X basis leaves a sign where it was 1, and
a CZ for each of its products takes that back. So 256 rows, with 16 guards and 11 monomials of two bits or more, are
looked up with 254 ANDs and erased with 25 (Berry et al. 2019, https://arxiv.org/abs/1902.02134, appendix C).
"""

import functools
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

from lhrs._jit import Int32s
from lhrs.circuit.gates import TARGET, Kind, gate, gate_array, inverted, t_count
from lhrs.circuit.plan import Point
from lhrs.circuit.toffoli_level import toffoli_count
from lhrs.logic.linear import Basis, members
from lhrs.words.tables import halves_of, polynomial_of

_Rows = list[list[int]]


class PricedGates(NamedTuple):
    """Its wires are the address, the columns, and then clean ancillae."""

    gates: Int32s
    cost: Point
    """Its qubits are the ancillae."""


@dataclass(frozen=True)
class _Tree:
    columns: tuple[int, ...]
    size: int
    """The address bits that the columns are over. The tree branches on the highest."""
    children: "tuple[_Tree, ...]"
    support: int
    """A mask of the bits that matter."""

    @staticmethod
    def of(columns: tuple[int, ...], size: int) -> "_Tree":
        while size:
            low, high = zip(*(halves_of(column, size) for column in columns), strict=True)
            if low != high:
                children = _Tree.of(low, size - 1), _Tree.of(high, size - 1)
                return _Tree(columns, size, children, children[0].support | children[1].support | 1 << size - 1)
            columns, size = low, size - 1
        return _Tree(columns, 0, (), 0)

    @functools.cached_property
    def polynomials(self) -> list[int]:
        of_column = {column: polynomial_of(column, self.size) for column in set(self.columns)}
        return list(map(of_column.__getitem__, self.columns))

    @functools.cached_property
    def rank(self) -> int:
        """How many independent sums of monomials the columns have."""
        basis = Basis()
        for polynomial in set(self.polynomials):
            if basis.add(polynomial & ~1) and len(basis) == (1 << self.size) - 1:
                break
        return len(basis)


class _Cut:
    """Its leaves branch on no bit from `low_bits` up, or else on no more than `few_bits`."""

    def __init__(self, root: _Tree, size: int, low_bits: int, few_bits: int) -> None:
        self._root, self._size, self._low_bits, self._few_bits = root, size, low_bits, few_bits
        self.leaves = list(self._leaves(root))
        used = functools.reduce(int.__or__, (each for leaf in self.leaves for each in set(leaf.polynomials)))
        terms = set(members(used))
        for _ in range(size):
            terms |= {term & term - 1 for term in terms}
        products = sorted(term for term in terms if term & term - 1)
        self._wires = {1 << bit: bit for bit in range(size)}
        self._wires |= {term: wire for wire, term in enumerate(products, size + len(root.columns))}
        self._held = [
            gate(Kind.AND, self._wires[term], 2 * self._wires[term & -term], 2 * self._wires[term & term - 1])
            for term in products
        ]
        self._first_free = size + len(root.columns) + len(products)

    @property
    def erasing_ands(self) -> int:
        return len(self._held) + len(self.leaves)

    @property
    def lookup_ands(self) -> int:
        return self.erasing_ands + sum(leaf.rank for leaf in self.leaves)

    def lookup(self) -> _Rows:
        rows: _Rows = []
        self._visit(self._root, None, self._first_free, rows)
        return [*self._held, *rows, *inverted(gate_array(self._held)).tolist()]

    def erasure(self) -> _Rows:
        guards, hold = {id(self._root): self._first_free}, [*self._held, gate(Kind.X, self._first_free)]
        stack, wire = [self._root], self._first_free
        while stack:
            if not self._is_leaf(tree := stack.pop()):
                # The branch's guard becomes that of its lower half.
                guard, bit, wire = guards[id(tree)], 2 * tree.size - 2, wire + 1
                hold.append(gate(Kind.CX, wire, bit) if tree is self._root else gate(Kind.AND, wire, 2 * guard, bit))
                hold.append(gate(Kind.CX, guard, 2 * wire))
                guards |= {id(tree.children[0]): guard, id(tree.children[1]): wire}
                stack += tree.children
        rows: _Rows = []
        for column, target in enumerate(range(self._size, self._size + len(self._root.columns))):
            terms = [(guards[id(leaf)], term) for leaf in self.leaves for term in members(leaf.polynomials[column])]
            rows += [gate(Kind.CX, target, 2 * guard) for guard, term in terms if not term]
            if signs := [gate(Kind.CORRECT, target, 2 * guard, 2 * self._wires[term]) for guard, term in terms if term]:
                rows += [gate(Kind.MEASURE, target), *signs, gate(Kind.RESET, target)]
        return [*hold, *rows, *inverted(gate_array(hold)).tolist()]

    def _is_leaf(self, tree: _Tree) -> bool:
        return tree.size <= self._low_bits or tree.support.bit_count() <= self._few_bits

    def _leaves(self, tree: _Tree) -> Iterator[_Tree]:
        if self._is_leaf(tree):
            yield tree
        else:
            for child in tree.children:
                yield from self._leaves(child)

    def _visit(self, tree: _Tree, guard: int | None, free: int, rows: _Rows) -> None:
        """`guard` is a literal, or None at the root. The wires from `free` on are clean."""
        bit = 2 * tree.size - 2
        if self._is_leaf(tree):
            self._add_leaf(tree, guard, free, rows)
        elif guard is None:
            for child, literal in zip(tree.children, (bit + 1, bit), strict=True):
                self._visit(child, literal, free, rows)
        else:
            rows.append(gate(Kind.AND, free, guard, bit + 1))
            self._visit(tree.children[0], 2 * free, free + 1, rows)
            rows.append(gate(Kind.CX, free, guard))
            self._visit(tree.children[1], 2 * free, free + 1, rows)
            rows.append(gate(Kind.UNAND, free, guard, bit))

    def _add_leaf(self, leaf: _Tree, guard: int | None, free: int, rows: _Rows) -> None:
        """One AND for each independent sum of monomials."""
        targets = list(enumerate(leaf.polynomials, self._size))
        rows += [gate(Kind.X, at) if guard is None else gate(Kind.CX, at, guard) for at, each in targets if each & 1]
        basis = Basis(each & ~1 for each in leaf.polynomials)
        uses = [(target, basis.coordinates(each & ~1) or 0) for target, each in targets]
        for index, vector in enumerate(basis.vectors):
            *others, pivot = (self._wires[term] for term in members(vector))
            forming = [gate(Kind.CX, pivot, 2 * wire) for wire in others]
            adding = [
                gate(Kind.CX, at, 2 * (pivot if guard is None else free)) for at, mask in uses if mask >> index & 1
            ]
            if guard is not None:
                adding = [gate(Kind.AND, free, guard, 2 * pivot), *adding, gate(Kind.UNAND, free, guard, 2 * pivot)]
            rows += [*forming, *adding, *forming]


@functools.lru_cache(64)
def lookup_and_erasure(columns: tuple[int, ...], size: int, measured: bool) -> tuple[PricedGates, PricedGates]:
    """Onto columns that are 0, and back."""
    root, halves = _Tree.of(columns, size), range(size // 2 + 2)
    cuts = [*(_Cut(root, size, 0, few) for few in halves), *(_Cut(root, size, low, 0) for low in halves[1:])]
    lookup = gate_array(min(cuts, key=lambda cut: cut.lookup_ands).lookup())
    erasure = gate_array(min(cuts, key=lambda cut: cut.erasing_ands).erasure()) if measured else inverted(lookup)

    def priced(gates: Int32s) -> PricedGates:
        ancillae = max(int(gates[:, TARGET:].max()) + 1 - size - len(columns), 0)
        return PricedGates(gates, Point(ancillae, t_count(gates, measured), toffoli_count(gates, measured)))

    return priced(lookup), priced(erasure)
