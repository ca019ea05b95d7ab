"""Operators to gates, one after another, with where each net is undefined."""

from collections.abc import Iterable
from typing import NamedTuple

from lhrs._limits import MAX_NODES, NODES_PER_BIT_PAIR, check_size
from lhrs.logic.network import FALSE, TRUE, Network
from lhrs.logic.operators import Net, Netlist, Operator
from lhrs.words.cases import Cases
from lhrs.words.cells import Cell
from lhrs.words.gates import Gates, Word
from lhrs.words.undefined import DIVISIONS, IDENTITY_TESTS, X, lower_with_undefined


class Cause(NamedTuple):
    """A cell where x may arise."""

    kind: str
    width: int
    source: str
    """Its `src` attribute."""
    table: str


def lowered_with(gates: Gates, netlist: Netlist) -> Network:
    lowering = Lowering(netlist.inputs, gates)
    for operator in netlist.operators:
        lowering.add(operator)
    return gates.network(lowering.word(netlist.outputs))


class Lowering:
    def __init__(self, inputs: list[Net], gates: Gates) -> None:
        self.gates = gates
        self._cases = Cases(self.gates)
        self.values: dict[Net, int] = {"0": FALSE, "1": TRUE} | {net: 2 * node for node, net in enumerate(inputs, 1)}
        self._undefined: dict[Net, tuple[int, frozenset[tuple[Cause, int]]]] = {}
        """For the nets that may be x: where, and each cause with where it is at work."""
        self._inverted: set[Net] = set()
        self.x_is_tested = self.x_steers = False

    def undefined(self, nets: list[Net]) -> Word:
        return [self._undefined[net][0] if net in self._undefined else int(net not in self.values) for net in nets]

    def causes(self, nets: Iterable[Net]) -> frozenset[tuple[Cause, int]]:
        return frozenset().union(*{self._undefined[net][1] for net in nets if net in self._undefined})

    def word(self, nets: list[Net]) -> Word:
        return [self.values.get(net, FALSE) for net in nets]

    def add(self, operator: Operator) -> None:
        kind, parameters, ports, nets, source, *_ = operator
        if kind in DIVISIONS:
            nodes = NODES_PER_BIT_PAIR * len(set(ports["A"])) * len(set(ports["B"]))
            check_size(f"{source}the arithmetic, by estimate,", nodes, "nodes", MAX_NODES)
        words = {port: [self.values.get(net, X) for net in ports[port]] for port in ports}
        undefined = {port: self.undefined(ports[port]) for port in ports}
        inverted = kind == "bmux" and not self._inverted.isdisjoint(ports["S"])
        lowered = lower_with_undefined(
            Cell(kind, parameters, words, len(nets), self.gates, self._cases, inverted), undefined
        )
        self.values.update(zip(nets, lowered.value, strict=True))
        if kind == "not":
            self._inverted.update(nets)
        self.x_is_tested |= kind in IDENTITY_TESTS and any(map(any, undefined.values()))
        self.x_steers |= any(undefined.get("S", undefined.get("RD_ADDR", ())))
        if not any(lowered.undefined):
            return
        causes = self.causes(net for port in ports.values() for net in port)
        table = parameters.get("MEMID", "").removeprefix("\\")
        own = Cause(kind, len(nets), source, table)
        if lowered.gap != FALSE:
            causes |= {(own, lowered.gap)}
        has_x = any(X in word for word in words.values())
        if has_x or "x" in parameters.get("INIT", ""):
            causes |= {(own if kind == "mux" else own._replace(kind="x"), self.gates.any(lowered.undefined))}
        self._undefined.update({net: (bit, causes) for net, bit in zip(nets, lowered.undefined, strict=True) if bit})
