"""Between rows of samples and integers.

A word is simulated as a row for each of its bits, with a column for each sample. Arithmetic wants a number for each
sample instead, which is the same matrix transposed: the rows 0011 and 0101, lowest bit first, are the numbers 0, 2, 1
and 3. On the way the numbers are *limbs*, which are their digits to the base 2⁶⁴.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from lhrs._jit import Words, kernel

Integers = NDArray[Any]
"""One for each sample: numpy's of 64 bits, or else Python's."""
MOST_MACHINE_BITS = 62
"""Up to this width, numpy's integers hold a word, its negative, and the sum of two."""


def integers_of(rows: Words, signed: bool) -> Integers:
    width = len(rows)
    limbs = _limbs_of(np.ascontiguousarray(rows))
    if width <= MOST_MACHINE_BITS:
        numbers = limbs[:, 0].view(np.int64)
    else:
        data = limbs.astype("<u8", copy=False).view(f"V{8 * limbs.shape[1]}").ravel().tolist()
        numbers = np.array([int.from_bytes(each, "little") for each in data], dtype=object)
    if signed and width:
        return numbers - (numbers >> width - 1 << width)
    return numbers


def rows_of(numbers: Integers, width: int) -> Words:
    """The lowest bits of each number, in two's complement."""
    if numbers.dtype != object and width <= 64:
        return rows_of_limbs(numbers.astype(np.int64, copy=False).view(np.uint64)[:, None], width)
    num_limbs = max(-(-width // 64), 1)
    mask = (1 << width) - 1
    data = b"".join([(number & mask).to_bytes(8 * num_limbs, "little") for number in numbers.tolist()])
    return rows_of_limbs(np.frombuffer(data, dtype="<u8").astype(np.uint64).reshape(-1, num_limbs), width)


def rows_of_limbs(limbs: Words, width: int) -> Words:
    """`limbs` has a line for each sample, lowest limb first."""
    rows = np.empty((width, len(limbs) // 64), dtype=np.uint64)
    _transpose(np.ascontiguousarray(limbs), rows)
    return rows


def _limbs_of(rows: Words) -> Words:
    limbs = np.empty((64 * rows.shape[1], max(-(-len(rows) // 64), 1)), dtype=np.uint64)
    _transpose(rows, limbs)
    return limbs


@kernel
def _transpose(source: Words, target: Words) -> None:
    """Of matrices of bits, in blocks of 64 by 64. A block swaps its off-diagonal quarters, then theirs, and so on."""
    block = np.empty(64, dtype=np.uint64)
    for column in range(source.shape[1]):
        for target_column in range(target.shape[1]):
            for line in range(64):
                row = 64 * target_column + line
                block[line] = source[row, column] if row < len(source) else np.uint64(0)
            step = 32
            mask = np.uint64(0xFFFFFFFF)
            while step:
                for start in range(0, 64, 2 * step):
                    for line in range(start, start + step):
                        change = (block[line] >> np.uint64(step) ^ block[line + step]) & mask
                        block[line] ^= change << np.uint64(step)
                        block[line + step] ^= change
                step >>= 1
                mask ^= mask << np.uint64(step)
            for line in range(min(64, len(target) - 64 * column)):
                target[64 * column + line, target_column] = block[line]
