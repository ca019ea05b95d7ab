"""A network for one clock cycle, repeated. Its last inputs are the state, and its last outputs the next state.

With asynchronous resets, the outputs end with a second next state: that after one round of settling between edges.
"""

import functools
from collections.abc import Callable, Sequence
from typing import NamedTuple, TypeVar

import numpy as np

from lhrs._errors import LhrsError
from lhrs._limits import MAX_BUSY_CYCLES, MAX_NODES, TRIAL_CYCLES, check_size
from lhrs.logic.network import TRUE, Network
from lhrs.logic.strash import strash, substitute

_Bit = TypeVar("_Bit")


class Settling(NamedTuple):
    """How asynchronous sets, resets and loads act between clock edges."""

    num_triggers: int = 0
    """The state ends with the last level of each."""
    after_inputs: int = 0
    """The rounds that follow a change of the inputs."""
    after_edge: int = 0

    def num_results(self, num_state: int) -> int:
        """The outputs of a cycle that are not the design's own."""
        return 2 * num_state if self.num_triggers else num_state


class Run(NamedTuple):
    """What the inputs are during a number of clock edges. The outputs are read after the last, with its inputs."""

    edges: int
    num_free: int
    inputs: list[list[int]]
    """For each edge, the last repeating, a literal for each input bit: a constant or one of the free bits."""
    settling: Settling = Settling()

    def at(self, edge: int) -> list[int]:
        return self.inputs[min(edge, len(self.inputs) - 1)]

    def is_steady(self, edge: int) -> bool:
        return edge >= len(self.inputs) - 1


def final_state(
    run: Run,
    initial: list[_Bit],
    clocked: Callable[[int, list[_Bit]], list[_Bit]],
    settled: Callable[[int, list[_Bit]], list[_Bit]],
) -> list[_Bit]:
    """The state after the last edge. The functions give that after an edge, and that after one round of settling.

    Once the inputs are steady, a state that comes again ends the run early. Each is compared with the one before it,
    and with one that is saved at ever longer distances, as in Brent's search for a cycle.
    """
    state = saved = initial
    saved_at = 0
    edge = 0
    end = run.edges
    while edge < end:
        for _ in range(run.settling.after_inputs if edge < len(run.inputs) else 0):
            state = settled(edge, state)
        before, state = state, clocked(edge, state)
        for _ in range(run.settling.after_edge):
            state = settled(edge, state)
        if run.is_steady(edge):
            if state == before:
                break
            if state == saved and saved_at >= len(run.inputs):
                end = edge + 1 + (end - edge - 1) % (edge + 1 - saved_at)
        edge += 1
        if edge == len(run.inputs) + TRIAL_CYCLES and end > MAX_BUSY_CYCLES:
            raise LhrsError(
                f"--cycles {run.edges}: the registers still take new values after {edge:,} edges, "
                f"and the size limit for such a design is --cycles {MAX_BUSY_CYCLES}"
            )
        if edge >= 2 * saved_at:
            saved = state
            saved_at = edge
    return state


def unrolled_network(cycle: Network, run: Run, initial: Sequence[int]) -> Network:
    """`initial` has a constant for each bit of the state."""
    num_outputs = len(cycle.outputs) - run.settling.num_results(len(initial))
    size = run.num_free + 1
    fanins, is_xor = [np.zeros((size, 2), dtype=np.int32)], [np.zeros(size, dtype=np.bool_)]

    def step(outputs: slice, edge: int, state: list[int]) -> list[int]:
        nonlocal size
        literals = np.concatenate([[0], run.at(edge), state]).astype(np.int32)
        live = with_constants(cycle, literals[1:].tolist(), cycle.outputs[outputs].tolist())
        literals = np.concatenate([literals, 2 * (size + np.arange(live.num_gates, dtype=np.int32))])
        check_size("the unrolled design", size := size + live.num_gates, "nodes", MAX_NODES)
        fanins.append(substitute(literals, live.fanins[live.first_gate :]))
        is_xor.append(live.is_xor[live.first_gate :])
        return list(substitute(literals, live.outputs).tolist())

    clocked = functools.partial(step, slice(num_outputs, num_outputs + len(initial)))
    settled = functools.partial(step, slice(num_outputs + len(initial), None))
    state = final_state(run, list(initial), clocked, settled)
    outputs = np.array(step(slice(num_outputs), run.edges, state), dtype=np.int32)
    return strash(Network(run.num_free, np.concatenate(fanins), np.concatenate(is_xor), outputs))


def with_constants(network: Network, inputs: Sequence[int], outputs: Sequence[int]) -> Network:
    """Only these `outputs`, with the constants among the literals of the `inputs` folded in. All inputs stay."""
    literals = 2 * np.arange(network.num_nodes, dtype=np.int32)
    given = np.array(inputs, dtype=np.int32)
    literals[1 : network.first_gate][given <= TRUE] = given[given <= TRUE]
    fanins, roots = substitute(literals, network.fanins), substitute(literals, np.array(outputs, dtype=np.int32))
    return strash(Network(network.num_inputs, fanins, network.is_xor, roots))
