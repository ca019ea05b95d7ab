"""Constant tables with few ANDs. A column is the truth table of one output bit, as an integer.

Each column is a polynomial over GF(2) in the address bits. Split those into a low and a high part, and build the
products within each part once for all columns. A column is then a sum of terms (low polynomial)·(high polynomial), at
one AND each. With the parts a, b and c, d, the column ac ⊕ bc ⊕ ad ⊕ bd ⊕ ab is (a ⊕ b)·(c ⊕ d) ⊕ ab: two ANDs.

Every split from the middle up is priced, and so is a decision diagram, with a multiplexer for each distinct subtable.
`small_tables` and `inversion` do better where they apply.

The split is that of Boyar, Peralta and Pochuev, "On the multiplicative complexity of Boolean functions over the basis
(∧, ⊕, 1)", 2000 (https://doi.org/10.1016/S0304-3975(99)00182-6).
"""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from functools import cache, lru_cache

from lhrs.logic.linear import Basis, members, transposed
from lhrs.logic.network import FALSE, TRUE, Network
from lhrs.words.gates import Gates, Word
from lhrs.words.inversion import BITS, affine_maps, through_tower
from lhrs.words.small_tables import MAX_SEARCHED_BITS, searched


class GatesWithTables(Gates, ABC):
    """Gates that keep track of their tables."""

    @abstractmethod
    def table(self, address: Word, columns: tuple[int, ...]) -> Word: ...


def look_up(gates: Gates, address: Word, rows: Sequence[Word]) -> Word:
    """`rows[address]`, from `2**len(address)` constant rows."""
    for place in reversed(range(len(address))):
        if address[place] <= TRUE:
            rows = [row for index, row in enumerate(rows) if index >> place & 1 == address[place]]
    columns = tuple(int("".join(map(str, reversed(column))), 2) for column in zip(*rows, strict=True))
    address = [bit for bit in address if bit > TRUE]
    if not address:
        return list(columns)
    if isinstance(gates, GatesWithTables):
        return gates.table(address, columns)
    return gates.copy(table_network(columns, len(address), gates.saves_every_and), address)


@lru_cache(256)
def table_network(columns: tuple[int, ...], size: int, search: bool) -> Network:
    """Each distinct table is minimised once, on its own inputs."""
    gates, address = Gates(size), list(range(2, 2 * size + 2, 2))
    gates.saves_every_and = search
    network = gates.network(_as_inversion(gates, address, columns) or _by_splitting(gates, address, columns))
    return (search and size <= MAX_SEARCHED_BITS and searched(columns, size, network.num_ands)) or network


def bijection(columns: Sequence[int], size: int) -> tuple[list[int], list[int]] | None:
    """If some columns determine the address, and all others are their sums: which they are, and their rows."""
    basis = Basis([(1 << (1 << size)) - 1])
    chosen = [place for place, column in enumerate(columns) if len(basis) <= size + 1 and basis.add(column)]
    images = transposed([columns[place] for place in chosen], 1 << size) if len(chosen) == size else []
    return (chosen, images) if len(set(images)) == 1 << size else None


def _as_inversion(gates: Gates, address: Word, columns: Sequence[int]) -> Word | None:
    if len(address) != BITS or not (found := bijection(columns, BITS)) or not (maps := affine_maps(found[1])):
        return None
    basis = Basis([*(columns[place] for place in found[0]), (1 << (1 << BITS)) - 1])
    bits = [*through_tower(gates, address, maps, found[1][maps.zero], look_up), TRUE]
    return [gates.parity(bits[index] for index in members(basis.coordinates(column) or 0)) for column in columns]


def _by_splitting(gates: Gates, address: Word, columns: Sequence[int]) -> Word:
    polynomials = [polynomial_of(column, len(address)) for column in columns]
    distinct = set(polynomials)
    splits = range(len(address) // 2, len(address) + 1)
    price, low_bits = min((_split_price(distinct, len(address), low_bits), low_bits) for low_bits in splits)
    if _diagram_is_cheaper(columns, len(address), price):
        return _decision_diagram(gates, address, columns)
    return _sums_of_products(gates, address, polynomials, low_bits)


def polynomial_of(column: int, size: int) -> int:
    """The algebraic normal form: bit i is set if the product of the address bits in i is a term."""
    everything = (1 << (1 << size)) - 1
    for place in range(size):
        step = 1 << place
        column ^= (column << step) & ~(everything // ((1 << step) + 1)) & everything
    return column


def _factored(polynomial: int, low_bits: int) -> dict[int, int]:
    """Pairs of polynomials, in the low and in the high address bits, whose products add up to this one."""
    pairs: dict[int, int] = {}
    digits, size = f"{polynomial:b}", 1 << low_bits
    for high, end in enumerate(range(len(digits), 0, -size)):
        if low := int(digits[max(end - size, 0) : end], 2):
            pairs[low] = pairs.get(low, 0) | 1 << high
    return pairs


def _split_price(polynomials: set[int], size: int, low_bits: int) -> int:
    pairs = {pair for polynomial in polynomials for pair in _factored(polynomial, low_bits).items()}
    price = sum(low > 1 and high > 1 for low, high in pairs)
    for side in range(2):
        used = 0
        for pair in pairs:
            used |= pair[side]
        terms = set(members(used))
        for _ in range(size):
            terms |= {term & term - 1 for term in terms}
        price += sum(term & term - 1 > 0 for term in terms)
    return price


def _sums_of_products(gates: Gates, address: Word, polynomials: list[int], low_bits: int) -> Word:
    @cache
    def product(term: int) -> int:
        return gates.and_(product(term & term - 1), address[(term & -term).bit_length() - 1]) if term else TRUE

    @cache
    def value(polynomial: int, shift: int) -> int:
        return gates.parity(product(term << shift) for term in members(polynomial))

    return [
        gates.parity(gates.and_(value(low, 0), value(high, low_bits)) for low, high in _factored(p, low_bits).items())
        for p in polynomials
    ]


def halves_of(column: int, size: int) -> tuple[int, int]:
    """The column where the top of `size` address bits is clear, and where it is set."""
    rows = 1 << size - 1
    return column & (1 << rows) - 1, column >> rows


def _diagram_is_cheaper(columns: Sequence[int], size: int, price: int) -> bool:
    """It is for sparse and stepped tables, whose polynomials have many terms."""
    level = set(columns)
    for remaining in range(size, 1, -1):
        halves = [halves_of(column, remaining) for column in level]
        price -= sum(low != high for low, high in halves)
        if price <= 0:
            return False
        level = {half for pair in halves for half in pair}
    return True


def _decision_diagram(gates: Gates, address: Word, columns: Sequence[int]) -> Word:
    @cache
    def value(column: int, size: int) -> int:
        if not size:
            return TRUE if column else FALSE
        return gates.mux(address[size - 1], *(value(half, size - 1) for half in halves_of(column, size)))

    return [value(column, len(address)) for column in columns]
