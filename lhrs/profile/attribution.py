"""The cost of gates that carry no origin, shared out among the operators that they compute.

The gates run on samples, and each costly one goes to the owner of its product, as `products` explains. Samples miss a
bit that is nearly always 0, such as the result of `x == 1234567`. So a gate that is left goes to an operator with a
result of one bit if it reads only that operator's operands. After that, gates that lie between two of one operator go
to it too: the owners 3, ?, ?, 3, ?, 5 become 3, 3, 3, 3, ?, 5. What is still left stays unattributed.
"""

import functools
import itertools
import operator
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from lhrs._jit import Words
from lhrs._progress import Advance
from lhrs.circuit.circuit import Circuit
from lhrs.circuit.gates import DEFINITIONS, KIND_SHIFT, UNTRIMMED, Kind
from lhrs.logic.operators import Net, Netlist
from lhrs.profile.prices import Price, gates_of, price_of_code
from lhrs.profile.products import Product, Products
from lhrs.profile.samples import ALWAYS, net_values, plain, values_of

UNATTRIBUTED, CONTROL = -1, -2
"""Owners that are not the index of an operator."""
_WITHOUT_PRODUCT = frozenset({Kind.Z, Kind.MEASURE, Kind.RESET})


class Content(NamedTuple):
    """What a qubit holds."""

    owner: int
    net: Net | None = None
    """The bit of the owner's result, unless it is scratch."""


class Attribution(NamedTuple):
    prices: list[dict[int, Price]]
    """For each circuit, what each owner costs in it."""
    widest: dict[int, Content]
    """The qubits that are not 0 at the first moment when there are the most of those."""


class _Gate(NamedTuple):
    price: Price
    product: Product | None
    fallback: int
    """Its owner if its product has none."""


def attribute(
    circuits: Sequence[Circuit], netlist: Netlist, inputs: Words, advance: Advance, control: int | None = None
) -> Attribution:
    """The circuits run in turn. The first qubits start as the `inputs`, of which the first are those of the netlist.

    The gates that read the qubit `control`, which must be 1 in all samples, have an owner of their own.
    """
    values = net_values(netlist, inputs)
    results: dict[int, Content] = {}
    for index, each in enumerate(netlist.operators):
        for net in filter(values.__contains__, each.result):
            results.setdefault(values[net], Content(index, net))
    initial = values_of(inputs)
    for value in initial:
        results.pop(plain(value), None)
    initial += [0] * (circuits[0].num_qubits - len(initial))
    products = Products(initial, {value: content.owner for value, content in results.items()})
    run = _Run(products, _readers_of_one_bit(netlist, values), control)
    edges = [0]
    for circuit in circuits:
        run.through(circuit, advance)
        edges.append(len(run.gates))
    products.finish()
    owners = _with_gaps_closed(list(map(_owner, run.gates)))
    prices = [_totals(run.gates[start:end], owners[start:end]) for start, end in itertools.pairwise(edges)]
    widest = {
        qubit: results.get(plain(value)) or Content(UNATTRIBUTED if writer is None else owners[writer])
        for qubit, (value, writer) in enumerate(run.widest())
        if value
    }
    return Attribution(prices, widest)


class _Run:
    """Applies gates, lists those that have a product, and notes the moment at which the most qubits are not 0."""

    def __init__(self, products: Products, readers: dict[int, set[int]], control: int | None) -> None:
        self.gates: list[_Gate] = []
        self._products = products
        self._readers = readers
        self._control = control
        self._values = products.values
        self._writers: list[int | None] = [None] * len(self._values)
        """For each qubit, the last of the `gates` to change it or the qubit that it is a copy of."""
        self._in_use = sum(map(bool, self._values))
        self._most_in_use = -1
        self._widest: tuple[list[int], list[int | None]] = ([], [])

    def through(self, circuit: Circuit, advance: Advance) -> None:
        for gates in gates_of(circuit):
            for code, target, *controls in gates.tolist():
                kind = (code & UNTRIMMED) >> KIND_SHIFT
                if kind == Kind.X:
                    self._note_change(target, ALWAYS, self._writers[target])
                    self._products.invert(target)
                elif kind == Kind.CX:
                    source = target if self._values[target] else controls[0]
                    self._note_change(target, self._values[controls[0]], self._writers[source])
                    self._products.add(target, controls[0])
                elif kind not in _WITHOUT_PRODUCT:
                    self._multiply(Kind(kind), [target, *controls], price_of_code(code, circuit.form.measured))
            advance(len(gates))

    def widest(self) -> Iterable[tuple[int, int | None]]:
        """The value and the writer of each qubit."""
        self._note_if_widest()
        return zip(*self._widest, strict=True)

    def _multiply(self, kind: Kind, operands: list[int], price: Price) -> None:
        # The sign of a phase oracle is a product too, though no qubit receives it.
        is_sign = kind == Kind.CZ
        terms = ((0, 1),) if is_sign else DEFINITIONS[kind].products
        value = 0
        for term in terms:
            value ^= functools.reduce(operator.and_, (self._values[operands[place]] for place in term), ALWAYS)
        controls = [operands[place] for term in terms for place in term]
        fallback = self._reader_of(controls)
        if not is_sign:
            self._note_change(operands[0], value, len(self.gates))
        product = self._products.multiply(controls, value, None if is_sign else operands[0])
        self.gates.append(_Gate(price, None, CONTROL) if self._control in controls else _Gate(price, product, fallback))

    def _reader_of(self, controls: list[int]) -> int:
        readers = (self._readers.get(plain(self._values[control]), set()) for control in controls)
        return min(set.intersection(*readers), default=UNATTRIBUTED)

    def _note_change(self, target: int, flip: int, writer: int | None) -> None:
        """This comes before the target is flipped."""
        if flip and not self._values[target]:
            self._in_use += 1
        elif flip and flip == self._values[target]:
            self._note_if_widest()
            self._in_use -= 1
        self._writers[target] = writer

    def _note_if_widest(self) -> None:
        if self._in_use > self._most_in_use:
            self._most_in_use = self._in_use
            self._widest = self._values.copy(), self._writers.copy()


def _readers_of_one_bit(netlist: Netlist, values: dict[Net, int]) -> dict[int, set[int]]:
    """For each plain value, the operators that read it and whose result has only one bit."""
    readers: dict[int, set[int]] = {}
    for index, each in enumerate(netlist.operators):
        if len(each.result) == 1:
            for net in filter(values.__contains__, itertools.chain(*each.inputs.values())):
                readers.setdefault(values[net], set()).add(index)
    return readers


def _owner(gate: _Gate) -> int:
    return gate.fallback if gate.product is None or gate.product.owner is None else gate.product.owner


def _with_gaps_closed(owners: list[int]) -> list[int]:
    known = [place for place, owner in enumerate(owners) if owner != UNATTRIBUTED]
    closed = owners.copy()
    for start, end in itertools.pairwise(known):
        if owners[start] == owners[end] != CONTROL:
            closed[start:end] = [owners[start]] * (end - start)
    return closed


def _totals(gates: Sequence[_Gate], owners: Sequence[int]) -> dict[int, Price]:
    totals: dict[int, Price] = {}
    for gate, owner in zip(gates, owners, strict=True):
        if any(gate.price):
            totals[owner] = totals.get(owner, Price()).plus(gate.price)
    return totals
