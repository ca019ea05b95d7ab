"""Addition and subtraction: order the operands, align the smaller, add, normalise and round."""

from amaranth.hdl import Cat, Module, Value

from lhrs.fp.operation import Operation
from lhrs.fp.stages import normalise_left, round_and_pack, unpack
from lhrs.fp.words import ZERO, add_or_subtract, masked, named, shift_right_sticky, swapped_if


class Add(Operation):
    """`y = a + b`, correctly rounded."""

    _inputs = ("a", "b")

    def elaborate(self, platform: object) -> Module:
        m = Module()
        m.d.comb += self.y.eq(_sum(m, self, self.a, self.b))
        return m


class Sub(Operation):
    """`y = a - b`, correctly rounded."""

    _inputs = ("a", "b")

    def elaborate(self, platform: object) -> Module:
        m = Module()
        m.d.comb += self.y.eq(_sum(m, self, self.a, Cat(self.b[:-1], ~self.b[-1])))
        return m


def _sum(m: Module, operation: Operation, a: Value, b: Value) -> Value:
    format, flush_to_zero = operation.format, operation.flush_to_zero
    # Of equal magnitudes the positive one counts as larger, which makes x - x = +0.
    words = swapped_if(m, a, b, Cat(b[-1], a[:-1]) < Cat(a[-1], b[:-1]))
    large, small = (unpack(m, format, word, flush_to_zero=flush_to_zero) for word in words)
    subtract = named(m, a[-1] ^ b[-1], "subtract")

    distance = (large.exponent - small.exponent)[: format.exponent]
    if flush_to_zero:
        # Shifted out entirely, a flushed operand leaves only a sticky bit, which changes nothing when it is added.
        subtract = named(m, subtract & ~small.is_zero, "subtract")
        stages = (format.mantissa + 3).bit_length()
        distance = named(m, distance, "distance")
        distance = (distance[:stages] | (small.is_zero | distance[stages:].any()).replicate(stages))[:stages]
    aligned, sticky = shift_right_sticky(m, small.significand.shift_left(2), distance)
    total = add_or_subtract(m, large.significand.shift_left(3), Cat(sticky, aligned), subtract, format.mantissa + 5)

    # Stopping at exponent 1 leaves a subnormal sum, which is always exact, in its final place.
    significand, zeros = normalise_left(
        m, total[1:], format.mantissa + 2, limit=None if flush_to_zero else large.exponent
    )
    if flush_to_zero:
        headroom = named(m, large.exponent - zeros, "headroom")
        sign, is_zero = large.sign & ~(large.is_zero & ~small.sign), headroom[-1] | ~significand[-1]
        exponent = (headroom + 1)[: format.exponent]
    else:
        sign, is_zero = large.sign, ZERO
        exponent = masked((large.exponent - (zeros - 1))[: format.exponent], significand[-1])
    return round_and_pack(
        m,
        format,
        sign=sign,
        exponent=exponent,
        significand=significand,
        sticky=sticky,
        is_zero=is_zero,
        is_inf=large.is_inf_or_nan,
        is_nan=large.is_nan | (small.is_inf_or_nan & subtract),
        can_underflow=False,
    )
