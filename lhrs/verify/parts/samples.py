"""Steps on words on many inputs at once. On all inputs of a small routine, that is a proof."""

from collections.abc import Iterable

import numpy as np

from lhrs._jit import Words
from lhrs.logic.network import TRUE
from lhrs.verify.limits import Deadline
from lhrs.verify.parts.logic import Word
from lhrs.verify.parts.textbook import Textbook


class _Values:
    """An integer for each node, with a bit for each sample."""

    def __init__(self, num_samples: int) -> None:
        self._ones = (1 << num_samples) - 1
        self._values = [0]

    def of(self, literal: int) -> int:
        value = self._values[literal >> 1]
        return value ^ self._ones if literal & 1 else value

    def literal(self, value: int) -> int:
        if value in (0, self._ones):
            return value & TRUE
        self._values.append(value)
        return 2 * len(self._values) - 2

    def xor(self, left: int, right: int) -> int:
        return left ^ right if min(left, right) <= TRUE else self.literal(self.of(left) ^ self.of(right))

    def both(self, left: int, right: int) -> int:
        return self.literal(self.of(left) & self.of(right))


class Samples(Textbook):
    def __init__(self, rows: Words, deadline: Deadline) -> None:
        """There is a row for each input."""
        self._num_words = rows.shape[1]
        self._values = _Values(64 * self._num_words)
        super().__init__(self._values, deadline)
        self.inputs = self._literals(rows.astype("<u8"))
        self.value = self._values.of

    def rows(self, word: Iterable[int]) -> Words:
        data = b"".join(self.value(bit).to_bytes(8 * self._num_words, "little") for bit in word)
        return np.frombuffer(data, dtype="<u8").reshape(-1, self._num_words).astype(np.uint64)

    def table(self, address: Word, rows: tuple[int, ...], width: int) -> Word:
        self._deadline.check(len(rows) // 16 + width)
        address_bits = np.unpackbits(self.rows(address).astype("<u8").view(np.uint8), axis=1, bitorder="little")
        indices = (1 << np.arange(len(address))) @ address_bits
        size = -(-width // 8)
        data = np.frombuffer(b"".join(row.to_bytes(size, "little") for row in rows), dtype=np.uint8)
        entries = np.unpackbits(data.reshape(len(rows), size)[indices], axis=1, count=width, bitorder="little")
        return self._literals(np.packbits(entries.T, axis=1, bitorder="little"))

    def _literals(self, rows: Iterable[np.ndarray[tuple[int], np.dtype[np.generic]]]) -> Word:
        return [self._values.literal(int.from_bytes(row.tobytes(), "little")) for row in rows]
