"""What each operator computes, in the steps of a `Logic`. An x counts as 0.

With the gates of `textbook.py`, this is the proof's own reading of a design. Tests compare it with the evaluation on
integers that the samples are checked against.
"""

import functools
import itertools
from collections.abc import Callable, Sequence
from typing import NamedTuple

from lhrs.logic.network import FALSE, TRUE
from lhrs.logic.operators import Net, Netlist, Operator
from lhrs.verify.parts.logic import (
    Logic,
    Number,
    Term,
    Word,
    all_of,
    any_of,
    constant_of,
    inverted,
    is_less,
)

_TERM_WIDTH_BITS = 16
"""A `$macc_v2` lists the widths of its terms in fields of this size."""


class Precondition(NamedTuple):
    """A word that must be below a modulus, or else the routine that was made for its operator may fail."""

    word: Number
    modulus: int


class Evaluation:
    """The literals of a netlist's nets, as its operators are added in order."""

    def __init__(self, logic: Logic, nets: Sequence[Net], literals: Sequence[int]) -> None:
        self.logic = logic
        self.values: dict[Net, int] = {"1": TRUE, **dict(zip(nets, literals, strict=True))}
        self.preconditions: list[Precondition] = []
        self._tables: dict[tuple[int, int], tuple[int, ...] | None] = {}

    @staticmethod
    def of(logic: Logic, netlist: Netlist, inputs: Sequence[int]) -> "Evaluation":
        evaluation = Evaluation(logic, netlist.inputs, inputs)
        for operator in netlist.operators:
            evaluation.values.update(zip(operator.result, evaluation.result(operator), strict=True))
        return evaluation

    def word(self, nets: Sequence[Net]) -> Word:
        return list(map(self.values.get, nets, itertools.repeat(FALSE)))

    def result(self, operator: Operator) -> Word:
        word = _MEANINGS[operator.kind](_Cell(operator, self))
        width = len(operator.result)
        return word if len(word) == width else Number(tuple(word)).resized(width)

    def row_of_division(self, word: Word) -> Word:
        """A subclass may replace a word inside an operator by an equal one."""
        return word

    def has_residues(self, modulus: int) -> bool:
        """Whether a remainder by this constant should be one step, and not a long division."""
        return False

    def constant_rows(self, contents: Sequence[Net], width: int) -> tuple[int, ...] | None:
        """Return a table's rows, unless some are variable. Many operators may share one, so it goes by its identity."""
        key = id(contents), width
        if key not in self._tables:
            self._tables[key] = None
            if all(isinstance(net, str) for net in contents):
                self._tables[key] = _rows("".join(map(str, reversed(contents))), width)
        return self._tables[key]


@functools.lru_cache(64)
def _rows(digits: str, width: int) -> tuple[int, ...]:
    """The digits have the highest bit of the last row first."""
    binary = "".join(digit if digit == "1" else "0" for digit in digits)
    return tuple(int(binary[end - width : end], 2) for end in range(len(binary), 0, -width))


class _Cell:
    """One operator, with the literals that it reads."""

    def __init__(self, operator: Operator, evaluation: Evaluation) -> None:
        self.operator = operator
        self.evaluation = evaluation
        self.logic = evaluation.logic
        self.width = len(operator.result)

    def parameter(self, name: str) -> int:
        """An unused one may be missing, or hold x."""
        return int((self.operator.parameters.get(name) or "0").replace("x", "0"), 2)

    def word(self, port: str) -> Word:
        return self.evaluation.word(self.operator.inputs[port])

    def bit(self, port: str) -> int:
        return self.word(port)[0]

    def number(self, port: str) -> Number:
        return Number.of(self.word(port), bool(self.parameter(f"{port}_SIGNED")))

    def extended(self, port: str) -> Word:
        word = self.word(port)
        return word if len(word) == self.width else self.number(port).resized(self.width)

    def truth(self, port: str) -> int:
        return any_of(self.logic, self.word(port))


def _conjunction(logic: Logic, first: Word, second: Word) -> Word:
    """A word that one bit masks stays a word."""
    for mask, word in ((first, second), (second, first)):
        if len(mask) > 1 and mask.count(mask[0]) == len(mask):
            return logic.choice(mask[0], [FALSE] * len(word), word)
    return list(map(logic.both, first, second))


