"""Blocks of gates, and the calls that put them on qubits."""

from typing import NamedTuple

import numpy as np

from lhrs._jit import Bools, Int32s, Int64s
from lhrs.circuit.gates import inverted


class Calls(NamedTuple):
    """Call i runs block `blocks[i]`, backwards if `inverse[i]`, with its wire w on `qubits[starts[i] + w]`."""

    blocks: Int32s
    inverse: Bools
    starts: Int64s
    qubits: Int32s

    @staticmethod
    def in_turn(count: int, qubits: Int32s) -> "Calls":
        """Each block once, all on the same qubits."""
        return Calls(np.arange(count, dtype=np.int32), np.zeros(count, np.bool_), np.zeros(count, np.int64), qubits)


class Part(NamedTuple):
    """A block with its one call."""

    gates: Int32s
    qubits: Int32s
    undoing: Int32s | None = None

    def backward(self) -> "Part":
        if self.undoing is None:
            return Part(inverted(self.gates), self.qubits)
        return Part(self.undoing, self.qubits, self.gates)
