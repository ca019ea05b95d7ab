"""Piecewise polynomials in integer arithmetic: their intervals, their word lengths, and the bound on their error.

The index's top bits pick an interval, and the next ones are the digits ±1 of τ = Σ ±2⁻ʲ. So a product v·τ is rows
±v/2ʲ, with no AND but those of its adders. Horner's rule gives vₖ = cₖ + vₖ₊₁·τ, from the highest degree to v₀ = y.

Error budget. An inner word v stands for v + ½, so that inverting its bits negates it. Each row is rounded to nearest
by the adder's carry in, and n rows of one word then err by at most n/3 + 1/6 units together. Stopping after n digits
errs by |v|·2⁻ⁿ, and a coefficient by half a unit. As |τ| ≤ 1, these and the error of the fit just add up.

Aligned intervals and a pruned lookup are ideas of Gu, Kemeny, Yelin and Lukin, 2026 (arXiv:2610.22367).
"""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from lhrs.fixed.folding import Fit, Folding

_FLAT = 3
"""A constant is tried where the polynomial varies by less than this times the error."""
_SLACK = 0.01
"""In units, for the rounding of doubles."""


class Choices(NamedTuple):
    degree: int
    fraction_bits: int
    """Of v₀."""
    guard_bits: int
    """What the inner words have more."""
    digits: tuple[int, ...]
    """Of τ, for each product from the outermost."""
    least_depth: int
    """Of an interval that is not flat. A deeper one has its digits shifted up."""


class Leaf(NamedTuple):
    depth: int
    place: int
    coefficients: list[int]
    ranges: list[tuple[int, int]]
    """Of each vₖ."""
    error: float


@dataclass(frozen=True, eq=False)
class Plan:
    folding: Folding
    choices: Choices
    leaves: list[Leaf]
    """In the order of the index."""

    @staticmethod
    def of(folding: Folding, choices: Choices, max_leaves: int) -> "Plan | None":
        """Intervals are halved until each meets the bound. None if that takes too many."""
        leaves, stack = [], [(0, 0)]
        while stack:
            depth, place = stack.pop()
            if not (fit := folding.fit(choices.degree, depth, place)):
                continue
            may_be_flat = fit.most - fit.least <= _FLAT * folding.problem.error
            leaf = (
                _leaf(folding, choices, flat, depth, place)
                if may_be_flat and (flat := folding.fit(0, depth, place))
                else None
            )
            if not leaf and depth >= choices.least_depth:
                leaf = _leaf(folding, choices, fit, depth, place)
            if leaf:
                leaves.append(leaf)
            elif depth == folding.bits or len(leaves) > max_leaves:
                return None
            else:
                stack += [(depth + 1, 2 * place + 1), (depth + 1, 2 * place)]
        return Plan(folding, choices, leaves) if len(leaves) <= max_leaves else None

    @property
    def error(self) -> float:
        return max(leaf.error for leaf in self.leaves)

    @cached_property
    def ranges(self) -> list[tuple[int, int]]:
        """Of each vₖ, in all intervals."""
        stages = zip(*(leaf.ranges for leaf in self.leaves), strict=True)
        return [(min(low for low, _ in each), max(high for _, high in each)) for each in stages]

    @cached_property
    def shifts(self) -> list[int]:
        """For each interval."""
        return [(leaf.depth - self.choices.least_depth) * any(map(any, leaf.ranges[1:])) for leaf in self.leaves]

    def width(self, stage: int) -> int:
        low, high = self.ranges[stage]
        return max(~low, high, 1).bit_length() + (low < 0)

    def row_shifts(self, stage: int) -> range:
        """How far each digit's row is shifted down. Those beyond the word are 0."""
        guard_bits, (low, high) = self.choices.guard_bits * (stage == 0), self.ranges[stage + 1]
        return range(1 + guard_bits, 1 + min(guard_bits + self.choices.digits[stage], max(~low, high).bit_length()))


def _leaf(folding: Folding, choices: Choices, fit: Fit, depth: int, place: int) -> Leaf | None:
    problem, bits, unit = folding.problem, folding.bits - depth, 2.0**-choices.fraction_bits
    if fit.error > problem.error:
        return None
    coefficients, digits = list(fit.coefficients), choices.digits
    if is_exact := len(coefficients) > 1 and bits <= digits[0]:
        # Zeros follow the last bit, and count as −1. So the digits give τ exactly, less a constant.
        offset = 2.0**-bits - 2.0 ** -digits[0]
        coefficients = [
            sum(math.comb(n, k) * offset ** (n - k) * coefficients[n] for n in range(k, len(coefficients)))
            for k in range(len(coefficients))
        ]
    integers, ranges, noise, reach = [], [], 0.0, 0.0
    for stage in reversed(range(len(coefficients))):
        own = unit / (1 << choices.guard_bits * (stage > 0))
        if reach:
            noise += own * min(digits[stage] / 3 + 1 / 6, max(math.log2(reach / own), 0) / 3 + 7 / 6)
            noise += reach * 2.0 ** -digits[stage] * (not is_exact or digits[stage] < digits[0])
        if stage:
            noise += own / 2
            integers.append(math.floor(coefficients[stage] / own))
            spread = sum(map(abs, coefficients[stage + 1 :])) + noise
            ends = ((coefficients[stage] + sign * spread) / own - 0.5 + sign * _SLACK for sign in (-1, 1))
            ranges.append((math.ceil(next(ends)), math.floor(next(ends))))
            reach = abs(coefficients[stage]) + spread
    # Cutting v₀ to the output lowers it by up to `cut`. The constant makes up for half of that, and keeps y in range.
    cut, (low, high) = max(problem.output.unit - unit, 0), folding.limits
    constant = round((coefficients[0] + cut / 2) / unit)
    least, most = (end - coefficients[0] + spread for end, spread in ((fit.least, -noise), (fit.most, noise)))
    lowest, highest = math.ceil((low - least) / unit), math.floor((high - unit - most) / unit)
    constant = min(max(constant, lowest), highest)
    if len(coefficients) == 1 and cut:
        # A constant's cut is known.
        step = round(problem.output.unit / unit)
        constant, cut = constant // step * step, 0
    error = fit.error + noise + cut / 2 + abs(constant * unit - cut / 2 - coefficients[0])
    if error > problem.error or lowest > highest:
        return None
    ranges.append((constant + math.ceil(least / unit), constant + math.floor(most / unit)))
    padding = choices.degree - len(integers)
    return Leaf(depth, place, [constant, *integers[::-1], *[0] * padding], ranges[::-1] + [(0, 0)] * padding, error)
