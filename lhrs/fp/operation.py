"""The ports and options that the floating-point components share."""

from amaranth.lib.wiring import Component, In, Out

from lhrs._errors import OptionError
from lhrs.fp.format import Format


class Operation(Component):
    """A clockless function of floating-point numbers, each on an unsigned port of `format.bits` bits.

    A subclass writes `elaborate`, and names its ports if they are not `a` and `y`. With `flush_to_zero`, subnormal
    inputs, and results that are tiny after rounding, become signed zeros.
    """

    _inputs: tuple[str, ...] = ("a",)
    _outputs: tuple[str, ...] = ("y",)
    _flags: tuple[str, ...] = ()  # outputs of one bit

    def __init__(self, format: Format, *, flush_to_zero: bool = False) -> None:
        if not isinstance(format, Format):
            raise OptionError(f"format must be an lhrs.fp.Format, such as FLOAT32, not {format!r}")
        self.format = format
        self.flush_to_zero = flush_to_zero
        super().__init__(
            {name: In(format.bits) for name in self._inputs}
            | {name: Out(format.bits) for name in self._outputs}
            | {name: Out(1) for name in self._flags}
        )