def _disjunction(logic: Logic, first: Word, second: Word) -> Word:
    return inverted(_conjunction(logic, inverted(first), inverted(second)))


def _differences(cell: _Cell) -> Word:
    return list(map(cell.logic.xor, cell.extended("A"), cell.extended("B")))


def _differ(cell: _Cell) -> int:
    numbers = cell.number("A"), cell.number("B")
    width = max(len(number.bits) for number in numbers) + 1
    return any_of(cell.logic, list(map(cell.logic.xor, *(number.resized(width) for number in numbers))))


def _less(cell: _Cell, first: str, second: str) -> int:
    return is_less(cell.logic, cell.number(first), cell.number(second))


def _choice(cell: _Cell) -> Word:
    selects, if_clear, if_set = map(cell.word, "SAB")
    if len(selects) == 1:
        return cell.logic.choice(selects[0], if_clear, if_set)
    return [cell.logic.choice(*each)[0] for each in zip(selects, _split(if_clear, 1), _split(if_set, 1), strict=True)]


def _split(word: Word, width: int) -> list[Word]:
    return [word[start : start + width] for start in range(0, len(word), width)]


def _parallel_choice(cell: _Cell) -> Word:
    """It is the OR of the selected words, or A if there are none."""
    logic = cell.logic
    result = _conjunction(logic, [cell.truth("S") ^ 1] * cell.width, cell.word("A"))
    for select, word in zip(cell.word("S"), _split(cell.word("B"), cell.width), strict=True):
        result = _disjunction(logic, result, _conjunction(logic, [select] * cell.width, word))
    return result


def _indexed(cell: _Cell) -> Word:
    if rows := cell.evaluation.constant_rows(cell.operator.inputs["A"], cell.width):
        return cell.logic.table(cell.word("S"), rows, cell.width)
    words = _split(cell.word("A"), cell.width)
    for select in cell.word("S"):
        words = [cell.logic.choice(select, *pair) for pair in zip(words[::2], words[1::2], strict=True)]
    return words[0]


def _memory(cell: _Cell) -> Word:
    """A row outside the table is x, so only as many bits of an address count as tell the rows apart."""
    width = cell.parameter("WIDTH")
    rows = _rows(cell.operator.parameters["INIT"], width)
    size = min((len(rows) - 1).bit_length(), cell.parameter("ABITS"))
    rows += (0,) * ((1 << size) - len(rows))
    turn = -cell.parameter("OFFSET") % (1 << (len(rows) - 1).bit_length())
    rows = (rows[turn:] + rows[:turn])[: 1 << size]
    addresses = _split(cell.word("RD_ADDR"), cell.parameter("ABITS"))
    return [bit for address in addresses for bit in cell.logic.table(address[:size], rows, width)]


def _shift(cell: _Cell) -> Word:
    logic, kind = cell.logic, cell.operator.kind
    word = cell.number("A").resized(max(len(cell.operator.inputs["A"]), cell.width))
    if kind in ("shl", "sshl"):
        return _shifted_down(logic, word[::-1], cell.word("B"), FALSE)[::-1]
    amount = cell.number("B")
    if kind in ("shift", "shiftx") and amount.signed:
        # A negative amount shifts up, by one place more than its inverse says.
        *bits, is_negative = amount.bits
        up = _shifted_down(logic, [FALSE, *word[:-1]][::-1], inverted(bits), FALSE)[::-1]
        return logic.choice(is_negative, _shifted_down(logic, word, bits, FALSE), up)
    fill = word[-1] if kind == "sshr" and cell.parameter("A_SIGNED") else FALSE
    return _shifted_down(logic, word, cell.word("B"), fill)


def _shifted_down(logic: Logic, word: Word, amount: Word, fill: int) -> Word:
    for place, bit in enumerate(amount):
        step = min(1 << place, len(word))
        word = logic.choice(bit, word, word[step:] + [fill] * step)
    return word


def _adder(cell: _Cell) -> Word:
    logic, word = cell.logic, cell.extended("B")
    inverts, carry = cell.bit("BI"), cell.bit("CI")
    # The inverse of b is −b − 1.
    return logic.add(cell.extended("A"), word, logic.xor(carry, inverts), inverts)


