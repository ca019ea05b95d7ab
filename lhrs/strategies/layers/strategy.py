"""`--strategy layers`: a network at its least depth, and at a few more with fewer ANDs. `auto` takes it for depth."""

import functools

import numpy as np

from lhrs._workers import Workers
from lhrs.circuit.circuit import Circuit
from lhrs.circuit.gates import gate_array, t_count
from lhrs.circuit.layout import Layout
from lhrs.circuit.plan import Plan, Point
from lhrs.circuit.toffoli_level import toffoli_count
from lhrs.logic.minimize.driver import recover_xors
from lhrs.logic.network import Network
from lhrs.logic.strash import strash
from lhrs.strategies.layers.chains import Shallow
from lhrs.strategies.layers.circuit import layered, layers_of
from lhrs.strategies.layers.solve import inverse
from lhrs.strategies.networks import few_ands
from lhrs.strategies.strategy import Family, Job, Strategy, Task
from lhrs.words.netlist import lowered_with
from lhrs.words.products import fewer_products
from lhrs.words.tree_sums import ShallowGates

_SLACKS = (1.0, 1.5, 2.5, 5.0)
"""Times the least depth."""
_SMALL_NETWORK, _MAX_GATES_TO_MINIMISE = 300, 20_000


def _jobs(task: Task) -> dict[str, Job]:
    is_wanted = task.options["strategy"] == "layers" or task.options["minimize"] == "depth"
    return {"layers": functools.partial(_families, task)} if is_wanted else {}


def _families(task: Task, workers: Workers) -> list[Family]:
    design, optimize = task.design, task.options["optimize"]
    has_limits = task.whole_front or task.options["max_qubits"] is not None or task.options["max_t"] is not None
    with workers.progress("Making layers", None):
        plain = design.lean or (recover_xors(strash(design.network)) if optimize == "auto" else strash(design.network))
        layout, backward = Layout.of(design.inputs, design.outputs, task.form), None
        if task.form.in_place and not (backward := inverse(plain, layout.output_bits)):
            return []
        trees = lowered_with(ShallowGates(plain.num_inputs), design.words) if design.words else plain
        starts = [strash(fewer_products(trees))]
        if plain.num_gates <= _MAX_GATES_TO_MINIMISE:
            starts.append(few_ands(design, optimize))
        undoing, pairs = Shallow(backward) if backward else None, {}
        for shallow in map(Shallow, starts):
            for slack in _SLACKS if has_limits or task.options["minimize"] != "depth" else _SLACKS[:1]:
                pair = shallow.within(slack), undoing.within(slack) if undoing else None
                pairs[tuple(each.fanins.tobytes() for each in pair if each)] = pair
        return [Family.priced([_plan(task, layout, *pair) for pair in pairs.values()])]


def _plan(task: Task, layout: Layout, network: Network, backward: Network | None) -> Plan:
    blocks, qubits = layered(network, backward, layout, task.form)
    gates, measured = np.concatenate([gate_array([]), *blocks]), task.form.measured
    parts = list(filter(None, (network, backward)))
    ands, depth = sum(each.num_ands for each in parts), sum(max(layers_of(each)) for each in parts)
    return Plan(
        point=Point(qubits, t_count(gates, measured), toffoli_count(gates, measured)),
        strategy="layers",
        detail=f"{ands:,} AND{'s' * (ands != 1)} in {depth:,} layer{'s' * (depth != 1)}",
        build=lambda: Circuit.of(task.design, task.form, qubits, [gates]),
        is_shallow=True,
    )


def _suffices(task: Task, points: list[Point]) -> bool:
    """For a large design, if all its plans are within the limits."""
    qubits, t_gates = task.options["max_qubits"], task.options["max_t"]
    fits = all(
        each.qubits <= (qubits or each.qubits) and (t_gates is None or each.t_count <= t_gates) for each in points
    )
    return fits and not task.whole_front and task.design.network.num_gates > _SMALL_NETWORK


STRATEGY = Strategy(
    _jobs, goes_first=lambda task: task.options["minimize"] == "depth", suffices=_suffices, overwrites=True
)
