"""Arithmetic modulo an odd constant P, in place, on a word y that is below P.

To add a, add it with one more bit on top, subtract P, and add P back if that went negative. The sign is then garbage,
but it equals y ≥ a, and so a comparison clears it: four chains of carries. Doubling needs no comparison, since the sign
equals the result's lowest bit. Subtracting and halving are these run backwards (Roetteler, Naehrig, Svore and Lauter
2017, https://arxiv.org/abs/1706.06752).

A multiple of a word is added a *window* of bits at a time, each of which looks up its own multiple. To multiply y in
place, c·y is made on new lines, and c⁻¹ times that clears y. The bits that choose c join each window's address
(Gidney 2019, https://arxiv.org/abs/1905.07682).
"""

import functools
from collections.abc import Sequence

from lhrs.circuit.form import Form
from lhrs.circuit.nested import Claim
from lhrs.graph.modular import ModularSum, ModularTerm, window_bits
from lhrs.logic.network import FALSE, TRUE
from lhrs.logic.operators import Netlist
from lhrs.logic.sketch import Sketch
from lhrs.routines.bits import is_constant, literal_of, wire_of
from lhrs.routines.builder import Builder, constant, literals, on_ports
from lhrs.routines.lookup import Lookup
from lhrs.routines.program import Program

_MOST_REPEATS = 4
"""A word is added, doubled or halved up to so many times before tables are used instead."""


class Accumulator:
    """Lines that hold a residue. The `selects` are lines, and each table has an entry for each of their values."""

    def __init__(self, builder: Builder, modulus: int, selects: Sequence[int], lines: Sequence[int] = ()) -> None:
        """Without lines, it starts at 0."""
        self._builder = builder
        self._modulus = modulus
        self._width = modulus.bit_length()
        self._selects = list(selects)
        self._lines = list(lines)

    @property
    def lines(self) -> list[int]:
        self._lines = self._lines or self._builder.fresh(self._width)
        return self._lines

    def scale(self, factors: Sequence[int]) -> int:
        """Each factor has an inverse. The result is a constant that is still to be added."""
        builder, modulus = self._builder, self._modulus
        factor = factors[0] if len(set(factors)) == 1 else None
        if factor == modulus - 1:
            # Inverted and with P added, y is P − 1 − y.
            builder.xor(self.lines, [TRUE] * self._width)
            builder.add(self.lines, constant(modulus))
            return 1
        for count in range(_MOST_REPEATS + 1):
            if factor in (pow(2, count, modulus), pow(2, -count, modulus)):
                for _ in range(count):
                    builder.call(_doubler(modulus, builder.form), self.lines, backward=factor != pow(2, count, modulus))
                return 0
        product = Accumulator(builder, modulus, self._selects)
        product.add_multiple(literals(self.lines), factors)
        inverses = tuple(pow(each, -1, modulus) for each in factors)
        clearing = _multiplier(modulus, inverses, builder.form)
        builder.call(clearing, [*product.lines, *self._selects, *self.lines], backward=True)
        builder.free(self.lines)
        self._lines = product.lines
        return 0

    def add_term(self, word: Sequence[int], term: ModularTerm) -> None:
        modulus = self._modulus
        enable = self._enable(term)
        factors = set(term.factors) - ({0} if enable != TRUE else set())
        factor = factors.pop() if len(factors) == 1 else None
        if factor is None or min(factor, modulus - factor) > _MOST_REPEATS:
            return self.add_multiple(word, term.factors)
        # Fewer bits than P has are below P.
        reduced = len(word) if term.is_reduced else self._width - 1
        for _ in range(min(factor, modulus - factor)):
            self._add(word[:reduced], 2 * factor > modulus, enable)
        return self.add_multiple(word[reduced:], [each << reduced for each in term.factors])

    def double_and_add(self, word: Sequence[int], term: ModularTerm, *, backward: bool) -> None:
        (*addend, enable), read = on_ports([*word, self._enable(term)], self._width)
        routine = _doubling_adder(self._modulus, tuple(addend), enable, self._builder.form)
        self._builder.call(routine, self.lines + read, backward=backward)

    def _enable(self, term: ModularTerm) -> int:
        """A literal that is 0 where the one select makes the term 0."""
        if len(self._selects) != 1 or 0 not in term.factors:
            return TRUE
        return literal_of(self._selects[0]) ^ (1 if term.factors[0] else 0)

    def add_constant(self, constants: Sequence[int]) -> None:
        if len(set(constants)) > 1:
            self._add_row(self._selects, constants)
        elif constants[0]:
            self._add(constant(constants[0]), subtract=False)

    def add_multiple(self, word: Sequence[int], factors: Sequence[int]) -> None:
        selects = self._selects if len(set(factors)) > 1 else []
        weights: dict[int, int] = {}
        for place, bit in enumerate(word):
            weights[bit] = weights.get(bit, 0) + (1 << place)
        ones = weights.pop(TRUE, 0)
        weights.pop(FALSE, 0)
        bits = list(weights)
        size = window_bits(len(bits), len(selects), self._width)
        for start in range(0, max(len(bits), 1 if ones else 0), size):
            window = bits[start : start + size]
            values = [0 if start else ones]
            for bit in window:
                values += [value + weights[bit] for value in values]
            rows = [value * factor % self._modulus for factor in factors[: 1 << len(selects)] for value in values]
            self._add_row([*map(wire_of, window), *selects], rows)

    def _add_row(self, address: Sequence[int], rows: Sequence[int]) -> None:
        builder = self._builder
        if not address:
            return self.add_constant(rows)
        lines = list(dict.fromkeys(address))
        # A select may be a bit of the word as well.
        places = [lines.index(line) for line in address]
        indices = (sum((row >> place & 1) << bit for bit, place in enumerate(places)) for row in range(1 << len(lines)))
        lookup = Lookup([rows[index] for index in indices], self._width, builder.form)
        row = builder.fresh(self._width)
        builder.call(lookup, lines + row)
        if not self._lines:
            self._lines = row
            return None
        self._add(literals(row), subtract=False)
        builder.call(lookup, lines + row, backward=True)
        return builder.free(row)

    def _add(self, word: Sequence[int], subtract: bool, enable: int = TRUE) -> None:
        builder = self._builder
        if not self._lines and not subtract and enable == TRUE:
            self._lines = builder.copied([*word, *[FALSE] * (self._width - len(word))])
            return
        lines = self.lines
        (*addend, enable), read = on_ports([*word, enable], self._width)
        builder.call(_adder(self._modulus, tuple(addend), enable, builder.form), lines + read, backward=subtract)


