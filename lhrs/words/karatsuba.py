"""The product of two polynomials over GF(2), in 3^log₂n ANDs.

With a = a₀ + a₁·x and b likewise, the middle term a₀b₁ + a₁b₀ is (a₀ + a₁)(b₀ + b₁) + a₀b₀ + a₁b₁: three products for
four. Halves are treated in the same way.

Karatsuba and Ofman 1962. For reversible circuits see van Hoof, 2020 (https://arxiv.org/abs/1910.02849).
"""

from lhrs.logic.network import FALSE
from lhrs.words.gates import Gates, Word, resized


def polynomial_product(gates: Gates, a: Word, b: Word) -> Word:
    """Coefficients go from the lowest."""
    if min(len(a), len(b)) <= 1:
        return [gates.and_(left, right) for left in a for right in b]
    half = (max(len(a), len(b)) + 1) // 2
    product = [FALSE] * (len(a) + len(b) - 1)

    def add(left: Word, right: Word, *places: int) -> None:
        part = polynomial_product(gates, left, right)
        for place in places:
            product[place : place + len(part)] = map(gates.xor, product[place:], part)

    if min(len(a), len(b)) <= half:
        short, long = sorted((a, b), key=len)
        add(short, long[:half], 0)
        add(short, long[half:], half)
    else:
        add(a[:half], b[:half], 0, half)
        left, right = (list(map(gates.xor, word, resized(word[half:], half))) for word in (a, b))
        add(left, right, half)
        add(a[half:], b[half:], half, 2 * half)
    return product
