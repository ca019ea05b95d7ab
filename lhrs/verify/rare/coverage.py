"""Which cases of each gate the samples have reached, and what an input must do to reach another.

A wide AND is rarely 1. The carries of a comparison are 1 half the time, but the lowest one matters only where all
higher bits are equal, which is just as rare. So a case of an AND counts only if it *shows*: if the gates on some path
to an output would pass on a change of its value. In `y = (a & b) & c`, the inner AND shows only where c is 1.

These are the tests for stuck wires of chip testing, found by the critical path tracing of Abramovici, Menon and Miller,
1984 (https://doi.org/10.1109/MDT.1984.5005582).
"""

from enum import IntEnum

import numpy as np

from lhrs._jit import Bools, Bytes, Int32s, Int64s, Words, kernel
from lhrs.logic.network import Network

_MOST_READERS_ON_A_PATH = 4
"""A signal with more readers steers a word. Paths end there, so that they do not lead through all that follows."""
_NONE = -1


class Case(IntEnum):
    """What a sample can do to a node. The last three are for an AND, and count only where it shows."""

    ZERO = 0
    ONE = 1
    BOTH_OPERANDS = 2
    LEFT_OPERAND_ALONE = 3
    RIGHT_OPERAND_ALONE = 4


SHOWN_CASES = (Case.BOTH_OPERANDS, Case.LEFT_OPERAND_ALONE, Case.RIGHT_OPERAND_ALONE)


class Coverage:
    def __init__(self, network: Network) -> None:
        self._network = network
        self._reached = np.zeros(network.num_nodes, dtype=np.uint8)
        """For each node, a bit for each case."""
        readers = np.bincount(network.fanins.ravel() >> 1, minlength=network.num_nodes)
        self._ends_path = readers > _MOST_READERS_ON_A_PATH
        self._ends_path[network.outputs >> 1] = True
        self._next_on_path, self._depths, self._depths_of_ends = _paths(network.fanins, self._ends_path)

    def add(self, samples: Words) -> None:
        """Simulate more samples, given as a row for each input."""
        network = self._network
        _mark(network.fanins, network.is_xor, self._ends_path, np.ascontiguousarray(samples), self._reached)

    def has(self, node: int, case: Case) -> bool:
        return bool(self._reached[node] >> case & 1)

    def missing(self, nodes: Int64s, case: Case) -> Int64s:
        """Those of the nodes whose case no sample has reached."""
        is_reached: Bools = self._reached[nodes] >> int(case) & 1 == 1
        return nodes[~is_reached]

    def depths(self, nodes: Int64s, case: Case) -> Int32s:
        """For each node, the depth of the logic that its case depends on."""
        return self._depths_of_ends[nodes] if case in SHOWN_CASES else self._depths[nodes]

    def conditions(self, node: int, case: Case) -> list[int]:
        """Literals that reach the case if they are all 1. An AND then shows along its shortest path."""
        if case not in SHOWN_CASES:
            return [2 * node if case == Case.ONE else 2 * node + 1]
        left, right = self._network.fanins[node].tolist()
        literals = [
            left ^ 1 if case == Case.RIGHT_OPERAND_ALONE else left,
            right ^ 1 if case == Case.LEFT_OPERAND_ALONE else right,
        ]
        while (reader := int(self._next_on_path[node])) != _NONE:
            if not self._network.is_xor[reader]:
                literals += [operand for operand in self._network.fanins[reader].tolist() if operand >> 1 != node]
            node = reader
        return literals


@kernel
def _paths(fanins: Int32s, ends_path: Bools) -> tuple[Int32s, Int32s, Int32s]:
    """For each node: the next one on its shortest path to an end, its own depth, and the depth of that end."""
    depths = np.zeros(len(fanins), dtype=np.int32)
    depths_of_ends = np.zeros(len(fanins), dtype=np.int32)
    next_on_path = np.zeros(len(fanins), dtype=np.int32)
    lengths = np.zeros(len(fanins), dtype=np.int32)
    for node in range(len(fanins)):
        depths[node] = max(depths[fanins[node, 0] >> 1], depths[fanins[node, 1] >> 1]) + 1
        next_on_path[node] = _NONE
    for node in range(len(fanins) - 1, 0, -1):
        reader = next_on_path[node]
        depths_of_ends[node] = depths[node] if reader == _NONE else depths_of_ends[reader]
        for side in range(2):
            operand = fanins[node, side] >> 1
            if not ends_path[operand] and (next_on_path[operand] == _NONE or lengths[node] < lengths[operand]):
                next_on_path[operand] = node
                lengths[operand] = lengths[node] + 1
    return next_on_path, depths, depths_of_ends


@kernel
def _mark(fanins: Int32s, is_xor: Bools, ends_path: Bools, samples: Words, reached: Bytes) -> None:
    values = np.zeros(len(fanins), dtype=np.uint64)
    shows = np.zeros(len(fanins), dtype=np.uint64)
    for word in range(samples.shape[1]):
        for node in range(len(fanins)):
            if 0 < node <= len(samples):
                values[node] = samples[node - 1, word]
            else:
                left = values[fanins[node, 0] >> 1] ^ np.uint64(-(fanins[node, 0] & 1))
                right = values[fanins[node, 1] >> 1] ^ np.uint64(-(fanins[node, 1] & 1))
                values[node] = left ^ right if is_xor[node] else left & right
            shows[node] = ~np.uint64(0) if ends_path[node] else np.uint64(0)
        for node in range(len(fanins) - 1, -1, -1):
            left = values[fanins[node, 0] >> 1] ^ np.uint64(-(fanins[node, 0] & 1))
            right = values[fanins[node, 1] >> 1] ^ np.uint64(-(fanins[node, 1] & 1))
            shown = shows[node]
            shows[fanins[node, 0] >> 1] |= shown if is_xor[node] else shown & right
            shows[fanins[node, 1] >> 1] |= shown if is_xor[node] else shown & left
            cases = (~values[node], values[node], shown & left & right, shown & left & ~right, shown & ~left & right)
            for case in range(len(cases)):
                if cases[case]:
                    reached[node] |= 1 << case
