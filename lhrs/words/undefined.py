"""Where a simulator would show x: for each cell a second word, set wherever the bit of its result is undefined.

The first word, the value, is right wherever the second is clear, and elsewhere whatever is cheapest. For `a & b`, the
result is undefined if one operand is and the other is not a defined 0. Arithmetic is all x if any bit of an operand is.
Only tests for identity turn x into a defined value. These are the rules of IEEE 1800-2017, section 11.4
(https://doi.org/10.1109/IEEESTD.2018.8299595).
"""

import dataclasses
from collections.abc import Callable
from typing import NamedTuple

from lhrs.logic.network import FALSE, TRUE
from lhrs.words.cells import Cell, by_kind, lower, memory_addresses, rows_of
from lhrs.words.gates import Word, resized
from lhrs.words.shifts import shift_either_way
from lhrs.words.sums import less_than

X = -1
"""In place of a literal, a constant x."""
DIVISIONS = ("div", "mod", "divfloor", "modfloor")
IDENTITY_TESTS = ("eqx", "nex", "bweqx")


class Lowered(NamedTuple):
    value: Word
    undefined: Word
    gap: int
    """Set where the cell itself has no value: a division by zero, or an index outside its word or table."""


def lower_with_undefined(cell: Cell, undefined: dict[str, Word]) -> Lowered:
    """`undefined` has a word for each port of the cell, whose inputs may hold `X`."""
    gates, rails = cell.gates, dataclasses.replace(cell, inputs=undefined)
    is_clear = not any(map(any, undefined.values()))
    if not is_clear:
        cell = dataclasses.replace(cell, inputs=_filled(cell))
    gaps = _GAPS[cell.kind](cell) if cell.kind in _GAPS else [FALSE] * cell.width
    if is_clear and cell.kind != "mem_v2":
        return Lowered(lower(cell), gaps, gates.any(gaps))
    if cell.kind in IDENTITY_TESTS:
        return Lowered(resized(_identity(cell, rails), cell.width), gaps, FALSE)
    rule = _RULES.get(cell.kind, _all_or_nothing)
    if cell.kind == "mem_v2":
        value = lower(_with_contents(cell, _filled_table(_contents(cell), cell.integer("WIDTH"))))
    else:
        value = lower(cell)
    return Lowered(value, list(map(gates.or_, resized(rule(cell, rails), cell.width), gaps)), gates.any(gaps))


def _filled(cell: Cell) -> dict[str, Word]:
    """An x is 0, unless it can copy the other side of a multiplexer, which then needs no gate."""
    inputs = dict(cell.inputs)
    if cell.kind in ("mux", "bwmux", "_MUX_"):
        for port, other in ("AB", "BA"):
            inputs[port] = [bit if bit != X else copy for bit, copy in zip(inputs[port], inputs[other], strict=True)]
    elif cell.kind == "bmux":
        inputs["A"] = _filled_table(inputs["A"], cell.width)
    return {port: [max(bit, FALSE) for bit in word] for port, word in inputs.items()}


def _filled_table(bits: Word, width: int) -> Word:
    """Each x copies its neighbour in the tree of multiplexers."""
    bits, size = list(bits), len(bits)
    step = width
    while step < size and X in bits:
        for start in range(0, size - step, 2 * step):
            for low in range(start, min(start + step, size - step)):
                pair = bits[low], bits[low + step]
                if X in pair:
                    bits[low] = bits[low + step] = max(pair)
        step *= 2
    return [max(bit, FALSE) for bit in bits]


def _contents(cell: Cell) -> Word:
    return [{"0": FALSE, "1": TRUE}.get(digit, X) for digit in reversed(cell.parameters["INIT"])]


def _with_contents(cell: Cell, bits: Word) -> Cell:
    return dataclasses.replace(cell, parameters={**cell.parameters, "INIT": "".join(map(str, reversed(bits)))})


def _pairs(cell: Cell, rails: Cell, width: int) -> list[tuple[int, int, int, int]]:
    """Each bit of A and of B, and whether they are undefined."""
    return list(zip(*(each.extended(port, width) for each in (cell, rails) for port in "AB"), strict=True))


def _operand_width(cell: Cell) -> int:
    return max(map(len, cell.inputs.values()))


def _identity(cell: Cell, rails: Cell) -> Word:
    gates = cell.gates
    same = [
        gates.and_(gates.xor(a_is_x, b_is_x) ^ 1, gates.or_(a_is_x, gates.xor(a, b) ^ 1))
        for a, b, a_is_x, b_is_x in _pairs(cell, rails, _operand_width(cell))
    ]
    return same if cell.kind == "bweqx" else [gates.all(same) ^ (cell.kind == "nex")]


def _any_undefined(rails: Cell) -> int:
    return rails.gates.any(bit for word in rails.inputs.values() for bit in word)


def _all_or_nothing(_cell: Cell, rails: Cell) -> Word:
    return [_any_undefined(rails)] * rails.width


