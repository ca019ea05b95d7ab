"""The paper's two orders of the LUTs, and its bounds on the ancillae."""

from typing import Literal

import numpy as np

from lhrs._jit import Int32s, Int64s, kernel, trailing_zeros
from lhrs.logic.luts import LutNetwork
from lhrs.schedule.lut_steps import lines_needed


def lut_order(luts: LutNetwork, order: Literal["topo_def", "topo_tfi_sort"]) -> Int32s:
    """`topo_def` is the order of the network. `topo_tfi_sort` finishes one output at a time, largest cone first."""
    if order == "topo_def":
        return np.arange(luts.num_luts, dtype=np.int32)
    drivers, children = _graph(luts)
    largest_first = np.argsort(-_cone_sizes(drivers, luts.starts, children), kind="stable")
    return depth_first_order(drivers[largest_first], luts.starts, children)


def ancilla_bounds(luts: LutNetwork) -> tuple[int, int]:
    """The paper's lemmas: the LUTs in the largest cone of an output, and all LUTs.

    Both count all qubits besides the inputs, so those that end as outputs too.
    """
    drivers, children = _graph(luts)
    return int(_cone_sizes(drivers, luts.starts, children).max(initial=0)), lines_needed(luts, luts.num_luts)


def _graph(luts: LutNetwork) -> tuple[Int32s, Int32s]:
    """The LUTs that drive outputs, and the LUT behind each leaf (-1 for an input)."""
    lut_of_node = luts.lut_of_node()
    drivers = lut_of_node[luts.network.outputs >> 1]
    return drivers[drivers >= 0], lut_of_node[luts.leaves]


@kernel
def _cone_sizes(drivers: Int32s, starts: Int32s, children: Int32s) -> Int64s:
    """Count the LUTs under each driver, 64 drivers a sweep."""
    sizes, reached = np.zeros(len(drivers), dtype=np.int64), np.zeros(len(starts) - 1, dtype=np.int64)
    for first in range(0, len(drivers), 64):
        for bit in range(min(64, len(drivers) - first)):
            reached[drivers[first + bit]] |= 1 << bit
        for lut in range(len(reached) - 1, -1, -1):
            cones, reached[lut] = reached[lut], 0
            for position in range(starts[lut], starts[lut + 1] if cones else 0):
                if children[position] >= 0:
                    reached[children[position]] |= cones
            while cones:
                sizes[first + trailing_zeros(cones)] += 1
                cones &= cones - 1
    return sizes


@kernel
def depth_first_order(roots: Int32s, starts: Int32s, children: Int32s) -> Int32s:
    """The vertices under the roots, children first. Those of vertex v are `children[starts[v]:starts[v + 1]]`."""
    size = len(starts) - 1
    order, stack = np.zeros(size, dtype=np.int32), np.zeros(size, dtype=np.int32)
    tried, seen = np.zeros(size, dtype=np.int32), np.zeros(size, dtype=np.bool_)
    count = 0
    for root in roots:
        depth = 0 if seen[root] else 1
        stack[0], seen[root] = root, True
        while depth:
            vertex = stack[depth - 1]
            if starts[vertex] + tried[vertex] == starts[vertex + 1]:
                order[count] = vertex
                count, depth = count + 1, depth - 1
                continue
            child = children[starts[vertex] + tried[vertex]]
            tried[vertex] += 1
            if child >= 0 and not seen[child]:
                stack[depth], seen[child] = child, True
                depth += 1
    return order[:count]
