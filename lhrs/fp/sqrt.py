"""Square root and its reciprocal by non-restoring recurrences."""

from amaranth.hdl import Cat, Module, Mux, Value

from lhrs.fp.format import Format
from lhrs.fp.operation import Operation
from lhrs.fp.recurrences import square_root, truncated_fraction
from lhrs.fp.stages import Unpacked, round_and_pack, unpack
from lhrs.fp.words import ONE, named


class Sqrt(Operation):
    """`y = √a`, correctly rounded. The root of -0 is -0."""

    def elaborate(self, platform: object) -> Module:
        m, format = Module(), self.format
        a = unpack(m, format, self.a, flush_to_zero=self.flush_to_zero, normalise=True)
        exponent, root, _ = _root(m, format, a, fraction_bits=format.mantissa + 1)
        lowest = _lowest_root_exponent(self)
        m.d.comb += self.y.eq(
            round_and_pack(
                m,
                format,
                sign=a.sign,
                exponent=exponent,
                significand=root,
                is_zero=a.is_zero,
                is_inf=a.is_inf_or_nan,
                is_nan=a.is_nan | (a.sign & ~a.is_zero),
                can_underflow=lowest < 1,
                can_overflow=False,
                ties_to_even=False,  # No root is a tie.
                min_exponent=lowest,
            )
        )
        return m


class InvSqrt(Operation):
    """`y = 1 / √a`, within 1 ulp. A zero gives the infinity of its sign.

    The root s in [1, 2) gets its upper half from the recurrence and its lower half by dividing the remainder; a
    second division gives 2 / s. Before rounding, that is off by less than half an ulp: 1/4 from the length of s,
    1/16 from dividing in place of the recurrence, 1/16 and 1/8 from the columns that the two divisions leave out.
    """

    def elaborate(self, platform: object) -> Module:
        m, format = Module(), self.format
        a = unpack(m, format, self.a, flush_to_zero=self.flush_to_zero, normalise=True)
        upper_bits = (format.mantissa + 3) // 2
        lower_bits = format.mantissa + 2 - upper_bits
        exponent, upper, remainder = _root(m, format, a, fraction_bits=upper_bits)
        lower = truncated_fraction(m, remainder, Cat(ONE, upper), lower_bits, precision=lower_bits + 3)
        # The final 1 centres the error, and makes 2 - s a matter of inverting the other fraction bits.
        root = named(m, Cat(ONE, lower, upper), "root")
        fraction = truncated_fraction(m, Cat(ONE, ~root[1:-1]), root, format.mantissa + 1, format.mantissa + 3)
        m.d.comb += self.y.eq(
            round_and_pack(
                m,
                format,
                sign=a.sign,
                exponent=2 * format.bias - 1 - exponent,
                significand=Cat(fraction, ONE),
                is_zero=a.is_inf_or_nan,
                is_inf=a.is_zero,
                is_nan=a.is_nan | (a.sign & ~a.is_zero),
                can_underflow=False,
                can_overflow=_lowest_root_exponent(self) < -1,
                ties_to_even=False,
            )
        )
        return m


def _root(m: Module, format: Format, a: Unpacked, fraction_bits: int) -> tuple[Value, Value, Value]:
    """The biased exponent of √a, its significand cut to `fraction_bits`, and the remainder of `square_root`."""
    doubled = named(m, a.exponent + format.bias, "doubled_exponent")
    radicand = named(m, Mux(doubled[0], a.significand.shift_left(1), a.significand), "radicand")
    return doubled.shift_right(1), *square_root(m, radicand.shift_left(2 * fraction_bits - format.mantissa))


def _lowest_root_exponent(operation: Operation) -> int:
    format = operation.format
    return (format.bias + 1 - (0 if operation.flush_to_zero else format.mantissa)) // 2
