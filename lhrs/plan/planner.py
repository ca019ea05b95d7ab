"""From a netlist of operators on words to a program of routines."""

import itertools
from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from lhrs.circuit.form import Form
from lhrs.circuit.layout import Layout, Role
from lhrs.graph.validate import validate_graph
from lhrs.logic.network import FALSE, TRUE
from lhrs.logic.operators import Net, Netlist
from lhrs.plan.garbage import NoPlanError, Side, find_sides
from lhrs.plan.library import Leaves, Library
from lhrs.plan.schedule import schedule
from lhrs.plan.steps import Step
from lhrs.plan.tunables import TUNABLES
from lhrs.rewrite.division import with_long_divisions
from lhrs.rewrite.folding import folded
from lhrs.rewrite.identities import with_plain_tests
from lhrs.rewrite.inversions import with_whole_inversions
from lhrs.rewrite.ranges import with_narrow_sums
from lhrs.rewrite.slices import with_sliced_xors
from lhrs.rewrite.tables import with_plain_tables
from lhrs.routines.bits import copy, literal_of, sign
from lhrs.routines.program import Program, Statement
from lhrs.routines.routine import Routine
from lhrs.routines.validate import validate_program


def simplified(netlist: Netlist) -> Netlist:
    """The graph that the planner works on."""
    netlist = with_narrow_sums(with_plain_tables(folded(with_plain_tests(netlist))))
    netlist = with_long_divisions(netlist, TUNABLES.leaf_ands)
    netlist = with_sliced_xors(with_whole_inversions(netlist))
    validate_graph(netlist)
    return netlist


def plan_program(name: str, netlist: Netlist, layout: Layout, form: Form, leaves: Leaves) -> Program:
    """Its ports are the qubits of the layout. Raises `NoPlanError` if an input cannot be overwritten as asked."""
    library = Library(name, form, leaves)
    overwritten = {netlist.inputs[qubit] for qubit in layout.qubits(Role.OVERWRITTEN)}
    steps = schedule(netlist, list(layout.inputs.values()), overwritten, lambda step: bool(library.routine(step)))
    program = _Writer(netlist, layout, form, library).program(name, steps)
    validate_program(program)
    return program


