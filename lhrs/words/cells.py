"""What each kind of Yosys cell computes. Corner cases follow Yosys's techmap.v, which makes the plain network."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, TypeVar

from lhrs.logic.network import FALSE, TRUE
from lhrs.words.cases import Cases
from lhrs.words.division import divide
from lhrs.words.gates import Gates, Word, is_constant, resized, without_extension
from lhrs.words.shifts import shift_either_way, shift_left, shift_right
from lhrs.words.sums import CountingSum, Sum, less_than, running_sum
from lhrs.words.tables import look_up

_Rule = TypeVar("_Rule")
_MAX_CHAINED_TERMS = 32
_MAX_TABLE_BITS = 1 << 22


@dataclass(frozen=True)
class Cell:
    kind: str
    parameters: dict[str, Any]
    inputs: dict[str, Word]
    width: int
    """Of the result."""
    gates: Gates
    cases: Cases
    inverted_index: bool = False

    def integer(self, name: str) -> int:
        return int(self.parameters.get(name) or "0", 2)

    def signed(self, port: str) -> bool:
        return bool(self.integer(f"{port}_SIGNED"))

    def value(self, port: str) -> Word:
        """A port as a two's complement word."""
        word = self.inputs[port]
        return word if word and self.signed(port) else [*word, FALSE]

    def extended(self, port: str, width: int) -> Word:
        return resized(self.inputs[port], width, self.signed(port))


def lower(cell: Cell) -> Word:
    return resized(_LOWERINGS[cell.kind](cell), cell.width)


def _bitwise(cell: Cell) -> Word:
    kind, a = cell.kind.strip("_").lower(), cell.extended("A", cell.width)
    if "B" in cell.inputs:
        gate = {"and": cell.gates.and_, "or": cell.gates.or_}.get(kind, cell.gates.xor)
        a = list(map(gate, a, cell.extended("B", cell.width)))
    return [bit ^ 1 for bit in a] if kind in ("not", "xnor", "bweqx") else a


def _equality(cell: Cell) -> Word:
    a, b = without_extension(cell.value("A")), without_extension(cell.value("B"))
    a, b = resized(a, max(len(a), len(b)), True), resized(b, max(len(a), len(b)), True)
    equal = cell.cases.all([cell.gates.xor(*pair) ^ 1 for pair in zip(a, b, strict=True)])
    return [equal ^ cell.kind.startswith("ne")]


def _order(cell: Cell) -> Word:
    first, second = "AB" if cell.kind in ("lt", "ge") else "BA"
    return [less_than(cell.gates, cell.value(first), cell.value(second)) ^ (cell.kind in ("le", "ge"))]


def _logical(cell: Cell) -> Word:
    truths = [cell.gates.any(cell.inputs[port]) for port in "AB"]
    return [cell.gates.all(truths) if cell.kind == "logic_and" else cell.gates.any(truths)]


def _multiplexer(cell: Cell) -> Word:
    if len(cell.inputs["S"]) == 1:
        return cell.gates.choose(cell.inputs["S"][0], cell.inputs["A"], cell.inputs["B"])
    return list(map(cell.gates.mux, cell.inputs["S"], cell.inputs["A"], cell.inputs["B"]))


def rows_of(word: Word, width: int) -> list[Word]:
    return [word[start : start + width] for start in range(0, len(word), width)]


def _indexed(cell: Cell) -> Word:
    rows = rows_of(cell.inputs["A"], cell.width)
    if is_constant(cell.inputs["A"]):
        # slang numbers the rows of `t[0:n]` from the far end. Undone, the table costs what a memory would.
        if cell.inverted_index:
            return look_up(cell.gates, [bit ^ 1 for bit in cell.inputs["S"]], rows[::-1])
        return look_up(cell.gates, cell.inputs["S"], rows)
    for bit in cell.inputs["S"]:
        rows = [cell.gates.choose(bit, *pair) for pair in zip(rows[::2], rows[1::2], strict=True)]
    return rows[0]


def _memory(cell: Cell) -> Word:
    """Like memory_map, this reads only the address bits that the size needs."""
    rows = rows_of(list(map(int, reversed(cell.parameters["INIT"]))), cell.integer("WIDTH"))
    bits = (len(rows) - 1).bit_length()
    rows += [[FALSE] * cell.integer("WIDTH")] * ((1 << bits) - len(rows))
    turn = -cell.integer("OFFSET") % len(rows)
    rows = rows[turn:] + rows[:turn]
    return [bit for address in memory_addresses(cell) for bit in look_up(cell.gates, resized(address, bits), rows)]


def memory_addresses(cell: Cell) -> list[Word]:
    ports, address_bits = cell.integer("RD_PORTS"), cell.integer("ABITS")
    return [cell.inputs["RD_ADDR"][port * address_bits :][:address_bits] for port in range(ports)]


