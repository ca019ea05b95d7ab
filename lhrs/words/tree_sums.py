"""Sums whose columns are compressed as trees, for depth.

A full adder's sum needs no AND, and so is as early as its operands; only its carry is a layer later. Each column takes
its three earliest bits until two are left. So a layer halves the columns, and 64 rows take about 7. The last two rows
ripple, which `logic.shallow` makes a prefix adder.

The order is that of Oklobdzija, Villeger and Liu, 1996 (https://doi.org/10.1109/12.485568).
"""

import heapq
import itertools

from lhrs.logic.network import FALSE, TRUE
from lhrs.words.gates import Gates, Word
from lhrs.words.sums import GatesWithSums, Sum


class ShallowGates(GatesWithSums):
    saves_every_and = False

    def new_sum(self, width: int) -> Sum:
        return TreeSum(self, width)


class TreeSum(Sum):
    def __init__(self, gates: Gates, width: int) -> None:
        super().__init__(gates, width)
        self._waiting: list[list[tuple[int, int, int]]] = [[] for _ in range(width + 1)]
        """For each column, a heap of bits with their layer and their turn."""
        self._turns = itertools.count()

    def add_bit(self, bit: int, place: int = 0, subtract: bool = False) -> None:
        self._constant -= subtract << place
        if bit <= TRUE:
            self._constant += (bit ^ subtract) << place
        elif place < self._width:
            self._waiting[place].append((0, next(self._turns), bit ^ subtract))

    def result(self) -> Word:
        for place, column in enumerate(self._waiting[:-1]):
            column += [(0, -1, TRUE)] * (self._constant >> place & 1)
            heapq.heapify(column)
            # The lowest column has room for a carry in.
            while len(column) > 2 + (place == 0):
                (_, _, a), (_, _, b), (layer, _, c) = (heapq.heappop(column) for _ in range(3))
                total, carry = self._gates.full_adder(*sorted((a, b, c), reverse=True))
                heapq.heappush(column, (layer, next(self._turns), total))
                self._waiting[place + 1].append((layer + 1, next(self._turns), carry))
        word, carry = [], FALSE
        for column in self._waiting[:-1]:
            bits = sorted([*(bit for _, _, bit in column), carry, FALSE, FALSE], reverse=True)
            total, carry = self._gates.full_adder(*bits[:3])
            word.append(total)
        return word
