"""The paper's example of a composed function."""

from typing import Any

from amaranth.hdl import Const, Module

from lhrs.fp.add import Sub
from lhrs.fp.div import Div
from lhrs.fp.exp import Exp
from lhrs.fp.mult import Mult, Square
from lhrs.fp.operation import Operation


class Gaussian(Operation):
    """y = a · exp((x − b)² / (−2 · c²)), rounded after each operation."""

    _inputs = ("x", "a", "b", "c")

    def elaborate(self, platform: Any) -> Module:
        m, format = Module(), self.format

        def apply(name: str, operation: Any, *operands: Any) -> Any:
            m.submodules[name] = part = operation(format, flush_to_zero=self.flush_to_zero)
            m.d.comb += [getattr(part, port).eq(operand) for port, operand in zip("ab", operands, strict=False)]
            return part.y

        minus_two = Const(1 << format.bits - 1 | format.bias + 1 << format.mantissa, format.bits)
        numerator = apply("numerator", Square, apply("offset", Sub, self.x, self.b))
        denominator = apply("denominator", Mult, apply("variance", Square, self.c), minus_two)
        bell = apply("bell", Exp, apply("argument", Div, numerator, denominator))
        m.d.comb += self.y.eq(apply("scaled", Mult, self.a, bell))
        return m
