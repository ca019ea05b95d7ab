"""Polynomials with integer coefficients, whose variables are bits.

Since x·x = x for a bit, each function from bits to integers is exactly one such polynomial. So two spellings of a
function are equal if and only if their polynomials are. Both `c ? a : b` and `b + c * (a - b)` are b + a·c − b·c.
"""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence

from lhrs.graph.sums import Number, Sum
from lhrs.logic.operators import Net

Monomial = frozenset[int]
ONE: Monomial = frozenset()


class Polynomial:
    def __init__(self, terms: Iterable[tuple[Monomial, int]] = ()) -> None:
        totals: defaultdict[Monomial, int] = defaultdict(int)
        for monomial, coefficient in terms:
            totals[monomial] += coefficient
        self.terms: Mapping[Monomial, int] = {monomial: total for monomial, total in totals.items() if total}

    @staticmethod
    def of_constant(value: int) -> "Polynomial":
        return Polynomial([(ONE, value)])

    @staticmethod
    def of_word(nets: Sequence[Net], *, signed: bool = False) -> "Polynomial":
        weights = [1 << place for place in range(len(nets))]
        if signed and nets:
            weights[-1] = -weights[-1]
        return Polynomial(
            (frozenset([net]) if isinstance(net, int) else ONE, weight)
            for net, weight in zip(nets, weights, strict=True)
            if isinstance(net, int) or net == "1"
        )

    @staticmethod
    def of_number(number: Number) -> "Polynomial":
        return Polynomial.of_word(number.nets, signed=number.signed)

    @staticmethod
    def of_sum(total: Sum) -> "Polynomial":
        """Its value before it is cut to its width."""
        terms = [(ONE, total.constant)]
        for term in total.terms:
            product = Polynomial.of_constant(-1 if term.negative else 1)
            for factor in term.factors:
                product *= Polynomial.of_number(factor)
            terms += product.terms.items()
        return Polynomial(terms)

    def __add__(self, other: "Polynomial | int") -> "Polynomial":
        return Polynomial([*self.terms.items(), *_polynomial(other).terms.items()])

    def __neg__(self) -> "Polynomial":
        return self * -1

    def __sub__(self, other: "Polynomial | int") -> "Polynomial":
        return self + -other

    def __mul__(self, other: "Polynomial | int") -> "Polynomial":
        return Polynomial(
            (monomial | other_monomial, coefficient * other_coefficient)
            for other_monomial, other_coefficient in _polynomial(other).terms.items()
            for monomial, coefficient in self.terms.items()
        )

    def __bool__(self) -> bool:
        return bool(self.terms)

    def coefficient(self, *variables: int) -> int:
        return self.terms.get(frozenset(variables), 0)

    @property
    def variables(self) -> set[int]:
        return set().union(*self.terms)

    @property
    def degree(self) -> int:
        return max(map(len, self.terms), default=0)

    @property
    def linear_terms(self) -> dict[int, int]:
        """The coefficient of each variable that stands alone, in the order of the variables."""
        return dict(sorted((min(monomial), value) for monomial, value in self.terms.items() if len(monomial) == 1))

    @property
    def bounds(self) -> tuple[int, int]:
        """No value lies outside them. They are exact for degree 1."""
        free = [value for monomial, value in self.terms.items() if monomial]
        low = self.coefficient() + sum(value for value in free if value < 0)
        high = self.coefficient() + sum(value for value in free if value > 0)
        return low, high

    def modulo(self, width: int) -> "Polynomial":
        """The same modulo `2**width`, with the coefficients that are nearest to 0."""
        return Polynomial((monomial, residue(value, width)) for monomial, value in self.terms.items())

    def substituted(self, values: Mapping[int, "Polynomial"]) -> "Polynomial":
        terms: list[tuple[Monomial, int]] = []
        for monomial, coefficient in self.terms.items():
            replaced = [variable for variable in monomial if variable in values]
            if not replaced:
                terms.append((monomial, coefficient))
                continue
            product = Polynomial([(monomial.difference(replaced), coefficient)])
            for variable in replaced:
                product *= values[variable]
            terms += product.terms.items()
        return Polynomial(terms)

    def given(self, variable: int, value: int) -> "Polynomial":
        return self.substituted({variable: Polynomial.of_constant(value)})


def residue(value: int, width: int) -> int:
    """The number in (−2^(width−1), 2^(width−1)] that equals the value modulo `2**width`."""
    value %= 1 << width
    return value - (1 << width) if 2 * value > 1 << width else value


def lowest_place(value: int) -> int:
    """The place of the lowest 1 of a number that is not 0."""
    return (value & -value).bit_length() - 1


def _polynomial(value: Polynomial | int) -> Polynomial:
    return Polynomial.of_constant(value) if isinstance(value, int) else value
