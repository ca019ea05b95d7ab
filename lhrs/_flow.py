"""The way of the data, from source files to a checked circuit."""

import dataclasses
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

from lhrs._errors import LhrsError
from lhrs._options import Options
from lhrs._progress import Progress
from lhrs._report import common_report
from lhrs._result import Result
from lhrs.circuit.costs import count_costs
from lhrs.circuit.form import Form
from lhrs.explore.goal import Family, Goal, choose
from lhrs.explore.lut_plans import lut_plan
from lhrs.explore.strategies import Networks, families, table_family
from lhrs.logic.network import Design, Network
from lhrs.logic.strash import strash
from lhrs.lowering.lut_circuit import LutLowering
from lhrs.lowering.options import GateOptions
from lhrs.mapping.mapper import map_luts
from lhrs.mapping.options import MapOptions
from lhrs.schedule.lut_steps import LutGraph, lut_graph
from lhrs.schedule.orders import lut_order
from lhrs.verify.levels import verify
from lhrs.yosys.abc import resyn2
from lhrs.yosys.frontend import read_design
from lhrs.yosys.optimize import and_lean_network

# Above this, resyn2 takes longer than all the LUT plans that `auto` would run it for.
_MAX_GATES_FOR_RESYN2 = 100_000


def read(sources: Sequence[Path], options: Options, progress: Progress) -> Design:
    progress("Reading", None)
    return read_design(sources, dataclasses.replace(options.front_end, lean=options.wants_lean_network))


def compile_design(design: Design, options: Options, progress: Progress) -> Result:
    plan = choose(design.name, candidate_families(design, options, progress), options.record(Goal))
    progress("Building", None)
    circuit = plan.build()
    # The check is against the design as it was read, so it covers the optimisation too.
    level = options["verify"]
    verdict = None if level == "none" else verify(circuit, design, level, options["verify_seconds"], progress)
    progress("Counting", None)
    findings = {"verified": verdict, "strategy": plan.strategy, "choice": plan.detail}
    return Result(circuit, count_costs(circuit), findings, options.for_report())


def candidate_families(design: Design, options: Options, progress: Progress) -> Iterable[Family]:
    form = options.record(Form)
    if form.oracle == "phase" and len(design.network.outputs) != 1:
        names = ", ".join(port.name for port in design.outputs)
        raise LhrsError(
            f"--oracle phase needs one output bit, but {design.name} has {len(design.network.outputs)}: {names}"
        )
    if options["strategy"] == "table":
        return [table_family(design, form, progress)]
    if options["strategy"] == "lut":
        return [_paper_family(design, options, progress)]
    return families(design, _optimized(design, options, progress), options["strategy"], form, progress)


def map_report(design: Design, options: Options, used: Sequence[str], progress: Progress) -> dict[str, Any]:
    """The paper's first two steps, which fix the number of qubits."""
    graph = _paper_graph(design, options, progress)
    qubits, (lower_bound, upper_bound) = graph.schedule().num_qubits, graph.ancilla_bounds()
    figures = {
        "qubits": qubits,
        "luts": graph.luts.num_luts,
        "ancillae": qubits - design.network.num_inputs,
        "ancilla_lower_bound": lower_bound,
        "ancilla_upper_bound": upper_bound,
    }
    return common_report(design, figures, options.for_report(used))


def _optimized(design: Design, options: Options, progress: Progress) -> Networks:
    plain = strash(design.network)
    progress("Optimising", None)
    if options["optimize"] != "auto":
        network = plain if options["optimize"] == "none" else strash(resyn2(plain))
        return Networks(network, network)
    few_gates = strash(resyn2(plain)) if plain.num_gates <= _MAX_GATES_FOR_RESYN2 else plain
    return Networks(and_lean_network(plain if design.lean is None else design.lean), few_gates)


def _paper_family(design: Design, options: Options, progress: Progress) -> Family:
    graph = _paper_graph(design, options, progress)
    schedule, budget = graph.schedule(), options["max_qubits"]
    if budget is not None and schedule.num_qubits > budget:
        raise LhrsError(
            f"{design.name} does not fit in {budget} qubits with these LUTs; the least that works is --max-qubits "
            f"{schedule.num_qubits}. A larger -k, or --strategy auto without the paper's options, may need fewer"
        )
    plan = lut_plan(design, LutLowering(graph.luts, options.record(GateOptions)).lower(graph, schedule, progress))
    return Family([(0, 0)], lambda: [plan])


def _paper_graph(design: Design, options: Options, progress: Progress) -> LutGraph:
    """`auto` keeps the network that needs fewest qubits, so that no option for T gates can change them."""
    plain = strash(design.network)
    networks: list[Network] = []
    if options["optimize"] != "none":
        progress("Optimising", None)
        networks.append(strash(resyn2(plain)))
    if options["optimize"] != "resyn2":
        networks += [plain] if design.lean is None else [plain, design.lean]
    progress("Mapping", None)
    mappings = [map_luts(network, options.record(MapOptions)) for network in networks]
    graphs = [lut_graph(luts, lut_order(luts, options["order"]), options.record(Form)) for luts in mappings]
    return min(graphs, key=lambda graph: graph.schedule().num_qubits)
