"""Division and reciprocal by non-restoring division of normalised significands."""

from amaranth.hdl import Cat, Const, Module, Mux

from lhrs.fp.operation import Operation
from lhrs.fp.recurrences import divide
from lhrs.fp.stages import normalise_left, round_and_pack, unpack
from lhrs.fp.words import ONE, add_with_carry


class Div(Operation):
    """`y = a / b`, correctly rounded."""

    _inputs = ("a", "b")

    def elaborate(self, platform: object) -> Module:
        m, format = Module(), self.format
        a, b = (unpack(m, format, word, flush_to_zero=self.flush_to_zero, normalise=True) for word in (self.a, self.b))
        bits = format.mantissa + 3
        quotient, remainder = divide(m, a.significand.shift_left(bits - 1), b.significand, bits)
        # a - b, less 1 if the quotient is below 1.
        difference = add_with_carry(m, a.exponent, -1 ^ b.exponent, quotient[-1], (a.exponent - b.exponent).shape())
        # An exact quotient has no more bits than the dividend: its last digit is 0, and only a subnormal one can tie.
        m.d.comb += self.y.eq(
            round_and_pack(
                m,
                format,
                sign=a.sign ^ b.sign,
                exponent=difference + format.bias,
                significand=Mux(quotient[-1], quotient[1:], quotient[:-1]),
                sticky=(remainder + b.significand)[: len(remainder)].any(),
                is_zero=a.is_zero | b.is_inf_or_nan,
                is_inf=a.is_inf_or_nan | b.is_zero,
                is_nan=a.is_nan | b.is_nan | (a.is_zero & b.is_zero) | (a.is_inf_or_nan & b.is_inf_or_nan),
                flush_to_zero=self.flush_to_zero,
                ties_to_even=not self.flush_to_zero,
            )
        )
        return m


class Recip(Operation):
    """`y = 1 / a`, correctly rounded."""

    def elaborate(self, platform: object) -> Module:
        m, format = Module(), self.format
        a = unpack(m, format, self.a, flush_to_zero=self.flush_to_zero)
        significand, exponent = a.significand, a.exponent
        if not self.flush_to_zero:
            # With three leading zeros or more the result overflows, whatever the significand.
            shifted, zeros = normalise_left(m, significand, max_shift=3)
            significand, exponent = Cat(shifted[:-1], ONE), exponent - zeros
        # Dividing 1.11…1 rather than 2 keeps the quotient below 2; rounding restores it. No reciprocal is a tie.
        bits = format.mantissa + 2
        quotient, _ = divide(m, Const(-1, format.mantissa + bits), significand, bits)
        m.d.comb += self.y.eq(
            round_and_pack(
                m,
                format,
                sign=a.sign,
                exponent=2 * format.bias - 1 - exponent,
                significand=quotient,
                is_zero=a.is_inf_or_nan,
                is_inf=a.is_zero,
                is_nan=a.is_nan,
                flush_to_zero=self.flush_to_zero,
                can_overflow=not self.flush_to_zero,
                ties_to_even=False,
                min_exponent=-1,
            )
        )
        return m
