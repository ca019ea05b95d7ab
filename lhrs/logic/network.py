"""Networks of two-input AND and XOR nodes, and designs: networks with named ports."""

import threading
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Final, NamedTuple

import numpy as np

from lhrs._jit import Bools, Int32s
from lhrs.logic.operators import Assertions, Netlist

FALSE, TRUE = 0, 1


@dataclass(frozen=True, eq=False)
class Network:
    """An XOR-AND network with inverted edges. An AIG is one without XOR nodes.

    Node 0 is the constant 0, nodes 1 to `num_inputs` are the inputs, and the gates follow in topological order.
    A literal is twice a node, plus 1 if inverted.
    """

    num_inputs: int
    fanins: Int32s
    """Two literals a node; the rows of the constant and the inputs are 0."""
    is_xor: Bools
    outputs: Int32s
    """One literal an output."""

    @property
    def num_nodes(self) -> int:
        return len(self.fanins)

    @property
    def first_gate(self) -> int:
        return self.num_inputs + 1

    @property
    def num_gates(self) -> int:
        return self.num_nodes - self.first_gate

    @property
    def num_ands(self) -> int:
        return self.num_gates - int(np.count_nonzero(self.is_xor))

    @staticmethod
    def of(num_inputs: int, gates: Iterable[tuple[int, int, bool]], outputs: Iterable[int]) -> "Network":
        """Build a network from (literal, literal, is XOR) rows in topological order."""
        rows = np.array([(0, 0, False)] * (num_inputs + 1) + list(gates), dtype=np.int32)
        return Network(num_inputs, rows[:, :2].copy(), rows[:, 2].astype(np.bool_), np.fromiter(outputs, np.int32))


@dataclass(frozen=True)
class Port:
    name: str
    width: int


class GateLevel(NamedTuple):
    """All of a design that takes time in proportion to its gates. `Design` describes each part."""

    network: Network
    lean: Network | None


class DeferredGates:
    """Gates that are made once, when they are first asked for. `make` must survive pickling."""

    def __init__(self, make: Callable[[], GateLevel], made: GateLevel | None = None) -> None:
        self._make = make
        self._made = made
        self._lock = threading.Lock()

    @property
    def are_made(self) -> bool:
        return self._made is not None

    def get(self) -> GateLevel:
        with self._lock:
            if self._made is None:
                self._made = self._make()
            return self._made

    def __reduce__(self) -> tuple[type["DeferredGates"], tuple[Callable[[], GateLevel], GateLevel | None]]:
        return DeferredGates, (self._make, self._made)


class Design:
    """A function whose inputs and outputs are the bits of the ports in turn, least significant first.

    A large design has only its `words` at first. Reading `network` or `lean` makes its gates, which can take
    minutes and gigabytes.
    """

    def __init__(
        self,
        name: str,
        network: Network | DeferredGates,
        inputs: tuple[Port, ...],
        outputs: tuple[Port, ...],
        lean: Network | None = None,
        words: Netlist | None = None,
        words_as_read: Netlist | None = None,
    ) -> None:
        self.name: Final = name
        self.inputs: Final = inputs
        self.outputs: Final = outputs
        self.words: Final = words
        """Its word-level operators, if the front end was asked for them and the source has any. Each small module that
        is best taken as a table is one."""
        self.words_as_read: Final = words_as_read or words
        """The same before any module became a table. They are the reference while there are no gates."""
        self.assertions: Assertions | None = None
        """Its statements, if the front end was asked for them and the source has any."""
        self.has_unused_assertions = False
        """Whether the source has statements that the front end was not asked for."""
        self._gates = network if isinstance(network, DeferredGates) else GateLevel(network, lean)

    @staticmethod
    def of(
        name: str,
        gates: GateLevel | DeferredGates,
        inputs: tuple[Port, ...],
        outputs: tuple[Port, ...],
        words: Netlist | None,
        words_as_read: Netlist | None,
    ) -> "Design":
        if isinstance(gates, DeferredGates):
            return Design(name, gates, inputs, outputs, None, words, words_as_read)
        return Design(name, gates.network, inputs, outputs, gates.lean, words, words_as_read)

    @property
    def num_inputs(self) -> int:
        return sum(port.width for port in self.inputs)

    @property
    def num_outputs(self) -> int:
        return sum(port.width for port in self.outputs)

    @property
    def is_large(self) -> bool:
        """Whether it was read without gates. This stays true once they are made."""
        return isinstance(self._gates, DeferredGates)

    @property
    def has_gates(self) -> bool:
        """Whether `network` and `lean` can be read at no cost."""
        return not isinstance(self._gates, DeferredGates) or self._gates.are_made

    @property
    def network(self) -> Network:
        return self.gate_level().network

    @property
    def lean(self) -> Network | None:
        """The same function with few ANDs, if there are `words`."""
        return self.gate_level().lean

    def gate_level(self) -> GateLevel:
        return self._gates.get() if isinstance(self._gates, DeferredGates) else self._gates

    def with_words(self, words: Netlist) -> "Design":
        """The same function in other operators."""
        design = Design.of(self.name, self._gates, self.inputs, self.outputs, words, self.words_as_read)
        return design.with_assertions_of(self)

    def with_assertions_of(self, other: "Design") -> "Design":
        self.assertions = other.assertions
        self.has_unused_assertions = other.has_unused_assertions
        return self

    def renamed(self, name: str, outputs: tuple[Port, ...] | None = None) -> "Design":
        """The same function under another name, and perhaps with other ports for its output bits."""
        outputs = self.outputs if outputs is None else outputs
        design = Design.of(name, self._gates, self.inputs, outputs, self.words, self.words_as_read)
        return design.with_assertions_of(self)


def port_bits(ports: Iterable[Port], start: int = 0) -> dict[str, range]:
    """Number the bits of the ports consecutively."""
    bits = {}
    for port in ports:
        bits[port.name] = range(start, start + port.width)
        start += port.width
    return bits
