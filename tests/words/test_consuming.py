import itertools

import pytest

from lhrs.words.consuming import consuming_product


def bits(value, width):
    return [value >> place & 1 for place in range(width)]


def number(word):
    return sum(bit << place for place, bit in enumerate(word))


@pytest.mark.parametrize(("a_bits", "b_bits"), [(1, 1), (3, 5), (5, 2)])
def test_it_is_the_product_wherever_a_is_not_zero(a_bits, b_bits):
    for a, b in itertools.product(range(1, 1 << a_bits), range(1 << b_bits)):

        def with_row(total, subtract, a=a):
            return bits(number(total) + (-a if subtract else a), a_bits + 1)

        product = consuming_product(bits(0 if b & 1 else -a, a_bits), bits(~b, b_bits), 0, with_row)
        assert product == bits(a * b, a_bits + b_bits)
