"""Linear algebra over GF(2), on vectors that are Python integers."""

from collections.abc import Iterable, Iterator


class Basis:
    """The independent ones among the vectors that were added, numbered in turn."""

    def __init__(self, vectors: Iterable[int] = ()) -> None:
        self.vectors: list[int] = []
        self._rows: dict[int, tuple[int, int]] = {}
        """By its highest bit, a sum of the vectors, and a mask of which."""
        for vector in vectors:
            self.add(vector)

    def __len__(self) -> int:
        return len(self.vectors)

    def add(self, vector: int) -> bool:
        """Whether it was outside the span."""
        rest, mask = self._reduced(vector)
        if rest:
            self._rows[rest.bit_length()] = rest, mask | 1 << len(self.vectors)
            self.vectors.append(vector)
        return bool(rest)

    def coordinates(self, vector: int) -> int | None:
        """A mask of the vectors whose sum it is, or None."""
        rest, mask = self._reduced(vector)
        return None if rest else mask

    def reduced_rows(self) -> tuple[int, ...]:
        """The one basis of the span in which no vector has the highest bit of another."""
        rows: list[int] = []
        for _, (row, _) in sorted(self._rows.items()):
            for lower in rows:
                row = min(row, row ^ lower)
            rows.append(row)
        return tuple(rows)

    def _reduced(self, vector: int) -> tuple[int, int]:
        mask = 0
        while row := self._rows.get(vector.bit_length()):
            vector, mask = vector ^ row[0], mask ^ row[1]
        return vector, mask


def members(mask: int) -> Iterator[int]:
    """The places of its ones, ascending."""
    digits = f"{mask:b}"
    place = digits.rfind("1")
    while place >= 0:
        yield len(digits) - 1 - place
        place = digits.rfind("1", 0, place)


def combined(vectors: list[int], mask: int) -> int:
    total = 0
    for index in members(mask):
        total ^= vectors[index]
    return total


def variables(size: int) -> list[int]:
    """The truth tables of so many inputs."""
    ones = (1 << (1 << size)) - 1
    return [ones ^ ones // ((1 << (1 << place)) + 1) for place in range(size)]


def transposed(vectors: list[int], width: int) -> list[int]:
    """Bit i of vector j becomes bit j of vector i."""
    return [sum((vector >> place & 1) << index for index, vector in enumerate(vectors)) for place in range(width)]
