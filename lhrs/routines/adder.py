"""The ripple adder b ± a in place, with any number of ancillae from none to one for each carry.

The carry out of a place is a ⊕ (a ⊕ b)·(a ⊕ c), where c is the carry into it. The carries are made from the lowest
place up. On the way down each is undone, and the bit of b below it becomes a ⊕ b ⊕ c.

A carry that gets an ancilla is an AND, which a measurement can undo (Gidney 2018, https://arxiv.org/abs/1709.06648).
One that gets none is XORed onto the bit of a in the formula, and takes a Toffoli each way (Cuccaro et al. 2004,
https://arxiv.org/abs/quant-ph/0410184). So a sum of 32 bits takes 31 Toffolis on 30 ancillae, and 60 on one.

A difference is a sum between two inversions: b − a = ¬(¬b + a). With an enable, the carries are the same, and each
bit of b changes by a Toffoli. A comparator changes only the top bit.
"""

import functools
from collections import Counter
from typing import NamedTuple

from lhrs.circuit.form import Form
from lhrs.circuit.gates import CODE, MEASURED_T_COUNTS, T_COUNTS, Kind, gate_array, kind_of
from lhrs.circuit.nested import Claim, Subcircuit
from lhrs.circuit.plan import Point
from lhrs.circuit.toffoli_level import toffoli_counts
from lhrs.logic.network import FALSE, TRUE
from lhrs.logic.sketch import Sketch
from lhrs.routines.bits import Rows, controlled_gate, is_constant, is_inverted, literal_of, plain, wire_of, xor_onto
from lhrs.routines.routine import Routine, of_gates

_MOST_WAYS = 64
"""A wider adder takes its ancillae several at a time, since each way that is used has to be stored."""


class Addition(NamedTuple):
    """Its literals are those of `bits`. The target is on the first wires, and the operands are not."""

    addend: tuple[int, ...]
    """One literal for each bit of the target."""
    subtract: int = FALSE
    """Where this is 1, the addend and the carry are subtracted."""
    carry: int = FALSE
    """If it is on a wire, nothing else may read that."""
    enable: int = TRUE
    """Where this is 0, the target stays as it is."""
    only_top: bool = False
    """Whether all but the top bit of the target stay as they are, which makes it a comparator."""


class Adder(Routine):
    name = "add"

    def __init__(self, addition: Addition, form: Form) -> None:
        super().__init__()
        self._addition = addition
        self._form = form
        addend = addition.addend
        self.num_ports = max(len(addend), wire_of(max(*addend, addition.subtract, addition.carry, addition.enable)) + 1)
        self._products = self._places_with_a_product()
        readers = Counter(map(plain, (*addend, addition.subtract, addition.enable)))
        # The carry into the top bit needs no qubit at all, and one without a carry before it has only two operands.
        self._hostable = [
            place
            for place in self._products
            if not is_constant(addend[place])
            and readers[plain(addend[place])] == 1
            and place < len(addend) - 2
            and not self._has_constant_carry(place)
        ]
        self.most_ancillae = len(self._products)
        self._most_onto_top = 1 if addition.enable == TRUE else 0
        self.fewest_ancillae = max(len(self._products) - self._most_onto_top, 0) - len(self._hostable)
        self._enabled_bits = 0
        if addition.enable != TRUE:
            self._enabled_bits = sum(kind_of(row[CODE]) == Kind.CCX for row in self._rows(self.most_ancillae))
        self._prices = functools.cache(self._cheapest)

    def price(self, room: int, *, backward: bool = False) -> Point:
        return self._prices(min(room, self.most_ancillae))

    def _cheapest(self, room: int) -> Point:
        ways = {self._rounded(min(room, ancillae)) for ancillae in (0, self.most_ancillae - 1, self.most_ancillae)}
        return min(
            map(self._price, ways), key=lambda point: (point.cost(self._form.gates), point.t_count, point.qubits)
        )

    def _rounded(self, ancillae: int) -> int:
        if ancillae >= self.most_ancillae - 1:
            return max(ancillae, self.fewest_ancillae)
        stride = len(self._hostable) // _MOST_WAYS + 1
        return self.fewest_ancillae + max(ancillae - self.fewest_ancillae, 0) // stride * stride

    def _price(self, ancillae: int) -> Point:
        onto_top = min(len(self._products) - ancillae, self._most_onto_top)
        hosted = len(self._products) - ancillae - onto_top
        counts = {
            Kind.AND: ancillae,
            Kind.UNAND: ancillae,
            Kind.RCCX: 2 * hosted,
            Kind.CCX: onto_top + self._enabled_bits,
        }
        t_counts = MEASURED_T_COUNTS if self._form.measured else T_COUNTS
        toffolis = toffoli_counts(self._form.measured)
        return Point(
            ancillae,
            sum(int(t_counts[kind]) * count for kind, count in counts.items()),
            sum(int(toffolis[kind]) * count for kind, count in counts.items()),
        )

    def _places_with_a_product(self) -> list[int]:
        """Those whose carry out is not simply a constant or a bit of the target."""
        addend, _, carry, *_ = self._addition
        first = self._first_active_place()
        if first < len(addend) and is_constant(carry) and is_constant(addend[first]):
            first += 1
        return list(range(first, len(addend) - 1))

    def _first_active_place(self) -> int:
        """Below it, the addend equals a constant carry, and so nothing changes."""
        addend, _, carry, *_ = self._addition
        return next((place for place, bit in enumerate(addend) if bit != carry), len(addend))

    def _has_constant_carry(self, place: int) -> bool:
        return is_constant(self._addition.carry) and place == self._first_active_place()

    def _build(self, ancillae: int) -> Subcircuit:
        self.claim = self.claim or self._claim()
        return of_gates(self.name, self.num_ports, ancillae, gate_array(self._rows(ancillae)))

    def _claim(self) -> Claim:
        addend, subtract, carry, enable, only_top = self._addition
        sketch = Sketch(self.num_ports)
        target = sketch.inputs[: len(addend)]
        if not only_top:
            return Claim(sketch.netlist(sketch.add(target, addend, carry, enable, subtract)), range(len(addend)))
        change = sketch.add([*target[:-1], FALSE], addend, carry, TRUE, subtract)[-1]
        return Claim(sketch.netlist([sketch.xor(target[-1], sketch.and_(enable, change))]), [len(addend) - 1])

    def _rows(self, ancillae: int) -> Rows:
        addend, subtract, carry, enable, only_top = self._addition
        writes = FALSE if only_top else enable
        top = len(addend) - 1
        goes_onto_top = ancillae < len(self._products) and enable == TRUE
        hosted = set(self._hostable[: max(len(self._products) - self._most_onto_top - ancillae, 0)])
        free_wires = iter(range(self.num_ports, self.num_ports + ancillae))
        first = self._first_active_place()
        up: Rows = []
        down: list[Rows] = []
        for place in range(first, top):
            bit = addend[place]
            target = literal_of(place) ^ (subtract == TRUE)
            if is_constant(carry) and is_constant(bit):
                down.append(xor_onto(place, writes))
                carry = target
            elif place == top - 1 and goes_onto_top:
                up += _with_carry_onto(top, _place(target, bit, carry, writes))
                carry = FALSE
            else:
                host = wire_of(bit) if place in hosted else next(free_wires)
                making, undoing, carry = _with_carry_on(host, _place(target, bit, carry, writes), bit)
                up += making
                down.append(undoing)
        if first <= top:
            up += _written(top, addend[top], enable) + _written(top, carry, enable)
        inversions: Rows = []
        if not is_constant(subtract):
            inversions = [row for place in range(first, top) for row in xor_onto(place, subtract)]
        return [*inversions, *up, *(row for undoing in reversed(down) for row in undoing), *inversions]


