"""Upper bounds on the remainders of a chain of reductions, each of which is `r = t >= d ? t - d : t`.

A bound is a number and a polynomial. If t ≤ 2·d − 1 + δ, then r ≤ d − 1 + q·δ, where q says that d was subtracted. In a
division δ is 0, and so r < d. In a square root d is 4·Q + 1 and δ is 2, and so r ≤ 2·(2·Q + q), twice the new root.
"""

from typing import NamedTuple

from lhrs.logic.operators import Net
from lhrs.rewrite.algebra.polynomial import Polynomial


class Bound(NamedTuple):
    """A value is at most each of these."""

    number: int
    polynomial: Polynomial

    @staticmethod
    def of(value: Polynomial) -> "Bound":
        return Bound(value.bounds[1], value)

    def scaled(self, scale: int, rest: Polynomial) -> "Bound":
        """The bound of `scale * value + rest`, for a positive scale."""
        polynomial = self.polynomial * scale + rest
        return Bound(min(self.number * scale + rest.bounds[1], polynomial.bounds[1]), polynomial)

    def reduced(self, divisor: Polynomial, least_divisor: int, subtracts: Polynomial) -> "Bound":
        """The bound of the remainder, if this is that of t."""
        excess = min((self.polynomial - divisor * 2).bounds[1], self.number - 2 * least_divisor) + 1
        polynomial = divisor - 1 + subtracts * max(excess, 0)
        number = max(divisor.bounds[1] - 1, self.number - least_divisor)
        return Bound(min(number, self.number, polynomial.bounds[1]), polynomial)


class Remainder(NamedTuple):
    nets: list[Net]
    """They hold the low bits of the value."""
    value: Polynomial
    """In terms of the difference t − d and its sign."""
    ands: int
    """What making the nets costs."""
    bound: Bound
    divisor_bits: frozenset[int]
    bound_unless_zero: Bound
    """It holds where one of the divisor's bits is 1."""
    is_guarded: bool
    """Whether the value may be wrong, above the places of the nets, where the divisor is 0."""

    @property
    def is_whole(self) -> bool:
        return not self.is_guarded and not self.bound.number >> len(self.nets)

    @property
    def is_whole_unless_zero(self) -> bool:
        return not self.bound_unless_zero.number >> len(self.nets)


class Use(NamedTuple):
    """A value that is `scale` times the nets of a remainder, plus the rest."""

    remainder: Remainder
    scale: int
    rest: Polynomial

    @property
    def value(self) -> Polynomial:
        return self.remainder.value * self.scale + self.rest


class Remainders:
    def __init__(self) -> None:
        self._by_lowest_net: dict[Net, Remainder] = {}

    def add(self, remainder: Remainder) -> None:
        self._by_lowest_net[remainder.nets[0]] = remainder

    def use_in(self, value: Polynomial) -> Use | None:
        for variable, scale in value.linear_terms.items():
            if scale > 0 and (remainder := self._by_lowest_net.get(variable)):
                rest = value - Polynomial.of_word(remainder.nets) * scale
                if rest.variables.isdisjoint(remainder.nets):
                    return Use(remainder, scale, rest)
        return None

    def bound(self, value: Polynomial) -> Bound:
        use = self.use_in(value)
        if use is None:
            return Bound.of(value)
        bound = use.remainder.bound.scaled(use.scale, use.rest)
        return bound._replace(number=min(bound.number, value.bounds[1]))
