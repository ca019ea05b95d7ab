"""A plan as Amaranth logic, written so that each sum can overwrite its operand."""

from collections.abc import Sequence
from typing import NamedTuple

from amaranth.hdl import Cat, Const, Module, Mux, Shape, Value, signed

from lhrs.fixed.plan import Plan
from lhrs.fp.words import ONE, ZERO, add_with_carry, inverted_if, masked, named, shape_between


class Datapath(NamedTuple):
    plan: Plan
    apart: tuple[int, ...]
    """For each product, how many of its shortest rows are summed in a word of their own, with short adders."""
    is_direct: bool
    """Whether the last product's rows go straight into the accumulator, and so need no undoing."""

    def build(self, m: Module, x: Value, k: Value | None) -> Value:
        """The bits of y."""
        plan, folding, output = self.plan, self.plan.folding, self.plan.folding.problem.output
        index = x.as_unsigned()[: folding.bits]
        index = named(m, inverted_if(index, x[-1]) if folding.is_mirrored else index, "index")
        *coefficients, shift = _look_up(m, plan, index)
        value = coefficients[-1]
        digits = _digits(m, plan, index, shift)
        for stage in reversed(range(1, plan.choices.degree)):
            value = _sum(
                m, coefficients[stage], self._terms(m, stage, value, digits), shape_between(*plan.ranges[stage])
            )
        terms = self._terms(m, 0, value, digits) if plan.choices.degree else []
        spare = output.fraction_bits - plan.choices.fraction_bits
        if k is not None and self.is_direct:
            return Cat(k[:spare], _sum(m, k[spare:], [(coefficients[0], ZERO), *terms], Shape(output.width - spare)))
        value = _sum(m, coefficients[0], terms, shape_between(*plan.ranges[0])).shift_left(spare)
        if folding.sum is not None:
            bits = round(folding.sum / output.unit).bit_length() - 1
            value = inverted_if(named(m, value, "mirrored", bits if folding.sum else signed(output.width)), x[-1])
        return value if k is None else k + value

    def _terms(self, m: Module, stage: int, factor: Value, digits: Sequence[Value]) -> list[tuple[Value, Value]]:
        """Each with its carry in, from the shortest."""
        rows: list[tuple[Value, Value]] = []
        factor = named(m, factor, "factor", signed(self.plan.width(stage + 1) + (self.plan.ranges[stage + 1][0] >= 0)))
        for shift, is_plus in zip(self.plan.row_shifts(stage), digits, strict=False):
            row = named(m, inverted_if(factor[shift - 1 :].as_signed(), ~is_plus), "row")
            rows.insert(0, (row[1:].as_signed(), row[0]))
        if (count := self.apart[stage]) < 2:
            return rows
        # The first row's carry waits for the adder that takes the whole word.
        (total, carry), *others = rows[:count]
        reach = 1 << len(total) - 1
        for row, row_carry in others:
            reach += 1 << len(row) - 1
            total = add_with_carry(m, total, row, row_carry, shape_between(-reach, reach))
        return [(total, carry), *rows[count:]]


def _sum(m: Module, total: Value, terms: Sequence[tuple[Value, Value]], shape: Shape) -> Value:
    for term, carry in terms:
        total = add_with_carry(m, total, term, carry, shape)
    return named(m, total, "value", shape)


def _digits(m: Module, plan: Plan, index: Value, shift: Value) -> list[Value]:
    """From the highest."""
    count, word = max(plan.choices.digits, default=0), index[: len(index) - plan.choices.least_depth]
    word = word.shift_left(count + max(plan.shifts) - len(word))
    for stage in reversed(range(max(plan.shifts).bit_length())):
        # Only the bits that the later stages can still bring up.
        moved = word.shift_left(1 << stage)[: len(word)]
        word = named(m, Mux(shift[stage], moved, word)[-(count + (1 << stage) - 1) :], "digits")
    return [word[~place] for place in range(min(count, len(word)))]


def _look_up(m: Module, plan: Plan, index: Value) -> list[Value]:
    """The coefficients and the shift. Each branch of the tree of intervals takes one AND, for its upper half."""
    rows = [[*leaf.coefficients, shift] for leaf, shift in zip(plan.leaves, plan.shifts, strict=True)]
    shapes = [shape_between(min(column), max(column)) for column in zip(*rows, strict=True)]
    edges = [sum(shape.width for shape in shapes[:count]) for count in range(len(shapes) + 1)]
    words = [
        sum(cell % (1 << shape.width) << edge for cell, shape, edge in zip(row, shapes, edges, strict=False))
        for row in rows
    ]
    starts = [leaf.place << len(index) - leaf.depth for leaf in plan.leaves]
    entry: Value = Const(words[0], edges[-1])
    stack: list[tuple[int, int, Value]] = [(0, len(rows), ONE)]
    while stack:
        first, end, inside = stack.pop()
        if end - first > 1:
            bit = (starts[first] ^ starts[end - 1]).bit_length() - 1
            middle = next(leaf for leaf in range(first, end) if starts[leaf] >> bit & 1)
            upper = named(m, inside & index[bit], "upper")
            entry = named(m, entry ^ masked(Const(words[first] ^ words[middle], edges[-1]), upper), "entry")
            stack += [(middle, end, upper), (first, middle, named(m, inside ^ upper, "lower"))]
    return [
        named(m, entry[low:high], "coefficient", shape)
        for low, high, shape in zip(edges, edges[1:], shapes, strict=False)
    ]
