"""A growing XOR-AND network in which equal sums of equal products are one node, however they were written.

Each node is an XOR of *atoms*, which are the inputs and the ANDs, and it is known by the set of them. Two ANDs share
one atom if their operands span the same plane, since x·(x ⊕ y) = x ⊕ x·y. So the carry that an adder makes from a and b
is the same node as the one that it later undoes from a and the sum.
"""

from collections.abc import Iterable, Sequence

from lhrs.logic.linear import Basis, members, variables
from lhrs.logic.network import FALSE, TRUE, Network
from lhrs.logic.strash import without_dangling
from lhrs.verify.limits import Deadline, LimitError

_MAX_BYTES = 2 << 30
_BYTES_A_NODE = 300


class Formulas:
    """Literals are those of a `Network`. Equal literals are equal functions; the converse need not hold."""

    def __init__(self, num_inputs: int) -> None:
        self.inputs = list(range(2, 2 * num_inputs + 2, 2))
        self._gates: list[tuple[int, int, bool]] = []
        self._bytes = 0
        self.reserve(num_inputs * (_BYTES_A_NODE + num_inputs // 16))
        self._atoms = [0, *(1 << index for index in range(num_inputs))]
        """For each node, a mask of its atoms."""
        self._num_atoms = num_inputs
        self._sums = {_key(atoms): 2 * node for node, atoms in enumerate(self._atoms)}
        self._planes: dict[frozenset[int], tuple[int, int, int]] = {}
        """The operands and the result of the first AND in each plane, by the three literals in it."""
        self._tables: list[_FunctionsOfAddress] = []

    def xor(self, left: int, right: int) -> int:
        if left <= TRUE or right <= TRUE:
            return left ^ right
        atoms = self._atoms[left >> 1] ^ self._atoms[right >> 1]
        result = self._sums.get(_key(atoms))
        if result is None:
            result = self._add(left & ~1, right & ~1, True, atoms)
        return result ^ (left ^ right) & 1

    def both(self, left: int, right: int) -> int:
        if left > right:
            left, right = right, left
        if left in (FALSE, right ^ 1):
            return FALSE
        if left in (TRUE, right):
            return right
        for functions in reversed(self._tables):
            if (truth := functions.product(self._atoms, left, right)) is not None:
                return self._of_address(functions, truth, left, right)
        return self._product(left, right)

    def either(self, left: int, right: int) -> int:
        return self.both(left ^ 1, right ^ 1) ^ 1

    def product(self, literals: Iterable[int]) -> int:
        result = TRUE
        for literal in sorted(literals):
            result = self.both(result, literal)
        return result

    def expect_table(self, address: Sequence[int]) -> None:
        """From now on, equal functions of these few bits are one node, whichever ANDs they are made from."""
        self._tables.append(_FunctionsOfAddress(self._atoms, address))

    def add_network(self, network: Network, deadline: Deadline) -> list[int]:
        """The literals of the outputs of a network over the first inputs."""
        literals, gates = list(range(0, 2 * network.first_gate, 2)), slice(network.first_gate, None)
        for (left, right), is_xor in zip(network.fanins[gates].tolist(), network.is_xor[gates].tolist(), strict=True):
            deadline.check()
            combine = self.xor if is_xor else self.both
            literals.append(combine(literals[left >> 1] ^ left & 1, literals[right >> 1] ^ right & 1))
        return [literals[output >> 1] ^ output & 1 for output in network.outputs.tolist()]

    def network(self, output: int) -> Network:
        return without_dangling(Network.of(len(self.inputs), self._gates, [output]))

    def reserve(self, num_bytes: int) -> None:
        """Count memory towards the limit."""
        self._bytes += num_bytes
        if self._bytes > _MAX_BYTES:
            raise LimitError(f"its memory limit of {_MAX_BYTES >> 30} GB")

    def _product(self, left: int, right: int) -> int:
        third = self.xor(left, right) ^ 1
        plane = frozenset((left & ~1, right & ~1, third & ~1))
        if plane not in self._planes:
            self._planes[plane] = left, right, self._add(left, right, False, 1 << self._num_atoms)
            self._num_atoms += 1
        first, second, result = self._planes[plane]
        # A product is 1 in one of the plane's four cases. Two such products differ by one of its literals.
        known = {first, second, self.xor(first, second) ^ 1}
        agreeing = known.intersection((left, right, third))
        return result if len(agreeing) == len(known) else self.xor(result, agreeing.pop())

    def _of_address(self, functions: "_FunctionsOfAddress", truth: int, left: int, right: int) -> int:
        parts = functions.literals_of(truth)
        if parts is None:
            result = self._product(left, right)
            functions.add(self._atoms, result, truth)
            return result
        result = FALSE
        for literal in parts:
            result = self.xor(result, literal)
        return result

    def _add(self, left: int, right: int, is_xor: bool, atoms: int) -> int:
        literal = 2 * len(self._atoms)
        self.reserve(_BYTES_A_NODE + atoms.bit_length() // 7)
        self._gates.append((left, right, is_xor))
        self._atoms.append(atoms)
        self._sums[_key(atoms)] = literal
        return literal


def _key(atoms: int) -> tuple[int, int]:
    """Python hashes a number modulo 2⁶¹ − 1, so that masks which are 61 places apart would all collide."""
    return atoms, atoms % 1_000_000_007


class _FunctionsOfAddress:
    """Some literals that depend only on one address, with their truth tables."""

    def __init__(self, atoms: Sequence[int], address: Sequence[int]) -> None:
        self._ones = (1 << (1 << len(address))) - 1
        self._literals = [TRUE]
        self._truths = Basis([self._ones])
        self._truth_by_top_atom: dict[int, tuple[int, int]] = {}
        """Masks of atoms in echelon form, each with its truth table."""
        for literal, truth in zip(address, variables(len(address)), strict=True):
            self.add(atoms, literal, truth)

    def add(self, atoms: Sequence[int], literal: int, truth: int) -> None:
        if self._truths.add(truth):
            self._literals.append(literal)
        rest, known = self._reduced(atoms, literal)
        if rest:
            self._truth_by_top_atom[rest.bit_length()] = rest, known ^ truth

    def product(self, atoms: Sequence[int], left: int, right: int) -> int | None:
        """Return the truth table of an AND, or None if an operand is not known to depend only on the address."""
        truth = self._ones
        for literal in (right, left):
            rest, operand = self._reduced(atoms, literal)
            if rest:
                return None
            truth &= operand
        return truth

    def literals_of(self, truth: int) -> list[int] | None:
        """Return literals whose XOR has this truth table, if there are any."""
        mask = self._truths.coordinates(truth)
        return None if mask is None else [self._literals[index] for index in members(mask)]

    def _reduced(self, atoms: Sequence[int], literal: int) -> tuple[int, int]:
        rest = atoms[literal >> 1]
        truth = self._ones if literal & 1 else 0
        while row := self._truth_by_top_atom.get(rest.bit_length()):
            rest ^= row[0]
            truth ^= row[1]
        return rest, truth
