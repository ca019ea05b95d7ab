"""What a netlist computes, found without making its gates. This is the reference for a large design.

Bitwise operators work on rows of samples, as `lhrs.logic.simulate` does. The others turn their operands into an
integer for each sample, and leave the work to Python or numpy. So `a * b % P` on 256 bits is two operations a sample,
where its gates are over a million. Nothing here is shared with `lhrs.words`, whose gates it is there to check.

A constant x counts as 0. Where an operator itself gives x, as a division by zero does, its result is arbitrary.
"""

import itertools
from collections.abc import Callable, Sequence

import numpy as np

from lhrs._jit import Words
from lhrs.graph.integers import MOST_MACHINE_BITS, Integers, integers_of, rows_of, rows_of_limbs
from lhrs.logic.operators import Net, Netlist, Operator
from lhrs.logic.simulate import simulate

_ZERO_ROW, _ONE_ROW = 0, 1
_TERM_WIDTH_BITS = 16
"""A `$macc_v2` lists the widths of its terms in fields of this size."""


def evaluate(netlist: Netlist, inputs: Words) -> Words:
    """The rows of the outputs, given a row for each input."""
    values = _Values(inputs.shape[1])
    values.store(netlist.inputs, inputs)
    for operator, finished in zip(netlist.operators, _last_read(netlist, values), strict=True):
        rows = _MEANINGS[operator.kind](_Operands(operator, values))
        values.release(finished)
        values.store(operator.result, _resized(rows, len(operator.result), signed=False))
    return values.rows(netlist.outputs)


def can_evaluate(kind: str) -> bool:
    return kind in _MEANINGS


class _Values:
    """A row for each net that is still to be read. Rows are used again, so memory grows with the width of a design."""

    def __init__(self, num_words: int) -> None:
        self.num_words = num_words
        self._rows = np.zeros((2, num_words), dtype=np.uint64)
        self._rows[_ONE_ROW] = ~np.uint64(0)
        self._places: dict[Net, int] = {"1": _ONE_ROW}
        self._free: list[int] = []
        # Many operators may share one long table. These go by its identity, so that it is looked through only once.
        self._is_constant: dict[int, bool] = {}
        self._tables: dict[tuple[int, int], Words] = {}

    def rows(self, nets: Sequence[Net]) -> Words:
        places = np.fromiter(map(self._places.get, nets, itertools.repeat(_ZERO_ROW)), np.intp, len(nets))
        return self._rows.take(places, axis=0)

    def store(self, nets: Sequence[Net], rows: Words) -> None:
        if len(self._free) < len(nets):
            size = len(self._rows)
            self._rows = np.pad(self._rows, ((0, size + len(nets)), (0, 0)))
            self._free += range(size, len(self._rows))
        first = len(self._free) - len(nets)
        places = self._free[first:]
        del self._free[first:]
        self._rows[places] = rows
        self._places.update(zip(nets, places, strict=True))

    def release(self, nets: Sequence[Net]) -> None:
        self._free += map(self._places.pop, nets)

    def is_constant(self, word: list[Net]) -> bool:
        if id(word) not in self._is_constant:
            self._is_constant[id(word)] = all(isinstance(net, str) for net in word)
        return self._is_constant[id(word)]

    def table(self, contents: list[Net] | str, width: int) -> Words:
        """The limbs of each entry. A word has its lowest bit first, and a text has it last."""
        key = id(contents), width
        if key not in self._tables:
            digits = reversed(contents) if isinstance(contents, str) else contents
            bits = np.array([digit == "1" for digit in digits]).reshape(-1, width)
            padded = np.pad(bits, ((0, 0), (0, -width % 64)))
            self._tables[key] = np.packbits(padded, axis=1, bitorder="little").view("<u8").astype(np.uint64)
        return self._tables[key]


def _last_read(netlist: Netlist, values: _Values) -> list[list[Net]]:
    """For each operator, the results of earlier ones that nothing reads after it."""
    unread = {net for operator in netlist.operators for net in operator.result}.difference(netlist.outputs)
    finished: list[list[Net]] = [[] for _ in range(len(netlist.operators) + 1)]
    for index, operator in reversed(list(enumerate(netlist.operators))):
        finished[index + 1] += unread.intersection(operator.result)
        for word in operator.inputs.values():
            if not values.is_constant(word):
                nets = unread.intersection(word)
                unread -= nets
                finished[index] += nets
    return finished[:-1]


