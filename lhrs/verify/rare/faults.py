"""A network of what a circuit computes, with signals that are 1 where it goes wrong.

A wrong circuit can have a rare case that its design lacks, so the search needs the circuit's own ANDs too. The gates
run once on literals instead of bits. Each node has a tag: a random number for an input or an AND, and for an XOR the
XOR of its operands' tags. Nodes with equal tags are one node, so a ⊕ b ⊕ a is b again however the terms were ordered,
and most ancillae end as the literal 0. This is the hashing of Zobrist, 1970 (https://minds.wisconsin.edu/handle/1793/57624).

The network only suggests samples. So it may ignore relative phases, and two tags that collide cannot pass a circuit.
"""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from lhrs._jit import Bools, Int32s, Int64s, Words, inner, kernel
from lhrs.circuit.circuit import Circuit
from lhrs.circuit.gates import CODE, FIRST_CONTROL, KIND_SHIFT, TARGET, Kind
from lhrs.circuit.layout import Role
from lhrs.circuit.toffoli_level import lowered
from lhrs.logic.network import FALSE, TRUE, Network
from lhrs.logic.strash import hash_table

_NODES_FOR_A_GATE = 2
"""At most: a product, and its XOR onto the target or the sign."""


class Faults(NamedTuple):
    network: Network
    """Its inputs are the qubits that may start at any value."""
    results: list[int]
    """Literals that are 1 where an output or the sign is wrong."""
    leftovers: list[int]
    """Literals that are 1 where an input is changed, or an ancilla is not 0 where it should be."""


class _Graph(NamedTuple):
    fanins: Int32s
    is_xor: Bools
    tags: Words
    table: Int32s
    """A hash table of the nodes by their tags."""
    size: Int64s
    """One entry: the number of nodes."""


def trace_faults(circuit: Circuit, chunks: Iterable[Int32s], reference: Network) -> Faults:
    """The `chunks` are the circuit's gates."""
    gates = [lowered(chunk, keep_signs=True) for chunk in chunks]
    layout = circuit.layout
    num_free = layout.count(Role.KEPT, Role.OVERWRITTEN, Role.ADDED)
    room = reference.num_nodes + _NODES_FOR_A_GATE * (sum(map(len, gates)) + layout.num_qubits + 1)
    graph = _Graph(
        np.zeros((room, 2), dtype=np.int32),
        np.zeros(room, dtype=np.bool_),
        np.zeros(room, dtype=np.uint64),
        hash_table(room),
        np.ones(1, dtype=np.int64),
    )
    # After the qubits come one that the Toffoli level may borrow, and then the sign.
    state = np.zeros(circuit.num_qubits + 2, dtype=np.int32)
    state[:num_free] = 2 + 2 * np.arange(num_free)
    expected = state.copy()
    expected[layout.qubits(Role.OVERWRITTEN)] = FALSE
    results = np.array([len(state) - 1] if circuit.form.oracle == "phase" else layout.output_bits, dtype=np.int64)

    literals = _add_reference(graph, num_free, reference.num_inputs, reference.fanins, reference.is_xor)
    values = literals[reference.outputs >> 1] ^ reference.outputs & 1
    expected[results] = _xors(graph, expected[results], values)
    leftovers = [_run(graph, chunk, state) for chunk in gates]
    wrong = _xors(graph, state, expected)

    size = int(graph.size[0])
    network = Network(num_free, graph.fanins[:size], graph.is_xor[:size], np.zeros(0, dtype=np.int32))
    is_result = np.zeros(len(state), dtype=np.bool_)
    is_result[[*results, -1]] = True
    return Faults(
        network, wrong[is_result].tolist(), np.unique(np.concatenate([wrong[~is_result], *leftovers])).tolist()
    )


@kernel
def _add_reference(graph: _Graph, num_free: int, num_inputs: int, fanins: Int32s, is_xor: Bools) -> Int32s:
    """Add the free qubits and the gates of the design. Returns the literal for each of its nodes."""
    for qubit in range(num_free):
        _node(graph, _random_tag(qubit + 1, 0), FALSE, FALSE, False)
    literals = np.zeros(len(fanins), dtype=np.int32)
    for node in range(len(fanins)):
        left = literals[fanins[node, 0] >> 1] ^ fanins[node, 0] & 1
        right = literals[fanins[node, 1] >> 1] ^ fanins[node, 1] & 1
        if node <= num_inputs:
            literals[node] = 2 * node
        else:
            literals[node] = _xor(graph, left, right) if is_xor[node] else _and(graph, left, right)
    return literals


@kernel
def _run(graph: _Graph, gates: Int32s, state: Int32s) -> Int32s:
    """Apply gates of the Toffoli level. Returns, for each, what it left on a qubit that it should have cleared."""
    leftovers = np.zeros(len(gates), dtype=np.int32)
    for row in range(len(gates)):
        kind = gates[row, CODE] >> KIND_SHIFT
        target = gates[row, TARGET]
        product = TRUE
        for control in range(2):
            qubit = gates[row, FIRST_CONTROL + control]
            if qubit >= 0:
                product = _and(graph, product, state[qubit] ^ gates[row, CODE] >> control & 1)
        if kind == Kind.Z.value or kind == Kind.CZ.value:
            state[-1] = _xor(graph, state[-1], _and(graph, product, state[target]))
        elif kind != Kind.MEASURE.value and kind != Kind.RESET.value:
            state[target] = _xor(graph, state[target], product)
        if kind == Kind.UNAND.value or kind == Kind.RESET.value:
            leftovers[row] = state[target]
            state[target] = FALSE
    return leftovers


@kernel
def _xors(graph: _Graph, left: Int32s, right: Int32s) -> Int32s:
    sums = np.zeros(len(left), dtype=np.int32)
    for place in range(len(left)):
        sums[place] = _xor(graph, left[place], right[place])
    return sums


@inner
def _xor(graph: _Graph, left: int, right: int) -> int:
    tag = graph.tags[left >> 1] ^ graph.tags[right >> 1]
    inversion = (left ^ right) & 1
    if tag == 0:
        return inversion
    return 2 * _node(graph, tag, left & ~1, right & ~1, True) + inversion


@inner
def _and(graph: _Graph, left: int, right: int) -> int:
    low, high = min(left, right), max(left, right)
    if low in (FALSE, high ^ 1):
        return FALSE
    if low in (TRUE, high):
        return high
    return 2 * _node(graph, _random_tag(low, high), low, high, False)


@inner
def _node(graph: _Graph, tag: np.uint64, left: int, right: int, is_xor: bool) -> int:
    """The node with this tag, which is added if there is none."""
    slot = np.int64(tag) & len(graph.table) - 1
    while graph.table[slot]:
        if graph.tags[graph.table[slot]] == tag:
            return int(graph.table[slot])
        slot = slot + 1 & len(graph.table) - 1
    node = graph.size[0]
    graph.size[0] += 1
    graph.table[slot] = node
    graph.tags[node] = tag
    graph.fanins[node, 0], graph.fanins[node, 1] = left, right
    graph.is_xor[node] = is_xor
    return int(node)


@inner
def _random_tag(first: int, second: int) -> np.uint64:
    """Mix two numbers by the last steps of the generator SplitMix64."""
    tag = np.uint64(first) << np.uint64(32) | np.uint64(second)
    tag = (tag ^ tag >> np.uint64(30)) * np.uint64(0xBF58476D1CE4E5B9)
    tag = (tag ^ tag >> np.uint64(27)) * np.uint64(0x94D049BB133111EB)
    return tag ^ tag >> np.uint64(31)
