"""The integer building blocks and the shared stages, in Amaranth's simulator against Python's exact arithmetic."""

import itertools
import math
import random

import gmpy2
import pytest
from amaranth.hdl import Cat, Module, Shape, Signal, signed, unsigned
from amaranth.sim import Simulator

from lhrs.fp import recurrences, stages, words
from lhrs.fp.format import Format

E3M2 = Format(exponent=3, mantissa=2)
INFINITY, NAN, SIGN = 0b0_111_00, 0b0_111_10, 0b1_000_00


def simulate(build, *shapes, limit=256):
    """Pairs of inputs and outputs of `build(m, *signals)`: all of them, or the corners and a seeded sample."""
    m = Module()
    inputs = [Signal(shape) for shape in shapes]
    outputs = build(m, *inputs)
    ranges = [values_of(Shape.cast(shape)) for shape in shapes]
    if 1 << sum(map(len, inputs)) <= limit:
        vectors = list(itertools.product(*ranges))
    else:
        rng = random.Random(1)
        vectors = list(itertools.product(*({values[0], 0, 1, values[-1]} for values in ranges)))
        vectors += [tuple(map(rng.choice, ranges)) for _ in range(limit)]
    results = []

    async def bench(context):
        for vector in vectors:
            for signal, value in zip(inputs, vector, strict=True):
                context.set(signal, value)
            results.append(tuple(map(context.get, outputs)) if isinstance(outputs, tuple) else context.get(outputs))

    simulator = Simulator(m)
    simulator.add_testbench(bench)
    simulator.run()
    return zip(vectors, results, strict=True)


def values_of(shape):
    low = -(1 << shape.width - 1) if shape.signed else 0
    return range(low, low + (1 << shape.width))


@pytest.mark.parametrize("drop", [0, 3, 9, 15, 20])
@pytest.mark.parametrize(
    "shapes", [(4, 4), (12, 9), (signed(12), 9), (12, signed(9)), (signed(6), signed(14)), (9, signed(2))], ids=str
)
def test_product_is_off_by_less_than_one(shapes, drop):
    for (a, b), product in simulate(lambda m, a, b: words.truncated_product(m, a, b, drop), *shapes, limit=100):
        assert abs((product << drop) - a * b) < 1 << drop


@pytest.mark.parametrize("drop", [0, 4, 9, 14, 19])
@pytest.mark.parametrize("shape", [unsigned(1), unsigned(6), signed(6), unsigned(11)], ids=str)
def test_square_is_off_by_less_than_one(shape, drop):
    for (a,), square in simulate(lambda m, a: words.truncated_square(m, a, drop), shape):
        assert abs((square << drop) - a * a) < 1 << drop


@pytest.mark.parametrize(
    ("low", "high", "shape"),
    [(0, 0, unsigned(1)), (-8, 7, signed(4)), (-8, 8, signed(5)), (-9, -2, signed(5)), (0, 2**200, unsigned(201))],
)
def test_shape_between(low, high, shape):
    assert words.shape_between(low, high) == shape


def test_add_or_subtract_extends_each_operand_by_its_own_sign():
    for (a, b, subtract), total in simulate(lambda m, *x: words.add_or_subtract(m, *x, signed(6)), signed(3), 4, 1):
        assert total == (a - b if subtract else a + b)


@pytest.mark.parametrize("shapes", [(4, 4), (6, 2), (3, 5)], ids=str)
def test_shifters(shapes):
    for (value, amount), result in simulate(words.shift_right_sticky, *shapes):
        assert result == (value >> amount, value % (1 << amount) != 0)
    for (value, amount), result in simulate(lambda m, *x: words.shift_left(m, *x, 8), *shapes):
        assert result == (value << amount) % 256


def test_table_holds_negative_rows_and_pads_with_zeros():
    rows = [5, -17, 0, 31, 2]
    assert [entry for _, entry in simulate(lambda m, index: words.table(m, index, rows), 3)] == [*rows, 0, 0, 0]


@pytest.mark.parametrize("width", [2, 5, 8])
def test_normalise_left(width):
    for (value,), result in simulate(stages.normalise_left, width):
        zeros = width - value.bit_length() if value else (1 << (width - 1).bit_length()) - 1
        assert result == (value << zeros, zeros)