class _Operands:
    """What one operator reads."""

    def __init__(self, operator: Operator, values: _Values) -> None:
        self.operator = operator
        self.values = values
        self.width = len(operator.result)

    def parameter(self, name: str) -> int:
        """An unused one may be missing, or hold x."""
        return int((self.operator.parameters.get(name) or "0").replace("x", "0"), 2)

    def is_signed(self, port: str) -> bool:
        return bool(self.parameter(f"{port}_SIGNED"))

    def size(self, port: str) -> int:
        return len(self.operator.inputs[port])

    def rows(self, port: str) -> Words:
        return self.values.rows(self.operator.inputs[port])

    def extended(self, port: str, width: int | None = None) -> Words:
        """By default, to the width of the result."""
        return _resized(self.rows(port), self.width if width is None else width, self.is_signed(port))

    def integers(self, port: str) -> Integers:
        return integers_of(self.rows(port), self.is_signed(port))

    def truth(self, port: str) -> Words:
        return _reduced(np.bitwise_or, self.rows(port))

    def term(self, nets: list[Net], signed: bool) -> Integers:
        """For a sum, which is right only up to multiples of 2 to the width of its result. So it may overflow."""
        numbers = integers_of(self.values.rows(nets[: self.width]), signed)
        return numbers if self.width <= MOST_MACHINE_BITS else numbers.astype(object)


def _resized(rows: Words, width: int, signed: bool) -> Words:
    if len(rows) >= width:
        return rows[:width]
    longer = np.zeros((width, rows.shape[1]), dtype=np.uint64)
    longer[: len(rows)] = rows
    if signed and len(rows):
        longer[len(rows) :] = rows[-1]
    return longer


def _reduced(operation: np.ufunc, rows: Words) -> Words:
    row: Words = operation.reduce(rows, axis=0, keepdims=True)
    return row


def _differ(operands: _Operands) -> Words:
    width = max(operands.size("A"), operands.size("B")) + 1
    return _reduced(np.bitwise_or, operands.extended("A", width) ^ operands.extended("B", width))


def _less(operands: _Operands, first: str, second: str) -> Words:
    return rows_of(operands.integers(first) < operands.integers(second), 1)


def _chosen(select: Words, if_zero: Words, if_one: Words) -> Words:
    return if_zero & ~select | if_one & select


def _parallel_choice(operands: _Operands) -> Words:
    """The OR of the selected words, or A if there are none."""
    selects = operands.rows("S")
    choices = operands.rows("B").reshape(len(selects), operands.width, operands.values.num_words)
    return np.asarray(
        operands.rows("A") & ~operands.truth("S") | _reduced(np.bitwise_or, choices & selects[:, None])[0]
    )


def _indexed(operands: _Operands) -> Words:
    values, entries = operands.values, operands.operator.inputs["A"]
    if values.is_constant(entries):
        table = values.table(entries, operands.width)
        return rows_of_limbs(table[integers_of(operands.rows("S"), signed=False)], operands.width)
    words = operands.rows("A").reshape(1 << operands.size("S"), operands.width, values.num_words)
    for select in operands.rows("S"):
        words = _chosen(select, words[::2], words[1::2])
    return np.asarray(words[0])


def _memory(operands: _Operands) -> Words:
    width = operands.parameter("WIDTH")
    table = operands.values.table(operands.operator.parameters["INIT"], width)
    results = []
    for address in np.split(operands.rows("RD_ADDR"), operands.parameter("RD_PORTS")):
        entries = (integers_of(address, signed=False) - operands.parameter("OFFSET")) % len(table)
        results.append(rows_of_limbs(table[entries.astype(np.int64)], width))
    return np.concatenate(results)


def _shift(operands: _Operands) -> Words:
    kind, width = operands.operator.kind, operands.width
    reach = max(operands.size("A"), width)
    keeps_sign = kind == "sshr" and operands.is_signed("A")
    if operands.values.is_constant(operands.operator.inputs["A"]):
        # This may be a long table, which is the same in every word of samples.
        word = _resized(operands.rows("A")[:, :1], reach, operands.is_signed("A"))
        numbers = integers_of(word, keeps_sign).tolist() * operands.values.num_words
    else:
        numbers = integers_of(operands.extended("A", reach), keeps_sign).tolist()
    to_the_right = integers_of(operands.rows("B"), kind in ("shift", "shiftx") and operands.is_signed("B"))
    if kind in ("shl", "sshl"):
        to_the_right = -to_the_right
    mask = (1 << width) - 1
    shifted = [
        (number >> min(amount, reach) if amount >= 0 else number << min(-amount, width)) & mask
        for number, amount in zip(numbers, to_the_right.tolist(), strict=True)
    ]
    return rows_of(np.array(shifted, dtype=object), width)


