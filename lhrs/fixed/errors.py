"""The errors of a design as it was built, from a simulation of its gates."""

from typing import NamedTuple

import numpy as np

from lhrs._jit import Floats, Words
from lhrs.fixed.problem import Problem
from lhrs.fixed.reference import Reference
from lhrs.logic.network import Network
from lhrs.logic.simulate import simulate

MAX_INPUTS_TO_TRY_ALL = 1 << 22
_SAMPLES, _BATCH, _BINS = 1 << 18, 1 << 16, 1 << 10


class Errors(NamedTuple):
    """For each of some bins along the domain."""

    x: Floats
    least: Floats
    most: Floats

    @property
    def worst(self) -> float:
        return float(max(-self.least.min(), self.most.max()))


def measure_errors(network: Network, problem: Problem, reference: Reference) -> Errors:
    """On all inputs if there are few enough, and else on samples. An accumulator starts at random values."""
    rng, count = np.random.default_rng(0), problem.domain.stop - problem.domain.start
    if count <= MAX_INPUTS_TO_TRY_ALL:
        offsets = np.arange(count, dtype=np.uint64)
    else:
        offsets = np.sort(rng.integers(0, count - 1, _SAMPLES, dtype=np.uint64, endpoint=True))
        offsets[[0, -1]] = 0, count - 1
    codes, output, results = offsets + np.uint64(problem.domain.start % 2**64), problem.output, []
    for batch in np.split(codes, range(_BATCH, len(codes), _BATCH)):
        starts = rng.integers(0, 2**64, len(batch), dtype=np.uint64) * np.uint64(problem.accumulate)
        rows = np.concatenate([_rows(batch, problem.input.width), _rows(starts, output.width * problem.accumulate)])
        bits = np.unpackbits(simulate(network, rows).view(np.uint8), axis=1, count=len(batch), bitorder="little")
        ends = sum(row.astype(np.uint64) << np.uint64(place) for place, row in enumerate(bits))
        top = (ends - starts) << np.uint64(64 - output.width)
        results.append(
            np.ldexp((top.view(np.int64) if output.is_signed else top).astype(np.float64), output.integer_bits - 64)
        )
    errors = np.concatenate(results) - reference.values(offsets)
    firsts = np.unique(np.arange(_BINS) * len(errors) // _BINS)
    x = (offsets[firsts].astype(np.float64) + problem.domain.start) * problem.input.unit
    return Errors(x, np.minimum.reduceat(errors, firsts), np.maximum.reduceat(errors, firsts))


def _rows(values: Words, width: int) -> Words:
    padded = np.pad(values, (0, -len(values) % 64))
    bits = np.unpackbits(
        padded.astype("<u8").view(np.uint8).reshape(-1, 8).T[: -(-width // 8)], axis=0, count=width, bitorder="little"
    )
    return (
        np.ascontiguousarray(np.packbits(bits, axis=1, bitorder="little"))
        .view(np.uint64)
        .reshape(width, len(padded) // 64)
    )
