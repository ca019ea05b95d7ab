"""The values of a netlist's nets on some inputs. A value is an integer with one bit for each sample."""

import random
from collections.abc import Iterable, Sequence

import numpy as np

from lhrs._jit import Words
from lhrs.graph.evaluate import evaluate
from lhrs.logic.linear import Basis
from lhrs.logic.network import Port
from lhrs.logic.operators import Net, Netlist
from lhrs.verify.samples import SAMPLE_WORDS, random_rows, sample_inputs

NUM_SAMPLES = 2 * 64 * SAMPLE_WORDS
ALWAYS = (1 << NUM_SAMPLES) - 1
"""The value of the constant 1."""
_NUM_CHECKS = 12


def input_rows(ports: Sequence[Port]) -> Words:
    """Half of the samples are those of the check, which has corner values, and the others are uniform."""
    checked = sample_inputs([port for port in ports if port.width])
    return np.hstack([checked, random_rows(len(checked), SAMPLE_WORDS)])


def values_of(rows: Words) -> list[int]:
    return [int.from_bytes(row.tobytes(), "little") for row in rows.astype("<u8")]


def plain(value: int) -> int:
    """The same for a value and its opposite. It is 0 for both constants."""
    return min(value, value ^ ALWAYS)


def net_values(netlist: Netlist, inputs: Words) -> dict[Net, int]:
    """The plain value of each net that is not the same in all samples."""
    nets = [*netlist.inputs, *(net for operator in netlist.operators for net in operator.result)]
    rows = evaluate(netlist._replace(outputs=nets), inputs[: len(netlist.inputs)])
    return {net: value for net, value in zip(nets, map(plain, values_of(rows)), strict=True) if value}


class SampleBasis(Basis):
    def spanned(self, values: Iterable[int]) -> dict[int, int]:
        """The coordinates of those values that are in the span. A few parities rule out most of the others."""
        candidates = list(values)
        rng = random.Random(0)
        for _ in range(_NUM_CHECKS):
            check = self._orthogonal(rng.getrandbits(NUM_SAMPLES))
            candidates = [value for value in candidates if not _overlap_is_odd(value, check)]
        return {value: mask for value in candidates if (mask := self.coordinates(value)) is not None}

    def _orthogonal(self, start: int) -> int:
        """A vector that has an even overlap with all of the span."""
        vector = start
        for length in sorted(self._rows):
            row, _ = self._rows[length]
            if _overlap_is_odd(row, vector):
                vector ^= 1 << length - 1
        return vector


def _overlap_is_odd(first: int, second: int) -> bool:
    return (first & second).bit_count() % 2 == 1
