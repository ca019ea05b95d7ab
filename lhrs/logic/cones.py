"""The functions of LUTs, each cut out as a network of its own."""

import numpy as np

from lhrs._jit import Bools, Int32s, Int64s, kernel
from lhrs.logic.luts import LutNetwork, take_rows
from lhrs.logic.network import Network
from lhrs.logic.simulate import truth_tables
from lhrs.logic.strash import substitute

_MAX_TABLE_INPUTS = 16


def distinct_cones(luts: LutNetwork) -> tuple[list[Network], Int32s]:
    """One single-output network for each distinct function, and the index of each LUT's.

    Input i of a cone is leaf i of the LUT. Of equal functions the smallest network is kept; above 16 inputs only
    equal structures count as equal.
    """
    starts, rows = _cut_out(luts.network, luts.roots, luts.starts, luts.leaves)
    data, offsets = rows.tobytes(), (starts * rows.strides[0]).tolist()
    cones: list[Network] = []
    by_structure: dict[tuple[int, bytes], int] = {}
    by_function: dict[tuple[int, bytes], int] = {}
    indices = np.empty(luts.num_luts, dtype=np.int32)
    for lut, size in enumerate(luts.sizes.tolist()):
        structure = (size, data[offsets[lut] : offsets[lut + 1]])
        if structure not in by_structure:
            cone = _as_network(size, rows[starts[lut] : starts[lut + 1]])
            function = (size, truth_tables(cone).tobytes()) if size <= _MAX_TABLE_INPUTS else structure
            index = by_structure[structure] = by_function.setdefault(function, len(cones))
            if index == len(cones):
                cones.append(cone)
            elif cone.num_gates < cones[index].num_gates:
                cones[index] = cone
        indices[lut] = by_structure[structure]
    return cones, indices


def cone_of(network: Network, root: int, leaves: Int32s) -> Network:
    """The single-output network between a gate and a cut of it."""
    bounds = np.array([0, len(leaves)], dtype=np.int32)
    _, rows = _cut_out(network, np.array([root], dtype=np.int32), bounds, leaves)
    return _as_network(len(leaves), rows)


def unfolded(luts: LutNetwork, order: Int32s) -> Network:
    """The cones one after another in a topological order, each with its own copy of the gates that it shares."""
    network, sizes = luts.network, luts.sizes[order]
    leaf_starts, leaves = take_rows(luts.starts, luts.leaves, order)
    starts, rows = _cut_out(network, luts.roots[order], leaf_starts, leaves)
    literals = 2 * np.arange(network.num_nodes, dtype=np.int32)
    literals[luts.roots[order]] = 2 * (network.num_inputs + starts[1:])

    cone = np.repeat(np.arange(len(order)), np.diff(starts))[:, None]
    local = (rows[:, :2] >> 1) - 1
    leaf = literals[leaves.take(leaf_starts[cone] + local, mode="clip")]
    inner = 2 * (network.first_gate + starts[cone] + local - sizes[cone])
    fanins = np.zeros((network.first_gate + len(rows), 2), dtype=np.int32)
    fanins[network.first_gate :] = np.where(local < sizes[cone], leaf, inner) | rows[:, :2] & 1
    is_xor = np.concatenate([np.zeros(network.first_gate, dtype=np.bool_), rows[:, 2] > 0])
    return Network(network.num_inputs, fanins, is_xor, substitute(literals, network.outputs))


def count_cone_gates(luts: LutNetwork) -> int:
    """The gates of all cones. One that several LUTs share counts for each."""
    return len(_cut_out(luts.network, luts.roots, luts.starts, luts.leaves)[1])


def small_tables(luts: LutNetwork) -> Int32s:
    """The truth table of each LUT, for LUTs of at most four inputs."""
    starts, rows = _cut_out(luts.network, luts.roots, luts.starts, luts.leaves)
    return _evaluate_rows(starts, rows, luts.sizes)


@kernel
def _evaluate_rows(starts: Int64s, rows: Int32s, sizes: Int32s) -> Int32s:
    tables, values = np.zeros(len(sizes), dtype=np.int32), np.zeros(len(rows) + 5, dtype=np.int32)
    for lut in range(len(sizes)):
        values[1], values[2], values[3], values[4] = 0xAAAA, 0xCCCC, 0xF0F0, 0xFF00
        node = sizes[lut]
        for row in range(starts[lut], starts[lut + 1]):
            left = values[rows[row, 0] >> 1] ^ -(rows[row, 0] & 1)
            right = values[rows[row, 1] >> 1] ^ -(rows[row, 1] & 1)
            node += 1
            values[node] = left ^ right if rows[row, 2] else left & right
        tables[lut] = values[node] & (1 << (1 << sizes[lut])) - 1
    return tables


def _as_network(num_inputs: int, gates: Int32s) -> Network:
    num_nodes = num_inputs + 1 + len(gates)
    fanins, is_xor = np.zeros((num_nodes, 2), dtype=np.int32), np.zeros(num_nodes, dtype=np.bool_)
    fanins[num_inputs + 1 :], is_xor[num_inputs + 1 :] = gates[:, :2], gates[:, 2]
    return Network(num_inputs, fanins, is_xor, np.array([2 * num_nodes - 2], dtype=np.int32))


def _cut_out(network: Network, roots: Int32s, leaf_starts: Int32s, leaves: Int32s) -> tuple[Int64s, Int32s]:
    """The gates of each cone as (literal, literal, is XOR) rows, and where each cone's rows start."""
    fanins, is_xor = network.fanins, network.is_xor
    starts = np.zeros(len(roots) + 1, dtype=np.int64)
    rows = np.empty((len(fanins), 3), dtype=np.int32)
    _copy_cones(fanins, is_xor, roots, leaf_starts, leaves, starts, rows)
    if starts[-1] > len(rows):
        rows = np.empty((starts[-1], 3), dtype=np.int32)
        _copy_cones(fanins, is_xor, roots, leaf_starts, leaves, starts, rows)
    return starts, rows[: starts[-1]]


@kernel
def _copy_cones(
    fanins: Int32s, is_xor: Bools, roots: Int32s, leaf_starts: Int32s, leaves: Int32s, starts: Int64s, rows: Int32s
) -> None:
    """Walk each cone depth first. Rows past the end of `rows` are counted but not written."""
    seen_by, local = np.zeros(len(fanins), dtype=np.int32), np.zeros(len(fanins), dtype=np.int32)
    stack = np.zeros(len(fanins), dtype=np.int32)
    size = 0
    for cone in range(len(roots)):
        count = 1
        for position in range(leaf_starts[cone], leaf_starts[cone + 1]):
            seen_by[leaves[position]], local[leaves[position]] = cone + 1, count
            count += 1
        stack[0], depth = roots[cone], 1
        while depth:
            node = stack[depth - 1]
            left, right = fanins[node, 0], fanins[node, 1]
            if seen_by[left >> 1] <= cone or seen_by[right >> 1] <= cone:
                stack[depth] = left >> 1 if seen_by[left >> 1] <= cone else right >> 1
                depth += 1
                continue
            if size < len(rows):
                rows[size, 0], rows[size, 1] = 2 * local[left >> 1] + (left & 1), 2 * local[right >> 1] + (right & 1)
                rows[size, 2] = is_xor[node]
            seen_by[node], local[node] = cone + 1, count
            count, size, depth = count + 1, size + 1, depth - 1
        starts[cone + 1] = size
