"""A growing XOR-AND network in which equal sums of equal products are one node, however they were added up."""

from collections.abc import Iterable

from lhrs.logic.network import FALSE, TRUE, Network
from lhrs.logic.strash import without_dangling
from lhrs.verify.limits import Deadline, LimitError

# A longer sum counts as a new term, so that the size of all sums stays linear in the number of gates.
_MAX_TERMS = 512
_MAX_BYTES = 2 << 30
_BYTES_A_NODE, _BYTES_A_TERM = 500, 8


class Formulas:
    """Literals are those of a `Network`. Equal literals are equal functions; the converse need not hold."""

    def __init__(self, num_inputs: int) -> None:
        self._num_inputs = num_inputs
        self._gates: list[tuple[int, int, bool]] = []
        self._terms: list[tuple[int, ...]] = [(), *((node,) for node in range(1, num_inputs + 1))]
        self._sums = {terms: 2 * node for node, terms in enumerate(self._terms)}
        self._xors: dict[tuple[int, int], int] = {}
        self._ands: dict[tuple[int, int], int] = {}
        self._bytes = 0

    def xor(self, left: int, right: int) -> int:
        if left <= TRUE or right <= TRUE:
            return left ^ right
        invert, left, right = (left ^ right) & 1, left & ~1, right & ~1
        result = self._xors.get((left, right))
        if result is None:
            terms = tuple(sorted(set(self._terms[left >> 1]).symmetric_difference(self._terms[right >> 1])))
            result = self._sums.get(terms)
            if result is None:
                result = self._add(left, right, True, terms if len(terms) <= _MAX_TERMS else None)
            # The second entry undoes the step even where the sum was too long to keep.
            self._xors[left, right], self._xors[result, right] = result, left
            self.reserve(_BYTES_A_NODE)
        return result ^ invert

    def product(self, literals: Iterable[int]) -> int:
        result = TRUE
        for literal in sorted(literals):
            result = self.both(result, literal)
        return result

    def both(self, left: int, right: int) -> int:
        if left > right:
            left, right = right, left
        if left in (FALSE, right ^ 1):
            return FALSE
        if left in (TRUE, right):
            return right
        if (left, right) not in self._ands:
            self._ands[left, right] = self._add(left, right, False, None)
        return self._ands[left, right]

    def either(self, left: int, right: int) -> int:
        return self.both(left ^ 1, right ^ 1) ^ 1

    def add_network(self, network: Network, deadline: Deadline) -> list[int]:
        """The literals of the outputs of a network over the first inputs."""
        literals, gates = list(range(0, 2 * network.first_gate, 2)), slice(network.first_gate, None)
        for (left, right), is_xor in zip(network.fanins[gates].tolist(), network.is_xor[gates].tolist(), strict=True):
            deadline.check()
            combine = self.xor if is_xor else self.both
            literals.append(combine(literals[left >> 1] ^ left & 1, literals[right >> 1] ^ right & 1))
        return [literals[output >> 1] ^ output & 1 for output in network.outputs.tolist()]

    def network(self, output: int) -> Network:
        return without_dangling(Network.of(self._num_inputs, self._gates, [output]))

    def reserve(self, num_bytes: int) -> None:
        """Count memory towards the limit."""
        self._bytes += num_bytes
        if self._bytes > _MAX_BYTES:
            raise LimitError(f"its memory limit of {_MAX_BYTES >> 30} GB")

    def _add(self, left: int, right: int, is_xor: bool, terms: tuple[int, ...] | None) -> int:
        node = len(self._terms)
        terms = terms or (node,)
        self.reserve(_BYTES_A_NODE + _BYTES_A_TERM * len(terms))
        self._gates.append((left, right, is_xor))
        self._terms.append(terms)
        self._sums[terms] = 2 * node
        return 2 * node
