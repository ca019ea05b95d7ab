"""The operator `residue`: a sum of multiples of words modulo an odd constant. A few selects choose the factors."""

import math
from typing import NamedTuple

from lhrs.logic.operators import Net, Operator

_MOST_ADDRESS_BITS = 10
_CHAINS = 4
"""A modular addition takes so many ANDs for each bit."""


class ModularTerm(NamedTuple):
    word: list[Net]
    factors: tuple[int, ...]
    """One for each value of the selects."""
    is_reduced: bool
    """Whether the word is below the modulus."""


class ModularSum(NamedTuple):
    modulus: int
    selects: list[Net]
    terms: list[ModularTerm]
    constants: tuple[int, ...]

    @staticmethod
    def of(operator: Operator) -> "ModularSum":
        parameters = operator.parameters
        terms = [ModularTerm(operator.inputs[f"A{index}"], *each) for index, each in enumerate(parameters["TERMS"])]
        return ModularSum(parameters["MODULUS"], operator.inputs["S"], terms, parameters["CONSTANTS"])

    def operator(self, result: list[Net], like: Operator) -> Operator:
        terms = tuple((term.factors, term.is_reduced) for term in self.terms)
        return like._replace(
            kind="residue",
            parameters={"MODULUS": self.modulus, "TERMS": terms, "CONSTANTS": self.constants},
            inputs={**{f"A{index}": term.word for index, term in enumerate(self.terms)}, "S": self.selects},
            result=result,
        )

    def can_overwrite(self, term: ModularTerm) -> bool:
        return term.is_reduced and all(math.gcd(factor, self.modulus) == 1 for factor in term.factors)

    def doubles_and_adds(self, base: int) -> bool:
        """Whether it is 2·y + a, where y is the term at this place and one select may switch a off."""
        return self._has_two_terms(base, 2, 1)

    def subtracts_and_halves(self, base: int) -> bool:
        """Likewise for (y − a) / 2."""
        half = (self.modulus + 1) // 2
        return self._has_two_terms(base, half, self.modulus - half)

    def _has_two_terms(self, base: int, first: int, second: int) -> bool:
        if len(self.terms) != 2 or len(self.selects) > 1 or any(self.constants):
            return False
        own, other = self.terms[base], self.terms[1 - base]
        return (
            set(own.factors) == {first} and set(other.factors) - {0} == {second} and own.is_reduced and other.is_reduced
        )


def window_bits(word_bits: int, select_bits: int, width: int) -> int:
    """How many bits of a word should share one lookup, for a modulus of this width."""
    sizes = range(1, max(_MOST_ADDRESS_BITS - select_bits, 1) + 1)
    return min(sizes, key=lambda size: _window_ands(size + select_bits, width) * math.ceil(word_bits / size))


def ands_of_a_multiple(select_bits: int, width: int) -> float:
    """About what it takes to add a multiple of a whole word, whose factor so many bits choose."""
    size = window_bits(width, select_bits, width)
    return _window_ands(size + select_bits, width) * math.ceil(width / size)


def _window_ands(address_bits: int, width: int) -> float:
    """The lookup, its erasure and the addition."""
    rows = 1 << address_bits
    return rows + 2 * math.sqrt(rows) + _CHAINS * width
