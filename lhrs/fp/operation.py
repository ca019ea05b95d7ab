"""The ports and options that the floating-point components share."""

from amaranth.lib.wiring import Component, In, Out

from lhrs.fp.format import Format


class Operation(Component):
    """A clockless function of floating-point numbers, each on an unsigned port of `format.bits` bits.

    A subclass writes `elaborate`, and names its ports if they are not `a` and `y`. With `flush_to_zero`, subnormal
    inputs, and results that are tiny after rounding, become signed zeros.
    """

    inputs: tuple[str, ...] = ("a",)
    outputs: tuple[str, ...] = ("y",)
    flags: tuple[str, ...] = ()  # outputs of one bit

    def __init__(self, format: Format, *, flush_to_zero: bool = False) -> None:
        self.format = format
        self.flush_to_zero = flush_to_zero
        super().__init__(
            {name: In(format.bits) for name in self.inputs}
            | {name: Out(format.bits) for name in self.outputs}
            | {name: Out(1) for name in self.flags}
        )
