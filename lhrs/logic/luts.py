"""LUT networks: a cover of a logic network by cones."""

from dataclasses import dataclass

import numpy as np

from lhrs._jit import Int32s
from lhrs.logic.network import Network


@dataclass(frozen=True, eq=False)
class LutNetwork:
    """LUT i is the cone of `network` between node `roots[i]` and the nodes `leaves[starts[i]:starts[i + 1]]`.

    Roots ascend, so the LUTs are in topological order. Every leaf and output is an input, a root or the constant.
    """

    network: Network
    roots: Int32s
    starts: Int32s
    leaves: Int32s

    @property
    def num_luts(self) -> int:
        return len(self.roots)

    @property
    def sizes(self) -> Int32s:
        return np.diff(self.starts)

    def leaves_of(self, lut: int) -> Int32s:
        return self.leaves[self.starts[lut] : self.starts[lut + 1]]

    def lut_of_node(self) -> Int32s:
        """For each node the LUT that it is the root of, or -1."""
        luts = np.full(self.network.num_nodes, -1, dtype=np.int32)
        luts[self.roots] = np.arange(self.num_luts)
        return luts


def one_lut_a_gate(network: Network) -> LutNetwork:
    roots = np.arange(network.first_gate, network.num_nodes, dtype=np.int32)
    return LutNetwork(network, roots, 2 * np.arange(len(roots) + 1, dtype=np.int32), network.fanins[roots].ravel() >> 1)


def take_rows(starts: Int32s, values: Int32s, rows: Int32s) -> tuple[Int32s, Int32s]:
    """The starts and values of some rows, in that order. Row i is `values[starts[i]:starts[i + 1]]`."""
    sizes = np.diff(starts)[rows]
    new_starts = np.concatenate([[0], np.cumsum(sizes)]).astype(np.int32)
    return new_starts, values[np.repeat(starts[rows] - new_starts[:-1], sizes) + np.arange(new_starts[-1])]
