"""The exponential by shifts and additions. `exp_plan` has the method and its error budget."""

from fractions import Fraction
from math import ceil

from amaranth.hdl import Cat, Module, Signal, Value, signed

from lhrs.fp.exp_plan import ESTIMATE_INPUT_BITS, ExpPlan, plan_exp
from lhrs.fp.linear import ln, place_values, power_of_two, weighted_sum
from lhrs.fp.operation import Operation
from lhrs.fp.stages import Unpacked, pack, unpack
from lhrs.fp.words import ONE, ZERO, add_with_carry, inverted_if, masked, named, shape_between, shift_right_sticky


class Exp(Operation):
    """`y = e**a`, faithfully rounded."""

    def elaborate(self, platform: object) -> Module:
        m = Module()
        plan = plan_exp(self.format, self.flush_to_zero)
        a, x, is_large = self._to_fixed_point(m, plan)
        scale, remainder = self._reduce(m, plan, x)
        factors, tail = _factorise(m, plan, remainder)
        power = _multiply_out(m, plan, factors, tail)
        m.d.comb += self.y.eq(self._pack(m, a, is_large, scale, power[-self.format.mantissa - 2 :]))
        return m

    def _to_fixed_point(self, m: Module, plan: ExpPlan) -> tuple[Unpacked, Signal, Signal]:
        """The input's parts, its value rounded down by at most one unit, and whether it is too large for that."""
        format, width = self.format, plan.integer_bits + plan.fraction_bits
        subnormals_vanish = format.bias > plan.fraction_bits
        a = unpack(m, format, self.a, flush_to_zero=self.flush_to_zero or subnormals_vanish)
        headroom = named(m, format.bias + plan.integer_bits - 1 - a.exponent, "headroom", signed(format.exponent + 1))
        amount = headroom[:-1]
        if self.flush_to_zero and not subnormals_vanish:
            amount = amount | a.is_zero.replicate(width.bit_length())
        magnitude, _ = shift_right_sticky(m, a.significand.shift_left(width - format.mantissa - 1), amount)
        x = named(m, Cat(inverted_if(magnitude, a.sign), a.sign).as_signed(), "x")
        return a, x, named(m, headroom[-1], "is_large")

    def _reduce(self, m: Module, plan: ExpPlan, x: Value) -> tuple[Signal, Signal]:
        """k + bias - 2 and r + 1/2. Only the fraction of r is computed, since k is close enough to make |r| < 1/2."""
        scale_bias = self.format.bias - 2
        scale_shape = shape_between(min(plan.scale_range.start, -1), plan.scale_range.stop - 1)
        top, top_unit = x[plan.fraction_bits - ESTIMATE_INPUT_BITS :].as_signed(), power_of_two(-ESTIMATE_INPUT_BITS)
        to_nearest = (1 - power_of_two(-plan.estimate_bits)) / 2
        estimate = weighted_sum(
            m,
            top,
            place_values(top, top_unit / ln(2)),
            (top_unit / 2 + plan.offset) / ln(2) + to_nearest + scale_bias,
            fraction_bits=plan.estimate_bits,
            shape=scale_shape.width + plan.estimate_bits,
        )
        scale = named(m, estimate[plan.estimate_bits :], "scale", scale_shape)
        reduction = weighted_sum(
            m,
            scale,
            place_values(scale, -ln(2)),
            scale_bias * ln(2) + plan.offset + Fraction(1, 2),
            fraction_bits=plan.fraction_bits,
            shape=plan.fraction_bits,
        )
        return scale, named(m, x[: plan.fraction_bits] + reduction, "remainder", plan.fraction_bits)

    def _pack(self, m: Module, a: Unpacked, is_large: Value, scale: Value, power: Value) -> Signal:
        """Truncate and pack `power`, which lies between 1/2 and 2. The plan's offset stands in for a rounding adder."""
        format, is_low, reaches_one = self.format, scale[-1], power[-1]
        exponent = add_with_carry(m, scale, ONE, reaches_one, signed(max(len(scale), format.exponent + 1) + 1))
        field = exponent[: format.exponent]
        overflows = ~is_low & (exponent[format.exponent : -1].any() | field.all())
        is_top = named(m, a.is_nan | (~a.sign & (is_large | overflows)), "is_top")
        is_special = named(m, is_large | overflows, "is_special")
        if self.flush_to_zero:
            is_normal = named(m, ~is_special & ~exponent[-1] & field.any(), "is_normal")
            fraction = masked(shift_right_sticky(m, power, reaches_one)[0][: format.mantissa], is_normal)
        else:
            # One shifter normalises, makes subnormals, and clears special results by shifting everything out.
            stages = len(power).bit_length()
            deficit = named(m, -scale, "deficit", len(scale))
            clear = named(m, is_special | (is_low & deficit[stages:].any()), "clear")
            amount = (masked(deficit[:stages], is_low) ^ (reaches_one & ~is_low)) | clear.replicate(stages)
            shifted, _ = shift_right_sticky(m, power, amount)
            fraction, is_normal = shifted[: format.mantissa], shifted[format.mantissa]
        field = masked(field, is_normal) ^ is_top.replicate(format.exponent)
        return pack(m, format, ZERO, Cat(fraction, field), a.is_nan)


def _factorise(m: Module, plan: ExpPlan, remainder: Value) -> tuple[list[tuple[int, Value]], Signal]:
    """The shift of each factor with a bit that is set for plus, and t. Remainders carry half their range as a bias."""
    factors = []
    for block in plan.blocks:
        signs, rest = remainder[::-1][: len(block.shifts)], remainder[: -len(block.shifts)]
        factors += [(shift, named(m, signs[place], "is_plus")) for place, shift in enumerate(block.shifts)]
        half_range = power_of_two(-block.shifts[-1])
        width = len(rest) + 1
        correction: Value | int = int(half_range * (1 << plan.fraction_bits))
        if block.excesses:
            correction = weighted_sum(
                m,
                signs[: len(block.excesses)],
                [-2 * excess for excess in block.excesses],
                half_range + sum(block.excesses),
                fraction_bits=plan.fraction_bits,
                shape=width,
            )
        remainder = named(m, rest + correction, "remainder", width)
    return factors, named(m, Cat(remainder[:-1], ~remainder[-1]).as_signed(), "tail")


def _multiply_out(m: Module, plan: ExpPlan, factors: list[tuple[int, Value]], tail: Value) -> Value:
    """(1 + t)·Π(1 ± 2^-i). The factors nearest to 1 go first, so that the product less 1 stays short."""
    one = 1 << plan.fraction_bits
    excess, bound = tail, ceil(plan.tail_bound * one)
    for shift, is_plus in reversed(factors):
        bound += ((one + bound) >> shift) + 1
        term = _plus_one(m, excess, plan.fraction_bits)[shift:] ^ (~is_plus).as_signed()
        excess = named(m, excess + term, "excess", shape_between(-bound, bound))
    return _plus_one(m, excess, plan.fraction_bits)


def _plus_one(m: Module, excess: Value, fraction_bits: int) -> Signal:
    extended = named(m, excess, "extended", fraction_bits + 1)
    return named(m, Cat(extended[:-1], ~extended[-1]), "product")
