"""How many ANDs lead up to each operator. The state of a cipher has far more behind it than its key schedule has."""

from collections.abc import Sequence

from lhrs.plan.words import Words

_RESOLUTION = 1 << 14
"""The ANDs of a design are counted in about so many equal units."""


def ancestries(words: Words, ands: Sequence[int]) -> list[int]:
    """For each operator, the units in it and in all before it. One that is reached in several ways counts once."""
    unit = sum(ands) // _RESOLUTION + 1
    masks: dict[int, int] = {}
    counts = []
    ands_so_far = 0
    for index, operands in enumerate(words.operands):
        first_unit = ands_so_far // unit
        ands_so_far += ands[index]
        mask = (1 << ands_so_far // unit) - (1 << first_unit)
        for operand in operands:
            mask |= masks[operand]
            if words.readers[operand][-1] == index:
                del masks[operand]
        masks[index] = mask
        counts.append(mask.bit_count())
    return counts