def _unless_decided(cell: Cell, bits: Word, undefined: Word, deciding: int) -> int:
    """Whether an AND or OR is x: some bit is, and no defined one has the `deciding` value."""
    gates = cell.gates
    decided = gates.any(gates.and_(bit ^ deciding ^ 1, is_x ^ 1) for bit, is_x in zip(bits, undefined, strict=True))
    return gates.and_(gates.any(undefined), decided ^ 1)


def _and_or(cell: Cell, rails: Cell) -> Word:
    deciding = int("or" in cell.kind.lower())
    return [
        _unless_decided(cell, [a, b], [a_is_x, b_is_x], deciding) if a_is_x or b_is_x else FALSE
        for a, b, a_is_x, b_is_x in _pairs(cell, rails, cell.width)
    ]


def _logical(cell: Cell, rails: Cell) -> Word:
    truths = [cell.gates.any(cell.inputs[port]) for port in "AB"]
    undefined = [_unless_decided(cell, cell.inputs[port], rails.inputs[port], TRUE) for port in "AB"]
    return [_unless_decided(cell, truths, undefined, int(cell.kind == "logic_or"))]


def _equality(cell: Cell, rails: Cell) -> Word:
    gates, pairs = cell.gates, _pairs(cell, rails, _operand_width(cell))
    differences = [gates.xor(a, b) for a, b, _, _ in pairs]
    return [_unless_decided(cell, differences, [gates.or_(a_is_x, b_is_x) for _, _, a_is_x, b_is_x in pairs], TRUE)]


def _multiplexer(cell: Cell, rails: Cell) -> Word:
    gates, word = cell.gates, []
    selects, lost = (resized(each.inputs["S"], cell.width, True) for each in (cell, rails))
    for select, is_lost, (a, b, a_is_x, b_is_x) in zip(selects, lost, _pairs(cell, rails, cell.width), strict=True):
        either = gates.any([a_is_x, b_is_x, gates.xor(a, b)]) if is_lost else FALSE
        word.append(gates.or_(gates.mux(select, a_is_x, b_is_x), gates.and_(is_lost, either)))
    return word


def _steered(control: str) -> Callable[[Cell, Cell], Word]:
    """The undefined bits move as the values do, unless the port that steers them has one."""

    def rule(cell: Cell, rails: Cell) -> Word:
        moved = lower(dataclasses.replace(rails, inputs={**rails.inputs, control: cell.inputs[control]}))
        lost = cell.gates.any(rails.inputs[control])
        return [cell.gates.or_(bit, lost) for bit in moved]

    return rule


def _memory(cell: Cell, rails: Cell) -> Word:
    holes = [int(bit == X) for bit in _contents(cell)]
    found = lower(_with_contents(cell, holes)) if any(holes) else [FALSE] * cell.width
    rows = zip(rows_of(found, cell.integer("WIDTH")), memory_addresses(rails), strict=True)
    return [cell.gates.or_(bit, cell.gates.any(address)) for row, address in rows for bit in row]


def _outside_table(cell: Cell) -> Word:
    gates, first, size = cell.gates, cell.integer("OFFSET"), cell.integer("SIZE")
    word: Word = []
    for address in memory_addresses(cell):
        below_first, below_end = (
            less_than(gates, [*address, FALSE], [limit >> place & 1 for place in range(limit.bit_length() + 1)])
            for limit in (first, first + size)
        )
        word += [gates.or_(below_first, below_end ^ 1)] * cell.integer("WIDTH")
    return word


def _outside_word(cell: Cell) -> Word:
    inside = shift_either_way(cell.gates, [TRUE] * len(cell.inputs["A"]), cell.value("B"), cell.width)
    return [bit ^ 1 for bit in inside]


_GAPS: dict[str, Callable[[Cell], Word]] = by_kind(
    {
        "div mod divfloor modfloor": lambda cell: [cell.cases.any(cell.inputs["B"]) ^ 1] * cell.width,
        "shiftx": _outside_word,
        "mem_v2": _outside_table,
    }
)
_RULES: dict[str, Callable[[Cell, Cell], Word]] = by_kind(
    {
        "pos buf not _BUF_ _NOT_": lambda cell, rails: rails.extended("A", cell.width),
        "and or _AND_ _OR_": _and_or,
        "xor xnor _XOR_ _XNOR_": lambda _, rails: lower(dataclasses.replace(rails, kind="or")),
        "reduce_and": lambda cell, rails: [_unless_decided(cell, cell.inputs["A"], rails.inputs["A"], FALSE)],
        "reduce_or reduce_bool logic_not": lambda cell, rails: [
            _unless_decided(cell, cell.inputs["A"], rails.inputs["A"], TRUE)
        ],
        "reduce_xor reduce_xnor lt le gt ge": lambda _, rails: [_any_undefined(rails)],
        "logic_and logic_or": _logical,
        "eq ne": _equality,
        "mux bwmux _MUX_": _multiplexer,
        "pmux bmux": _steered("S"),
        "shl sshl shr sshr shift shiftx": _steered("B"),
        "mem_v2": _memory,
    }
)