def _numbers(cell: _Cell, port: str, count: int) -> list[Number]:
    """Return the numbers that are joined in one port of a `$macc_v2`."""
    if not count:
        return []
    word, widths, signs = cell.word(port), cell.parameter(f"{port}_WIDTHS"), cell.parameter(f"{port}_SIGNED")
    numbers = []
    start = 0
    for index in range(count):
        end = start + (widths >> _TERM_WIDTH_BITS * index) % (1 << _TERM_WIDTH_BITS)
        numbers.append(Number.of(word[start:end], bool(signs >> index & 1)))
        start = end
    return numbers


def _sum_of_products(cell: _Cell) -> Word:
    addends = [(number,) for number in _numbers(cell, "C", cell.parameter("NADDENDS"))]
    products = list(zip(*(_numbers(cell, port, cell.parameter("NPRODUCTS")) for port in "AB"), strict=True))
    terms = []
    for all_factors, name in ((addends, "ADDEND_NEGATED"), (products, "PRODUCT_NEGATED")):
        negated = cell.parameter(name)
        terms += [Term(-1 if negated >> index & 1 else 1, factors) for index, factors in enumerate(all_factors)]
    return cell.logic.sum(terms, cell.width)


def _division(cell: _Cell) -> Word:
    logic, kind = cell.logic, cell.operator.kind
    dividend, divisor = cell.number("A"), cell.number("B")
    modulus = None if dividend.signed or divisor.signed else constant_of(divisor.bits)
    if kind.startswith("mod") and modulus and cell.evaluation.has_residues(modulus):
        return logic.residue([Term(1, (dividend,))], modulus)
    first_sign, second_sign = (number.bits[-1] if number.signed else FALSE for number in (dividend, divisor))
    magnitudes = (
        _negated_if(logic, list(dividend.bits), first_sign),
        _negated_if(logic, list(divisor.bits), second_sign),
    )
    quotient, remainder = _long_division(cell, *magnitudes)
    signs_differ = logic.xor(first_sign, second_sign)
    # Verilog rounds towards zero. Rounding down makes an inexact negative quotient one less.
    is_lowered = logic.both(signs_differ, any_of(logic, remainder)) if kind.endswith("floor") else FALSE
    zeros = [FALSE] * cell.width
    if kind.startswith("div"):
        signed = _negated_if(logic, Number.of(quotient).resized(cell.width), signs_differ)
        return logic.add(signed, zeros, is_lowered, subtract=TRUE)
    signed = _negated_if(logic, Number.of(remainder).resized(cell.width), first_sign)
    return logic.add(signed, divisor.resized(cell.width), enable=is_lowered)


def _negated_if(logic: Logic, word: Word, negate: int) -> Word:
    return word if negate == FALSE else logic.add([FALSE] * len(word), word, subtract=negate)


def _long_division(cell: _Cell, dividend: Word, divisor: Word) -> tuple[Word, Word]:
    """Each row subtracts the divisor, and adds it back if that went negative."""
    logic = cell.logic
    remainder = [FALSE] * len(divisor)
    quotient: Word = []
    for bit in reversed(dividend):
        doubled = [bit, *remainder]
        row = logic.add(doubled, [*divisor, FALSE], subtract=TRUE)
        *difference, is_negative = cell.evaluation.row_of_division(row)
        remainder = doubled[:-1] if is_negative == TRUE else logic.add(difference, divisor, enable=is_negative)
        quotient.insert(0, is_negative ^ 1)
    return quotient, remainder


def _network(cell: _Cell) -> Word:
    network = cell.operator.parameters["NETWORK"]
    literals = [FALSE, *cell.word("A")]
    gates = slice(network.first_gate, None)
    for (left, right), is_xor in zip(network.fanins[gates].tolist(), network.is_xor[gates].tolist(), strict=True):
        gate = cell.logic.xor if is_xor else cell.logic.both
        literals.append(gate(literals[left >> 1] ^ left & 1, literals[right >> 1] ^ right & 1))
    return [literals[output >> 1] ^ output & 1 for output in network.outputs.tolist()]


