"""Showing that two literals are equal on every row of a table, if both depend only on its address."""

from collections import deque
from collections.abc import Sequence

from lhrs.logic.simulate import all_assignments
from lhrs.verify.limits import Deadline
from lhrs.verify.parts.logic import Number
from lhrs.verify.parts.nodes import Choice, Gate, Table
from lhrs.verify.parts.samples import Samples
from lhrs.verify.parts.terms import Terms
from lhrs.verify.parts.windows import Lowering, operands

_MOST_BITS_TO_SEARCH = 200
_MOST_ADDRESS_BITS = 16


class TruthTables:
    def __init__(self, terms: Terms, deadline: Deadline) -> None:
        self._terms = terms
        self._deadline = deadline
        self._latest: dict[tuple[int, ...], tuple[Samples, Lowering]] = {}
        """The truth tables over the address that was last asked about."""

    def are_equal(self, first: int, second: int) -> bool:
        """False means only that this way fails."""
        table = self._nearest_table([first, second])
        if table is None or len(table.address) > _MOST_ADDRESS_BITS:
            return False
        if table.address not in self._latest:
            samples = Samples(all_assignments(len(table.address)), self._deadline)
            given = {bit >> 1: own for bit, own in zip(table.address, samples.inputs, strict=True)}
            self._latest = {table.address: (samples, Lowering(self._terms, samples, given))}
        samples, lowering = self._latest[table.address]
        if not self._is_closed([first, second], lowering, table.address[0] >> 1):
            return False
        left, right = map(samples.value, lowering.word([first, second]))
        return (left ^ right) % (1 << self._highest_row(table.address) + 1) == 0

    def _highest_row(self, address: tuple[int, ...]) -> int:
        """The address may be the top of a word whose range is known, and then a table may differ beyond that."""
        highest = self._terms.range_of(Number(address)).high
        for (bits, signed), bounds in self._terms.limits_on.get(self._terms.node_at(address[-1] >> 1).start, ()):
            if not signed and bits[-len(address) :] == address:
                highest = min(highest, bounds.high >> len(bits) - len(address))
        return highest

    def _nearest_table(self, literals: Sequence[int]) -> Table | None:
        waiting = deque(literals)
        for _ in range(_MOST_BITS_TO_SEARCH):
            if not waiting:
                break
            bit = waiting.popleft() >> 1
            node = self._terms.node_at(bit) if bit else None
            if isinstance(node, Table):
                return node
            if isinstance(node, Gate | Choice):
                waiting += operands(node, bit)
        return None

    def _is_closed(self, literals: Sequence[int], lowering: Lowering, first_address_bit: int) -> bool:
        """Whether only gates, choices and tables lie between the address and the literals."""
        seen = set()
        stack = [literal >> 1 for literal in literals]
        while stack:
            if (bit := stack.pop()) in lowering.made or bit in seen:
                continue
            self._deadline.check()
            seen.add(bit)
            node = self._terms.node_at(bit)
            if bit < first_address_bit or not isinstance(node, Gate | Choice | Table):
                return False
            stack += [literal >> 1 for literal in operands(node, bit)]
        return True
