"""Sums as lists of terms. Yosys has two kinds of cell for them, and packs their widths and signs into parameters."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from lhrs.logic.operators import Net, Operator

_WIDTH_BITS = 16
"""A `$macc_v2` has this many bits for the width of each operand."""


class Number(NamedTuple):
    """Some nets, least significant first, that are read as an integer."""

    nets: tuple[Net, ...]
    signed: bool

    @staticmethod
    def of(nets: Sequence[Net], signed: bool) -> "Number":
        """The same value without the bits that only extend it."""
        end = len(nets)
        while signed and end > 1 and nets[end - 1] == nets[end - 2]:
            end -= 1
        signed = signed and end > 0 and nets[end - 1] != "0"
        while not signed and end and nets[end - 1] == "0":
            end -= 1
        return Number(tuple(nets[:end]), signed)

    @staticmethod
    def plus_or_minus_one(is_negative: Net) -> "Number":
        return Number(("1", is_negative), signed=True)

    @property
    def steers(self) -> bool:
        """Whether it is 0 or 1, or else ±1, so that a product with it is a single adder."""
        if self.signed:
            return len(self.nets) == 2 and self.nets[0] == "1"
        return len(self.nets) == 1

    @property
    def variables(self) -> list[int]:
        return [net for net in self.nets if isinstance(net, int)]

    @property
    def bounds(self) -> tuple[int, int]:
        """Its least and its greatest value."""
        ones = zeros = 0
        if "0" in self.nets or "1" in self.nets:
            ones = sum(1 << place for place, net in enumerate(self.nets) if net == "1")
            zeros = sum(1 << place for place, net in enumerate(self.nets) if net == "0")
        may_be_one = (1 << len(self.nets)) - 1 - zeros
        if not self.signed:
            return ones, may_be_one
        sign = 1 << len(self.nets) - 1
        return ones % sign - (may_be_one & sign), may_be_one % sign - (ones & sign)


class Term(NamedTuple):
    """One number, or the product of two."""

    factors: tuple[Number, ...]
    negative: bool = False

    @property
    def is_plain(self) -> bool:
        """Whether it is one number that is added, so that a sum can start from it."""
        return len(self.factors) == 1 and not self.negative

    @property
    def is_one_row(self) -> bool:
        return len(self.factors) == 1 or any(factor.steers for factor in self.factors)

    @property
    def word_and_multiplier(self) -> tuple[Number, Number]:
        """Of a product: the factor that each row adds, and the one that has a bit for each row."""
        word, multiplier = sorted(self.factors, key=lambda factor: (factor.steers, -len(factor.variables)))
        return word, multiplier

    @property
    def variables(self) -> list[int]:
        return [net for factor in self.factors for net in factor.variables]

    @property
    def bounds(self) -> tuple[int, int]:
        corners = [-1 if self.negative else 1]
        for factor in self.factors:
            corners = [corner * bound for corner in corners for bound in factor.bounds]
        return min(corners), max(corners)


@dataclass(frozen=True)
class Sum:
    """The sum of the terms and the constant, modulo `2**width`."""

    terms: tuple[Term, ...]
    constant: int
    width: int

    @property
    def bounds(self) -> tuple[int, int]:
        """Before it is cut to its width."""
        bounds = [term.bounds for term in self.terms]
        return self.constant + sum(low for low, _ in bounds), self.constant + sum(high for _, high in bounds)

    def cut_to(self, width: int) -> "Sum":
        """The same modulo a smaller power of two, without the bits that no longer matter."""
        terms = (
            term._replace(factors=tuple(Number.of(nets[:width], signed) for nets, signed in term.factors))
            for term in self.terms
        )
        return Sum(tuple(terms), self.constant, width)

    def estimated_ands(self) -> int:
        """One for each bit that is added. The longest plain term is there already."""
        plain = [min(len(term.variables), self.width) for term in self.terms if len(term.factors) == 1]
        total = sum(plain) - max(plain, default=0)
        if self.constant:
            total += self.width
        for term in self.terms:
            if len(term.factors) > 1:
                word, multiplier = term.word_and_multiplier
                digits = multiplier.nets[: 1 if multiplier.steers else self.width]
                rows = (place for place, net in enumerate(digits) if net != "0")
                ands = sum(min(len(word.nets), self.width - place) for place in rows)
                total += ands // 2 if word == multiplier else ands
        return total

    def operator(self, result: Sequence[Net], like: Operator) -> Operator:
        """A `$macc_v2` for it, which stands on the same line as another operator."""
        products = [term for term in self.terms if len(term.factors) > 1]
        addends = [term for term in self.terms if len(term.factors) == 1]
        if self.constant:
            digits = [str(self.constant >> place & 1) for place in range(self.width)]
            addends.append(Term((Number.of(digits, signed=False),)))
        ports = {
            "A": [term.factors[0] for term in products],
            "B": [term.factors[1] for term in products],
            "C": [term.factors[0] for term in addends],
        }
        numbers = {
            "NPRODUCTS": len(products),
            "NADDENDS": len(addends),
            "PRODUCT_NEGATED": _packed([term.negative for term in products], 1),
            "ADDEND_NEGATED": _packed([term.negative for term in addends], 1),
        }
        for port, operands in ports.items():
            numbers[f"{port}_WIDTHS"] = _packed([len(operand.nets) for operand in operands], _WIDTH_BITS)
            numbers[f"{port}_SIGNED"] = _packed([operand.signed for operand in operands], 1)
        return like._replace(
            kind="macc_v2",
            parameters={name: f"{value:b}" for name, value in numbers.items()},
            inputs={port: [net for operand in operands for net in operand.nets] for port, operands in ports.items()},
            result=list(result),
        )


def bits_for(low: int, high: int) -> int:
    """The width that holds all values in a range. It has a sign bit only if one is needed."""
    if low < 0:
        return max(~low, high).bit_length() + 1
    return high.bit_length()


def sum_of(operator: Operator) -> Sum | None:
    """The operator as a sum, or None if it is another kind."""
    constant = 0
    if operator.kind == "macc_v2":
        terms = _terms_of_macc(operator)
    elif operator.kind == "alu" and {*operator.inputs["BI"], *operator.inputs["CI"]} <= {"0", "1"}:
        constant = int(operator.inputs["CI"][0]) - int(operator.inputs["BI"][0])
        first, second = (Number.of(operator.inputs[port], bool(_integer(operator, f"{port}_SIGNED"))) for port in "AB")
        terms = [Term((first,)), Term((second,), negative=operator.inputs["BI"] == ["1"])]
    else:
        return None
    variable_terms = []
    for term in terms:
        low, high = term.bounds
        if low == high:
            constant += low
        else:
            variable_terms.append(term)
    return Sum(tuple(variable_terms), constant, len(operator.result))


def _terms_of_macc(operator: Operator) -> list[Term]:
    num_products = _integer(operator, "NPRODUCTS")
    negated_products = _integer(operator, "PRODUCT_NEGATED")
    negated_addends = _integer(operator, "ADDEND_NEGATED")
    products = zip(_operands(operator, "A", num_products), _operands(operator, "B", num_products), strict=True)
    addends = _operands(operator, "C", _integer(operator, "NADDENDS"))
    return [
        *(Term((addend,), bool(negated_addends >> index & 1)) for index, addend in enumerate(addends)),
        *(Term(factors, bool(negated_products >> index & 1)) for index, factors in enumerate(products)),
    ]


def _operands(operator: Operator, port: str, count: int) -> list[Number]:
    widths = _integer(operator, f"{port}_WIDTHS")
    signs = _integer(operator, f"{port}_SIGNED")
    operands = []
    start = 0
    for index in range(count):
        end = start + (widths >> _WIDTH_BITS * index) % (1 << _WIDTH_BITS)
        operands.append(Number.of(operator.inputs[port][start:end], bool(signs >> index & 1)))
        start = end
    return operands


def _integer(operator: Operator, parameter: str) -> int:
    """An unused parameter may be missing, or hold x."""
    return int((operator.parameters.get(parameter) or "0").replace("x", "0"), 2)


def _packed(values: Sequence[int], bits: int) -> int:
    return sum(value << bits * index for index, value in enumerate(values))