def _residue(cell: _Cell) -> Word:
    """It is a sum of multiples of words. Each factor, and the constant, is listed for each value of the selects."""
    parameters, selects = cell.operator.parameters, cell.word("S")
    modulus = parameters["MODULUS"]
    terms = _chosen_multiples(parameters["CONSTANTS"], selects, (), modulus)
    for index, (factors, is_reduced) in enumerate(parameters["TERMS"]):
        word = Number.of(cell.word(f"A{index}"))
        terms += _chosen_multiples(factors, selects, (word,), modulus)
        if is_reduced:
            cell.evaluation.preconditions.append(Precondition(word, modulus))
    return cell.logic.residue(terms, modulus)


def _chosen_multiples(factors: Sequence[int], selects: Word, words: tuple[Number, ...], modulus: int) -> list[Term]:
    terms = []
    for mask, coefficient in enumerate(multilinear(factors)):
        chosen = (Number((select,)) for place, select in enumerate(selects) if mask >> place & 1)
        terms.append(Term(coefficient % modulus, (*words, *chosen)))
    return terms


def multilinear(values: Sequence[int]) -> list[int]:
    """Return the polynomial in the bits of an index that has these values: a coefficient for each mask of bits."""
    coefficients = list(values)
    for _ in range(len(values).bit_length() - 1):
        even, odd = coefficients[::2], coefficients[1::2]
        coefficients = even + [high - low for low, high in zip(even, odd, strict=True)]
    return coefficients


def _swap(cell: _Cell) -> Word:
    first, second = _split(cell.word("A"), cell.width // 2)
    return cell.logic.choice(cell.bit("S"), first, second) + cell.logic.choice(cell.bit("S"), second, first)


_GROUPS: dict[str, Callable[[_Cell], Word]] = {
    "pos buf _BUF_": lambda cell: cell.extended("A"),
    "not _NOT_": lambda cell: inverted(cell.extended("A")),
    "and _AND_": lambda cell: _conjunction(cell.logic, cell.extended("A"), cell.extended("B")),
    "or _OR_": lambda cell: _disjunction(cell.logic, cell.extended("A"), cell.extended("B")),
    "xor _XOR_": _differences,
    "xnor bweqx _XNOR_": lambda cell: inverted(_differences(cell)),
    "reduce_and": lambda cell: [all_of(cell.logic, cell.word("A"))],
    "reduce_or reduce_bool": lambda cell: [cell.truth("A")],
    "logic_not": lambda cell: [cell.truth("A") ^ 1],
    "reduce_xor": lambda cell: [functools.reduce(cell.logic.xor, cell.word("A"), FALSE)],
    "reduce_xnor": lambda cell: [functools.reduce(cell.logic.xor, cell.word("A"), TRUE)],
    "logic_and": lambda cell: [cell.logic.both(cell.truth("A"), cell.truth("B"))],
    "logic_or": lambda cell: [any_of(cell.logic, [cell.truth("A"), cell.truth("B")])],
    "eq eqx": lambda cell: [_differ(cell) ^ 1],
    "ne nex": lambda cell: [_differ(cell)],
    "lt": lambda cell: [_less(cell, "A", "B")],
    "gt": lambda cell: [_less(cell, "B", "A")],
    "le": lambda cell: [_less(cell, "B", "A") ^ 1],
    "ge": lambda cell: [_less(cell, "A", "B") ^ 1],
    "mux bwmux _MUX_": _choice,
    "pmux": _parallel_choice,
    "bmux": _indexed,
    "mem_v2": _memory,
    "shl sshl shr sshr shift shiftx": _shift,
    "network": _network,
    "alu": _adder,
    "macc_v2": _sum_of_products,
    "div mod divfloor modfloor": _division,
    # Only claims and sketches have the rest.
    "add": lambda cell: cell.logic.add(cell.word("A"), cell.word("B"), cell.bit("CI"), cell.bit("SUB"), cell.bit("EN")),
    "table": lambda cell: cell.logic.table(cell.word("A"), cell.operator.parameters["ROWS"], cell.width),
    "residue": _residue,
    "swap": _swap,
    "less": lambda cell: [cell.logic.both(cell.bit("S"), _less(cell, "A", "B"))],
}
_MEANINGS = {kind: meaning for kinds, meaning in _GROUPS.items() for kind in kinds.split()}
