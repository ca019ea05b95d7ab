"""A residue that only one other residue reads becomes a part of it, where that saves gates.

A product modulo P that is only added to a word is added straight onto it, a window at a time. It then needs no lines of
its own, and no undoing. A run of multiplications by chosen constants, as in a modular power, becomes one multiplication
by a constant that all their selects choose (Gidney 2019, https://arxiv.org/abs/1905.07682).
"""

from collections import Counter

from lhrs.graph.facts import word_of
from lhrs.graph.modular import ModularSum, ands_of_a_multiple
from lhrs.logic.operators import Net, Operator, depth_first_order, nets_read_by_each

_SELECTS_TRIED = range(1, 8)


def fused(operators: list[Operator], kept: list[Net]) -> list[Operator]:
    """The `kept` nets are read by something else."""
    reads = nets_read_by_each(operators)
    drivers = {net: index for index, operator in enumerate(operators) for net in operator.result}
    needed = depth_first_order(reads, [operator.result for operator in operators], kept)
    readers = Counter(map(drivers.get, kept))
    for index in needed:
        readers.update(set(map(drivers.get, reads[index])))
    operators = list(operators)
    for index in sorted(needed):
        if operators[index].kind != "residue":
            continue
        outer = ModularSum.of(operators[index])
        for place in reversed(range(len(outer.terms))):
            word = outer.terms[place].word
            driver = drivers.get(word[0]) if word else None
            if driver is None or readers[driver] > 1 or operators[driver].kind != "residue":
                continue
            is_whole = word_of(word) == tuple(operators[driver].result)
            inner = ModularSum.of(operators[driver])
            if is_whole and inner.modulus == outer.modulus and _gains(inner, outer):
                outer = _substituted(outer, place, inner)
        operators[index] = outer.operator(operators[index].result, operators[index])
    return operators


def _gains(inner: ModularSum, outer: ModularSum) -> bool:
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
