"""Quotients and remainders, with the values that Yosys's own lowering gives for a zero divisor.

Long division of the magnitudes, at one adder for each quotient bit. It is non-restoring: a remainder that has gone
negative is not put back by a multiplexer, but the next step adds the divisor instead of subtracting it. For 1001 / 11
the remainders are 1 - 3 = -2, -4 + 3 = -1, -2 + 3 = 1 and 3 - 3 = 0, whose signs give the quotient 0011.

See MacSorley, "High-speed arithmetic in binary computers", 1961 (https://doi.org/10.1109/JRPROC.1961.287779).
"""

from lhrs.logic.network import FALSE, TRUE
from lhrs.words.gates import Gates, Word, resized, trailing_zeros, without_extension, without_leading_zeros
from lhrs.words.sums import add_or_subtract, negated_if, running_sum


def divide(gates: Gates, a: Word, b: Word, width: int, floor: bool) -> tuple[Word, Word]:
    """The quotient and remainder of two's complement words, in `width` bits."""
    a, b = without_extension(a), without_extension(b)
    quotient, remainder = _divide_unsigned(gates, negated_if(gates, a, a[-1]), negated_if(gates, b, b[-1]), width)
    negative = gates.xor(a[-1], b[-1])
    rounds_down = gates.and_(negative, gates.any(remainder)) if floor else FALSE
    carry = gates.xor(negative, rounds_down)
    return (
        add_or_subtract(gates, gates.inverted_if(quotient, negative), [carry, FALSE], FALSE, width),
        add_or_subtract(gates, negated_if(gates, remainder, a[-1]), gates.masked(b, rounds_down), FALSE, width),
    )


def _divide_unsigned(gates: Gates, a: Word, b: Word, width: int) -> tuple[Word, Word]:
    """Dividing by zero gives all ones, and leaves `a`."""
    a, b = without_leading_zeros(a), without_leading_zeros(b)
    shift = trailing_zeros(b)
    low, a, b = a[:shift], a[shift:], b[shift:]
    # fits[i] says that b is below 2**i.
    fits = [TRUE]
    for bit in reversed(b):
        fits.append(gates.and_(fits[-1], bit ^ 1))
    fits.reverse()
    digits: Word = []
    remainder = [FALSE]
    for step, bit in enumerate(reversed(a), 1):
        remainder = [bit, *remainder]
        if step < len(b) and fits[step] == FALSE:
            digits.append(FALSE)
        elif 2 * step < len(b) and not gates.keeps_words:
            # While the remainder is short, a short adder and a multiplexer cost less than one long adder.
            difference = add_or_subtract(gates, remainder, [*b[:step], FALSE], TRUE, step + 1)
            digits.append(gates.and_(difference[-1] ^ 1, fits[step]))
            remainder = [*gates.choose(digits[-1], remainder[:-1], difference[:-1]), FALSE]
        else:
            # Non-restoring: a remainder that went negative is put right by adding in the next step.
            subtract = remainder[-1] ^ 1
            remainder = add_or_subtract(gates, remainder, [*b, FALSE], subtract, len(b) + 1)
            # Only with a zero divisor does the remainder outgrow its word.
            digits.append(gates.or_(remainder[-1] ^ 1, fits[0] if step > len(b) else FALSE))
    restored = running_sum(gates, len(b))
    restored.add(remainder)
    restored.add_product([*b, FALSE], [remainder[-1], FALSE])
    remainder = restored.result()
    quotient = digits[::-1] + [fits[0]] * width
    return quotient[:width], resized((low + remainder)[: shift + len(a)] + gates.masked(a[len(b) :], fits[0]), width)
