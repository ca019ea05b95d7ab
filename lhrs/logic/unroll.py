"""A network for one clock cycle, repeated. Its last inputs are the state, and its last outputs the next state."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from lhrs._jit import Int32s
from lhrs._limits import MAX_NODES, check_size
from lhrs.logic.network import TRUE, Network
from lhrs.logic.strash import strash, substitute


class Run(NamedTuple):
    """What the inputs are during a number of clock edges. The outputs are read after the last, with its inputs."""

    edges: int
    num_free: int
    inputs: list[list[int]]
    """For each edge, the last repeating, a literal for each input bit: a constant or one of the free bits."""

    def at(self, edge: int) -> list[int]:
        return self.inputs[min(edge, len(self.inputs) - 1)]

    def is_steady(self, edge: int) -> bool:
        return edge >= len(self.inputs) - 1


def unrolled_network(cycle: Network, run: Run, initial: Sequence[int]) -> Network:
    """`initial` has a constant for each bit of the state."""
    num_outputs, size = len(cycle.outputs) - len(initial), run.num_free + 1
    state = np.array(initial, dtype=np.int32)
    fanins, is_xor = [np.zeros((size, 2), dtype=np.int32)], [np.zeros(size, dtype=np.bool_)]

    def step(edge: int, outputs: slice) -> Int32s:
        nonlocal size
        literals = np.concatenate([[0], run.at(edge), state]).astype(np.int32)
        live = with_constants(cycle, literals[1:].tolist(), cycle.outputs[outputs].tolist())
        literals = np.concatenate([literals, 2 * (size + np.arange(live.num_gates, dtype=np.int32))])
        check_size("the unrolled design", size := size + live.num_gates, "nodes", MAX_NODES)
        fanins.append(substitute(literals, live.fanins[live.first_gate :]))
        is_xor.append(live.is_xor[live.first_gate :])
        return substitute(literals, live.outputs)

    for edge in range(run.edges):
        before, state = state, step(edge, slice(num_outputs, None))
        if run.is_steady(edge) and np.array_equal(before, state):
            break
    outputs = step(run.edges, slice(num_outputs))
    return strash(Network(run.num_free, np.concatenate(fanins), np.concatenate(is_xor), outputs))


def with_constants(network: Network, inputs: Sequence[int], outputs: Sequence[int]) -> Network:
    """Only these `outputs`, with the constants among the literals of the `inputs` folded in. All inputs stay."""
    literals = 2 * np.arange(network.num_nodes, dtype=np.int32)
    given = np.array(inputs, dtype=np.int32)
    literals[1 : network.first_gate][given <= TRUE] = given[given <= TRUE]
    fanins, roots = substitute(literals, network.fanins), substitute(literals, np.array(outputs, dtype=np.int32))
    return strash(Network(network.num_inputs, fanins, network.is_xor, roots))
