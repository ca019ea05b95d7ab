"""A product that overwrites one factor, if the other cannot be 0, as a significand with its hidden bit cannot.

With the rows of `signed_digits`, the sum after that of b[i] is a·(b mod 2^(i+1) − 2^i). Its sign is the opposite of
b[i]. So that bit stands in for the sign, and the next row overwrites it: n bits by n take n new qubits and not 2n.

For a = 3 and b = 6, or 110, the sums are −3, 0 and 6, and 4a more is 18. Only the first is negative, as only b[0] is 0.

This is non-restoring division run backwards (MacSorley 1961, https://doi.org/10.1109/JRPROC.1961.287779).
"""

import itertools
from collections.abc import Callable, Sequence
from typing import TypeVar

# Literals, or Amaranth values.
_Bit = TypeVar("_Bit")


def consuming_product(
    first: Sequence[_Bit], signs: Sequence[_Bit], zero: _Bit, with_row: Callable[[list[_Bit], _Bit], Sequence[_Bit]]
) -> list[_Bit]:
    """`a * b`, both unsigned. `signs` is b inverted, and `first` is -a where the first of them is set, cut to len(a).

    `with_row` adds a to a word of one bit more, wrapping, or subtracts it where the given bit is set.
    """
    total, finished = list(first), []
    for sign, subtract in itertools.pairwise([*signs, zero]):
        lowest, *total = with_row([*total, sign], subtract)
        finished.append(lowest)
    return [*finished, *total]