class _Writer:
    """Gives each net a line, and each step a statement."""

    def __init__(self, netlist: Netlist, layout: Layout, form: Form, library: Library) -> None:
        self._netlist = netlist
        self._layout = layout
        self._form = form
        self._library = library
        self._num_inputs = layout.count(Role.KEPT, Role.OVERWRITTEN, Role.ADDED)
        self._new_lines = itertools.count(self._num_inputs)
        self._lines: dict[Net, int] = {net: line for line, net in enumerate(netlist.inputs)}
        self._statements: list[Statement] = []
        self._ends = {qubit: qubit for qubit in layout.qubits(Role.KEPT, Role.ADDED)}
        """The line that ends on each qubit of the ports."""
        self._qubits_of: defaultdict[Net, list[int]] = defaultdict(list)
        """For each net that is an output, the qubits that it goes to."""
        for net, qubit in zip(netlist.outputs, layout.output_bits, strict=False):
            self._qubits_of[net].append(qubit)
        overwritten = (netlist.inputs[qubit] for qubit in layout.qubits(Role.OVERWRITTEN))
        self._in_trunk = {net for net in overwritten if isinstance(net, int)}
        """The nets whose lines the trunk may overwrite."""

    def program(self, name: str, steps: list[Step]) -> Program:
        ending = {
            net
            for net, qubits in self._qubits_of.items()
            if isinstance(net, int) and any(qubit not in self._ends for qubit in qubits)
        }
        sides = find_sides(steps, ending, set(self._in_trunk), self._is_free)
        on_side = {index for side in sides for index in side.steps}
        ending_after: defaultdict[int, list[Side]] = defaultdict(list)
        for side in sides:
            ending_after[side.end].append(side)

        constants = (net for net in self._netlist.outputs if isinstance(net, str))
        self._deliver([*self._netlist.inputs, *dict.fromkeys(constants)])
        statements: dict[int, Statement] = {}
        for index, step in enumerate(steps):
            if index not in on_side:
                step = self._for_the_trunk(step)
                self._in_trunk.update(step.results)
            statements[index] = self._run(step)
            self._deliver(step.results)
            undone = sorted((each for side in ending_after[index] for each in side.steps), reverse=True)
            self._statements += [statements[each].undone() for each in undone]
        ends = [self._ends[qubit] for qubit in range(self._layout.num_qubits)]
        return Program(name, self._num_inputs, self._statements, ends)

    def _routine(self, step: Step) -> Routine:
        routine = self._library.routine(step)
        if routine is None:
            raise NoPlanError
        return routine

    def _is_free(self, step: Step) -> bool:
        routine = self._routine(step)
        return routine.price(routine.most_ancillae).t_count == 0

    def _for_the_trunk(self, step: Step) -> Step:
        """The same step on new qubits, if it would overwrite only inputs that are kept and values of the side."""
        return step.out_of_place() if step.overwritten and self._in_trunk.isdisjoint(step.overwritten) else step

    def _run(self, step: Step) -> Statement:
        lines = [self._lines[net] for net in step.overwritten]
        if step.results[0] in self._in_trunk:
            foreign = [place for place, net in enumerate(step.overwritten) if net not in self._in_trunk]
            for place, line in zip(foreign, self._copied([step.overwritten[place] for place in foreign]), strict=True):
                lines[place] = line
        born = list(itertools.islice(self._new_lines, len(step.results) - len(lines)))
        ports = np.array([*lines, *map(self._lines.__getitem__, step.kept), *born], dtype=np.int32)
        routine = self._routine(step)
        landed = [lines[port] for port in routine.landing] or lines
        self._lines.update(zip(step.results, landed + born, strict=True))
        self._statements.append(Statement(routine, ports, born, operators=step.operators))
        return self._statements[-1]

    def _deliver(self, nets: Sequence[Net]) -> None:
        """Bring those of the nets that are outputs to their qubits. A net of the trunk gives up its own line."""
        if self._form.oracle == "phase":
            for net in set(nets).intersection(self._netlist.outputs):
                self._call(sign(self._literal(net, 0)), [self._lines.get(net, 0)])
            return
        added, copied = [], []
        for net in filter(self._qubits_of.__contains__, nets):
            can_stay = net in self._in_trunk
            for qubit in self._qubits_of[net]:
                if qubit in self._ends:
                    added.append((net, qubit))
                elif can_stay:
                    self._ends[qubit] = self._lines[net]
                    can_stay = False
                else:
                    copied.append((net, qubit))
        self._xor([net for net, _ in added], [qubit for _, qubit in added], born=False)
        self._ends.update(zip((qubit for _, qubit in copied), self._copied([net for net, _ in copied]), strict=True))

    def _copied(self, nets: Sequence[Net]) -> list[int]:
        lines = list(itertools.islice(self._new_lines, len(nets)))
        self._xor(nets, lines, born=True)
        return lines

    def _xor(self, nets: Sequence[Net], targets: list[int], *, born: bool) -> None:
        if nets:
            ports = {net: port for port, net in enumerate(dict.fromkeys(net for net in nets if isinstance(net, int)))}
            routine = copy(tuple(self._literal(net, ports.get(net, 0) if isinstance(net, int) else 0) for net in nets))
            self._call(routine, [*map(self._lines.__getitem__, ports), *targets], targets if born else [])

    def _call(self, routine: Routine, lines: list[int], born: Sequence[int] = ()) -> None:
        self._statements.append(Statement(routine, np.array(lines, dtype=np.int32), born))

    @staticmethod
    def _literal(net: Net, port: int) -> int:
        if isinstance(net, int):
            return literal_of(port)
        return TRUE if net == "1" else FALSE
