"""The least qubits × Toffolis: a model steers a descent for each degree, and the compiler judges the best."""

import itertools
import math
from collections.abc import Iterator
from typing import NamedTuple

from lhrs._progress import Progress
from lhrs.fixed.datapath import Datapath
from lhrs.fixed.folding import Folding
from lhrs.fixed.plan import Choices, Plan
from lhrs.fixed.reference import too_large

_FIRST_DEGREE, _MAX_DEGREE = 2, 6
_MAX_LEAVES, _GUARD_BITS = 1_024, 7
_CANDIDATES, _MAX_EXCESS = 3, 1.15
_ERASURE = 3
"""A lookup is erased for about so many times the root of its intervals, which have several depths."""


class _Estimate(NamedTuple):
    volume: int
    toffolis: int
    datapath: Datapath


def candidates(foldings: list[Folding], progress: Progress) -> list[Datapath]:
    """The best by the model first."""
    found: list[_Estimate] = []
    for folding in foldings:
        with progress("Searching", _MAX_DEGREE + 1) as advance:
            # Up and then down from the likeliest degree, while that helps. The best so far limits the intervals.
            for degrees in (range(_FIRST_DEGREE, _MAX_DEGREE + 1), reversed(range(_FIRST_DEGREE))):
                for degree in degrees:
                    plan = _descent(
                        folding, degree, min([_MAX_LEAVES, *(each.toffolis * 3 // 4 + 2 for each in found)])
                    )
                    new, least = (
                        _estimates(plan)[:2] if plan else [],
                        min((each.volume for each in found), default=math.inf),
                    )
                    found += new
                    advance(1)
                    if degree > _FIRST_DEGREE and found and (not new or new[0].volume > least):
                        break
        # A mirror halves the table at no cost, unless its half unit makes the intervals tiny.
        if found and min(len(each.datapath.plan.leaves) for each in found) < 1 << folding.bits // 2:
            break
    if not found:
        raise too_large(f"no polynomials of degree up to {_MAX_DEGREE} fit in {_MAX_LEAVES:,} intervals")
    found.sort(key=lambda each: each.volume)
    return [each.datapath for each in found[:_CANDIDATES] if each.volume <= _MAX_EXCESS * found[0].volume]


def _descent(folding: Folding, degree: int, max_leaves: int) -> Plan | None:
    """From words that are surely long enough, one change at a time."""
    bits = max(math.ceil(-math.log2(folding.problem.error)), 0) + _GUARD_BITS
    if not (plan := Plan.of(folding, Choices(degree, bits, 0, (folding.bits,) * degree, 0), max_leaves)):
        return None
    depths = [leaf.depth for leaf in plan.leaves if any(map(any, leaf.ranges[1:]))]
    if degree and not depths:
        return None
    digits = tuple(max(min(plan.width(stage + 1), folding.bits - min(depths)), 1) for stage in range(degree))
    start = plan.choices._replace(digits=tuple(itertools.accumulate(digits, min)), least_depth=min(depths, default=0))
    plan, tried = Plan.of(folding, start, max_leaves) or plan, {start}
    volume = _estimates(plan)[0].volume
    while True:
        for choices in (each for each in _neighbours(plan.choices, folding.bits) if each not in tried):
            tried.add(choices)
            other = Plan.of(folding, choices, min(max_leaves, 2 * len(plan.leaves) + 8))
            if other and (estimate := _estimates(other)[0].volume) < volume:
                plan, volume = other, estimate
                break
        else:
            return plan


def _neighbours(choices: Choices, index_bits: int) -> Iterator[Choices]:
    _, bits, guard_bits, digits, depth = choices
    changes = [choices._replace(fraction_bits=bits + step) for step in (-1, 1)]
    changes += [choices._replace(fraction_bits=bits - step, guard_bits=guard_bits + step) for step in (1, -1)]
    changes += [choices._replace(guard_bits=guard_bits + step) for step in (-1, 1)]
    for step in (-1, 1) if digits else ():
        changes += [
            choices._replace(digits=(*digits[:k], digits[k] + step, *digits[k + 1 :])) for k in range(len(digits))
        ]
        changes.append(choices._replace(least_depth=depth - step))
        changes.append(choices._replace(least_depth=depth - step, digits=(digits[0] + step, *digits[1:])))
        changes.append(
            choices._replace(
                least_depth=depth - step, digits=tuple(count + step * (k + 1) for k, count in enumerate(digits))
            )
        )
    for each in changes:
        descends = all(a >= b for a, b in itertools.pairwise((*each.digits, 1)))
        if descends and min(each.fraction_bits, each.guard_bits) >= 0 and 0 <= each.least_depth <= index_bits:
            yield each


def _estimates(plan: Plan) -> list[_Estimate]:
    """For the ways to add the last product, the best first. What is undone counts twice."""
    problem, choices, shifter = plan.folding.problem, plan.choices, max(plan.shifts).bit_length()
    spare, widths = (
        problem.output.fraction_bits - choices.fraction_bits,
        list(map(plan.width, range(choices.degree + 1))),
    )
    rows = [
        [max(widths[stage + 1] - shift, 0) + 1 for shift in reversed(plan.row_shifts(stage))]
        for stage in range(choices.degree)
    ]
    qubits = (
        problem.input.width
        + problem.output.width
        + sum(widths)
        + shifter
        + max(plan.shifts)
        + max(widths[1:], default=0)
    )
    lookup = len(plan.leaves) + min(len(plan.leaves), _ERASURE * math.isqrt(len(plan.leaves)))
    toffolis = lookup + 2 * shifter * max(choices.digits, default=0)
    is_plain = spare >= 0 and plan.folding.sum is None
    accumulator = problem.output.width - spare * is_plain

    def product(stage: int, apart: int, times: int, each_row: int) -> tuple[int, int]:
        own = rows[stage][:apart] if apart > 1 else []
        return max(own, default=-1) + 1, times * sum(own) + each_row * (len(rows[stage]) - len(own[1:]))

    def best_apart(stage: int, times: int, each_row: int) -> int:
        """A qubit is worth its share of the Toffolis."""
        worth = (toffolis + sum(map(sum, rows)) * 2) / qubits
        costs = [product(stage, apart, times, each_row) for apart in range(len(rows[stage]) + 1)]
        return min(range(len(costs)), key=lambda apart: worth * costs[apart][0] + costs[apart][1])

    inner = [best_apart(stage, 2, 2 * widths[stage]) for stage in range(1, choices.degree)]
    for stage, apart in enumerate(inner, 1):
        qubits, toffolis = (
            a + b for a, b in zip((qubits, toffolis), product(stage, apart, 2, 2 * widths[stage]), strict=True)
        )
    ways = [(best_apart(0, 2, 2 * widths[0]) if rows else 0, 2, 2 * widths[0], False)]
    if rows and problem.accumulate and is_plain:
        ways += [(apart, 2, accumulator, True) for apart in {best_apart(0, 2, accumulator), len(rows[0]) // 2}]
    elif rows and not problem.accumulate:
        ways = [(len(rows[0]), 1, widths[0], False), *ways]
    estimates = []
    for apart, times, each_row, is_direct in ways:
        more_qubits, more = product(0, apart, times, each_row) if rows else (0, 0)
        total = toffolis + more + accumulator * problem.accumulate
        datapath = Datapath(plan, (apart, *inner), is_direct)
        estimates.append(_Estimate((qubits + more_qubits * (times > 1)) * total, total, datapath))
    return sorted(estimates, key=lambda each: each.volume)
