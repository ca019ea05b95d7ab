"""Structural hashing: fold constants, merge equal nodes and drop those that no output needs.

Gates are rebuilt in order, each in a normal form that is looked up in a hash table: fanins sorted, and the inversions
of an XOR moved to its output. So b·a is found to be a·b, and then a·b ⊕ b·a folds to 0, which leaves no gate at all.

See Kuehlmann et al., "Robust Boolean reasoning for equivalence checking and functional property verification", 2002
(https://doi.org/10.1109/TCAD.2002.804386).
"""

import numpy as np

from lhrs._jit import Bools, Int32s, inner, kernel
from lhrs.logic.network import FALSE, TRUE, Network


def strash(network: Network) -> Network:
    """An equivalent network, in the same node order, whose gates each have two different non-constant fanins."""
    fanins, is_xor = np.zeros_like(network.fanins), np.zeros_like(network.is_xor)
    literals = _rebuild(network.fanins, network.is_xor, network.first_gate, fanins, is_xor, hash_table(len(fanins)))
    return without_dangling(Network(network.num_inputs, fanins, is_xor, substitute(literals, network.outputs)))


def without_dangling(network: Network) -> Network:
    used = used_nodes(network)
    literals = 2 * (np.cumsum(used, dtype=np.int32) - 1)
    fanins = substitute(literals, network.fanins[used])
    return Network(network.num_inputs, fanins, network.is_xor[used], substitute(literals, network.outputs))


def used_nodes(network: Network) -> Bools:
    """The inputs, and the gates that the outputs need."""
    return _used_nodes(network.fanins, network.first_gate, network.outputs)


def substitute(literal_of_node: Int32s, literals: Int32s) -> Int32s:
    return np.asarray(literal_of_node[literals >> 1] ^ (literals & 1), dtype=np.int32)


def hash_table(num_nodes: int) -> Int32s:
    """An empty table for `add_gate`, with room for this many nodes."""
    return np.zeros(2 << num_nodes.bit_length(), dtype=np.int32)


@inner
def add_gate(fanins: Int32s, is_xor: Bools, table: Int32s, count: int, left: int, right: int, xor: bool) -> int:
    """The literal of a gate. If the gate is new, it becomes node `count`."""
    invert = 0
    if xor:
        invert = (left ^ right) & 1
        left, right = left & ~1, right & ~1
    left, right = min(left, right), max(left, right)
    if xor and (left in (FALSE, right)):
        return (left ^ right) ^ invert
    if not xor and (left == FALSE or left == right ^ 1):
        return FALSE
    if not xor and (left in (TRUE, right)):
        return right
    # A multiplicative hash by two large odd numbers, less its low bits, which mix poorly. Then linear probing.
    slot = (left * 0x9E3779B1 + right * 0x85EBCA6B >> 11) & (len(table) - 1)
    while table[slot]:
        node = table[slot]
        if fanins[node, 0] == left and fanins[node, 1] == right and is_xor[node] == xor:
            return int(2 * node + invert)
        slot = (slot + 1) & (len(table) - 1)
    table[slot] = count
    fanins[count, 0], fanins[count, 1], is_xor[count] = left, right, xor
    return 2 * count + invert


@kernel
def _rebuild(old: Int32s, old_is_xor: Bools, first_gate: int, fanins: Int32s, is_xor: Bools, table: Int32s) -> Int32s:
    literals = np.empty(len(old), dtype=np.int32)
    for node in range(first_gate):
        literals[node] = 2 * node
    count = first_gate
    for node in range(first_gate, len(old)):
        left = literals[old[node, 0] >> 1] ^ (old[node, 0] & 1)
        right = literals[old[node, 1] >> 1] ^ (old[node, 1] & 1)
        literals[node] = add_gate(fanins, is_xor, table, count, left, right, old_is_xor[node])
        count += literals[node] >> 1 == count
    return literals


@kernel
def _used_nodes(fanins: Int32s, first_gate: int, outputs: Int32s) -> Bools:
    used = np.zeros(len(fanins), dtype=np.bool_)
    for literal in outputs:
        used[literal >> 1] = True
    for node in range(len(fanins) - 1, -1, -1):
        if node < first_gate:
            used[node] = True
        elif used[node]:
            used[fanins[node, 0] >> 1] = used[fanins[node, 1] >> 1] = True
    return used
