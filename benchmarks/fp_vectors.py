"""Seeded test vectors for floating-point operations, aimed at where designs go wrong."""

import itertools
import math
import random
from collections.abc import Callable, Iterator

import gmpy2
from gmpy2 import mpfr

from benchmarks.fp_reference import BINARY, Codec
from lhrs.fp.format import Format

EXHAUSTIVE_BITS = 16


def vectors(operation: str, format: Format, count: int, seed: int = 0) -> list[list[int]]:
    """A column of bit patterns for each input port.

    Every input if there are few. Otherwise the fixed cases (corners, hardest reductions) and `count` drawn ones.
    """
    arity = 2 if operation in BINARY else 1
    if arity * format.bits <= EXHAUSTIVE_BITS:
        rows = list(itertools.product(range(1 << format.bits), repeat=arity))
    else:
        draw = _Draw(format, seed)
        rows = list(itertools.product(corners(format), repeat=arity))
        if operation == "sincos":
            rows += [(draw.signed(x),) for x in hardest_reductions(format, draw.pi_halves)]
        if operation == "exp":
            rows += [(draw.signed(x),) for x in hardest_reductions(format, draw.ln2, binades=format.exponent)]
        if arity == 2:
            rows += [aim() for aim in itertools.islice(itertools.cycle(draw.pair_aims(operation)), count)]
        else:
            rows += [(aim(),) for aim in itertools.islice(itertools.cycle(draw.single_aims(operation)), count)]
    return [list(column) for column in zip(*rows, strict=True)]


