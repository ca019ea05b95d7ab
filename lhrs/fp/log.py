"""Logarithms by multiplicative normalisation. `log_plan` has the method and its error budget."""

from fractions import Fraction

from amaranth.hdl import Cat, Module, Mux, Signal, Value, signed

from lhrs.fp.linear import ln, place_values, power_of_two, table_count, weighted_sum
from lhrs.fp.log_plan import LogPlan, plan_log
from lhrs.fp.operation import Operation
from lhrs.fp.stages import normalise_left, round_and_pack, unpack
from lhrs.fp.words import ONE, ZERO, add_with_carry, inverted_if, masked, named, shape_between, truncated_square


class _Logarithm(Operation):
    """Rounding to nearest is faithful, and so exact where it can be, after a relative error below 2^-(mantissa + 2)."""

    _is_binary: bool

    def elaborate(self, platform: object) -> Module:
        m, format = Module(), self.format
        # The change of base gets half of the budget.
        plan = plan_log(format, self.flush_to_zero, precision=format.mantissa + 2 + self._is_binary)
        a = unpack(m, format, self.a, flush_to_zero=self.flush_to_zero, normalise=True)

        fraction, is_halved = a.significand[:-1], a.significand[-2]
        z = named(m, Mux(is_halved, Cat(fraction, ONE), Cat(ZERO, fraction)), "z", signed(format.mantissa + 1))
        e = add_with_carry(m, a.exponent, Value.cast(-format.bias), is_halved, signed(plan.exponent_bits))
        is_near = named(m, ~e.any() & ~inverted_if(z[-plan.near_bits : -1], z[-1]).any(), "is_near")
        total = _natural_logarithm(m, plan, e, z, is_near)

        # The one's complement is a unit short of the magnitude, which cancels the unit that the total is short by.
        magnitude = inverted_if(total[:-1], total[-1])
        significand, zeros = normalise_left(m, magnitude, max_shift=plan.integer_bits + format.mantissa)
        highest, doubled = format.bias + plan.integer_bits - 1, ZERO
        if self._is_binary:
            significand, doubled = _divide_by_ln2(m, significand, precision=format.mantissa + 3)
        exponent_shape = shape_between(format.bias - format.mantissa - 1, highest + self._is_binary)
        exponent = add_with_carry(m, Value.cast(highest + 1), ~Cat(zeros, ZERO).as_signed(), doubled, exponent_shape)

        is_one = named(m, is_near & ~self.a[: format.mantissa].any(), "is_one")
        m.d.comb += self.y.eq(
            round_and_pack(
                m,
                format,
                sign=a.is_zero | (total[-1] & ~is_one & ~a.is_inf_or_nan),
                exponent=exponent,
                significand=significand,
                is_zero=is_one,
                is_inf=a.is_zero | a.is_inf,
                is_nan=a.is_nan | (a.sign & ~a.is_zero),
                flush_to_zero=self.flush_to_zero,
                can_underflow=format.bias <= format.mantissa + 1,
                can_overflow=highest + self._is_binary > 2 * format.bias,
                ties_to_even=False,
            )
        )
        return m


class Ln(_Logarithm):
    """`y = ln(a)`, faithfully rounded."""

    _is_binary = False


class Log2(_Logarithm):
    """`y = log2(a)`, faithfully rounded."""

    _is_binary = True


def _natural_logarithm(m: Module, plan: LogPlan, e: Value, z: Value, is_near: Value) -> Signal:
    """ln(2^e·(1 + z)), signed, with `plan.result_bits` fraction bits."""
    pluses, u = _drive_to_one(m, plan, z)
    bypass = z[: len(z) + 1 - plan.near_bits].as_signed().shift_left(plan.fraction_bits - len(z))
    u = named(m, Mux(is_near, bypass, u), "u")

    # Near 1 every bit of the index is clear, so the tables give exactly 0.
    falls = [ln(1 - power_of_two(-step.shift)) for step in plan.steps]
    rises = [ln(1 + power_of_two(-step.shift)) for step in plan.steps]
    weights = [fall - rise for fall, rise in zip(falls, rises, strict=True)]
    shape = signed(1 + plan.integer_bits + plan.fraction_bits)
    coarse = weighted_sum(
        m,
        Cat(masked(pluses, ~is_near)[::-1], ~is_near, e),
        [*reversed(weights), -sum(falls, Fraction(0)), *place_values(e, ln(2))],
        Fraction(0),
        fraction_bits=plan.fraction_bits,
        shape=shape,
    )

    base = u.shift_right(plan.fraction_bits - plan.base_bits)
    half_square = truncated_square(m, base, 2 * plan.base_bits + 1 - plan.result_bits)
    # Adding the one's complement costs a unit, but no carries in the places below those of u.
    finer = plan.result_bits - plan.fraction_bits
    negated = named(m, ~Cat(half_square, ZERO).as_signed(), "negated", signed(finer + len(u)))
    series = named(m, u + negated[finer:].as_signed(), "series")
    return named(m, Cat(negated[:finer], named(m, coarse + series, "upper", shape)), "total")


def _drive_to_one(m: Module, plan: LogPlan, z: Value) -> tuple[Signal, Value]:
    """A bit for each step, set if its factor was above 1, and u. Words grow only as fast as exact products do."""
    u, fraction_bits, pluses = z, len(z), []
    for step in plan.steps:
        pluses.append(u[-1])
        u = named(m, u.shift_left(step.fraction_bits - fraction_bits), "widened")
        fraction_bits = step.fraction_bits
        extended = named(m, u, "extended", fraction_bits + 1)
        # The first bit that the shift drops is the carry, which rounds the term to nearest.
        term = named(m, Cat(extended[step.shift - 1 : -1], ~extended[-1]) ^ (~u[-1]).as_signed(), "term")
        u = add_with_carry(m, u, term.shift_right(1), term[0], shape_between(step.low, step.high))
    return named(m, Cat(*pluses), "pluses"), u.shift_left(plan.fraction_bits - fraction_bits)


def _divide_by_ln2(m: Module, significand: Value, precision: int) -> tuple[Signal, Value]:
    """The normalised quotient, with a relative error below 2^-precision, and whether its exponent is one higher."""
    # Half of the error is for reading `precision` fraction bits, and half for the tables. The quotient is over 1/0.7.
    fraction = significand[-precision - 1 : -1]
    unit = power_of_two(-precision) / ln(2)
    fraction_bits = precision + (7 * table_count(precision) // 10).bit_length()
    quotient = weighted_sum(
        m,
        fraction,
        place_values(fraction, unit),
        1 / ln(2) + unit / 2,
        fraction_bits=fraction_bits,
        shape=fraction_bits + 2,
    )
    return named(m, Mux(quotient[-1], quotient[1:], quotient[:-1]), "quotient"), quotient[-1]
