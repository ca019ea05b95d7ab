"""Writing a program as an expert would, in a few kinds of step on words.

A word that is changed is a list of lines. A word that is only read is a list of literals on lines, as in `bits`.
"""

import contextlib
import functools
import itertools
from collections.abc import Iterator, Sequence

import numpy as np

from lhrs.circuit.form import Form
from lhrs.circuit.gates import Kind, gate
from lhrs.logic.network import FALSE, TRUE
from lhrs.routines.adder import Adder, Addition
from lhrs.routines.bits import Fixed, Rows, is_constant, is_inverted, literal_of, masked, wire_of, xor_onto
from lhrs.routines.program import Program, Statement
from lhrs.routines.routine import Routine
from lhrs.words.gates import resized


class Builder:
    def __init__(self, num_inputs: int, form: Form) -> None:
        self.form = form
        self.statements: list[Statement] = []
        self._num_inputs = num_inputs
        self._new_lines = itertools.count(num_inputs)

    def program(self, name: str, ends: Sequence[int]) -> Program:
        return Program(name, self._num_inputs, self.statements, ends)

    def call(self, routine: Routine, lines: Sequence[int], *, backward: bool = False) -> None:
        self.statements.append(Statement(routine, np.array(lines, dtype=np.int32), backward=backward))

    def undo(self, statements: Sequence[Statement]) -> None:
        self.statements += [statement.undone() for statement in reversed(statements)]

    def reserve(self, count: int) -> list[int]:
        """Numbers for lines that a statement is about to make."""
        return list(itertools.islice(self._new_lines, count))

    def fresh(self, count: int) -> list[int]:
        lines = self.reserve(count)
        if lines:
            self.statements.append(Statement(_nothing(count), np.array(lines, dtype=np.int32), born=lines))
        return lines

    def free(self, lines: Sequence[int]) -> None:
        """They must be 0."""
        if lines:
            self.statements.append(Statement(_nothing(len(lines)), np.array(lines, dtype=np.int32), freed=lines))

    def xor(self, targets: Sequence[int], word: Sequence[int]) -> None:
        literals, read = on_ports(word, len(targets))
        if any(literals):
            self.call(_xor(literals, len(read)), [*targets, *read])

    def copied(self, word: Sequence[int]) -> list[int]:
        lines = self.fresh(len(word))
        self.xor(lines, word)
        return lines

    def add(self, targets: Sequence[int], word: Sequence[int], subtract: int = FALSE, enable: int = TRUE) -> None:
        """The word is unsigned."""
        self._ripple(targets, Addition(tuple(resized(list(word), len(targets))), subtract, enable=enable))

    def flip_if_less(
        self, flag: int, lines: Sequence[int], word: Sequence[int], enable: int = TRUE, *, or_equal: bool = False
    ) -> None:
        """The word is no longer than the lines, which are left as they were."""
        addend = tuple(resized(list(word), len(lines) + 1))
        self._ripple([*lines, flag], Addition(addend, TRUE, TRUE if or_equal else FALSE, enable, only_top=True))

    def _ripple(self, targets: Sequence[int], addition: Addition) -> None:
        (*addend, subtract, enable), read = on_ports(
            [*addition.addend, addition.subtract, addition.enable], len(targets)
        )
        adder = _adder(addition._replace(addend=tuple(addend), subtract=subtract, enable=enable), self.form)
        self.call(adder, [*targets, *read])

    @contextlib.contextmanager
    def conjunction(self, first: int, second: int) -> Iterator[int]:
        """The AND of two literals, while neither changes."""
        if is_constant(min(first, second)):
            yield max(first, second) if min(first, second) == TRUE else FALSE
            return
        start = len(self.statements)
        lines = self.fresh(1)
        (bit, mask), read = on_ports([first, second], 0)
        self.call(masked([bit], mask, self.form), read + lines)
        making = self.statements[start:]
        yield literal_of(lines[0])
        self.undo(making)

    def swap(self, control: int, first: Sequence[int], second: Sequence[int]) -> None:
        """Where the line `control` is 1."""
        self.call(_swaps(len(first)), [*first, *second, control])


def literals(lines: Sequence[int]) -> list[int]:
    return list(map(literal_of, lines))


def constant(value: int, where: int = TRUE) -> list[int]:
    """A word that is the value where a literal is 1, and 0 elsewhere."""
    return [where if value >> place & 1 else FALSE for place in range(value.bit_length())]


def on_ports(bits: Sequence[int], first_port: int) -> tuple[tuple[int, ...], list[int]]:
    """The literals once their lines are passed to the ports from `first_port` on, and those lines."""
    ports: dict[int, int] = {}
    word = tuple(
        bit
        if is_constant(bit)
        else literal_of(ports.setdefault(wire_of(bit), first_port + len(ports))) ^ is_inverted(bit)
        for bit in bits
    )
    return word, list(ports)


_adder = functools.lru_cache(256)(Adder)


@functools.lru_cache(256)
def _nothing(num_ports: int) -> Fixed:
    return Fixed("lines", num_ports, [])


@functools.lru_cache(256)
def _xor(word: tuple[int, ...], num_read: int) -> Fixed:
    return Fixed("copy", len(word) + num_read, [row for place, bit in enumerate(word) for row in xor_onto(place, bit)])


@functools.lru_cache(256)
def _swaps(width: int) -> Fixed:
    rows: Rows = []
    for first, second in enumerate(range(width, 2 * width)):
        difference = gate(Kind.CX, first, 2 * second)
        rows += [difference, gate(Kind.CCX, second, 4 * width, 2 * first), difference]
    return Fixed("swap", 2 * width + 1, rows)
