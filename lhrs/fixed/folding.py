"""From x to an unsigned index u, in which intervals are aligned to powers of two; and polynomials fitted on those.

The plain index is the low bits of x. If f is even, it is x with its bits inverted where it is negative, which costs no
gate, and halves the table. If f is odd, the result's bits are inverted too. That mirror is half a unit off, so nothing
is assumed: a polynomial is fitted to the inputs of both signs that share its interval.
"""

import functools
import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.polynomial import polynomial

from lhrs._jit import Floats
from lhrs.fixed.problem import Problem
from lhrs.fixed.reference import BETWEEN_SAMPLES, Reference

_PROBES = 16
_WEAKEST = 1e-4
"""Where the domain covers little of an interval, directions weaker than this would need huge coefficients."""


class Fit(NamedTuple):
    coefficients: list[float]
    """From the constant up, in τ, which runs from −1 to 1 over the interval."""
    error: float
    least: float
    most: float
    """Of the polynomial on the domain's inputs."""


@dataclass(frozen=True, eq=False)
class Folding:
    problem: Problem
    reference: Reference
    bits: int
    is_mirrored: bool = False
    sum: float | None = None
    """If it inverts the result: what a result and its inverse add up to, but for one unit. 0 or a power of two."""

    @functools.cached_property
    def _fits(self) -> dict[tuple[int, int, int], Fit | None]:
        return {}

    @functools.cached_property
    def limits(self) -> tuple[float, float]:
        return (0, self.sum) if self.sum else self.problem.output.limits

    def fit(self, degree: int, depth: int, index: int) -> Fit | None:
        """On interval `index` of 2^depth. None if that has no input of the domain."""
        if (key := (degree, depth, index)) not in self._fits:
            self._fits[key] = self._fit(degree, *self._samples(index << self.bits - depth, 1 << self.bits - depth))
        return self._fits[key]

    def _samples(self, start: int, size: int) -> tuple[Floats, Floats, bool]:
        domain, places, values, are_all = self.problem.domain, [np.zeros(0)], [np.zeros(0)], True
        if self.is_mirrored:
            firsts = [start, -start - size]
        else:
            firsts = [
                start + (block << self.bits)
                for block in range(domain.start >> self.bits, (domain.stop - 1 >> self.bits) + 1)
            ]
        for first in firsts:
            low, high = max(first, domain.start), min(first + size, domain.stop)
            for offsets, found, is_whole in self.reference.samples(low, high) if low < high else ():
                tau, is_image = (2 * (offsets + float(low - first)) + 1) / size - 1, self.is_mirrored and first < 0
                places.append(-tau if is_image else tau)
                values.append(
                    self.sum - self.problem.output.unit - found if is_image and self.sum is not None else found
                )
                are_all &= is_whole
        return np.concatenate(places), np.concatenate(values), are_all

    def _fit(self, degree: int, places: Floats, values: Floats, are_all: bool) -> Fit | None:
        """Least squares on Chebyshev points is within a few per cent of the best."""
        if not len(places):
            return None
        powers, mean = polynomial.polyvander(places, degree), values.mean()
        coefficients = np.linalg.lstsq(powers, values - mean, rcond=_WEAKEST)[0]
        rests = values - mean - powers @ coefficients
        coefficients[0] += mean + (rests.max() + rests.min()) / 2
        turns = polynomial.polyroots(polynomial.polyder(coefficients)).real if degree > 1 else np.zeros(0)
        extremes = polynomial.polyval(np.clip([-1, 1, *turns], places.min(), places.max()), coefficients)
        error = np.ptp(rests) / 2 * (1 if are_all else BETWEEN_SAMPLES) + self.reference.error
        return Fit(coefficients.tolist(), float(error), float(extremes.min()), float(extremes.max()))


def foldings(problem: Problem, reference: Reference) -> list[Folding]:
    """A mirror first, if some samples suggest one."""
    start, last = problem.domain.start, problem.domain.stop - 1
    # A domain that wraps round gets one more bit, or its two ends would meet in one interval.
    bits = min(
        (last - start).bit_length() + 1,
        (start ^ last).bit_length() if (start < 0) == (last < 0) else math.inf,
        problem.input.width,
    )
    plain = Folding(problem, reference, int(bits))
    if (reach := min(~start, last)) < _PROBES:
        return [plain]
    codes = [reach * step // _PROBES for step in range(1, _PROBES + 1)]
    offsets = np.array([code - start for code in (*(-code for code in reversed(codes)), *codes)], dtype=np.uint64)
    left, right = np.split(reference.values(offsets), 2)
    mirror = functools.partial(Folding, problem, reference, max(~start, last).bit_length(), True)
    if np.abs(left[::-1] - right).max() < problem.error:
        return [mirror(), plain]
    total = float((left[::-1] + right).mean())
    total = 2.0 ** round(math.log2(total)) if total > 2 * problem.error else 0.0
    fits = problem.output.unit < total <= problem.output.limits[1] if total else problem.output.is_signed
    return [mirror(total), plain] if fits and np.abs(left[::-1] + right - total).max() < problem.error else [plain]
