"""Ripple adders, in stretches whose carries can be dropped together.

The carry out of a place is c ⊕ (a ⊕ c)·(b ⊕ c), one AND (Gidney 2018, https://arxiv.org/abs/1709.06648). An adder is
one stretch, unless it adds a word to its own upper part. In x + (x >> 4), bits 0 to 3 can be overwritten once bits 4 to
7 are added to them, and before those change. So each block of four is a stretch, and leaves only its last carry.
"""

from collections.abc import Callable

from lhrs.logic.network import FALSE, TRUE
from lhrs.words.gates import Gates, Word
from lhrs.words.narrow import BLOCK, narrow_increment


class Adders:
    def __init__(self, gates: Gates, narrow: bool, end_stretch: Callable[[], None]) -> None:
        """With `narrow`, long increments take more ANDs and fewer qubits."""
        self._gates, self._narrow, self._end_stretch = gates, narrow, end_stretch

    def add(self, total: Word, word: Word, carry: int, enable: int = TRUE, is_aligned: bool = False) -> Word:
        """Each enabled bit comes before the carry out of its place, so that it can be written on the way back.

        `is_aligned` says that these are the lowest bits of the sum.
        """
        gates, result = self._gates, []
        blocks = _blocks(gates, total, word) if is_aligned else []
        if self._narrow and word and carry == FALSE and not any(word[1:]):
            word, carry = [FALSE] * len(word), word[0]
        for place, (old, bit) in enumerate(zip(total, word, strict=True)):
            if place in blocks:
                self._end_stretch()
            if self._narrow and enable == TRUE and len(word) - place > 2 * BLOCK and set(word[place:]) == {bit}:
                result += self._increment(total[place:], bit, carry)
                break
            change = gates.xor(bit, carry)
            result.append(gates.xor(old, gates.and_(enable, change)))
            if carry <= TRUE:
                carry = gates.and_(old ^ carry, bit ^ carry) ^ carry
            elif min(old, bit) <= TRUE:
                carry = gates.and_(max(old, bit) ^ min(old, bit), carry ^ min(old, bit)) ^ min(old, bit)
            else:
                carry = gates.xor(carry, gates.and_(change, gates.xor(old, carry)))
        self._end_stretch()
        return result

    def may_end_in_an_increment(self, word: Word, enable: int) -> bool:
        return self._narrow and enable == TRUE and len(word) > 2 * BLOCK and len(set(word[-2 * BLOCK :])) == 1

    def _increment(self, total: Word, extension: int, carry: int) -> Word:
        """The upper end of an adder, where its term has only a sign left."""
        gates, result = self._gates, list[int]()
        for block in narrow_increment(gates, gates.xor(carry, extension), gates.inverted_if(total, extension)):
            result[:0] = gates.inverted_if(block, extension)
            self._end_stretch()
        return result


def _blocks(gates: Gates, total: Word, word: Word) -> list[int]:
    """The places at which an adder reads a bit for the second time since the last of them."""
    if not word or min(total[0], word[0]) <= TRUE:
        return []
    places = {bit >> 1: place for place, bit in reversed(list(enumerate(total))) if bit > TRUE}
    spans = []
    for place, bit in enumerate(word):
        left, right, is_xor = gates.rows[bit >> 1]
        for node in (bit >> 1, *[left >> 1, right >> 1] * is_xor):
            spans.append(sorted((place, places.pop(node, place))))
    starts = [0]
    for low, high in sorted(spans, key=lambda span: span[1]):
        starts += [high] * (starts[-1] <= low < high)
    return starts[1:]
