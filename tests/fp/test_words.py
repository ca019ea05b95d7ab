"""The integer building blocks and the shared stages, in Amaranth's simulator against Python's exact arithmetic."""

import itertools
import random

import pytest
from amaranth.hdl import Module, Shape, Signal, signed, unsigned
from amaranth.sim import Simulator

from lhrs.fp import stages, words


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


@pytest.mark.parametrize("drop", [0, 7, 18])
@pytest.mark.parametrize("constant", [0, 1, -8, 0xB17217, -0x5A827])
@pytest.mark.parametrize("shape", [unsigned(6), signed(6)], ids=str)
def test_constant_product_is_off_by_less_than_one(shape, constant, drop):
    for (a,), product in simulate(lambda m, a: words.constant_product(m, a, constant, drop), shape):
        assert abs((product << drop) - a * constant) < 1 << drop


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
