"""Sine and cosine together, of an angle in radians or in half turns.

Both reduce the angle to a quadrant and a rest f of at most half a quarter turn. With u = (2f)**2 in [0, 1),
cos(f * pi/2) = C(u) and sin(f * pi/2) = f * S(u). C and S are piecewise polynomials in fixed point; f stays in
floating point, so the sine keeps its relative accuracy however small it is.

Error budget, in units of 2**-(p + 1) with p = mantissa + 1. Below 1, rounding to nearest is faithful, and cannot
give more than 1.

    u, absolute        reduction 1/12 + cutting 2f 1/2 + squaring 1/4                          0.84
    cosine, absolute   u 0.84 * (|C'| <= 0.31) + polynomial 5/8                                0.89
    sine, relative     reduction 1/8 + cutting f 1/8
                       + (u 0.84 * (|S'| <= 0.17) + polynomial 5/8 + product 1/4) / (S >= 1.41)  0.98
"""

from collections.abc import Sequence

from amaranth.hdl import Cat, Const, Module, Mux, Value

from lhrs.fp.angle import Angle, reduce_half_turns, reduce_radians
from lhrs.fp.columns import read_columns
from lhrs.fp.format import Format
from lhrs.fp.operation import Operation
from lhrs.fp.sincos_plan import Polynomial, SinCosPlan, plan_sincos
from lhrs.fp.stages import Unpacked, pack, round_and_pack, unpack
from lhrs.fp.words import masked, named, shape_between, swapped_if, truncated_product, truncated_square


class SinCos(Operation):
    """`sin(a)` and `cos(a)` for any `a` in radians, each within 1 ulp."""

    _outputs = ("sin", "cos")

    def elaborate(self, platform: object) -> Module:
        m, format = Module(), self.format
        a = unpack(m, format, self.a, flush_to_zero=self.flush_to_zero)
        angle = reduce_radians(m, format, a, self.a[format.mantissa : -1], flush_to_zero=self.flush_to_zero)
        sin, cos = _sine_and_cosine(m, format, a, angle, self.flush_to_zero)
        # An angle counts as zero only if the input is so tiny that it is its own sine.
        is_own_sine = named(m, angle.is_zero & ~a.is_zero if self.flush_to_zero else angle.is_zero, "is_own_sine")
        m.d.comb += [self.sin.eq(sin ^ masked(self.a[:-1], is_own_sine)), self.cos.eq(cos)]
        return m


class SinCosPi(Operation):
    """`sin(pi * a)` and `cos(pi * a)`, each within 1 ulp. A zero sine has the sign of `a`; a zero cosine is +0."""

    _outputs = ("sin", "cos")

    def elaborate(self, platform: object) -> Module:
        m, format = Module(), self.format
        a = unpack(m, format, self.a, flush_to_zero=self.flush_to_zero)
        angle = reduce_half_turns(m, format, a, flush_to_zero=self.flush_to_zero)
        sin, cos = _sine_and_cosine(m, format, a, angle, self.flush_to_zero)
        m.d.comb += [self.sin.eq(sin), self.cos.eq(cos)]
        return m


def _sine_and_cosine(m: Module, format: Format, a: Unpacked, angle: Angle, flush_to_zero: bool) -> tuple[Value, Value]:
    """The two result words, given the reduced angle of `abs(a)`."""
    square = truncated_square(m, angle.doubled, len(angle.doubled))[: len(angle.doubled)]
    ratio, cosine = _evaluate(m, plan_sincos(format.mantissa + 1), square)
    is_nan, is_odd = a.is_inf_or_nan, angle.quadrant[0]
    small = _pack_sine(m, format, angle, ratio, is_nan, flush_to_zero)
    large = _pack_cosine(m, format, cosine, angle.quadrant[1], is_nan)
    sin, cos = swapped_if(m, small, large, is_odd)
    return sin ^ (a.sign & ~is_nan).shift_left(format.bits - 1), cos


def _evaluate(m: Module, plan: SinCosPlan, u: Value) -> tuple[Value, Value]:
    """S(u) and C(u), each with one integer bit."""
    offset, index = u[: len(u) - plan.index_bits], u[len(u) - plan.index_bits :]
    t = named(m, Cat(offset[:-1], ~offset[-1]).as_signed(), "t")
    entries = read_columns(m, index, plan.ratio.coefficients + plan.cosine.coefficients)
    split = len(plan.ratio.coefficients)
    return _horner(m, plan.ratio, entries[:split], t), _horner(m, plan.cosine, entries[split:], t)


def _horner(m: Module, polynomial: Polynomial, entries: Sequence[Value], t: Value) -> Value:
    total, reach = entries[-1], max(polynomial.coefficients[-1])
    for power in reversed(range(len(entries) - 1)):
        rows = polynomial.coefficients[power]
        shape = shape_between(min(rows) - reach, max(rows) + reach)
        total = named(m, entries[power] - truncated_product(m, t, total, len(t) - 1), "horner", shape)
        reach += max(rows)
    return named(m, total, "polynomial", polynomial.fraction_bits + 1)


def _pack_sine(m: Module, format: Format, angle: Angle, ratio: Value, is_nan: Value, flush_to_zero: bool) -> Value:
    """The sine of the rest, with the sign that it has as a result in its quadrant."""
    fraction_bits = format.mantissa + 4
    drop = len(angle.significand) - 1 + len(ratio) - 1 - fraction_bits
    product = truncated_product(m, angle.significand, ratio, drop)[: fraction_bits + 2]  # from 1.41 to 3.15
    return round_and_pack(
        m,
        format,
        sign=(angle.quadrant.xor() ^ angle.is_negative) & ~angle.is_zero,
        exponent=angle.exponent + product[-1],
        significand=Mux(product[-1], product[1:], product[:-1]),
        is_zero=angle.is_zero,
        is_nan=is_nan,
        flush_to_zero=flush_to_zero,
        can_underflow=angle.can_underflow,
        can_overflow=False,
        ties_to_even=False,
    )


def _pack_cosine(m: Module, format: Format, cosine: Value, sign: Value, is_nan: Value) -> Value:
    """The cosine of the rest, given with half an ulp added. It is from 0.7 to 1, so it only needs cutting."""
    is_one = cosine[-1]
    fraction = masked(cosine[-2 - format.mantissa : -2], ~is_nan)
    field = Cat(is_one, Const(format.bias >> 1, format.exponent - 1)) | is_nan.replicate(format.exponent)
    return pack(m, format, sign, Cat(fraction, field), is_nan)
