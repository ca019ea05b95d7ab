"""Words of literals on a routine's wires, and the simplest routines on them.

A literal is 0 or 1 for a constant. Otherwise it is twice one more than a wire, plus 1 if it is inverted, as in a
network.
"""

import functools
from collections.abc import Sequence

from lhrs.circuit.form import Form
from lhrs.circuit.gates import Kind, gate, gate_array, inverted, t_count
from lhrs.circuit.nested import Subcircuit
from lhrs.circuit.plan import Point
from lhrs.circuit.toffoli_level import toffoli_count
from lhrs.logic.network import FALSE, TRUE
from lhrs.routines.routine import Routine, of_gates

Rows = list[list[int]]
"""Gates, before they become an array."""


def literal_of(wire: int) -> int:
    return 2 * wire + 2


def wire_of(literal: int) -> int:
    return literal // 2 - 1


def is_constant(literal: int) -> bool:
    return literal <= TRUE


def is_inverted(literal: int) -> bool:
    return literal % 2 == 1


def plain(literal: int) -> int:
    """The literal without its inversion. For a constant that is 0."""
    return literal & ~1


def controlled_gate(kind: Kind, target: int, *literals: int) -> list[int]:
    """The row of a gate whose controls are literals that are not constant."""
    return gate(kind, target, *(literal - 2 for literal in literals))


def xor_onto(target: int, literal: int) -> Rows:
    if not is_constant(literal):
        return [controlled_gate(Kind.CX, target, literal)]
    return [gate(Kind.X, target)] if literal == TRUE else []


class Fixed(Routine):
    """Some gates that need no ancilla."""

    fewest_ancillae = most_ancillae = 0

    def __init__(self, name: str, num_ports: int, rows: Rows, measured: bool = False) -> None:
        super().__init__()
        self.name = name
        self.num_ports = num_ports
        self._gates = gate_array(rows)
        self._forward, self._backward = (
            Point(0, t_count(gates, measured), toffoli_count(gates, measured))
            for gates in (self._gates, inverted(self._gates))
        )

    def price(self, room: int, *, backward: bool = False) -> Point:
        return self._backward if backward else self._forward

    def _build(self, ancillae: int) -> Subcircuit:
        return of_gates(self.name, self.num_ports, 0, self._gates)


@functools.lru_cache(256)
def copy(word: tuple[int, ...]) -> Fixed:
    """XOR a word onto the ports that follow its own wires."""
    first = _wires_below(word)
    rows = [row for target, literal in enumerate(word, first) for row in xor_onto(target, literal)]
    return Fixed("copy", first + len(word), rows)


def masked(word: Sequence[int], mask: int, form: Form) -> Fixed:
    """Put the AND of each bit with the mask on the ports that follow their own wires. Those must be 0."""
    first = _wires_below([*word, mask])
    rows: Rows = []
    for target, literal in enumerate(word, first):
        if literal in (TRUE, mask):
            rows += xor_onto(target, mask)
        elif literal not in (FALSE, mask ^ 1):
            rows.append(controlled_gate(Kind.AND, target, literal, mask))
    return Fixed("mask", first + len(word), rows, form.measured)


def sign(literal: int) -> Fixed:
    """Negate the state where a literal is 1. It is a constant, or on the one port."""
    where_one = [gate(Kind.Z, 0)]
    where_zero = [gate(Kind.X, 0), *where_one, gate(Kind.X, 0)]
    if is_constant(literal):
        return Fixed("sign", 1, where_one + where_zero if literal == TRUE else [])
    return Fixed("sign", 1, where_zero if is_inverted(literal) else where_one)


def _wires_below(word: Sequence[int]) -> int:
    return wire_of(max(word)) + 1
