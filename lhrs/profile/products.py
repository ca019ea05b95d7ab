"""Which operator each product of a circuit serves: the one whose result is the first to need it.

Every value on a qubit is an XOR of inputs and of the products that Toffolis have made. On samples, Gaussian elimination
tells whether a bit of an operator's result is such an XOR too, even if no qubit ever holds it. The operator then claims
the products in that XOR, and all that led to them, unless they are claimed already.

For `p = a & b; y = p ^ c < d`, let the circuit make u = a·b and then v = ¬(u ⊕ c)·d. The bit p is u, so the AND claims
u. The bit y is v, which needs u, and the comparison claims only v.

A product that is made again, to undo it, is the same product. One that is an XOR of others goes to the latest operator
among those. The basis is begun anew whenever it is full, so the time grows only linearly with the gates.
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field

from lhrs.logic.linear import members
from lhrs.profile.samples import ALWAYS, NUM_SAMPLES, SampleBasis, plain

_MOST_VECTORS = NUM_SAMPLES // 2
"""With far fewer vectors than samples, a value is hardly ever in their span by chance."""
_INPUT = -1
"""The owner of what no operator has made."""


@dataclass(eq=False)
class Product:
    """Also stands for what a qubit held when the basis was begun anew."""

    needs: list["Product"] = field(default_factory=list)
    """Those of which its factors are XORs."""
    equals: list["Product"] = field(default_factory=list)
    """Earlier ones of which it is the XOR, if it is."""
    owner: int | None = None


class Products:
    """The values of a circuit's qubits as its gates run. `results` has the first operator to make each plain value."""

    def __init__(self, values: list[int], results: Mapping[int, int]) -> None:
        self.values = values
        self._sought = dict(results)
        self._by_value: dict[int, Product] = {}
        self._held: dict[int, Product] = {}
        """For each qubit that had changed when the basis was begun."""
        self._begin()

    def invert(self, target: int) -> None:
        self._flip(target, ALWAYS, 1)

    def add(self, target: int, control: int) -> None:
        self._flip(target, self.values[control], self._mask(control))

    def multiply(self, controls: Sequence[int], value: int, target: int | None) -> Product | None:
        """Note a product of some qubits, and XOR it onto the target. It is None if the samples show it as constant."""
        if len(self._basis) >= _MOST_VECTORS:
            self._close()
            self._begin()
        read = 0
        for control in controls:
            read |= self._mask(control)
        product = self._by_value.get(plain(value))
        if product is None and plain(value):
            product = self._by_value[plain(value)] = Product(self._parts(read))
        mask = self._enter(value, product or Product())
        if target is not None:
            self._flip(target, value, mask)
        return product

    def finish(self) -> None:
        """Give each product its owner, if it has one."""
        self._close()
        for product in self._by_value.values():
            latest = _latest(product.equals)
            if product.owner is None and latest not in (None, _INPUT):
                _claim([product], latest)

    def _begin(self) -> None:
        self._basis = SampleBasis([ALWAYS])
        self._members = [Product(owner=_INPUT)]
        """One for each vector of the basis."""
        self._masks_of_qubits: dict[int, int] = {}
        self._masks_of_values = {0: 0, ALWAYS: 1}

    def _close(self) -> None:
        found = self._basis.spanned(self._sought)
        for value in sorted(found, key=lambda value: (found[value].bit_length(), self._sought[value])):
            _claim(self._parts(found[value]), self._sought.pop(value))
        for qubit, mask in self._masks_of_qubits.items():
            parts = self._parts(mask)
            self._held[qubit] = Product(parts, owner=_latest(parts))

    def _flip(self, target: int, value: int, mask: int) -> None:
        self._masks_of_qubits[target] = self._mask(target) ^ mask
        self.values[target] ^= value

    def _mask(self, qubit: int) -> int:
        """The coordinates of a qubit's value. It enters the basis only when a gate first touches it."""
        if qubit not in self._masks_of_qubits:
            held = self._held.get(qubit) or Product(owner=_INPUT)
            self._masks_of_qubits[qubit] = self._enter(self.values[qubit], held)
        return self._masks_of_qubits[qubit]

    def _enter(self, value: int, product: Product) -> int:
        if value not in self._masks_of_values:
            if self._basis.add(value):
                mask = 1 << len(self._members)
                self._members.append(product)
            else:
                mask = self._basis.coordinates(value) or 0
                product.equals = product.equals or self._parts(mask)
            self._masks_of_values[value] = mask
        return self._masks_of_values[value]

    def _parts(self, mask: int) -> list[Product]:
        return [self._members[index] for index in members(mask)]


def _claim(products: Iterable[Product], owner: int | None) -> None:
    waiting = list(products)
    while waiting:
        product = waiting.pop()
        if product.owner is None:
            product.owner = owner
            waiting += product.needs


def _latest(products: Sequence[Product]) -> int | None:
    """The last of their owners, or None if one of them has none."""
    owners = [product.owner for product in products if product.owner is not None]
    return max(owners, default=_INPUT) if len(owners) == len(products) else None