def _adder(operands: _Operands) -> Words:
    first, second, inverts, carry = (
        operands.term(operands.operator.inputs[port], operands.is_signed(port)) for port in ("A", "B", "BI", "CI")
    )
    return rows_of(first + (second ^ -inverts) + carry, operands.width)


def _terms(operands: _Operands, port: str, count: int) -> list[Integers]:
    """The numbers that are joined in one port of a `$macc_v2`."""
    widths = operands.parameter(f"{port}_WIDTHS")
    signs = operands.parameter(f"{port}_SIGNED")
    terms = []
    start = 0
    for index in range(count):
        end = start + (widths >> _TERM_WIDTH_BITS * index) % (1 << _TERM_WIDTH_BITS)
        terms.append(operands.term(operands.operator.inputs[port][start:end], bool(signs >> index & 1)))
        start = end
    return terms


def _sum_of_products(operands: _Operands) -> Words:
    factors = (_terms(operands, port, operands.parameter("NPRODUCTS")) for port in "AB")
    products = [left * right for left, right in zip(*factors, strict=True)]
    addends = _terms(operands, "C", operands.parameter("NADDENDS"))
    total = operands.term([], signed=False)
    for terms, name in ((products, "PRODUCT_NEGATED"), (addends, "ADDEND_NEGATED")):
        negated = operands.parameter(name)
        for index, term in enumerate(terms):
            total = total - term if negated >> index & 1 else total + term
    return rows_of(total, operands.width)


def _division(operands: _Operands) -> Words:
    kind = operands.operator.kind
    dividend, divisor = (operands.integers(port).astype(object) for port in "AB")
    divisor[divisor == 0] = 1
    quotient = dividend // divisor
    remainder = dividend - quotient * divisor
    if not kind.endswith("floor"):
        # Python rounds down, and Verilog towards zero.
        is_too_low = (quotient < 0) & (remainder != 0)
        quotient[is_too_low] += 1
        remainder[is_too_low] -= divisor[is_too_low]
    return rows_of(quotient if kind.startswith("div") else remainder, operands.width)


_GROUPS: dict[str, Callable[[_Operands], Words]] = {
    "pos buf _BUF_": lambda operands: operands.extended("A"),
    "not _NOT_": lambda operands: ~operands.extended("A"),
    "and _AND_": lambda operands: operands.extended("A") & operands.extended("B"),
    "or _OR_": lambda operands: operands.extended("A") | operands.extended("B"),
    "xor _XOR_": lambda operands: operands.extended("A") ^ operands.extended("B"),
    "xnor bweqx _XNOR_": lambda operands: ~operands.extended("A") ^ operands.extended("B"),
    "reduce_and": lambda operands: ~_reduced(np.bitwise_or, ~operands.rows("A")),
    "reduce_or reduce_bool": lambda operands: operands.truth("A"),
    "logic_not": lambda operands: ~operands.truth("A"),
    "reduce_xor": lambda operands: _reduced(np.bitwise_xor, operands.rows("A")),
    "reduce_xnor": lambda operands: ~_reduced(np.bitwise_xor, operands.rows("A")),
    "logic_and": lambda operands: operands.truth("A") & operands.truth("B"),
    "logic_or": lambda operands: operands.truth("A") | operands.truth("B"),
    "eq eqx": lambda operands: ~_differ(operands),
    "ne nex": _differ,
    "lt": lambda operands: _less(operands, "A", "B"),
    "gt": lambda operands: _less(operands, "B", "A"),
    "le": lambda operands: ~_less(operands, "B", "A"),
    "ge": lambda operands: ~_less(operands, "A", "B"),
    "mux bwmux _MUX_": lambda operands: _chosen(operands.rows("S"), operands.rows("A"), operands.rows("B")),
    "pmux": _parallel_choice,
    "bmux": _indexed,
    "mem_v2": _memory,
    "shl sshl shr sshr shift shiftx": _shift,
    "network": lambda operands: simulate(operands.operator.parameters["NETWORK"], operands.rows("A")),
    "alu": _adder,
    "macc_v2": _sum_of_products,
    "div mod divfloor modfloor": _division,
}
_MEANINGS = {kind: meaning for kinds, meaning in _GROUPS.items() for kind in kinds.split()}
