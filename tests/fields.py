def field_product(a, b, modulus):
    product = 0
    for place in reversed(range(b.bit_length())):
        product = min(product << 1, product << 1 ^ modulus) ^ a * (b >> place & 1)
    return product