@functools.lru_cache(256)
def _adder(modulus: int, addend: tuple[int, ...], enable: int, form: Form) -> Program:
    width = modulus.bit_length()
    num_ports = max(width, wire_of(max(*addend, enable)) + 1)
    builder = Builder(num_ports, form)
    word = list(range(width))
    (sign,) = builder.fresh(1)
    if enable == TRUE and all(map(is_constant, addend)):
        builder.add([*word, sign], constant(modulus - sum(bit << place for place, bit in enumerate(addend))), TRUE)
    else:
        builder.add([*word, sign], addend, enable=enable)
        builder.add([*word, sign], constant(modulus), TRUE)
    builder.add(word, constant(modulus, literal_of(sign)))
    builder.flip_if_less(sign, word, addend, enable)
    builder.xor([sign], [TRUE])
    builder.free([sign])
    program = builder.program("add_modulo", range(num_ports))
    program.claim = _claim(modulus, num_ports, 1, addend, enable)
    return program


@functools.lru_cache(16)
def _doubler(modulus: int, form: Form) -> Program:
    width = modulus.bit_length()
    builder = Builder(width, form)
    *word, sign = [*builder.fresh(1), *range(width)]
    builder.add([*word, sign], constant(modulus), TRUE)
    builder.add(word, constant(modulus, literal_of(sign)))
    builder.xor([sign], [literal_of(word[0]) ^ 1])
    builder.free([sign])
    program = builder.program("double_modulo", word)
    program.claim = _claim(modulus, width, 2, (), TRUE)
    return program


@functools.lru_cache(256)
def _doubling_adder(modulus: int, addend: tuple[int, ...], enable: int, form: Form) -> Program:
    """2·y + a is below 3·P. Whether one P was taken off shows in the parity, so only none or two need a comparison."""
    width = modulus.bit_length()
    num_ports = max(width, wire_of(max(*addend, enable)) + 1)
    builder = Builder(num_ports, form)
    *word, took_one, took_none = total = [*builder.fresh(1), *range(width), *builder.fresh(1)]
    builder.add(total, addend, enable=enable)
    builder.add(total, constant(modulus), TRUE)
    builder.add([*word, took_one], constant(modulus), literal_of(took_none) ^ 1)
    builder.add(word, constant(modulus, literal_of(took_one)))
    with builder.conjunction(enable, literal_of(took_one) ^ 1) as is_even:
        builder.flip_if_less(took_none, word, addend, is_even)
    builder.xor([took_none], [literal_of(took_one) ^ 1])
    with builder.conjunction(enable, addend[0] if addend else FALSE) as lowest:
        builder.xor([took_one], [lowest])
    builder.xor([took_one], [literal_of(word[0])])
    builder.free([took_one, took_none])
    program = builder.program("double_and_add_modulo", [*word, *range(width, num_ports)])
    program.claim = _claim(modulus, num_ports, 2, addend, enable)
    return program


def _claim(modulus: int, num_ports: int, factor: int, addend: Sequence[int], enable: int) -> Claim:
    """Say that y, which is on the first ports, becomes `factor`·y + `enable`·`addend`."""
    width = modulus.bit_length()

    def netlist(own_factor: int, addend_factor: int) -> Netlist:
        sketch = Sketch(num_ports)
        terms = [
            ModularTerm(sketch.nets(sketch.inputs[:width]), (own_factor, own_factor), is_reduced=True),
            ModularTerm(sketch.nets(addend), (0, addend_factor), is_reduced=True),
        ]
        total = ModularSum(modulus, sketch.nets([enable]), terms, (0, 0))
        return sketch.netlist(sketch.append(total.operator, width))

    inverse = pow(factor, -1, modulus)
    return Claim(netlist(factor, 1), range(width), netlist(inverse, modulus - inverse))


def _multiplier(modulus: int, factors: tuple[int, ...], form: Form) -> Program:
    """Its ports are a word, the selects, and clean lines for the product."""
    width = modulus.bit_length()
    num_inputs = width + len(factors).bit_length() - 1
    builder = Builder(num_inputs, form)
    product = Accumulator(builder, modulus, range(width, num_inputs))
    product.add_multiple(literals(range(width)), factors)
    return builder.program("multiply_modulo", [*range(num_inputs), *product.lines])
