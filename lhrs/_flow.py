"""The way of the data, from source files to a checked circuit."""

import dataclasses
import functools
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

from lhrs._options import Options
from lhrs._progress import Progress, silent
from lhrs._report import common_report
from lhrs._result import Result
from lhrs._workers import Workers
from lhrs.circuit.circuit import Circuit
from lhrs.circuit.gates import T_COUNTS, Kind
from lhrs.logic.network import Design, Network
from lhrs.logic.strash import strash
from lhrs.profile.profile import profile_of
from lhrs.read.design import read_design
from lhrs.search.build import build_checked
from lhrs.search.search import best_plan
from lhrs.strategies.lut.plans import paper_graph
from lhrs.strategies.overwrite.rewritten import rewritten
from lhrs.strategies.strategy import Task
from lhrs.verify.assertions.findings import findings_of, unproved_lines


def read(sources: Sequence[Path], options: Options, progress: Progress) -> Design:
    # numba takes a while to load its first kernel, and can do so while Yosys reads.
    with progress("Reading", None), ThreadPoolExecutor(1) as pool:
        pool.submit(strash, Network.of(0, [], []))
        return read_design(list(dict.fromkeys(sources)), options.reading)


def compile_design(design: Design, options: Options, progress: Progress) -> Result:
    words = design.words
    if design.assertions:
        with progress("Checking the statements", None):
            findings_of(design)
    elif options["profile"] and not options.wants_lean_network:
        # The words were read only for the profile, which must not change the circuit.
        design = Design(design.name, design.network, design.inputs, design.outputs)
    task = Task(design, options)
    plan = best_plan(task, progress)
    circuit, costs, verdict = build_checked(plan, task, progress)
    findings: dict[str, Any] = {"verified": verdict, "strategy": plan.strategy, "choice": plan.detail}
    findings["unproved_assertions"] = unproved_lines(design, plan.assumed)
    if options["profile"] and not circuit.tree and design.words and plan.strategy == "overwrite":
        words = rewritten(design).words
    profile = profile_of(circuit, costs, words, progress) if options["profile"] else None
    compile_controlled = functools.partial(_with_control, design, options)
    return Result(circuit, costs, findings, options.for_report(), compile_controlled, profile)


def _with_control(design: Design, options: Options) -> Circuit:
    """The limits make room for the control, a spare qubit, and two Toffolis for each output bit."""
    room = {"max_qubits": 2, "max_t": 2 * int(T_COUNTS[Kind.CCX]) * design.num_outputs}
    limits = {name: options[name] + more for name, more in room.items() if options[name] is not None}
    task = Task(design, dataclasses.replace(options, values={**options.values, **limits, "controlled": True}))
    return build_checked(best_plan(task, silent), task, silent).circuit


def map_report(design: Design, options: Options, used: Sequence[str], progress: Progress) -> dict[str, Any]:
    """The paper's first two steps, which fix the number of qubits."""
    graph = paper_graph(design, options, Workers(options.jobs, progress))
    qubits, (lower_bound, upper_bound) = graph.schedule().num_qubits, graph.ancilla_bounds()
    figures = {
        "qubits": qubits,
        "luts": graph.luts.num_luts,
        "ancillae": qubits - design.num_inputs,
        "ancilla_lower_bound": lower_bound,
        "ancilla_upper_bound": upper_bound,
    }
    return common_report(design, figures, options.for_report(used))
