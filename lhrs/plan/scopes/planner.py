"""From a `Reversible` graph to a program."""

import contextlib
import itertools
from typing import NamedTuple

from lhrs.circuit.form import Form
from lhrs.circuit.layout import Layout, Role
from lhrs.graph.nets import NewNets
from lhrs.logic.operators import Net, Netlist, Operator, depth_first_order, nets_read_by_each
from lhrs.plan.garbage import NoPlanError
from lhrs.plan.library import Library
from lhrs.plan.scopes.nodes import Graph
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


def scoped_programs(name: str, design: Reversible, layout: Layout, form: Form, library: Library) -> list[Program]:
    """One that erases by the design's equalities and one that does not, as far as they are found."""
    new_nets = NewNets(Netlist([*design.netlist.inputs, *design.constants], [], design.netlist.operators))
    ports = _ports(design.netlist, layout, form, new_nets)
    overwritten = {int(ports.inputs[qubit]) for qubit in layout.qubits(Role.OVERWRITTEN, Role.ADDED)}
    programs = []
    for erasures in (design.erasures, []) if design.erasures else ([],):
        ends = ports.deliveries + erasures
        needed, tails = _operators(design, ends)
        graph = Graph(ports.inputs, needed)
        nodes = {id(node.operator): node for node in graph.nodes}
        end_nodes, tail_nodes = ({nodes[id(operator)] for operator in each} for each in (ends, tails))
        for is_greedy in (True, False):
            with contextlib.suppress(NoPlanError):
                trunk = find_trunk(graph, end_nodes, tail_nodes, overwritten, design.constants, is_greedy=is_greedy)
                scopes = find_scopes(graph, trunk)
                order = trunk_order(graph, trunk, scopes)
                builder = Builder(len(ports.inputs), form)
                writer = Writer(graph, design.constants, builder, library, new_nets)
                writer.write(trunk, scopes, order, overwritten)
                lines = [
                    writer.lines[ports.ends[qubit]] if qubit in ports.ends else qubit
                    for qubit in range(layout.num_qubits)
                ]
                programs.append(builder.program(name, lines))
                validate_program(programs[-1])
                break
    return programs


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


def _operators(design: Reversible, ends: list[Operator]) -> tuple[list[Operator], list[Operator]]:
    """Those that run, in order, and the tails among them."""
    read_by_ends: list[Net] = [net for nets in nets_read_by_each(ends) for net in nets]
    operators = design.netlist.operators
    tails = _tails(operators, read_by_ends, design)
    wanted = read_by_ends + [operators[index].result[0] for index in sorted(tails)]
    operators = fused(operators, wanted)
    order = depth_first_order(nets_read_by_each(operators), [operator.result for operator in operators], wanted)
    return [operators[index] for index in sorted(order)] + ends, [operators[index] for index in tails]


def _tails(operators: list[Operator], wanted: list[Net], design: Reversible) -> set[int]:
    """The few operators that lead from those which the outputs need to a word that is constant."""
    reads = nets_read_by_each(operators)
    needed = set(depth_first_order(reads, [operator.result for operator in operators], wanted))
    drivers = {net: index for index, operator in enumerate(operators) for net in operator.result}
    tails: set[int] = set()
    for index, operator in enumerate(operators):
        if index in needed or not all(map(design.constants.__contains__, operator.result)):
            continue
        cone = {index}
        stack = [index]
        while stack and len(cone) <= TUNABLES.tail_operators:
            earlier = {drivers[net] for net in reads[stack.pop()] if net in drivers} - needed - cone
            cone |= earlier
            stack += earlier
        if not stack:
            tails |= cone
    return tails
