"""Multiplication and squaring: an exact product of normalised significands, rounded once."""

from amaranth.hdl import Cat, Module, Mux, Value

from lhrs.fp.format import Format
from lhrs.fp.operation import Operation
from lhrs.fp.stages import normalise_left, round_and_pack, unpack
from lhrs.fp.words import (
    ONE,
    ZERO,
    add_with_carry,
    inverted_if,
    masked,
    named,
    swapped_if,
    truncated_square,
)
from lhrs.words.consuming import consuming_product


class Mult(Operation):
    """`y = a * b`, correctly rounded."""

    _inputs = ("a", "b")

    def elaborate(self, platform: object) -> Module:
        m, format = Module(), self.format
        one_normaliser = not self.flush_to_zero and _subnormal_products_vanish(format)
        a, b = (
            unpack(m, format, word, flush_to_zero=self.flush_to_zero, normalise=not one_normaliser)
            for word in (self.a, self.b)
        )
        first, second, offset = a.significand, b.significand, format.bias
        if one_normaliser:
            first, second = swapped_if(m, first, second, first[-1])
            first, zeros = normalise_left(m, first)
            first, second, offset = Cat(first[:-1], ONE), Cat(second[:-1], ONE), zeros + format.bias
        product = _product(m, first, second)
        exponents = add_with_carry(m, a.exponent, b.exponent, product[-1], (a.exponent + b.exponent).shape())
        is_zero = named(m, a.is_zero | b.is_zero, "is_zero")
        is_inf = named(m, a.is_inf_or_nan | b.is_inf_or_nan, "is_inf")
        m.d.comb += self.y.eq(
            _rounded_product(
                m,
                self,
                product,
                sign=a.sign ^ b.sign,
                exponent=exponents - offset,
                is_zero=is_zero,
                is_inf=is_inf,
                is_nan=a.is_nan | b.is_nan | (is_zero & is_inf),
            )
        )
        return m


class Square(Operation):
    """`y = a * a`, correctly rounded."""

    def elaborate(self, platform: object) -> Module:
        m, format = Module(), self.format
        flush_input = self.flush_to_zero or _subnormal_products_vanish(format)
        a = unpack(m, format, self.a, flush_to_zero=flush_input, normalise=True)
        square = truncated_square(m, a.significand)
        m.d.comb += self.y.eq(
            _rounded_product(
                m,
                self,
                square,
                sign=ZERO,
                exponent=(a.exponent.shift_left(1) | square[-1]) - format.bias,
                is_zero=a.is_zero,
                is_inf=a.is_inf_or_nan,
                is_nan=a.is_nan,
            )
        )
        return m


def _product(m: Module, a: Value, b: Value) -> Value:
    """The top bit of a is set. The rows are written out, since LUTs map them better than they do `a * b`."""

    def with_row(total: list[Value], subtract: Value) -> list[Value]:
        # t - a is ~(~t + a), which needs no carry in.
        row = named(m, inverted_if(Cat(total), subtract) + a, "row", len(total))
        return list(named(m, inverted_if(row, subtract), "total"))

    signs = named(m, ~b, "signs")
    first = named(m, -masked(a, signs[0]), "total", len(a))
    return named(m, Cat(consuming_product(list(first), list(signs), ZERO, with_row)), "product")


def _subnormal_products_vanish(format: Format) -> bool:
    """Whether two subnormals multiply to zero, even if one of them is read with its hidden bit set."""
    return format.bias >= format.mantissa + 3


def _rounded_product(m: Module, operation: Operation, product: Value, **parts: Value) -> Value:
    """Round a product in [1, 4). Its exponent, among the other `parts`, already counts the top bit."""
    format = operation.format
    upper, lower = product[format.mantissa - 1 :], product[: format.mantissa - 1]
    return round_and_pack(
        m,
        format,
        significand=Mux(upper[-1], upper[1:], upper[:-1]),
        sticky=lower.any() | (upper[-1] & upper[0]),
        flush_to_zero=operation.flush_to_zero,
        **parts,
    )