def test_normalise_left_stops_at_its_limit():
    for (value, limit), result in simulate(
        lambda m, x, limit: stages.normalise_left(m, x, limit=limit), 6, 4, limit=1024
    ):
        zeros = min(6 - value.bit_length() if value else 7, limit)
        assert result == (value << zeros, zeros)


def decode(magnitude):
    field, fraction = divmod(magnitude, 4)
    return math.inf if magnitude == INFINITY else math.ldexp(fraction + 4 * (field > 0), max(field, 1) - 5)


@pytest.mark.parametrize("normalise", [False, True])
@pytest.mark.parametrize("flush_to_zero", [False, True])
def test_unpack(flush_to_zero, normalise):
    def build(m, word):
        x = stages.unpack(m, E3M2, word, flush_to_zero=flush_to_zero, normalise=normalise)
        return x.exponent, x.significand, x.sign, x.is_zero, x.is_inf, x.is_nan

    for (word,), (exponent, significand, *flags) in simulate(build, 6):
        sign, magnitude = divmod(word, SIGN)
        is_zero = magnitude < (4 if flush_to_zero else 1)
        assert flags == [sign, is_zero, magnitude == INFINITY, magnitude > INFINITY]
        if not is_zero and magnitude < INFINITY:
            assert math.ldexp(significand, exponent - 5) == decode(magnitude)
            assert (significand >= 4) == (normalise or magnitude >= 4)


@pytest.mark.parametrize("flush_to_zero", [False, True])
def test_rounding_agrees_with_mpfr(flush_to_zero):
    def build(m, exponent, fraction, sticky):
        parts = {"exponent": exponent, "significand": Cat(fraction, 1), "sticky": sticky}
        return stages.round_and_pack(m, E3M2, sign=words.ZERO, flush_to_zero=flush_to_zero, **parts)

    context = gmpy2.context(precision=3, emax=4, emin=-99 if flush_to_zero else -3, subnormalize=True)
    for (exponent, fraction, sticky), word in simulate(build, signed(5), 4, 1, limit=1024):
        exact = gmpy2.mpq(math.ldexp(16 + fraction + sticky / 2, exponent - 7))
        nearest = gmpy2.mpfr(exact, context=context)
        assert decode(word) == (0 if flush_to_zero and nearest < decode(4) else nearest)


@pytest.mark.parametrize(
    "options", [{}, {"flush_to_zero": True}, {"can_underflow": False}, {"min_exponent": -1}], ids=str
)
def test_overrides_win_in_order(options):
    def build(m, exponent, sign, is_zero, is_inf, is_nan):
        flags = {"sign": sign, "is_zero": is_zero, "is_inf": is_inf, "is_nan": is_nan}
        return stages.round_and_pack(m, E3M2, exponent=exponent, significand=words.ONE.replicate(5), **flags, **options)

    for (_, sign, is_zero, is_inf, is_nan), word in simulate(build, signed(5), 1, 1, 1, 1, limit=512):
        if is_zero or is_inf or is_nan:
            assert word == (NAN if is_nan else sign * SIGN + is_inf * INFINITY)


def test_divide():
    for (dividend, low), result in simulate(lambda m, x, low: recurrences.divide(m, x, Cat(low, 1), 5), 8, 3):
        quotient, remainder = divmod(dividend, 8 + low)
        assert result == (quotient, remainder if quotient % 2 else remainder - 8 - low)


def test_square_root():
    for (radicand,), result in simulate(recurrences.square_root, 8):
        if radicand >= 64:
            root = math.isqrt(radicand)
            assert result == (root, radicand - (root | 1) ** 2)


def test_truncated_fraction_keeps_its_precision():
    def build(m, dividend, low):
        return recurrences.truncated_fraction(m, dividend, Cat(low, 1), bits=7, precision=8)

    for (dividend, low), fraction in simulate(build, signed(16), 15, limit=1000):
        exact = dividend / (2**15 + low) % 1
        assert fraction / 2**7 - 2**-8 < exact < (fraction + 1) / 2**7 + 2**-8
