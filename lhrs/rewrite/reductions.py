"""Compare and subtract, as in a restoring divider or root, becomes one addition with a sign.

A *reduction* is `r = t >= d ? t - d : t`. With the difference e = t − d and its sign s, that is r = e + s·d. The next
step of a divider needs only 2·r + bit − d, which is 2·e + bit + (2·s − 1)·d. So r is never made, and each step is one
adder that overwrites the difference before it. For a root the same algebra gives the usual non-restoring step.

That needs r to fit its register, which `algebra.remainders` shows. If it fits only while d is not 0, the low bits are
right all the same, and the sign is masked where d is 0.

MacSorley, "High-speed arithmetic in binary computers", 1961 (https://doi.org/10.1109/JRPROC.1961.287779).
"""

from collections.abc import Iterator
from typing import NamedTuple

from lhrs.graph.sums import bits_for, sum_of
from lhrs.logic.operators import Net, Netlist, Operator
from lhrs.rewrite.algebra.definitions import Definitions, opposite
from lhrs.rewrite.algebra.factoring import sum_operators
from lhrs.rewrite.algebra.polynomial import Polynomial, lowest_place
from lhrs.rewrite.algebra.prices import ands_of
from lhrs.rewrite.algebra.remainders import Bound, Remainder, Remainders, Use
from lhrs.rewrite.wiring import Wiring


class _Choice(NamedTuple):
    """Nets that hold one of two values, modulo 2 to their count."""

    nets: list[Net]
    select: int
    subtracts_at: int
    """The value of the select at which they hold the difference."""
    difference: Polynomial
    kept: Polynomial


class _Reduction(NamedTuple):
    choice: _Choice
    dividend: Polynomial
    divisor: Polynomial


class _Difference(NamedTuple):
    operators: list[Operator]
    is_guarded: bool


def with_signed_reductions(netlist: Netlist) -> Netlist:
    """The same object comes back if it has no reduction."""
    wiring = Wiring(netlist)
    reducer = _Reducer(wiring)
    for operator in netlist.operators:
        for left in wiring.simplified(operator):
            reducer.add(left)
    if not reducer.signs:
        return netlist
    return wiring.finished(reducer.operators)


