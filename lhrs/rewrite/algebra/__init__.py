"""Words as polynomials in their bits: how to find such a polynomial, and how to write it as a cheap sum."""
