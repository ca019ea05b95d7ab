"""IEEE 754 binary formats."""

from dataclasses import dataclass

from lhrs._errors import OptionError

EXPONENT_BITS = range(3, 16)
MANTISSA_BITS = range(2, 113)


@dataclass(frozen=True, kw_only=True)
class Format:
    """A sign bit, `exponent` bits, and `mantissa` stored fraction bits, from the top down."""

    exponent: int
    mantissa: int

    def __post_init__(self) -> None:
        for name, valid in (("exponent", EXPONENT_BITS), ("mantissa", MANTISSA_BITS)):
            value = getattr(self, name)
            if type(value) is not int or value not in valid:
                raise OptionError(f"the {name} must have from {valid[0]} to {valid[-1]} bits, not {value!r}")

    @property
    def bits(self) -> int:
        return 1 + self.exponent + self.mantissa

    @property
    def bias(self) -> int:
        return (1 << self.exponent - 1) - 1


FLOAT16 = Format(exponent=5, mantissa=10)
FLOAT32 = Format(exponent=8, mantissa=23)
FLOAT64 = Format(exponent=11, mantissa=52)
BFLOAT16 = Format(exponent=8, mantissa=7)
