"""A residue that only one other residue reads becomes a part of it, where that saves gates.

A product modulo P that is only added to a word is added straight onto it, a window at a time. It then needs no lines of
its own, and no undoing. A doubling and an addition share their reductions, and so do a subtraction and a halving.

A run of multiplications by chosen constants, as in a modular power, becomes one multiplication by a constant that all
their selects choose (Gidney 2019, https://arxiv.org/abs/1905.07682).
"""

from collections import Counter

from lhrs.graph.modular import ModularSum, ands_of_a_multiple
from lhrs.logic.operators import Dependencies, Operator

_SELECTS_TRIED = range(1, 8)


def fused(operators: list[Operator], dependencies: Dependencies, roots: set[int]) -> dict[int, Operator]:
    """The roots and the operators that they then need, in order and by their indices."""
    kept = {index: operators[index] for index in dependencies.cone(roots)}
    readers = Counter([*roots, *(operand for index in kept for operand in dependencies.operands[index])])
    for index in [index for index, operator in kept.items() if operator.kind == "residue"]:
        outer = ModularSum.of(kept[index])
        for place in reversed(range(len(outer.terms))):
            word = outer.terms[place].word
            driver = dependencies.drivers.get(word[0]) if word else None
            if driver not in kept or readers[driver] > 1 or kept[driver].kind != "residue":
                continue
            others = [
                *outer.selects,
                *(net for term in outer.terms[:place] + outer.terms[place + 1 :] for net in term.word),
            ]
            is_only_use = word == kept[driver].result and set(word).isdisjoint(others)
            inner = ModularSum.of(kept[driver])
            if is_only_use and inner.modulus == outer.modulus and _gains(inner, outer, place):
                outer = _substituted(outer, place, inner)
                del kept[driver]
        kept[index] = outer.operator(kept[index].result, kept[index])
    return kept


def _gains(inner: ModularSum, outer: ModularSum, place: int) -> bool:
    if len(inner.terms) + len(outer.terms) == 3 and len(inner.selects + outer.selects) <= 1:
        both = _substituted(outer, place, inner)
        if any(both.doubles_and_adds(base) or both.subtracts_and_halves(base) for base in (0, 1)):
            return True
    if not inner.selects and not any(term.is_reduced for term in inner.terms):
        return True
    if not _is_a_multiple(inner) or not _is_a_multiple(outer) or set(inner.selects) & set(outer.selects):
        return False
    width = inner.modulus.bit_length()
    best = min(_SELECTS_TRIED, key=lambda count: ands_of_a_multiple(count, width) / count)
    return bool(inner.selects and outer.selects) and len(inner.selects + outer.selects) <= best


def _is_a_multiple(total: ModularSum) -> bool:
    return len(total.terms) == 1 and not any(total.constants)


def _substituted(outer: ModularSum, place: int, inner: ModularSum) -> ModularSum:
    """The inner selects become the low bits of the selects."""
    modulus = outer.modulus
    scales = outer.terms[place].factors
    repeats = 1 << len(inner.selects)

    def spread(values: tuple[int, ...]) -> tuple[int, ...]:
        return tuple(value for value in values for _ in range(repeats))

    def scaled(values: tuple[int, ...]) -> tuple[int, ...]:
        return tuple(scale * value % modulus for scale in scales for value in values)

    others = [term._replace(factors=spread(term.factors)) for term in outer.terms]
    others[place : place + 1] = [term._replace(factors=scaled(term.factors)) for term in inner.terms]
    pairs = zip(spread(outer.constants), scaled(inner.constants), strict=True)
    return ModularSum(modulus, inner.selects + outer.selects, others, tuple(sum(pair) % modulus for pair in pairs))
