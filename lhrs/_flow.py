"""The way of the data, from source files to a checked circuit."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from lhrs._options import OPTIONS, Options
from lhrs._progress import Progress
from lhrs._report import common_report
from lhrs._result import Result
from lhrs.circuit.costs import count_costs
from lhrs.logic.network import Design, Network
from lhrs.logic.strash import strash
from lhrs.lowering.lut_circuit import lower_schedule
from lhrs.lowering.options import GateOptions
from lhrs.mapping.mapper import map_luts
from lhrs.mapping.options import MapOptions
from lhrs.schedule.lut_steps import LutSchedule, schedule_luts
from lhrs.schedule.orders import ancilla_bounds, lut_order
from lhrs.verify.check import check_circuit
from lhrs.yosys.abc import resyn2
from lhrs.yosys.frontend import read_design


def read(sources: Sequence[Path], options: Options, progress: Progress) -> Design:
    progress("Reading", None)
    return read_design(sources, options.front_end)


def compile_design(design: Design, options: Options, progress: Progress) -> Result:
    schedule = _schedule(_optimized(design, options, progress), options, progress)
    circuit = lower_schedule(design, schedule, options.record(GateOptions), progress)
    # The check is against the design as it was read, so it covers the optimisation too.
    verdict = None if options["verify"] == "none" else check_circuit(circuit, design, progress)
    progress("Counting", None)
    return Result(circuit, count_costs(circuit), verdict, options.for_report(OPTIONS))


def map_report(design: Design, options: Options, used: Sequence[str], progress: Progress) -> dict[str, Any]:
    """The paper's first two steps, which fix the number of qubits."""
    schedule = _schedule(_optimized(design, options, progress), options, progress)
    lower_bound, upper_bound = ancilla_bounds(schedule.luts)
    figures = {
        "qubits": schedule.num_qubits,
        "luts": schedule.luts.num_luts,
        "ancillae": schedule.num_qubits - design.network.num_inputs,
        "ancilla_lower_bound": lower_bound,
        "ancilla_upper_bound": upper_bound,
    }
    return common_report(design, figures, options.for_report(used))


def _optimized(design: Design, options: Options, progress: Progress) -> Network:
    network = strash(design.network)
    if options["optimize"] == "none":
        return network
    progress("Optimising", None)
    return strash(resyn2(network))


def _schedule(network: Network, options: Options, progress: Progress) -> LutSchedule:
    progress("Mapping", None)
    luts = map_luts(network, options.record(MapOptions))
    return schedule_luts(luts, lut_order(luts, options["order"]))
