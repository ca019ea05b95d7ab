"""A network as layers of ANDs that share no qubit, so that its depth is the circuit's.

Each AND keeps a qubit. Before a layer, each operand is formed on a member that no other operand has, or else on a copy.
For a·b, a·c and (b ⊕ d)·e, that is one copy of a, and d ^= b. Undoing by measurement takes no depth, and so goes one
AND at a time.

See Meuli, Soeken and De Micheli, "Xor-And-Inverter Graphs for Quantum Compilation", 2022
(https://doi.org/10.1038/s41534-021-00514-y).
"""

import heapq
import itertools
from collections import Counter
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from lhrs._jit import Int32s
from lhrs.circuit.form import UNITARY_COMPUTE, Form
from lhrs.circuit.gates import CODE, FIRST_CONTROL, KIND_SHIFT, ROW, TARGET, Kind, gate, gate_array
from lhrs.circuit.layout import Layout, Role
from lhrs.circuit.rebase import moves_home
from lhrs.logic.network import Network
from lhrs.logic.strash import substitute
from lhrs.strategies.schedule.and_graph import and_graph

_FRESH = -1


class _Sum(NamedTuple):
    members: list[int]
    """Nodes, and negative numbers for inputs."""
    constant: bool


def layered(network: Network, inverse: Network | None, layout: Layout, form: Form) -> tuple[list[Int32s], int]:
    """The blocks of the circuit, and its qubits. `inverse` restores the inputs that are overwritten."""
    kept = layout.qubits(Role.KEPT, Role.OVERWRITTEN, Role.ADDED)
    writer, places, added = _Writer(len(kept), form.measured), layout.output_bits, set(layout.qubits(Role.ADDED))
    inputs = list(range(network.num_inputs))
    if form.oracle == "phase":
        writer.run(network, inputs, [None])
    else:
        lines = writer.run(network, inputs, [place if place in added else _FRESH for place in places])
        ends = dict(zip(kept, kept, strict=True)) | dict(zip(places, lines, strict=True))
        if inverse:
            writer.run(inverse, [ends[qubit] for qubit in inputs], [place for place in places if place in inputs])
        writer.blocks.append(gate_array(moves_home(ends)))
    return writer.blocks, max(writer.num_qubits, layout.num_qubits, 1)


def layers_of(network: Network) -> list[int]:
    """For each node, the most ANDs on a path to it."""
    layers, rest = [0] * network.first_gate, slice(network.first_gate, None)
    for (a, b), is_xor in zip(network.fanins[rest].tolist(), network.is_xor[rest].tolist(), strict=True):
        layers.append(max(layers[a >> 1], layers[b >> 1]) + (not is_xor))
    return layers


class _Writer:
    def __init__(self, num_qubits: int, measured: bool) -> None:
        self.num_qubits, self._measured = num_qubits, measured
        self.blocks: list[Int32s] = []
        self._clean: list[int] = []
        self._lines: dict[int, int] = {}
        self._sums: list[_Sum] = []

    def run(self, network: Network, inputs: list[int], targets: Sequence[int | None]) -> list[int]:
        """Add each output to its qubit, to a `_FRESH` one, or with None to the phase. Returns their qubits."""
        layers = np.array(layers_of(network))
        order = np.argsort(2 * layers + network.is_xor, kind="stable")
        literals = 2 * np.argsort(order).astype(np.int32)
        fanins, is_xor = substitute(literals, network.fanins[order]), network.is_xor[order]
        graph = and_graph(
            Network(network.num_inputs, fanins, is_xor, substitute(literals, network.outputs)), UNITARY_COMPUTE
        )
        members, starts = graph.members.tolist(), graph.starts.tolist()
        self._sums = [
            _Sum(members[slice(*ends)], constant)
            for ends, constant in zip(itertools.pairwise(starts), graph.constants.tolist(), strict=True)
        ]
        self._lines = dict(enumerate(inputs, -len(inputs)))
        and_layers = layers[order][~is_xor][network.first_gate :].tolist()
        groups = [list(each) for _, each in itertools.groupby(range(len(and_layers)), and_layers.__getitem__)]
        for nodes in groups:
            self._compute(nodes)
        outputs, holders = self._sums[3 * len(and_layers) :], graph.dag.holders.tolist()
        # An output is finished on its own node only if no output needs the others to be there.
        stay = holders if all(target == _FRESH for target in targets) else []
        lines = [] if stay else list(map(self._add, targets, outputs))
        for nodes in reversed(groups):
            self._undo(sorted(set(nodes).difference(stay)))
        if stay:
            lines = [self._lines[holder] if holder >= 0 else self._take() for holder in holders]
            for output in sorted(range(len(holders)), key=holders.__getitem__):
                self._add(lines[output], outputs[output])
        return lines

    def _compute(self, nodes: list[int]) -> None:
        self._lines |= {node: self._take() for node in nodes}
        self._multiply(Kind.AND, nodes)
        for node in nodes:
            self._add(self._lines[node], self._sums[3 * node + 2])

    def _undo(self, nodes: list[int]) -> None:
        for node in reversed(nodes):
            self._add(self._lines[node], self._sums[3 * node + 2])
        for batch in ([node] for node in nodes) if self._measured else [nodes]:
            self._multiply(Kind.UNAND, batch)
        self._release(self._lines[node] for node in nodes)

    def _multiply(self, kind: Kind, nodes: list[int]) -> None:
        operands = [self._sums[3 * node + side] for node in nodes for side in range(2)]
        readers = Counter(member for each in operands for member in each.members)
        taken, copies, literals, first = set[int](), [], [], len(self.blocks)
        for members, constant in operands:
            own = [member for member in members if readers[member] == 1 or (len(members) == 1 and member not in taken)]
            taken.update(own[-1:])
            line = self._lines[own[-1]] if own else self._take()
            copies += [line] * (not own)
            self._add(line, _Sum(members, False))
            literals.append(2 * line + constant)
        forming = self.blocks[first:]
        ands = [gate(kind, self._lines[node], *literals[2 * index : 2 * index + 2]) for index, node in enumerate(nodes)]
        self.blocks += [gate_array(ands), *reversed(forming)]
        self._release(copies)

    def _add(self, target: int | None, total: _Sum) -> int:
        lines = [self._lines[member] for member in total.members]
        if target is None:
            minus = [gate(Kind.X, 0), gate(Kind.Z, 0)] * (2 * total.constant)
            self.blocks.append(gate_array([*(gate(Kind.Z, line) for line in lines), *minus]))
            return _FRESH
        target = self._take() if target == _FRESH else target
        if sources := [line for line in lines if line != target] + [-1] * total.constant:
            rows = np.full((len(sources), ROW), -1, dtype=np.int32)
            rows[:, CODE], rows[:, TARGET], rows[:, FIRST_CONTROL] = Kind.CX << KIND_SHIFT, target, sources
            rows[len(rows) - total.constant :, CODE] = Kind.X << KIND_SHIFT
            self.blocks.append(rows)
        return target

    def _take(self) -> int:
        if self._clean:
            return heapq.heappop(self._clean)
        self.num_qubits += 1
        return self.num_qubits - 1

    def _release(self, lines: Iterable[int]) -> None:
        for line in lines:
            heapq.heappush(self._clean, line)
