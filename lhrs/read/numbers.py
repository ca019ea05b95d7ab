"""Whole numbers as users write them in options: as in Python, or as Verilog literals with a size and a sign."""

import re
from decimal import Decimal

from lhrs._errors import OptionError
from lhrs._limits import MAX_PORT_BITS

_BASED = re.compile(r"([-+]?)\s*(\d[\d_]*)?\s*'(s?)([bodh])\s*([0-9a-f][0-9a-f_]*)")
_BASES = {"b": 2, "o": 8, "d": 10, "h": 16}
_UNSIZED_BITS = 32
_MAX_SHOWN = 40
# Python can be set to refuse more than 640 decimal digits, and by default refuses more than 4,300.
_MAX_DECIMAL_BITS = 2048


class LongNumber(int):
    """A number that prints in hexadecimal, since Python refuses to print very long ones in decimal."""

    def __repr__(self) -> str:
        return hex(self)


def printable(number: int) -> int:
    """The same number, of a type that `str` and `repr` take however long it is."""
    return LongNumber(number) if number.bit_length() > _MAX_DECIMAL_BITS else number


def shortened(value: object) -> str:
    """A value as an error message shows it."""
    text = repr(printable(value) if type(value) is int else value)
    return text if len(text) <= _MAX_SHOWN else f"{text[: _MAX_SHOWN // 2]}...{text[-_MAX_SHOWN // 4 :]}"


def whole_number(word: str, option: str) -> int | None:
    """None if the word is no number. `4'shf` is -1, and `4'hff` is an error, which starts with `option`."""
    text = word.strip().lower()
    try:
        if found := _BASED.fullmatch(text):
            number = _literal(found, f"{option}: {shortened(word)}")
        else:
            number = _digits(text, 10 if re.fullmatch(r"[-+]?\d+(?:_+\d+)*", text) else 0)
    except OptionError:
        raise
    except ValueError:
        return None
    return printable(number)


def literal_size(digits: str, described: str) -> int:
    """The number before a literal's apostrophe. The error for an impossible one starts with `described`."""
    size = _digits(digits, 10)
    if not 0 < size <= MAX_PORT_BITS:
        raise OptionError(f"{described} must have a size from 1 to {MAX_PORT_BITS:,}")
    return size


def _literal(found: re.Match[str], described: str) -> int:
    sign, size, is_signed, base, digits = found.groups()
    number = _digits(digits.replace("_", ""), _BASES[base])
    width = literal_size(size, described) if size else max(_UNSIZED_BITS, number.bit_length())
    if number.bit_length() > width:
        raise OptionError(f"{described} needs {number.bit_length():,} bits, but its size is {width:,}")
    has_sign_bit = number.bit_length() == width and (size or width == _UNSIZED_BITS)
    if is_signed and has_sign_bit:
        number -= 1 << width
    return -number if sign == "-" else number


def _digits(text: str, base: int) -> int:
    if base == 10 and re.fullmatch(r"[-+]?[\d_]+", text):
        return int(Decimal(text.replace("_", "")))
    return int(text, base)
