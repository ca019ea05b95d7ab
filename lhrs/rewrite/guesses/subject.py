"""A window as a function that can be tried on chosen inputs, and compared with a guess."""

import functools
import itertools
import random
from collections.abc import Iterable, Sequence

import numpy as np

from lhrs._jit import Words
from lhrs.graph.evaluate import evaluate
from lhrs.graph.integers import integers_of, rows_of
from lhrs.graph.nets import NewNets
from lhrs.logic.abc import proved_equal
from lhrs.logic.network import Network
from lhrs.logic.operators import Net, Netlist, Operator
from lhrs.rewrite.algebra.prices import ands_of
from lhrs.words.gates import Gates
from lhrs.words.netlist import lowered_with

_SAMPLES = 64
_TRIALS = 24


class Subject:
    """Its inputs are the nets from 0 up. A probe is an integer whose bit i is the value of input i."""

    def __init__(self, netlist: Netlist) -> None:
        self.netlist = netlist
        self.num_inputs = len(netlist.inputs)
        self.width = len(netlist.outputs)
        self.new_nets = NewNets(netlist)
        self.like = netlist.operators[-1]._replace(parameters={})
        """New operators stand on its line."""

    def values(self, probes: Sequence[int]) -> list[int]:
        padded = np.array([*probes, *[0] * (-len(probes) % 64)], dtype=object)
        outputs = evaluate(self.netlist, rows_of(padded, self.num_inputs))
        values: list[int] = integers_of(outputs, signed=False).tolist()
        return values[: len(probes)]

    @functools.cached_property
    def at_zero_and_units(self) -> tuple[int, list[int]]:
        """The value where no input is 1, and where each alone is."""
        at_zero, *units = self.values([0, *(1 << place for place in range(self.num_inputs))])
        return at_zero, units

    def at_pairs(self, pairs: Iterable[tuple[int, int]]) -> list[int]:
        return self.values([1 << first | 1 << second for first, second in pairs])

    @functools.cached_property
    def cubes(self) -> list[list[int]]:
        """Values at the eight corners of cubes, whose edges each set a random third of the inputs.

        If a polynomial has degree 2 or less, its values at the corners cancel when they are given alternating signs.
        """
        values = self.values(_corners(self.num_inputs))
        return [values[start : start + 8] for start in range(0, len(values), 8)]

    def guess(self, operators: list[Operator], outputs: list[Net]) -> Netlist:
        return Netlist(self.netlist.inputs, outputs, operators)

    def could_gain_from(self, guess: Netlist) -> bool:
        return ands_of(guess.operators) <= ands_of(self.netlist.operators)

    def is_proved(self, guess: Netlist) -> bool:
        """Samples go first, since most wrong guesses fail on them at once."""
        generator = np.random.default_rng(0)
        samples: Words = generator.integers(1 << 64, size=(self.num_inputs, _SAMPLES // 16), dtype=np.uint64)
        if not np.array_equal(evaluate(self.netlist, samples), evaluate(guess, samples)):
            return False
        return proved_equal(gates_of(self.netlist), gates_of(guess))


@functools.lru_cache(64)
def _corners(num_inputs: int) -> tuple[int, ...]:
    generator = random.Random(num_inputs)
    probes: list[int] = []
    for _ in range(_TRIALS):
        edges = [0, 0, 0]
        for place in range(num_inputs):
            edges[generator.randrange(len(edges))] |= 1 << place
        probes += map(sum, itertools.product(*((0, edge) for edge in edges)))
    return tuple(probes)


def gates_of(netlist: Netlist) -> Network:
    return lowered_with(Gates(len(netlist.inputs)), netlist)
