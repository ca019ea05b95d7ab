"""From a schedule of LUTs to a circuit: lower each distinct gate once, and give every call its qubits."""

from typing import NoReturn

import numpy as np

from lhrs._errors import LhrsError
from lhrs._jit import Bools, Int32s, Int64s, kernel
from lhrs._progress import Progress
from lhrs.circuit.circuit import Calls, Circuit
from lhrs.circuit.gates import Kind, gate, gate_array
from lhrs.logic.cones import distinct_cones
from lhrs.logic.network import Design, Network
from lhrs.lowering.block import Block, Resources
from lhrs.lowering.options import GateOptions
from lhrs.lowering.single_target import ALWAYS_LOWERS, SingleTargetGate
from lhrs.schedule.lut_steps import LutSchedule


def lower_schedule(design: Design, schedule: LutSchedule, options: GateOptions, progress: Progress) -> Circuit:
    luts = schedule.luts
    cones, cone_of_lut = distinct_cones(luts)
    clean, exact = _needs(schedule)

    blocks: list[Block] = []
    block_of_lut = np.zeros(luts.num_luts, dtype=np.int32)
    # Within a function, the gates with most clean qubits come first: their block often fits the others too.
    order = np.lexsort((-clean, exact, cone_of_lut))
    groups = np.split(order, np.flatnonzero(np.diff(cone_of_lut[order])) + 1)
    advance = progress("Lowering gates", len(cones))
    # The gates with fewest clean qubits go first, so that a run which must fail does so early.
    for index in sorted(range(len(cones)), key=lambda index: clean[groups[index]].min()):
        cone, group = cones[index], groups[index]
        needs = list(zip(clean[group].tolist(), exact[group].tolist(), strict=True))
        lowered, indices = _lower_function(cone, needs, schedule.num_qubits, options)
        block_of_lut[group] = len(blocks) + np.array(indices)
        blocks += lowered
        advance(1)

    calls = _calls(schedule, blocks, block_of_lut)
    gates = [*(block.gates for block in blocks), _finish_outputs(schedule)]
    return Circuit(design.name, design.inputs, design.outputs, schedule.num_qubits, gates, calls)


def _needs(schedule: LutSchedule) -> tuple[Int64s, Bools]:
    """For each LUT, the clean qubits that both of its steps have, and whether it must be exact: no inverse follows."""
    luts, steps, undo = schedule.luts, schedule.steps, schedule.undo
    held = np.cumsum(np.where(undo, -1, 1)) + undo
    clean = np.full(luts.num_luts, schedule.num_qubits, dtype=np.int64)
    np.minimum.at(clean, steps, schedule.num_qubits - luts.network.num_inputs - held)
    exact = np.ones(luts.num_luts, dtype=np.bool_)
    exact[steps[undo]] = False
    return clean, exact


def _lower_function(
    cone: Network, needs: list[tuple[int, bool]], num_qubits: int, options: GateOptions
) -> tuple[list[Block], list[int]]:
    """Blocks for one function, and the index of the block that serves each (clean qubits, exact) need."""
    function = SingleTargetGate(cone, options)
    blocks: list[Block] = []
    indices = []
    last_exact = None
    for clean, exact in needs:
        resources = Resources(clean, cone.num_inputs + 1 + clean < num_qubits, exact, zero_target=True)
        if exact != last_exact or not blocks[-1].fits(resources):
            blocks.append(function.lower(resources) or _refuse(cone, clean))
            last_exact = exact
        indices.append(len(blocks) - 1)
    return blocks, indices


def _refuse(cone: Network, clean: int) -> NoReturn:
    raise LhrsError(
        f"a LUT of {cone.num_inputs} inputs and {cone.num_gates:,} gates is too complex for the {clean:,} spare qubits "
        f"it has; use -k {ALWAYS_LOWERS} or less, which always works, or try another k below {cone.num_inputs}"
    )


def _finish_outputs(schedule: LutSchedule) -> Int32s:
    """Copy the outputs that no LUT was computed onto, then invert those that need it."""
    network = schedule.luts.network
    copies, inversions = [], []
    for qubit, literal in enumerate(network.outputs.tolist(), network.num_inputs):
        source = int(schedule.qubit_of_node[literal >> 1])
        if source not in (-1, qubit):
            copies.append(gate(Kind.CX, qubit, 2 * source))
        if literal & 1:
            inversions.append(gate(Kind.X, qubit))
    return gate_array(copies + inversions)


def _calls(schedule: LutSchedule, blocks: list[Block], block_of_lut: Int32s) -> Calls:
    """A call for each step, and a last one of the block after `blocks` on all qubits."""
    luts, steps = schedule.luts, schedule.steps
    called = block_of_lut[steps]
    clean = np.array([block.clean for block in blocks], dtype=np.int64)[called]
    borrows = np.array([block.borrows for block in blocks], dtype=np.bool_)[called]
    starts = np.concatenate([[0], np.cumsum(luts.sizes[steps] + 1 + clean + borrows)]).astype(np.int64)
    qubits = np.empty(starts[-1] + schedule.num_qubits, dtype=np.int32)
    qubits[starts[-1] :] = np.arange(schedule.num_qubits)
    controls, targets = schedule.qubit_of_node[luts.leaves], schedule.qubit_of_node[luts.roots]
    free = np.arange(schedule.num_qubits - 1, luts.network.num_inputs - 1, -1, dtype=np.int32)
    _bind(steps, schedule.undo, luts.starts, controls, targets, borrows, free, schedule.num_qubits, starts, qubits)
    return Calls(np.append(called, np.int32(len(blocks))), np.append(schedule.undo, False), starts, qubits)


@kernel
def _bind(
    steps: Int32s,
    undo: Bools,
    control_starts: Int32s,
    controls: Int32s,
    targets: Int32s,
    borrows: Bools,
    free: Int32s,
    num_qubits: int,
    starts: Int64s,
    qubits: Int32s,
) -> None:
    """Fill in each step's controls, target, clean qubits and borrowed qubit. `free` lists those that start at 0."""
    place, last_use = np.zeros(num_qubits, dtype=np.int32), np.zeros(num_qubits, dtype=np.int32)
    num_free = len(free)
    for index in range(num_free):
        place[free[index]] = index
    for step in range(len(steps)):
        lut, start, end = steps[step], starts[step], starts[step + 1] - borrows[step]
        size, target = control_starts[lut + 1] - control_starts[lut], targets[lut]
        if not undo[step]:
            num_free -= 1
            free[place[target]], place[free[num_free]] = free[num_free], place[target]
        for wire in range(end - start):
            if wire < size:
                qubits[start + wire] = controls[control_starts[lut] + wire]
            else:
                qubits[start + wire] = target if wire == size else free[num_free - (wire - size)]
            last_use[qubits[start + wire]] = step + 1
        if borrows[step]:
            qubits[end] = 0
            while last_use[qubits[end]] == step + 1:
                qubits[end] += 1
        if undo[step]:
            free[num_free], place[target] = target, num_free
            num_free += 1