class _Reducer:
    def __init__(self, wiring: Wiring) -> None:
        self.operators: list[Operator] = []
        self.signs: set[Net] = set()
        self._replaced = wiring.replaced
        self._new_nets = wiring.new_nets
        self._remainders = Remainders()
        self._definitions = Definitions(lambda value: self._remainders.bound(value).number)
        self._tests: dict[frozenset[int], Net] = {}

    def add(self, operator: Operator) -> None:
        for choice in self._choices(operator):
            reduction = self._reduction(choice)
            if reduction and self._rewrite(reduction, operator._replace(parameters={})):
                operator = _without(operator, choice.nets)
                break
        self._emit([operator] if operator.result else [])

    def _emit(self, operators: list[Operator]) -> None:
        self.operators += operators
        for operator in operators:
            self._definitions.add(operator)

    def _choices(self, operator: Operator) -> Iterator[_Choice]:
        """A multiplexer with a sum in one arm, or a sum with a term that a bit switches on."""
        definitions = self._definitions
        if operator.kind == "mux":
            for arm, (active, idle) in enumerate((("A", "B"), ("B", "A"))):
                yield from self._arm(operator, arm, operator.inputs[active], operator.inputs[idle])
        elif (total := sum_of(operator)) and all(term.is_one_row for term in total.terms):
            factors = (factor.variables for term in total.terms for factor in term.factors)
            for bit in (min(variables) for variables in factors if len(set(variables)) == 1):
                # A bit that no operator makes is no comparison. A count of thousands of inputs has only such bits.
                for select in filter(definitions.driver, definitions.word([bit]).variables):
                    value = definitions.value(total)
                    for at in (0, 1):
                        yield _Choice(operator.result, select, at, value.given(select, at), value.given(select, 1 - at))

    def _arm(self, mux: Operator, arm: int, active: list[Net], idle: list[Net]) -> Iterator[_Choice]:
        select = self._definitions.word(mux.inputs["S"])
        places = {net: place for place, net in reversed(list(enumerate(active)))}
        for source, place in filter(None, map(self._definitions.driver, active)):
            total = None if place else sum_of(source)
            if total is None or not all(term.is_one_row for term in total.terms) or not select.variables:
                continue
            count = next((count for count, net in enumerate(source.result) if net not in places), total.width)
            own = [places[net] for net in source.result[:count]]
            kept = self._definitions.word([idle[place] for place in own])
            subtracts_at = arm ^ select.coefficient()
            nets = [mux.result[place] for place in own]
            yield _Choice(nets, min(select.variables), subtracts_at, self._definitions.value(total), kept)

    def _reduction(self, choice: _Choice) -> _Reduction | None:
        """None unless the difference is chosen exactly where it is not negative."""
        margin = None if choice.select in self.signs else self._definitions.condition(choice.select)
        if margin is None or choice.kept.degree > 1:
            return None
        margin = margin if choice.subtracts_at else opposite(margin)
        width = len(choice.nets)
        for difference in _with_fewer_low_bits(margin):
            if (difference - choice.difference).modulo(width):
                continue
            top_bits = Polynomial(
                (monomial, value)
                for monomial, value in (difference - choice.kept).terms.items()
                if monomial and value > 0 and not value % (1 << width) and self.signs.isdisjoint(monomial)
            )
            dividend = choice.kept + top_bits
            divisor = dividend - difference
            if dividend.bounds[0] >= 0 and divisor.bounds[0] >= 0 and difference.bounds[0] < 0:
                return _Reduction(choice, dividend, divisor)
        return None

    def _rewrite(self, reduction: _Reduction, like: Operator) -> bool:
        choice, dividend, divisor = reduction
        use = self._remainders.use_in(dividend)
        bound = self._remainders.bound(dividend)
        shares_divisor = use is not None and _is_tested(divisor) and use.remainder.divisor_bits == divisor.variables
        bound_unless_zero = (
            use.remainder.bound_unless_zero.scaled(use.scale, use.rest) if use and shares_divisor else bound
        )
        difference = self._difference(reduction, use, bound, bound_unless_zero if shares_divisor else None, like)
        if difference is None:
            return False
        *low_bits, sign = difference.operators[-1].result
        is_negative = Polynomial.of_word([sign])
        value = Polynomial.of_word([*low_bits, sign], signed=True) + is_negative * divisor
        least = divisor.bounds[0]
        subtracts = -is_negative + 1
        bound = bound.reduced(divisor, least, subtracts)
        if difference.is_guarded:
            bound = Bound.of(Polynomial.of_constant((1 << len(choice.nets)) - 1))
        if _is_tested(divisor):
            least = min(divisor.linear_terms.values())
        nets = self._new_nets.word(max(min(len(choice.nets), bound.number.bit_length()), 1))
        restoring = sum_operators(value, nets, like, self._new_nets)
        if restoring is None:
            return False
        self._emit(difference.operators + restoring)
        self._replaced.update(zip(choice.nets, nets + ["0"] * len(choice.nets), strict=False))
        self._replace_select(choice, self._masked(sign, divisor, like) if difference.is_guarded else sign, like)
        self._remainders.add(
            Remainder(
                nets=nets,
                value=value,
                ands=ands_of(restoring),
                bound=bound,
                divisor_bits=frozenset(divisor.variables if _is_tested(divisor) else ()),
                bound_unless_zero=bound_unless_zero.reduced(divisor, least, subtracts),
                is_guarded=difference.is_guarded,
            )
        )
        return True

    def _difference(
        self, reduction: _Reduction, use: Use | None, bound: Bound, bound_unless_zero: Bound | None, like: Operator
    ) -> _Difference | None:
        """From the difference before it if that is right and cheaper, and otherwise from the remainder."""
        choice, dividend, divisor = reduction

        def operators(value: Polynomial, bound: Bound, fewest_bits: int = 1) -> list[Operator] | None:
            width = bits_for((dividend - divisor).bounds[0], bound.scaled(1, -divisor).number)
            result = self._new_nets.word(max(width, fewest_bits))
            return sum_operators(value - divisor, result, like, self._new_nets)

        plain = operators(dividend, bound)
        if plain is None or use is None:
            return (plain and _Difference(plain, is_guarded=False)) or None
        earlier = use.remainder
        width = len(choice.nets)
        fused = None
        has_right_low_bits = not (use.scale << len(earlier.nets)) % (1 << width)
        is_guarded = bool(bound.number >> width) or not earlier.is_whole
        if is_guarded and bound_unless_zero and earlier.is_whole_unless_zero and has_right_low_bits:
            fused = operators(use.value, bound_unless_zero, width)
        elif earlier.is_whole:
            fused = operators(use.value, bound)
            is_guarded = False
        if fused and ands_of(fused) <= ands_of(plain) + earlier.ands:
            return _Difference(fused, is_guarded)
        return _Difference(plain, is_guarded=False)

    def _masked(self, sign: Net, divisor: Polynomial, like: Operator) -> Net:
        bits = frozenset(divisor.variables)
        if bits not in self._tests:
            self._tests[bits] = self._made(like, "reduce_or", A=[*sorted(bits)])
        return self._made(like, "mux", A=["0"], B=[sign], S=[self._tests[bits]])

    def _replace_select(self, choice: _Choice, sign: Net, like: Operator) -> None:
        self.signs.add(sign)
        select = self._made(like, "not", A=[sign]) if choice.subtracts_at else sign
        self._replaced[choice.select] = select
        self._definitions.equate(choice.select, Polynomial.of_word([select]))

    def _made(self, like: Operator, kind: str, **inputs: list[Net]) -> Net:
        result = self._new_nets.word(1)
        self._emit([like._replace(kind=kind, inputs=inputs, result=result)])
        return result[0]


def _is_tested(divisor: Polynomial) -> bool:
    """Whether it is 0 exactly where all its bits are."""
    return not divisor.coefficient() and min(divisor.linear_terms.values(), default=0) > 0


def _with_fewer_low_bits(margin: Polynomial) -> Iterator[Polynomial]:
    """Polynomials with the same sign. A bit that is alone in the lowest place cannot change it."""
    while margin.variables:
        yield margin
        odd = Polynomial(item for item in margin.terms.items() if not lowest_place(item[1]))
        low, high = odd.bounds
        if low < 0 or high > 1:
            return
        margin = Polynomial((monomial, value // 2) for monomial, value in (margin - odd).terms.items())


def _without(operator: Operator, nets: list[Net]) -> Operator:
    gone = set(nets)
    places = [place for place, net in enumerate(operator.result) if net not in gone]
    if not places:
        return operator._replace(result=[])
    arms = {port: [operator.inputs[port][place] for place in places] for port in "AB"}
    return operator._replace(inputs=operator.inputs | arms, result=[operator.result[place] for place in places])
