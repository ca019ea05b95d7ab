"""From a `Reversible` graph to a program."""

import itertools
from collections.abc import Iterator
from typing import NamedTuple

from lhrs.circuit.form import Form
from lhrs.circuit.layout import Layout, Role
from lhrs.graph.nets import NewNets
from lhrs.graph.shapes import nets_read
from lhrs.logic.operators import Dependencies, Net, Netlist, Operator
from lhrs.plan.garbage import NoPlanError
from lhrs.plan.library import Library
from lhrs.plan.scopes.nodes import Graph, Node
from lhrs.plan.scopes.order import find_scopes, trunk_order
from lhrs.plan.scopes.trunk import find_trunk
from lhrs.plan.scopes.writer import Writer
from lhrs.plan.tunables import TUNABLES
from lhrs.rewrite.fusion import fused
from lhrs.rewrite.reversible import Reversible
from lhrs.routines.builder import Builder
from lhrs.routines.program import Program
from lhrs.routines.validate import validate_program


class _Ports(NamedTuple):
    inputs: list[Net]
    """A net for each qubit that may start at any value."""
    deliveries: list[Operator]
    ends: dict[int, Net]
    """The net that ends on each qubit of an output."""


def scoped_programs(
    name: str, design: Reversible, layout: Layout, form: Form, library: Library
) -> Iterator[tuple[Program, list[Net]]]:
    """One that erases by the design's equalities and one that does not, each with the facts of its erasures."""
    new_nets = NewNets(Netlist([*design.netlist.inputs, *design.constants], [], design.netlist.operators))
    ports = _ports(design.netlist, layout, form, new_nets)
    overwritten = {int(ports.inputs[qubit]) for qubit in layout.qubits(Role.OVERWRITTEN, Role.ADDED)}
    dependencies = Dependencies(design.netlist.operators)
    needed = set(dependencies.cone(dependencies.drivers_of(nets_read(ports.deliveries))))
    useful = {fact: xor for fact, xor in design.erasures.items() if dependencies.drivers_of(xor.inputs["A"]) <= needed}
    for erasures in (useful, {}) if useful else ({},):
        graph, ends, tails = _graph(design, dependencies, ports.inputs, [*ports.deliveries, *erasures.values()])
        for is_greedy in (True, False):
            builder = Builder(len(ports.inputs), form)
            writer = Writer(graph, design.constants, builder, library, new_nets)
            try:
                trunk = find_trunk(graph, ends, tails, overwritten, design.constants, is_greedy=is_greedy)
                scopes = find_scopes(graph, trunk)
                writer.write(trunk, scopes, trunk_order(graph, trunk, scopes, tails), overwritten)
            except NoPlanError:
                continue
            lines = {qubit: writer.lines[net] for qubit, net in ports.ends.items()}
            program = builder.program(name, [lines.get(qubit, qubit) for qubit in range(layout.num_qubits)])
            validate_program(program)
            yield program, list(erasures)
            break


def _ports(netlist: Netlist, layout: Layout, form: Form, new_nets: NewNets) -> _Ports:
    inputs = netlist.inputs + new_nets.word(layout.count(Role.ADDED))
    added = set(layout.qubits(Role.ADDED))
    if form.oracle == "phase":
        return _Ports(inputs, [Operator("sign", {}, {"A": netlist.outputs[:1]}, [], "")], {})
    outputs = iter(netlist.outputs)
    deliveries = []
    ends: dict[int, Net] = {}
    for qubits in filter(None, layout.outputs.values()):
        word = list(itertools.islice(outputs, len(qubits)))
        result = new_nets.word(len(qubits))
        ends.update(zip(qubits, result, strict=True))
        if qubits[0] in added:
            deliveries.append(Operator("xor", {}, {"A": inputs[qubits.start : qubits.stop], "B": word}, result, ""))
        else:
            deliveries.append(Operator("output", {}, {"A": word}, result, ""))
    return _Ports(inputs, deliveries, ends)


def _graph(
    design: Reversible, dependencies: Dependencies, inputs: list[Net], ends: list[Operator]
) -> tuple[Graph, set[Node], set[Node]]:
    """The operators that run, and the nodes of the ends and of the tails."""
    operators = design.netlist.operators
    roots = dependencies.drivers_of(nets_read(ends))
    needed = set(dependencies.cone(roots))
    tails = _tails(design, dependencies, needed)
    kept = fused(operators, dependencies, roots | tails)
    graph = Graph(inputs, [*kept.values(), *ends])
    nodes = dict(zip(kept, graph.nodes[1:], strict=False))
    return graph, set(graph.nodes[1 + len(kept) :]), {nodes[index] for index in tails}


def _tails(design: Reversible, dependencies: Dependencies, needed: set[int]) -> set[int]:
    """The few operators that lead from those which the outputs need to a word that is constant."""
    tails: set[int] = set()
    for index, operator in enumerate(design.netlist.operators):
        if index not in needed and all(map(design.constants.__contains__, operator.result)):
            cone = dependencies.cone([index], known=needed)
            tails.update(cone if len(cone) <= TUNABLES.tail_operators else ())
    return tails