class _Place(NamedTuple):
    """The gates around the product in one place's carry, which is `offset` ⊕ the product of the `factors`."""

    before: Rows
    factors: tuple[int, int]
    offset: int
    after: Rows
    """They leave the bit of the sum."""


def _written(wire: int, literal: int, enable: int) -> Rows:
    """The gates that XOR the AND of two literals onto a wire."""
    if FALSE in (literal, enable) or literal == enable ^ 1:
        return []
    if TRUE in (literal, enable) or literal == enable:
        return xor_onto(wire, max(literal, enable))
    return [controlled_gate(Kind.CCX, wire, literal, enable)]


def _place(target: int, bit: int, carry: int, enable: int) -> _Place:
    wire = wire_of(target)
    if is_constant(carry):
        return _Place([], (target ^ carry, bit ^ carry), carry, _written(wire, bit ^ carry, enable))
    inversion = int(is_inverted(bit))
    onto_carry = xor_onto(wire_of(carry), plain(bit))
    after = onto_carry + xor_onto(wire, carry ^ inversion)
    if enable != TRUE:
        # The carry's wire still holds a ⊕ c, which is what the target's bit changes by.
        after = xor_onto(wire, plain(bit)) + _written(wire, carry ^ inversion, enable) + onto_carry
    return _Place(
        before=xor_onto(wire, plain(bit)) + onto_carry,
        factors=(target ^ inversion, carry ^ inversion),
        offset=bit,
        after=after,
    )


def _with_carry_on(host: int, place: _Place, bit: int) -> tuple[Rows, Rows, int]:
    """The gates that make the carry out on a wire, those that undo it and finish the place, and its literal."""
    before, factors, offset, after = place
    if host == wire_of(bit):
        # It is undone on the same values, so a relative phase does no harm.
        making = undoing = [controlled_gate(Kind.RCCX, host, *factors)]
    else:
        shift = xor_onto(host, plain(offset))
        making = [controlled_gate(Kind.AND, host, *factors), *shift]
        undoing = [*shift, controlled_gate(Kind.UNAND, host, *factors)]
    return before + making, undoing + after, literal_of(host) ^ is_inverted(offset)


def _with_carry_onto(top: int, place: _Place) -> Rows:
    """The gates of a whole place, whose carry out is XORed onto the top bit."""
    before, factors, offset, after = place
    return [*before, controlled_gate(Kind.CCX, top, *factors), *xor_onto(top, offset), *after]
