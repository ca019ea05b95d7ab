"""Tables of 8 bits that are an affine map, inversion in GF(2⁸), and another affine map: 32 ANDs.

Write an element as aY + bY¹⁶ over GF(2⁴), with Y² + Y = ν. Its inverse is (b/d, a/d), for the norm d = ab + ν(a + b)².
That is three products of 9 ANDs, and a table of four bits for 1/d, which takes 5 (Canright 2005,
https://doi.org/10.1007/11545262_32).

The maps are found from the table. Inversion's only differences with four solutions all have 0 among them, which gives
the constants. Then one guess fixes the linear maps: what is known of one side gives points of the other, whose sums
give more (Biryukov, De Cannière, Braeken and Preneel 2003, https://doi.org/10.1007/3-540-39200-9_3).
"""

import functools
from collections import Counter
from collections.abc import Callable, Sequence
from typing import NamedTuple

from lhrs.logic.linear import members, transposed
from lhrs.logic.network import FALSE
from lhrs.words.gates import Gates, Word, number
from lhrs.words.karatsuba import polynomial_product

BITS = 8
_HALF = BITS // 2
_NU = 0b1000
"""Its trace is 1, so that Y² + Y + ν has no root in GF(2⁴) = GF(2)[x]/(x⁴ + x + 1)."""

LookUp = Callable[[Gates, Word, Sequence[Word]], Word]


class Maps(NamedTuple):
    """table[x] = after(1 / before(x ⊕ zero)) ⊕ table[zero]. A linear map is the images of the single bits."""

    zero: int
    before: list[int]
    after: list[int]


def affine_maps(table: Sequence[int]) -> Maps | None:
    """For a bijection. None if it is no such table."""
    zeros = set(range(len(table)))
    for step in (1, 2, 4, 8):
        differences = [table[x] ^ table[x ^ step] for x in range(len(table))]
        [(commonest, count)] = Counter(differences).most_common(1)
        zeros &= {x for x, difference in enumerate(differences) if difference == commonest and count == 4}
    if len(zeros) != 1:
        return None
    zero = zeros.pop()
    linear = [table[x ^ zero] ^ table[zero] for x in range(len(table))]
    # Any point may be taken to 1. A second one may lie in a subfield with it, and then tells too little.
    for second in range(2, len(table)):
        fits = False
        for before, after in filter(
            None, (_propagated(linear, {1: 1, second: image}) for image in range(2, len(table)))
        ):
            if len(before) == len(table):
                return Maps(zero, *([each[1 << place] for place in range(BITS)] for each in (before, after)))
            fits = True
        if not fits:
            break
    return None


def through_tower(gates: Gates, word: Word, maps: Maps, constant: int, look_up: LookUp) -> Word:
    """`constant` is the table's value at `maps.zero`."""
    inner = _mapped(gates, maps.before, [bit ^ maps.zero >> place & 1 for place, bit in enumerate(word)])
    return [
        bit ^ constant >> place & 1
        for place, bit in enumerate(_mapped(gates, maps.after, _inverted(gates, inner, look_up)))
    ]


def _inverted(gates: Gates, word: Word, look_up: LookUp) -> Word:
    a, b = word[:_HALF], word[_HALF:]
    square = _mapped(
        gates, [_times(_NU, _times(1 << place, 1 << place)) for place in range(_HALF)], list(map(gates.xor, a, b))
    )
    reciprocal = look_up(gates, list(map(gates.xor, _product(gates, a, b), square)), _reciprocals())
    return _product(gates, b, reciprocal) + _product(gates, a, reciprocal)


def _product(gates: Gates, a: Word, b: Word) -> Word:
    product = polynomial_product(gates, a, b)
    return list(map(gates.xor, map(gates.xor, product, [*product[_HALF:], FALSE]), [FALSE, *product[_HALF:]]))


def _mapped(gates: Gates, images: list[int], word: Word) -> Word:
    return [gates.parity(word[place] for place in members(row)) for row in transposed(images, len(word))]


def _bits(value: int, width: int = _HALF) -> Word:
    return [value >> place & 1 for place in range(width)]


@functools.cache
def _times(a: int, b: int) -> int:
    return number(_product(Gates(0), _bits(a), _bits(b)))


@functools.cache
def _reciprocals() -> list[Word]:
    return [_bits(next((b for b in range(1 << _HALF) if _times(a, b) == 1), 0)) for a in range(1 << _HALF)]


@functools.cache
def _inverses() -> list[int]:
    """What the tower makes of constants."""
    return [
        number(_inverted(Gates(0), _bits(x, BITS), lambda _, bits, rows: rows[number(bits)])) for x in range(1 << BITS)
    ]


def _propagated(table: list[int], guesses: dict[int, int]) -> tuple[dict[int, int], dict[int, int]] | None:
    """The two linear maps, as far as they follow from some points of the first. None on a contradiction."""
    inverses, sources = _inverses(), {image: x for x, image in enumerate(table)}
    maps: tuple[dict[int, int], dict[int, int]] = ({0: 0}, {0: 0})
    waiting = [(False, *pair) for pair in guesses.items()]
    for is_after, point, image in waiting:
        known = maps[is_after]
        if point not in known:
            new = {point ^ old: image ^ old_image for old, old_image in known.items()}
            known |= new
            waiting += [
                (False, sources[y], inverses[x]) if is_after else (True, inverses[y], table[x]) for x, y in new.items()
            ]
        elif known[point] != image:
            return None
    return maps
