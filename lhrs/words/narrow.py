"""A wide AND and an increment as gates that can sit on their own operands, for the tightest budgets.

Where x₀·x₁ is 1, both bits are known, and so they can hold other products: u = x₁ ⊕ ¬(x₂·x₃) is then x₂·x₃, and where
they are not, the result is 0 whatever u is. So an AND of n bits has its usual n − 1 gates, but needs only two qubits.

An increment goes a block at a time from the top, each with such an AND of the bits below it as its carry.

Khattar and Gidney, "Rise of conditionally clean ancillae", 2024 (https://arxiv.org/abs/2407.17966).
"""

import itertools
from collections.abc import Iterator

from lhrs.logic.network import TRUE
from lhrs.words.gates import Gates, Word

BLOCK = 4
"""The carries that an increment holds at a time."""


def narrow_and(gates: Gates, bits: Word) -> int:
    """Its gates are never shared."""
    bits = list(dict.fromkeys(bit for bit in bits if bit != TRUE))
    pairs = list(zip(bits[::2], [*bits[1::2], TRUE], strict=False)) or [(TRUE, TRUE)]

    def hosted(host: int, a: int, b: int) -> int:
        return gates.xor(host, gates.fresh_and(a, b) ^ 1) if TRUE not in (a, b) else gates.and_(a, b)

    first = gates.fresh_and(*pairs[0])
    steps = [(below[0], hosted(below[1], *pair)) for below, pair in itertools.pairwise(pairs)]
    rest = TRUE
    for host, product in reversed(steps):
        rest = hosted(host, product, rest)
    return gates.fresh_and(first, rest)


def narrow_increment(gates: Gates, carry: int, word: Word) -> Iterator[Word]:
    """The blocks of `word + carry`, from the top. Each bit is made before the carry out of its place."""
    for start in reversed(range(0, len(word), BLOCK)):
        block, ripple = [], narrow_and(gates, [carry, *word[:start]])
        for bit in word[start : start + BLOCK]:
            block.append(gates.xor(bit, ripple))
            ripple = gates.fresh_and(ripple, bit)
        yield block
