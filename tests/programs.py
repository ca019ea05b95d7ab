"""Designs planned on words whatever their size, and graphs as text."""

import dataclasses
import functools

from lhrs._flow import read
from lhrs._options import parse_options
from lhrs._progress import silent
from lhrs.circuit.layout import Layout
from lhrs.graph.evaluate import evaluate
from lhrs.graph.text import graph_text
from lhrs.graph.validate import validate_graph
from lhrs.logic.simulate import simulate
from lhrs.plan.planner import plan_program, simplified
from lhrs.rewrite.normal_form import normal_form
from lhrs.search.build import build_checked
from lhrs.strategies.overwrite.leaf import plan_leaf
from lhrs.strategies.overwrite.words import plans_of
from lhrs.strategies.strategy import Task
from lhrs.verify.samples import sample_inputs

MEASURED = {"gates": "toffoli", "uncompute": "measure"}


def design_of(folder, verilog, **options):
    path = folder / "d.sv"
    path.write_text(verilog)
    return read([path], parse_options({"strategy": "overwrite", **options}), silent)


def program_of(design, **options):
    form = dataclasses.replace(Task(design, parse_options(options)).form, controlled=False)
    layout = Layout.of(design.inputs, design.outputs, form)
    return plan_program(design.name, simplified(design.words), layout, form, functools.partial(plan_leaf, form))


def checked_ends(design, **options):
    """The built circuits with the fewest qubits and with the fewest gates."""
    task = Task(design, parse_options(options))
    plans = plans_of(design, task.form, program_of(design, **options), None)
    return [build_checked(plan, task, silent) for plan in (plans[0], plans[-1])]


def checked_costs(design, **options):
    """The qubits and Toffolis at both ends of the front, with measurement."""
    return [(built.costs.qubits, built.costs.toffoli_count) for built in checked_ends(design, **MEASURED, **options)]


def normal_lines(design):
    """The lines of its normal form, or None if it is left as it is."""
    netlist = normal_form(design)
    return netlist and rewritten(design, lambda _: netlist)


def rewritten(design, rewrite):
    """The lines of the graph that a rewrite gives, without their origins. It must agree with the old one on samples."""
    netlist = rewrite(design.words)
    validate_graph(netlist)
    inputs = sample_inputs(design.inputs)
    assert (evaluate(netlist, inputs) == simulate(design.network, inputs)).all()
    return [line.partition("  //")[0] for line in graph_text(netlist, design.inputs, design.outputs).splitlines()]
