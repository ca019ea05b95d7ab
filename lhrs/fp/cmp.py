"""Comparison: numbers of one sign are ordered as their bit patterns are."""

from amaranth.hdl import Module

from lhrs.fp.operation import Operation
from lhrs.fp.stages import unpack
from lhrs.fp.words import named


class Cmp(Operation):
    """Sets exactly one of `lt`, `eq`, `gt` and `unordered`. The two zeros are equal; a NaN is unordered."""

    _inputs = ("a", "b")
    _outputs = ()
    _flags = ("lt", "eq", "gt", "unordered")

    def elaborate(self, platform: object) -> Module:
        m = Module()
        a, b = (unpack(m, self.format, word, flush_to_zero=self.flush_to_zero) for word in (self.a, self.b))
        equal = named(m, (self.a == self.b) | (a.is_zero & b.is_zero), "equal")
        less = a.sign ^ (~(a.sign ^ b.sign) & (self.a[:-1] < self.b[:-1]))
        m.d.comb += [
            self.unordered.eq(a.is_nan | b.is_nan),
            self.eq.eq(~self.unordered & equal),
            self.lt.eq(~self.unordered & ~equal & less),
            self.gt.eq(~(self.unordered ^ self.eq ^ self.lt)),
        ]
        return m
