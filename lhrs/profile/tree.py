"""The costs and calls of lines in a tree of calls. No call is unrolled.

A call is charged to the operators that it runs, and a call that names none to those of its caller. Only a leaf that was
planned on bits is split among several. So 2,016 calls of one leaf take one attribution and a multiplication.
"""

import dataclasses
from collections import Counter
from collections.abc import Sequence

from lhrs.circuit.circuit import Circuit
from lhrs.circuit.nested import Call, Subcircuit
from lhrs.circuit.parts import Part
from lhrs.graph.shapes import nets_read
from lhrs.logic.operators import Operator
from lhrs.profile.leaves import Leaves
from lhrs.profile.lines import Line, line_of
from lhrs.profile.prices import Price, on_its_own, price_of_gates
from lhrs.profile.tally import Share, Tally, share_of, shares_of, unattributed

_FOR_CALLER = Share(Line("", ""), "")
"""Stands for the line of whichever call runs a subcircuit."""


def tree_tally(circuit: Circuit, leaves: Leaves) -> Tally:
    assert circuit.tree
    walk = _Walk(circuit, leaves)
    tally = walk.tally(circuit.tree, backward=False)
    tally.charge(unattributed(circuit.name), tally.prices.pop(_FOR_CALLER))
    return tally


class _Walk:
    def __init__(self, circuit: Circuit, leaves: Leaves) -> None:
        self._circuit = circuit
        self._leaves = leaves
        self._tallies: dict[tuple[Subcircuit, bool], Tally] = {}

    def tally(self, subcircuit: Subcircuit, backward: bool) -> Tally:
        """Trees are only a few calls deep."""
        if (subcircuit, backward) not in self._tallies:
            tally = self._tallies[subcircuit, backward] = Tally()
            tally.charge(_FOR_CALLER, self._price_of_parts(subcircuit, backward))
            for call, times in self._distinct_calls(subcircuit):
                self._add(tally, call, call.backward != backward, times)
        return self._tallies[subcircuit, backward]

    def _price_of_parts(self, subcircuit: Subcircuit, backward: bool) -> Price:
        parts = tuple(entry for entry in subcircuit.body if isinstance(entry, Part))
        return price_of_gates(on_its_own(dataclasses.replace(subcircuit, body=parts), self._circuit, backward=backward))

    @staticmethod
    def _distinct_calls(subcircuit: Subcircuit) -> list[tuple[Call, int]]:
        """One of the calls that differ only in their qubits, and how many they are."""
        examples: dict[object, Call] = {}
        counts = Counter[object]()
        for entry in subcircuit.body:
            if isinstance(entry, Call):
                key = entry.subcircuit, entry.backward, tuple((each.module, each.source) for each in entry.operators)
                examples.setdefault(key, entry)
                counts[key] += 1
        return [(examples[key], count) for key, count in counts.items()]

    def _add(self, tally: Tally, call: Call, backward: bool, times: int) -> None:
        top = self._circuit.name
        calls = Counter(dict.fromkeys((line_of(each, top) for each in call.operators), 1) if not backward else {})
        if call.operators and call.subcircuit.netlist:
            prices = self._leaves.prices(call.subcircuit, backward)
            for owner, share in shares_of(prices, call.operators, top).items():
                is_result = owner == len(call.operators) - 1
                tally.charge(_with_placement(share, call) if is_result else share, prices[owner], times)
        else:
            inner = self.tally(call.subcircuit, backward)
            own = _with_placement(share_of(call.operators[-1], top), call) if call.operators else _FOR_CALLER
            for share, price in inner.prices.items():
                tally.charge(own if share == _FOR_CALLER else share, price, times)
            calls |= inner.calls
        tally.calls.update({line: times * count for line, count in calls.items()})


def _with_placement(share: Share, call: Call) -> Share:
    """A call works in place if it has fewer ports than it has operands and results together."""
    if not share.line.source:
        return share
    netlist = call.subcircuit.netlist
    num_results = len(netlist.outputs if netlist else call.operators[-1].result)
    is_in_place = call.subcircuit.num_ports < _num_operands(call.operators) + num_results
    return share._replace(kind=f"{share.kind} {'in place' if is_in_place else 'out of place'}")


def _num_operands(operators: Sequence[Operator]) -> int:
    return len(set(nets_read(operators)).difference(*(each.result for each in operators)))
