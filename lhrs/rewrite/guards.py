"""Special cases, such as a divisor of 0, are taken out of the arithmetic that they guard.

A state machine that stays idle in such a case has a multiplexer on every register in every cycle, all steered by one
bit. If the outputs are constants for one value of that bit, or mere wiring where a word is 0, the design is compiled
for the other value. Its outputs are then chosen once, at the end.

In `b != 0 ? f(a, b) : c`, the value f(a, 0) is often mere wiring, as the quotient of a long division is then all ones.
The choice is then f ⊕ z·(f(a, 0) ⊕ c), where z says that b is 0. Unlike a multiplexer, that can overwrite f.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

from lhrs.graph.nets import NewNets
from lhrs.graph.shapes import with_nets_replaced
from lhrs.graph.size import DIVISIONS, estimated_ands
from lhrs.graph.sums import sum_of
from lhrs.logic.network import FALSE, TRUE
from lhrs.logic.operators import Net, Netlist, Operator, in_order, nets_read_by_each
from lhrs.rewrite.tunables import TUNABLES
from lhrs.words.gates import Gates
from lhrs.words.netlist import Lowering

_CONSTANTS: dict[int, Net] = {FALSE: "0", TRUE: "1"}


class _Test(NamedTuple):
    word: tuple[Net, ...]
    at_zero: int
    """The value of the test where the word is 0."""

    def usual(self, mux: Operator) -> list[Net]:
        """What a multiplexer that the test steers gives where the word is not 0."""
        return mux.inputs["BA"[self.at_zero]]


def with_one_exit(netlist: Netlist, ports: list[range]) -> Netlist:
    """The `ports` are the places of each output port. The same object comes back if there is no such bit."""
    select = _main_select(netlist)
    if select is None:
        return netlist
    test = _zero_test(_drivers(netlist), select)
    for idle_at in (test.at_zero,) if test else (0, 1):
        values: dict[Net, int] = {select: idle_at} | dict.fromkeys(test.word if test else (), FALSE)
        idle = _wiring_given(netlist, values, set(netlist.inputs))
        if idle and (test or all(isinstance(net, str) for net in idle)):
            return _chosen_once(netlist, ports, select, idle_at, idle)
    return netlist


def _wiring_given(netlist: Netlist, values: dict[Net, int], sources: set[Net]) -> list[Net] | None:
    """The outputs as nets among the sources, if that is all they are for these values. An x gets its usual value."""
    if estimated_ands(netlist) > TUNABLES.ands_for_a_special_case:
        return None
    lowering = Lowering(netlist.inputs, Gates(len(netlist.inputs)))
    for operator in netlist.operators:
        lowering.values.update(values)
        lowering.add(operator)
    meanings = {literal: net for net, literal in lowering.values.items() if net in sources} | _CONSTANTS
    literals = lowering.word(netlist.outputs)
    return [meanings[literal] for literal in literals] if set(literals) <= meanings.keys() else None


def _main_select(netlist: Netlist) -> int | None:
    """The bit that alone steers the most multiplexers, if those are many."""
    sources: dict[Net, int] = {}
    steered: Counter[int] = Counter()
    for operator, nets in zip(netlist.operators, nets_read_by_each(netlist.operators), strict=True):
        origins = {sources.get(net, net) for net in nets}
        if len(origins) == 1:
            sources.update(dict.fromkeys(operator.result, origins.pop()))
        elif operator.kind == "mux" and isinstance(select := operator.inputs["S"][0], int):
            steered[sources.get(select, select)] += 1
    return next((net for net, count in steered.most_common(1) if count >= TUNABLES.guarded_multiplexers), None)


def _chosen_once(netlist: Netlist, ports: list[range], select: int, idle_at: int, idle: list[Net]) -> Netlist:
    new_nets = NewNets(netlist)
    values: dict[Net, Net] = {select: str(1 - idle_at)}
    deciding = {id(operator) for operator in in_order(netlist.operators, [select])}
    operators = [each if id(each) in deciding else with_nets_replaced(each, values) for each in netlist.operators]
    like = next((each for each in netlist.operators if select in each.result), netlist.operators[-1])
    outputs: list[Net] = []
    for port in ports:
        active = [values.get(net, net) for net in netlist.outputs[port.start : port.stop]]
        arms = {"AB"[idle_at]: idle[port.start : port.stop], "BA"[idle_at]: active}
        result = new_nets.word(len(port))
        inputs: dict[str, list[Net]] = {"A": arms["A"], "B": arms["B"], "S": [select]}
        operators.append(like._replace(kind="mux", parameters={}, inputs=inputs, result=result))
        outputs += result
    return Netlist(netlist.inputs, outputs, in_order(operators, outputs))


def with_corrections(netlist: Netlist) -> Netlist:
    """The netlist must be `wired`. The same object comes back if no choice becomes a correction."""
    drivers = _drivers(netlist)
    guarded: defaultdict[_Test, list[Operator]] = defaultdict(list)
    for operator in netlist.operators:
        test = _zero_test(drivers, operator.inputs["S"][0]) if operator.kind == "mux" else None
        usual = {net for net in test.usual(operator) if isinstance(net, int)} if test else set()
        if test and usual and all(_is_arithmetic(drivers, net) for net in usual):
            guarded[test].append(operator)
    new_nets = NewNets(netlist)
    corrected: dict[int, list[Operator]] = {}
    for test, muxes in list(guarded.items())[: TUNABLES.guards_tried]:
        words = [net for mux in muxes for net in test.usual(mux)]
        cone = Netlist(netlist.inputs, words, in_order(netlist.operators, words))
        if at_zero := _wiring_given(cone, dict.fromkeys(test.word, FALSE), _independent_of(cone, test.word)):
            nets = iter(at_zero)
            for mux in muxes:
                corrected[id(mux)] = list(_corrected(mux, test, list(islice(nets, len(mux.result))), new_nets))
    operators = [each for operator in netlist.operators for each in corrected.get(id(operator), [operator])]
    return netlist._replace(operators=operators) if corrected else netlist


def _independent_of(netlist: Netlist, word: tuple[Net, ...]) -> set[Net]:
    """The nets that the word does not lead to."""
    reached = set(word)
    others = set(netlist.inputs)
    for operator, nets in zip(netlist.operators, nets_read_by_each(netlist.operators), strict=True):
        (others if reached.isdisjoint(nets) else reached).update(operator.result)
    return others - reached


def _drivers(netlist: Netlist) -> dict[Net, Operator]:
    return {net: operator for operator in netlist.operators for net in operator.result}


def _zero_test(drivers: dict[Net, Operator], net: Net) -> _Test | None:
    flips = 0
    while (operator := drivers.get(net)) and operator.kind == "not" and len(operator.result) == 1:
        net = operator.inputs["A"][0]
        flips ^= 1
    if operator is None or operator.kind not in ("reduce_or", "reduce_bool", "logic_not", "eq", "ne"):
        return None
    words = [word for word in operator.inputs.values() if set(word) != {"0"}]
    if len(words) != 1 or "1" in words[0]:
        return None
    at_zero = 1 if operator.kind in ("logic_not", "eq") else 0
    return _Test(tuple(net for net in words[0] if isinstance(net, int)), at_zero ^ flips)


def _is_arithmetic(drivers: dict[Net, Operator], net: Net) -> bool:
    """Whether it is a bit of a sum or a division, or the opposite of one."""
    operator = drivers.get(net)
    if operator and operator.kind == "not":
        operator = drivers.get(operator.inputs["A"][0])
    return operator is not None and (operator.kind in DIVISIONS or sum_of(operator) is not None)


def _corrected(mux: Operator, test: _Test, at_zero: list[Net], new_nets: NewNets) -> Iterator[Operator]:
    width = len(mux.result)
    lacking, correction = new_nets.word(width), new_nets.word(width)
    special = mux.inputs["AB"[test.at_zero]]
    arms: list[list[Net]] = [["0"] * width, lacking] if test.at_zero else [lacking, ["0"] * width]
    yield mux._replace(kind="xor", inputs={"A": at_zero, "B": special}, result=lacking)
    yield mux._replace(inputs={"A": arms[0], "B": arms[1], "S": mux.inputs["S"]}, result=correction)
    yield mux._replace(kind="xor", inputs={"A": test.usual(mux), "B": correction})
