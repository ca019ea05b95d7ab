"""The paper's Algorithm 2: one single-target gate to compute each LUT, and one to uncompute it."""

from dataclasses import dataclass

import numpy as np

from lhrs._jit import Bools, Int32s, kernel
from lhrs.logic.luts import LutNetwork

# A Toffoli with this many controls has no exact Clifford+T circuit on its own qubits alone.
_WIDE_GATE = 3


@dataclass(frozen=True, eq=False)
class LutSchedule:
    """Step i computes LUT `steps[i]`, or uncomputes it if `undo[i]`.

    Qubits are numbered through the inputs, then the outputs, then the ancillae. An output that is inverted, constant,
    an input or a repeat of another is finished after the last step.
    """

    luts: LutNetwork
    steps: Int32s
    undo: Bools
    qubit_of_node: Int32s
    """Where each input and each LUT root is held."""
    num_qubits: int


def schedule_luts(luts: LutNetwork, order: Int32s) -> LutSchedule:
    """Compute the LUTs in the given topological order, and uncompute each as soon as nothing needs it."""
    network, lut_of_node = luts.network, luts.lut_of_node()
    drivers, first_outputs = np.unique(lut_of_node[network.outputs >> 1], return_index=True)
    drivers, first_outputs = drivers[drivers >= 0], first_outputs[drivers >= 0]
    is_driver = np.zeros(luts.num_luts, dtype=np.bool_)
    is_driver[drivers] = True

    num_steps = 2 * luts.num_luts - len(drivers)
    steps, undo = np.zeros(num_steps, dtype=np.int32), np.zeros(num_steps, dtype=np.bool_)
    lines = np.zeros(luts.num_luts, dtype=np.int32)
    num_lines = lines_needed(luts, _play(order, luts.starts, lut_of_node[luts.leaves], is_driver, steps, undo, lines))

    places = np.full(num_lines, -1, dtype=np.int32)
    places[lines[drivers]] = first_outputs
    places[places < 0] = np.setdiff1d(np.arange(num_lines), first_outputs)

    qubit_of_node = np.full(network.num_nodes, -1, dtype=np.int32)
    qubit_of_node[1 : network.first_gate] = np.arange(network.num_inputs)
    qubit_of_node[luts.roots] = network.num_inputs + places[lines]
    return LutSchedule(luts, steps, undo, qubit_of_node, network.num_inputs + num_lines)


def lines_needed(luts: LutNetwork, lut_lines: int) -> int:
    """The qubits besides the inputs, if the LUTs are held on this many."""
    # Outputs without a LUT of their own are written last, onto lines that are 0 again by then.
    lines = max(lut_lines, len(luts.network.outputs))
    leaves_no_spare = luts.sizes.max(initial=0) == luts.network.num_inputs + lines - 1 >= _WIDE_GATE
    return lines + bool(leaves_no_spare)


@kernel
def _play(
    order: Int32s, starts: Int32s, children: Int32s, is_driver: Bools, steps: Int32s, undo: Bools, lines: Int32s
) -> int:
    """Fill in the steps and each LUT's line, and return the number of lines. Children that are inputs are -1."""
    readers = np.zeros(len(order), dtype=np.int32)
    for child in children:
        if child >= 0:
            readers[child] += 1
    free, finished = np.zeros(len(order), dtype=np.int32), np.zeros(len(order), dtype=np.int32)
    num_lines = num_free = num_steps = 0
    for computed in order:
        if num_free:
            num_free -= 1
            lines[computed] = free[num_free]
        else:
            lines[computed] = num_lines
            num_lines += 1
        steps[num_steps] = finished[0] = computed
        num_steps += 1
        num_finished = 1 if readers[computed] == 0 else 0
        while num_finished:
            num_finished -= 1
            lut = finished[num_finished]
            if not is_driver[lut]:
                steps[num_steps], undo[num_steps], free[num_free] = lut, True, lines[lut]
                num_steps, num_free = num_steps + 1, num_free + 1
            for position in range(starts[lut], starts[lut + 1]):
                child = children[position]
                if child >= 0:
                    readers[child] -= 1
                    if readers[child] == 0:
                        finished[num_finished] = child
                        num_finished += 1
    return num_lines