def corners(format: Format) -> list[int]:
    """Zeros, infinities, NaNs of both kinds, and the ends of the binades that matter, with both signs."""
    unit, top = 1 << format.mantissa, 2 * format.bias + 1
    fields = {0, 1, 2, format.bias - 1, format.bias, format.bias + 1, top - 1, top}
    magnitudes = {field * unit + fraction for field in fields for fraction in (0, 1, unit // 2, unit - 1)}
    return [sign << format.bits - 1 | magnitude for sign in (0, 1) for magnitude in sorted(magnitudes)]


def hardest_reductions(format: Format, period: mpfr, binades: int | None = None) -> Iterator[int]:
    """In each binade from a half up, numbers very near a multiple of `period`, from the continued fraction.

    The binade's numbers are q·ulp. The q that bring q·ulp/period nearest to an integer are the denominators of the
    convergents of ulp/period: the last that fits is scaled into the binade, or added to the one before it.
    """
    unit, places = 1 << format.mantissa, 3 * format.mantissa + 32
    numerator, denominator = map(int, period.as_integer_ratio())
    inverse = (denominator << format.bias + places) // numerator
    for exponent in range(-1, min(binades or format.bias, format.bias) + 1):
        x, y = 1 << places, (inverse >> format.bias + format.mantissa - exponent) % (1 << places)
        before, last = 0, 1
        while y and (following := x // y * last + before) < 2 * unit:
            before, last, x, y = last, following, y, x % y
        for q in (-(-unit // last) * last, before + (2 * unit - 1 - before) // last * last):
            if unit <= q < 2 * unit:
                yield (exponent + format.bias - 1) * unit + q


class _Draw:
    """Each public method draws one pattern or pair of a kind."""

    def __init__(self, format: Format, seed: int) -> None:
        self.format, self.codec = format, Codec(format)
        self.mantissa, self.bias, self.context = format.mantissa, format.bias, self.codec.context
        generator = random.Random(seed)
        self.bits, self.choice, self.real = generator.getrandbits, generator.choice, generator.random
        wide = gmpy2.context(precision=format.bias + 3 * format.mantissa + 64)
        self.pi_halves, self.ln2 = wide.div(wide.const_pi(), 2), wide.const_log2()

    def single_aims(self, operation: str) -> list[Callable[[], int]]:
        context, near = self.context, self.near
        logarithm = [self.near_one, self.near_one, self.power_of_two, self.positive, self.positive]
        root = [self.positive, self.positive, self.power_of_two]
        special: list[Callable[[], int]] = {
            "square": [self.half_width, lambda: near(context.sqrt(self.threshold()))],
            "recip": [self.power_of_two, lambda: near(context.div(1, self.hard_result()))],
            "sqrt": [*root, self.perfect_square, lambda: near(context.square(self.tie(self.moderate())))],
            "invsqrt": [*root, lambda: near(context.div(1, context.square(self.codec.decode(self.moderate()))))],
            "exp": [
                self.moderate,
                lambda: near(context.log(self.threshold())),
                lambda: near(context.log(self.codec.decode(self.positive()))),
                lambda: near(context.log(self.codec.decode(self.subnormal() % self.codec.sign))),
                lambda: self.near_multiple(self.ln2, self.format.exponent),
            ],
            "ln": [*logarithm, lambda: near(context.exp(self.codec.decode(self.power_of_two(moderate=True))))],
            "log2": logarithm,
            "sincos": [
                self.moderate,
                lambda: self.near_multiple(self.pi_halves, self.mantissa),
                lambda: self.near_multiple(context.div(self.pi_halves, 2), 4),
            ],
            "sincospi": [self.moderate, self.moderate, lambda: self.near_multiple(mpfr(0.25), self.mantissa + 3)],
        }[operation]
        return [self.uniform, self.patterned, self.subnormal, self.moderate, *special]

    def pair_aims(self, operation: str) -> list[Callable[[], tuple[int, int]]]:
        aims = [
            lambda: (self.uniform(), self.uniform()),
            lambda: (self.patterned(), self.patterned()),
            lambda: self.swapped(self.subnormal(), self.choice((self.subnormal, self.patterned, self.moderate))()),
            self.cancelling,
        ]
        if operation == "cmp":
            return [*aims, lambda: (a := self.patterned(), a ^ 1 << self.between(0, self.format.bits - 1))]
        aims += [lambda: self.giving(operation, self.hard_result()), lambda: self.giving(operation, self.threshold())]
        if operation in ("add", "sub"):
            return [*aims, self.overlapping, self.overlapping]
        return [*aims, lambda: self.exact(operation)]

    def between(self, low: int, high: int) -> int:
        return low + int(self.real() * (high - low + 1))

    def signed(self, pattern: int) -> int:
        return pattern ^ self.codec.sign * self.bits(1)

    def swapped(self, a: int, b: int) -> tuple[int, int]:
        return (a, b) if self.bits(1) else (b, a)

    def number(self, field: int, fraction: int) -> int:
        return self.signed(min(max(field, 0), 2 * self.bias) << self.mantissa | fraction)

    def fraction(self) -> int:
        """Random bits, or runs of zeros and ones, which make long carries, ties and lone sticky bits."""
        ones = self.codec.smallest_normal - 1
        run, other = ones >> self.between(0, self.mantissa), ones >> self.between(0, self.mantissa)
        noise = self.bits(self.mantissa)
        return self.choice((noise, noise, noise & ~run, noise | run, run ^ other, ones ^ run ^ other, noise & run))

    def nudged(self, pattern: int) -> int:
        """A pattern a few steps away, or now and then many."""
        step = self.between(-2, 2) if self.bits(2) else self.bits(self.between(0, self.mantissa)) * self.choice((-1, 1))
        return (pattern + step) % (2 * self.codec.sign)

    def near(self, value: mpfr) -> int:
        return self.nudged(self.codec.nearest(value))

    def uniform(self) -> int:
        return self.bits(self.format.bits)

    def positive(self) -> int:
        return self.bits(self.format.bits - 1)

    def patterned(self) -> int:
        return self.number(self.between(0, 2 * self.bias), self.fraction())

    def subnormal(self) -> int:
        return self.number(0, self.fraction() >> self.between(0, self.mantissa - 1))

    def moderate(self) -> int:
        """From where a function's series has one term to where all numbers are integers, and most often near 1."""
        reach = min(self.choice((3, self.mantissa + 3)), self.bias)
        return self.number(self.bias + self.between(-reach, reach), self.fraction())

    def near_one(self) -> int:
        return self.codec.one + self.bits(self.between(0, self.mantissa + 1)) * self.choice((-1, 1))

    def power_of_two(self, moderate: bool = False) -> int:
        if moderate:
            return self.number(self.bias + self.between(-self.mantissa, self.format.exponent), 0)
        field = self.between(1 - self.mantissa, 2 * self.bias)
        return self.nudged(field << self.mantissa if field > 0 else 1 << field + self.mantissa - 1)

    def near_multiple(self, period: mpfr, bits: int) -> int:
        return self.signed(self.near(self.context.mul(period, self.bits(self.between(0, bits)) + 1)))

    def short(self, bits: int) -> int:
        """A number whose significand is odd and has this many bits."""
        fraction = (self.bits(bits - 1) | 1) << self.mantissa + 1 - bits
        return self.number(self.between(1, 2 * self.bias), fraction % self.codec.smallest_normal)

    def half_width(self) -> int:
        return self.short(self.mantissa // 2 + self.between(1, 2))

    def perfect_square(self) -> int:
        root = math.isqrt(self.bits(self.mantissa) | self.codec.smallest_normal)
        return self.number(self.between(1, 2 * self.bias), root * root % self.codec.smallest_normal) % self.codec.sign

    def tie(self, pattern: int) -> mpfr:
        """Halfway from the pattern's magnitude to the next number."""
        low = min(pattern % self.codec.sign, self.codec.infinity - 2)
        return self.context.div(self.context.add(self.codec.decode(low), self.codec.decode(low + 1)), 2)

    def threshold(self) -> mpfr:
        """Where results overflow, turn subnormal, or vanish."""
        if not self.bits(2):
            return self.tie(0)
        return self.codec.decode(self.choice((self.codec.infinity - 1, self.codec.smallest_normal, 1)))

    def hard_result(self) -> mpfr:
        return self.choice((self.threshold, lambda: self.tie(self.subnormal()), lambda: self.tie(self.patterned())))()

    def cancelling(self) -> tuple[int, int]:
        a = self.patterned() if self.bits(2) else self.number(self.between(0, self.mantissa), self.fraction())
        return a, self.signed(self.nudged(a))

    def overlapping(self) -> tuple[int, int]:
        field = self.between(0, 2 * self.bias)
        lower = field - self.between(0, self.mantissa + 4)
        return self.swapped(self.number(field, self.fraction()), self.number(lower, self.fraction()))

    def giving(self, operation: str, result: mpfr) -> tuple[int, int]:
        """Operands whose exact result is close to this one."""
        context = self.context
        if operation in ("add", "sub"):
            field = gmpy2.get_exp(result) + self.bias - self.between(0, self.mantissa + 3)
            b = self.number(field, self.fraction())
        else:
            b = self.moderate() if self.bits(2) else self.patterned()
        inverse = {"add": context.sub, "sub": context.add, "mult": context.div, "div": context.mul}[operation]
        return self.near(inverse(result if self.bits(1) else context.minus(result), self.codec.decode(b))), b

    def exact(self, operation: str) -> tuple[int, int]:
        """A product that is exact or a tie, or a quotient that is exact (and so can tie, if subnormal)."""
        bits = self.between(1, self.mantissa)
        a, b = self.short(bits), self.short(self.mantissa + 1 - bits + (self.bits(1) if operation == "mult" else 0))
        if operation == "mult":
            return self.swapped(a, b)
        if self.bits(1):
            return self.codec.nearest(self.context.mul(self.codec.decode(a), self.codec.decode(b))), b
        return self.codec.nearest(self.context.mul(self.tie(self.subnormal()), self.codec.decode(b))), b
