"""The plans for a design with residues or statements, which are found from its outputs backwards."""

import dataclasses
import functools

from lhrs.circuit.form import Form
from lhrs.circuit.layout import Layout
from lhrs.circuit.plan import Plan
from lhrs.graph.facts import constant_of
from lhrs.graph.residues import Residues
from lhrs.logic.network import Design
from lhrs.plan.library import Library
from lhrs.plan.scopes.planner import scoped_programs
from lhrs.rewrite.reversible import reversible
from lhrs.strategies.overwrite.leaf import plan_leaf
from lhrs.strategies.overwrite.words import plans_of
from lhrs.strategies.strategy import Task
from lhrs.verify.assertions.findings import findings_of
from lhrs.words.undefined import IDENTITY_TESTS


def has_residues_or_statements(design: Design) -> bool:
    operators = design.words_as_read.operators if design.words_as_read else []
    moduli = (constant_of(operator.inputs["B"]) or 0 for operator in operators if operator.kind in ("mod", "modfloor"))
    return design.assertions is not None or any(modulus % 2 for modulus in moduli)


def scoped_plans(task: Task, form: Form) -> list[Plan]:
    design = task.source
    netlist = design.assertions.netlist if design.assertions else design.words_as_read
    if not netlist or not has_residues_or_statements(design):
        return []
    if any(operator.kind in IDENTITY_TESTS for operator in netlist.operators):
        return []
    findings = findings_of(design)
    graph = reversible(
        netlist, findings.facts if findings else [], findings.residues if findings else Residues(netlist, [])
    )
    layout = Layout.of(design.inputs, design.outputs, form)
    library = Library(design.name, form, functools.partial(plan_leaf, form))
    return [
        dataclasses.replace(plan, assumed=graph.assumed.union(erased))
        for program, erased in scoped_programs(design.name, graph, layout, form, library)
        for plan in plans_of(design, form, program, task.options["max_qubits"])
    ]
