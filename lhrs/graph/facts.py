"""What a design's statements say, one conjunct at a time.

`assume (a < P && b != 0)` has two *facts*, each of which says that one net has a certain value. Where that net is a
comparison, the fact also gives a bound for a word, or says that two words are equal.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from lhrs.logic.operators import Assertions, Net, Operator

Word = tuple[Net, ...]
"""An unsigned number, least significant bit first, without zeros at its top."""

_ALL_AT = {"logic_and": 1, "and": 1, "_AND_": 1, "reduce_and": 1, "logic_or": 0, "or": 0, "_OR_": 0}
"""Where these have this value, so has each of their operands."""
_ZERO_AT = {"logic_not": 1, "reduce_or": 0, "reduce_bool": 0}
_EQUAL_AT = {"eq": 1, "xnor": 1, "ne": 0, "xor": 0}
_OPPOSITE_ORDERS = {"lt": "ge", "ge": "lt", "le": "gt", "gt": "le"}


class Fact(NamedTuple):
    assertion: int
    """The index of its statement."""
    net: Net
    value: int
    operator: Operator | None
    """The driver of the net."""

    @property
    def is_a_test(self) -> bool:
        """Whether the net compares words, and is no bit of one."""
        return self.operator is not None and self.operator.kind in (*_OPPOSITE_ORDERS, *_ZERO_AT, "eq", "ne")

    @property
    def equality(self) -> tuple[list[Net], list[Net]] | None:
        """Two words of one width that it says are equal. A plain bit equals its value."""
        operator = self.operator
        if operator and _ZERO_AT.get(operator.kind) == self.value:
            return operator.inputs["A"], ["0"] * len(operator.inputs["A"])
        if operator and _EQUAL_AT.get(operator.kind) == self.value and _is_one_test(operator):
            first, second = (list(word) for word in operator.inputs.values())
            fills = [word[-1] if is_signed(operator, port) else "0" for port, word in operator.inputs.items()]
            return first + [fills[0]] * (len(second) - len(first)), second + [fills[1]] * (len(first) - len(second))
        return None if self.is_a_test else ([self.net], [str(self.value)])

    @property
    def upper_bound(self) -> tuple[Word, int] | None:
        """A word, and the greatest value that it may have."""
        operator = self.operator
        if not operator or operator.kind not in _OPPOSITE_ORDERS or not is_unsigned(operator):
            return None
        kind = operator.kind if self.value else _OPPOSITE_ORDERS[operator.kind]
        word, limit = (operator.inputs[port] for port in ("AB" if kind in ("lt", "le") else "BA"))
        number = constant_of(limit)
        if number is None:
            return None
        return word_of(word), number - 1 if kind in ("lt", "gt") else number


def facts_of(assertions: Assertions) -> list[Fact]:
    """A statement that is plainly true has none."""
    drivers = {operator.result[0]: operator for operator in assertions.netlist.operators}
    return [
        Fact(index, net, value, drivers.get(net))
        for index, holds in enumerate(assertions.nets)
        for net, value in _conjuncts(holds, drivers)
    ]


def _conjuncts(holds: Net, drivers: dict[Net, Operator]) -> Iterator[tuple[Net, int]]:
    stack = [(holds, 1)]
    while stack:
        net, value = stack.pop()
        operator = drivers.get(net)
        parts = _parts(operator, value) if operator else None
        if parts is not None:
            stack += reversed(parts)
        elif net != str(value):
            yield net, value


def _parts(operator: Operator, value: int) -> list[tuple[Net, int]] | None:
    """Nets with values, which together say that the lowest bit of the operator has this value."""
    words = [word_of(word) or ("0",) for word in operator.inputs.values()]
    if operator.kind == "reduce_and" and value:
        return [(net, value) for net in operator.inputs["A"]]
    if len(operator.result) > 1 and operator.kind not in ("logic_and", "logic_or", "logic_not"):
        return None
    if any(len(word) > 1 for word in words):
        return None
    bits = [word[0] for word in words]
    if _ALL_AT.get(operator.kind) == value or operator.kind in ("reduce_or", "reduce_bool"):
        return [(bit, value) for bit in bits]
    if operator.kind in ("not", "logic_not", "_NOT_"):
        return [(bits[0], 1 - value)]
    if operator.kind == "mux" and operator.inputs["S"][0] in ("0", "1"):
        return [(operator.inputs["B" if operator.inputs["S"] == ["1"] else "A"][0], value)]
    return None


def _is_one_test(operator: Operator) -> bool:
    return operator.kind in ("eq", "ne") or len(operator.result) == 1


def is_signed(operator: Operator, port: str) -> bool:
    return "1" in operator.parameters.get(f"{port}_SIGNED", "")


def is_unsigned(operator: Operator) -> bool:
    """Whether no operand can be negative."""
    return not any(is_signed(operator, port) and word[-1] != "0" for port, word in operator.inputs.items())


def word_of(nets: Sequence[Net]) -> Word:
    end = len(nets)
    while end and nets[end - 1] == "0":
        end -= 1
    return tuple(nets[:end])


def constant_of(nets: Sequence[Net]) -> int | None:
    if nets and (isinstance(nets[0], int) or not {"0", "1"}.issuperset(nets)):
        return None
    return int("0" + "".join(reversed(nets)), 2)  # type: ignore[arg-type]