def _shift(cell: Cell) -> Word:
    gates, amount = cell.gates, cell.inputs["B"]
    if cell.kind in ("shl", "sshl"):
        word = cell.extended("A", cell.width)
        return gates.shifted(word, amount, shift_left(gates, word, amount), left=True)
    word = cell.extended("A", max(len(cell.inputs["A"]), cell.width))
    fill = word[-1] if cell.kind == "sshr" and cell.signed("A") else FALSE
    is_signed = cell.kind in ("shift", "shiftx")
    if is_constant(word) and (
        row := _row_at(gates, word, cell.value("B") if is_signed else [*amount, FALSE], fill, cell.width)
    ):
        return row
    if is_signed:
        result = shift_either_way(gates, word, cell.value("B"), cell.width)
        return gates.shifted(word, amount, result, left=False) if cell.value("B")[-1] == FALSE else result
    result = shift_right(gates, word, amount, fill, cell.width)
    return gates.shifted(word, amount, result, left=False) if fill == FALSE else result


def _row_at(gates: Gates, constant: Word, start: Word, fill: int, width: int) -> Word | None:
    """`TABLE[8 * i +: 8]` as a table, if few bits of the two's complement `start` vary."""
    address = list({bit >> 1: bit for bit in start if bit > TRUE}.values())
    if 1 << len(address) > min(2 * len(constant), _MAX_TABLE_BITS // max(width, 1)):
        return None
    weighted = list(zip([*(1 << place for place in range(len(start) - 1)), -(1 << len(start) - 1)], start, strict=True))
    starts = [sum(weight for weight, bit in weighted if bit == TRUE or bit ^ 1 in address)]
    for free in address:
        step = sum(weight if bit == free else -weight for weight, bit in weighted if bit >> 1 == free >> 1)
        starts += [each + step for each in starts]
    places = (range(first, first + width) for first in starts)
    return look_up(
        gates, address, [[constant[at] if 0 <= at < len(constant) else fill for at in row] for row in places]
    )


def _adder(cell: Cell) -> Word:
    """alumacc makes these from sums of two terms, and uses only Y."""
    total = running_sum(cell.gates, cell.width)
    total.add(cell.value("A"))
    total.add(cell.gates.inverted_if(cell.value("B"), cell.inputs["BI"][0]))
    total.add_bit(cell.inputs["CI"][0])
    return total.result()


def _terms(cell: Cell, port: str, count: int) -> list[Word]:
    """The two's complement words that are joined in one port of a $macc_v2."""
    if not count:
        return []
    terms, start, widths, signs = [], 0, cell.integer(f"{port}_WIDTHS"), cell.integer(f"{port}_SIGNED")
    for index in range(count):
        end = start + (widths >> 16 * index & 0xFFFF)
        word = cell.inputs[port][start:end]
        terms.append(word if word and signs >> index & 1 else [*word, FALSE])
        start = end
    return terms


def _sum_of_products(cell: Cell) -> Word:
    products, addends = cell.integer("NPRODUCTS"), _terms(cell, "C", cell.integer("NADDENDS"))
    total, negated = running_sum(cell.gates, cell.width), cell.integer("ADDEND_NEGATED") if addends else 0
    if type(total) is Sum and not products and len(addends) > _MAX_CHAINED_TERMS:
        total = CountingSum(cell.gates, cell.width)
    for index, term in enumerate(addends):
        total.add(term, subtract=bool(negated >> index & 1))
    for index, (a, b) in enumerate(zip(_terms(cell, "A", products), _terms(cell, "B", products), strict=True)):
        total.add_product(a, b, subtract=bool(cell.integer("PRODUCT_NEGATED") >> index & 1))
    return total.result()


def _division(cell: Cell) -> Word:
    width = max(cell.width, *map(len, cell.inputs.values()))
    quotient, remainder = divide(cell.gates, cell.value("A"), cell.value("B"), width, cell.kind.endswith("floor"))
    return quotient if cell.kind.startswith("div") else remainder


def by_kind(groups: dict[str, _Rule]) -> dict[str, _Rule]:
    return {kind: rule for kinds, rule in groups.items() for kind in kinds.split()}


_GROUPS: dict[str, Callable[[Cell], Word]] = {
    "pos buf not and or xor xnor bweqx _BUF_ _NOT_ _AND_ _OR_ _XOR_ _XNOR_": _bitwise,
    "reduce_and": lambda cell: [cell.cases.all(cell.inputs["A"])],
    "reduce_or reduce_bool": lambda cell: [cell.cases.any(cell.inputs["A"])],
    "logic_not": lambda cell: [cell.cases.any(cell.inputs["A"]) ^ 1],
    "reduce_xor": lambda cell: [cell.gates.parity(cell.inputs["A"])],
    "reduce_xnor": lambda cell: [cell.gates.parity(cell.inputs["A"]) ^ 1],
    "logic_and logic_or": _logical,
    "eq ne eqx nex": _equality,
    "lt le gt ge": _order,
    "mux bwmux _MUX_": _multiplexer,
    "pmux": lambda cell: cell.cases.select(cell.inputs["A"], cell.inputs["S"], rows_of(cell.inputs["B"], cell.width)),
    "bmux": _indexed,
    "mem_v2": _memory,
    "shl sshl shr sshr shift shiftx": _shift,
    "network": lambda cell: cell.gates.copy(cell.parameters["NETWORK"], cell.inputs["A"]),
    "alu": _adder,
    "macc_v2": _sum_of_products,
    "div mod divfloor modfloor": _division,
}
_LOWERINGS = by_kind(_GROUPS)
