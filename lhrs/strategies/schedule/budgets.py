"""The budgets of qubits for which a graph is worth pebbling, spread evenly on a log scale."""

import heapq
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from lhrs._jit import Int32s
from lhrs.circuit.form import GateSet
from lhrs.circuit.plan import Plan
from lhrs.strategies.schedule.checkpoints import QUBITS, plan_checkpoints
from lhrs.strategies.schedule.dag import Dag
from lhrs.strategies.schedule.pebbling import pebble

# Nesting stops where a node is computed this often on average; a small graph may go further.
_MAX_RECOMPUTATIONS = 32
_ALWAYS_ALLOWED_COMPUTES = 100_000
# The estimate of the qubits is an upper bound, often by this much.
_SLACK = 0.8


class Effort(NamedTuple):
    segments: int
    """How finely the order is cut. The time grows with the cube of this."""
    budgets: int


class Pebblings:
    def __init__(self, dag: Dag, effort: Effort) -> None:
        self._dag = dag
        max_computes = max(_MAX_RECOMPUTATIONS * dag.num_nodes, _ALWAYS_ALLOWED_COMPUTES)
        self._checkpoints = plan_checkpoints(dag, effort.segments, max_computes)
        least, most = max(int(self._checkpoints.whole[0, QUBITS]), 1), max(int(dag.weights.sum()), 1)
        spread = np.geomspace(_SLACK * least, most, effort.budgets).round().astype(np.int64)
        self.budgets: list[int] = np.union1d(spread, [least]).tolist()
        """Numbers of lines, ascending, up to one for every node."""

    def moves(self, budget: int) -> Int32s:
        return pebble(self._dag, self._checkpoints, budget)


def near_least_volume(price: Callable[[int], Plan], budgets: Sequence[int], gates: GateSet) -> list[Plan]:
    """The plans of both ends, and of the budgets that could have the least volume.

    Gates fall as qubits rise, so between two plans none has less than the qubits of one times the gates of the other.
    """
    plans: dict[int, Plan] = {}

    def volume(low: int, high: int) -> int:
        plans.update({index: price(budgets[index]) for index in {low, high} - plans.keys()})
        narrow, wide = plans[low].bare, plans[high].bare
        return narrow.qubits * wide.cost(gates)

    last = len(budgets) - 1
    least, ranges = min(volume(0, 0), volume(last, last)), [(volume(0, last), 0, last)]
    while ranges and ranges[0][0] <= least:
        _, low, high = heapq.heappop(ranges)
        if high - low > 1:
            middle = (low + high) // 2
            least = min(least, volume(middle, middle))
            for ends in ((low, middle), (middle, high)):
                heapq.heappush(ranges, (volume(*ends), *ends))
    return [plans[index] for index in sorted(plans)]
