import random

import pytest

from lhrs.logic.linear import Basis, transposed, variables
from lhrs.words.flips import fewest_flips

ASCON = "4 b 1f 14 1a 15 9 2 1b 5 8 12 1d 3 6 1c 1e 13 7 e 0 d 11 18 10 c 1 19 16 a f 17"
S_BOXES = {
    "present": ([12, 5, 6, 11, 9, 0, 10, 13, 3, 14, 15, 8, 4, 7, 1, 2], 4),
    "gift": ([1, 10, 4, 12, 6, 15, 3, 9, 2, 13, 11, 7, 5, 0, 8, 14], 4),
    "ascon": ([int(row, 16) for row in ASCON.split()], 5),
    **{f"random {seed}": (random.Random(seed).sample(range(8), 8), 3) for seed in range(5)},
}


@pytest.mark.parametrize(("rows", "most_flips"), S_BOXES.values(), ids=S_BOXES)
def test_the_flips_reach_the_outputs_up_to_a_linear_map(rows, most_flips):
    size = len(rows).bit_length() - 1
    found = fewest_flips(tuple(transposed(rows, size)), size)
    assert len(found.flips) <= most_flips
    states = list(range(len(rows)))
    for target, spread, function in found.flips:
        for row, state in enumerate(states):
            state ^= sum((state >> target & 1) << place for place in spread)
            address = state % (1 << target) | state >> target + 1 << target
            states[row] = state ^ (function >> address & 1) << target
    assert tuple(transposed(states, size)) == found.bits
    assert len(Basis([(1 << len(rows)) - 1, *found.bits, *transposed(rows, size)])) == size + 1


def test_a_bit_that_is_kept_is_never_flipped():
    a, b, control = variables(3)
    swapped = (a ^ control & (a ^ b), b ^ control & (a ^ b))
    [flip] = fewest_flips(swapped, 3).flips
    assert {flip.target, *flip.spread} == {0, 1}
