"""`--strategy pebble`: first one qubit for each AND, then, for the tightest budgets, one for each large LUT."""

import bisect
import functools

from lhrs._progress import Progress
from lhrs._workers import Workers
from lhrs.circuit.plan import Point
from lhrs.logic.control import gated, with_spare_input
from lhrs.logic.network import Network
from lhrs.strategies.mapping.mapper import map_luts
from lhrs.strategies.mapping.options import MapOptions
from lhrs.strategies.networks import few_ands, few_gates
from lhrs.strategies.pebble.and_plans import and_plans
from lhrs.strategies.pebble.lut_plans import lut_families
from lhrs.strategies.strategy import Family, Job, Strategy, Task

# Those of the paper's tables.
_LUT_SIZES = (6, 10, 16)
# Below this many gates every family is priced, whatever the estimates say.
_SMALL_NETWORK = 300


def _ands(task: Task, workers: Workers) -> list[Family]:
    with workers.progress("Minimising ANDs", None):
        network = few_ands(task.source, task.options["optimize"])
    if task.form.controlled:
        # A compute oracle has holders, which take the control themselves.
        network = with_spare_input(network) if task.form.oracle == "compute" else gated(network)
    return [Family.priced(and_plans(task.design, network, task.form, workers, task.seeks_volume))]


def _lut_jobs(task: Task, and_points: list[Point], progress: Progress) -> dict[str, Job]:
    # LUTs save qubits at a far higher price in gates, which only a budget can make worth paying.
    if task.seeks_volume and task.design.network.num_gates > _SMALL_NETWORK:
        return {}
    with progress("Minimising gates", None):
        network = few_gates(task.design, task.options["optimize"])
    least_t = min(point.t_count for point in and_points) if network.num_gates > _SMALL_NETWORK else 0
    # Up to the first that holds all inputs.
    sizes = _LUT_SIZES[: bisect.bisect_left(_LUT_SIZES, network.num_inputs) + 1]
    return {f"k = {size}": functools.partial(_luts, task, network, size, least_t) for size in sizes}


def _luts(task: Task, network: Network, lut_size: int, least_t: int, workers: Workers) -> list[Family]:
    with workers.progress("Estimating LUT plans", None):
        luts = map_luts(network, MapOptions(lut_size=lut_size))
        return lut_families(task.design, luts, task.form, least_t, task.options["strategy"] == "auto", workers)


STRATEGY = Strategy(lambda task: {"pebble": functools.partial(_ands, task)}, _lut_jobs)
