"""Groups of operators that can run in place together, though none of them can alone.

Each byte of a column of AES's MixColumns reads all four bytes before it, so no byte can overwrite one. But the four
results take the place of the four operands. A group grows from one word through the readers of all that it has touched,
until as many bits end in it as come out of it. Whether that is a bijection is left to the planner on bits.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from lhrs.graph.bitwise import BITWISE_KINDS
from lhrs.logic.operators import Net, Operator
from lhrs.plan.tunables import TUNABLES
from lhrs.plan.words import Word, Words


class Group(NamedTuple):
    operators: list[int]
    """In order."""
    ending: list[Word]
    """The words on qubits that nothing else reads."""
    results: list[Word]


class Groups:
    def __init__(self, operators: Sequence[Operator], words: Words, ands: Sequence[int], may_join: list[bool]) -> None:
        self._operators = operators
        self._words = words
        self._ands = ands
        self._may_join = may_join
        self._seeds = dict.fromkeys(reversed(words.inputs))
        self._effort_left = TUNABLES.group_effort * (len(ands) + TUNABLES.leaf_operators)

    def note_change(self, word: Word) -> None:
        """The word has come onto qubits, or has lost a reader."""
        self._seeds[word] = None

    def exclude(self, index: int) -> None:
        """The operator can run in place alone."""
        self._may_join[index] = False

    def candidates(self) -> Iterator[Group]:
        """The balanced groups around the words that have changed, each with results from two operators or more."""
        while self._seeds and self._effort_left > 0:
            seed, _ = self._seeds.popitem()
            if self._words.is_held(seed) and all(self._may_join[reader] for reader in seed.readers):
                yield from self._grown(seed)

    def _grown(self, seed: Word) -> Iterator[Group]:
        words = self._words
        members: set[int] = set()
        depths: dict[int, int] = {}
        touched = {seed: None}
        waiting = set(seed.readers)
        lanes = _Lanes()
        ands = 0
        while len(members) < TUNABLES.leaf_operators:
            ready = [index for index in waiting if self._may_join[index] and self._is_ready(index, members)]
            if not ready:
                return
            index = min(
                ready,
                key=lambda index: (
                    ands > 0 and lanes.is_crossed_by(self._operators[index]),
                    self._rank(index, touched, depths),
                ),
            )
            lanes.add(self._operators[index])
            depths[index] = self._depth(index, depths)
            ands += self._ands[index]
            if ands > TUNABLES.leaf_ands:
                return
            self._effort_left -= 1
            members.add(index)
            for word in (*words.read_by[index], *words.made_by[index]):
                if word not in touched:
                    touched[word] = None
                    waiting |= word.readers
                    self._seeds.pop(word, None)
            waiting -= members
            ending = [word for word in touched if word.driver not in members and word.ends_with(members)]
            results = [word for word in touched if word.driver in members and not word.ends_with(members)]
            if _bits(ending) == _bits(results):
                if len({word.driver for word in results}) == 1:
                    return
                yield Group(sorted(members), ending, results)

    def _is_ready(self, index: int, members: set[int]) -> bool:
        return all(self._words.is_done[operand] or operand in members for operand in self._words.operands[index])

    def _rank(self, index: int, touched: dict[Word, None], depths: dict[int, int]) -> tuple[int, bool, int]:
        """The shallowest go first, so that one layer is finished first, and then those that read nothing new."""
        reads_more = any(word not in touched for word in self._words.read_by[index])
        return self._depth(index, depths), reads_more, index

    def _depth(self, index: int, depths: dict[int, int]) -> int:
        """How many members of the group lead up to it."""
        return 1 + max((depths.get(operand, 0) for operand in self._words.operands[index]), default=0)


class _Lanes:
    """Which bits of a group meet in bitwise operators. An S-box on words ends before the layer that mixes lanes."""

    def __init__(self) -> None:
        self._lanes: dict[Net, Net] = {}

    def is_crossed_by(self, operator: Operator) -> bool:
        if operator.kind not in BITWISE_KINDS:
            return False
        pairs = zip(operator.inputs["A"], operator.inputs.get("B", ()), strict=False)
        lanes = self._lanes
        return any(first in lanes and second in lanes and lanes[first] != lanes[second] for first, second in pairs)

    def add(self, operator: Operator) -> None:
        if operator.kind in BITWISE_KINDS:
            for nets in zip(operator.result, *operator.inputs.values(), strict=False):
                lane = next((self._lanes[net] for net in nets if net in self._lanes), nets[0])
                self._lanes.update({net: lane for net in nets if isinstance(net, int) and net not in self._lanes})


def _bits(words: list[Word]) -> int:
    return sum(len(word.nets) for word in words)
