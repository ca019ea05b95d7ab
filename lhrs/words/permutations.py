"""A bijection on n bits as 2n − 1 steps x[i] ^= f(the other bits), each of which can overwrite its bit.

Join the inputs in pairs that differ only in bit i, and the outputs likewise. The pairs form cycles of even length, so
the rows can be coloured 0 and 1 with each pair holding both. One step sets bit i to the colour, a last one sets it
from the colour to the output's, and what lies between leaves bit i alone and is solved in the same way.

For the swap of two bits that gives x₀ ^= x₁, x₁ ^= x₀, x₀ ^= x₁.

De Vos and Van Rentergem, "Young subgroups for reversible computers", 2008 (https://doi.org/10.3934/amc.2008.2.183).
"""

from collections.abc import Iterable, Sequence

from lhrs.words.gates import Gates, Word
from lhrs.words.tables import look_up

MAX_PERMUTED_BITS = 12
"""A bijection of more bits is not listed row by row."""


def permuted(gates: Gates, word: Word, images: Sequence[int], changing: Iterable[int]) -> Word:
    """`images[word]`. Only the bits at the `changing` places differ between a value and its image."""
    word, images, later = list(word), list(images), []
    for place in changing:
        before, after, images = _split(images, 1 << place)
        word[place] = gates.xor(word[place], _function(gates, word, place, before))
        later.append((place, after))
    for place, after in reversed(later):
        word[place] = gates.xor(word[place], _function(gates, word, place, after))
    return word


def _split(images: list[int], bit: int) -> tuple[list[int], list[int], list[int]]:
    """Where to flip the bit before and after a permutation that keeps it, and that permutation."""
    sources = sorted(range(len(images)), key=images.__getitem__)
    colours: dict[int, int] = {}
    for row in range(len(images)):
        colour = row & bit
        while row not in colours:
            colours[row], colours[row ^ bit] = colour, colour ^ bit
            row = sources[images[row ^ bit] ^ bit]
    before, after, middle = ([0] * len(images) for _ in range(3))
    for row, image in enumerate(images):
        before[row], after[image] = int(row & bit != colours[row]), int(image & bit != colours[row])
        middle[row & ~bit | colours[row]] = image & ~bit | colours[row]
    return before, after, middle


def _function(gates: Gates, word: Word, place: int, flips: list[int]) -> int:
    # A product that two steps shared could not be undone with either.
    gates.stop_sharing()
    rows = [[flip] for row, flip in enumerate(flips) if not row >> place & 1]
    return look_up(gates, word[:place] + word[place + 1 :], rows)[0]
