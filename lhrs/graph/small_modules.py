"""Instances of small modules, each taken as one operator. Each shape is studied once, on its own inputs.

An instance with few inputs is a table, however it was written, and becomes one if that takes no more ANDs. So an S-box
that is written as eleven products in GF(2⁸) is seen to be an inversion of 32 ANDs, and can overwrite its input. Wider
instances that are equal share one minimised network, so the hundredth copy gets the effort of the first.

An x may get another value here, so this is only for designs in which none reaches an output.
"""

import functools
from collections import Counter
from collections.abc import Sequence
from typing import Any, NamedTuple

from lhrs.graph.instances import MOST_TABLE_INPUTS, Instance, is_arithmetic
from lhrs.graph.shapes import Shape, shape_of
from lhrs.logic.linear import transposed
from lhrs.logic.minimize.driver import and_lean_network
from lhrs.logic.network import Network
from lhrs.logic.operators import Net, Netlist, Operator, in_order, nets_read_by_each
from lhrs.logic.simulate import truth_tables
from lhrs.words.gates import Gates
from lhrs.words.netlist import lowered_with
from lhrs.words.tables import bijection, table_network


class _Part(NamedTuple):
    """The operators of one instance, and the nets that join them to the rest."""

    operators: list[Operator]
    inputs: list[int]
    outputs: list[Net]

    def shape(self) -> Shape:
        return shape_of(self.operators, self.inputs, self.outputs)

    def as_one(self, kind: str, parameters: dict[str, Any], inputs: dict[str, list[Net]]) -> Operator:
        return self.operators[-1]._replace(kind=kind, parameters=parameters, inputs=inputs, result=self.outputs)


_Replacement = tuple[_Part, Operator]


def with_tables(netlist: Netlist, instances: Sequence[Instance]) -> Netlist:
    """Equal tables share one list of contents. If there are none, this is the same netlist."""
    return _replaced(netlist, _tables(_parts(netlist, instances))) or netlist


def with_tables_and_networks(netlist: Netlist, instances: Sequence[Instance]) -> Netlist:
    """Also with a `network` operator for each other instance that has copies, if minimising saves an AND."""
    parts = _parts(netlist, instances)
    tables = _tables(parts)
    tabulated = {id(part) for part, _ in tables}
    others = [(part, part.shape()) for part in parts if id(part) not in tabulated]
    copies = Counter(shape for _, shape in others)
    networks = [
        (part, part.as_one("network", {"NETWORK": _minimized(shape)}, {"A": [*part.inputs]}))
        for part, shape in others
        if copies[shape] > 1 and _minimized(shape).num_ands < _lowered(shape).num_ands
    ]
    return _replaced(netlist, tables + networks) or _replaced(netlist, tables) or netlist


def _parts(netlist: Netlist, instances: Sequence[Instance]) -> list[_Part]:
    if not instances:
        return []
    operators = netlist.operators
    reads = nets_read_by_each(operators)
    index_of = {operator.result[0]: index for index, operator in enumerate(operators)}
    groups = [[index_of[net] for net in instance if net in index_of] for instance in instances]
    groups = [group for group in groups if group and _is_sorted([operators[index] for index in group])]
    inputs = []
    for group in groups:
        made = {net for index in group for net in operators[index].result}
        inputs.append(list(dict.fromkeys(net for index in group for net in reads[index] if net not in made)))
    outside = set(range(len(operators))).difference(*groups)
    crossing = set(netlist.outputs).union(*inputs, *(reads[index] for index in outside))
    parts = []
    for group, nets in zip(groups, inputs, strict=True):
        members = [operators[index] for index in group]
        parts.append(_Part(members, nets, [net for member in members for net in member.result if net in crossing]))
    return parts


def _tables(parts: list[_Part]) -> list[_Replacement]:
    return [
        (part, part.as_one("bmux", {}, {"A": contents, "S": [*part.inputs]}))
        for part in parts
        if len(part.inputs) <= MOST_TABLE_INPUTS and (contents := _contents(part.shape()))
    ]


def _replaced(netlist: Netlist, replacements: list[_Replacement]) -> Netlist | None:
    """None if there is nothing to replace, or if some instances feed each other both ways."""
    if not replacements:
        return None
    gone = {operator.result[0] for part, _ in replacements for operator in part.operators}
    kept = [operator for operator in netlist.operators if operator.result[0] not in gone]
    operators = in_order(kept + [operator for _, operator in replacements], netlist.outputs)
    return netlist._replace(operators=operators) if _is_sorted(operators) else None


def _is_sorted(operators: list[Operator]) -> bool:
    later: set[Net] = set()
    for operator, nets in zip(reversed(operators), reversed(nets_read_by_each(operators)), strict=True):
        later.update(operator.result)
        if not later.isdisjoint(nets):
            return False
    return True


@functools.lru_cache(64)
def _lowered(shape: Shape) -> Network:
    return lowered_with(Gates(shape.num_inputs), shape.netlist())


@functools.lru_cache(64)
def _minimized(shape: Shape) -> Network:
    network = _lowered(shape)
    return and_lean_network(network) if network.num_ands > 1 else network


@functools.lru_cache(64)
def _contents(shape: Shape) -> list[Net] | None:
    """Its rows, one after another, if a table is better: it has fewer ANDs, or as few and can be run backwards."""
    network = _lowered(shape)
    if not network.num_ands:
        return None
    num_rows = 1 << shape.num_inputs
    columns = [int.from_bytes(row.astype("<u8").tobytes(), "little") % (1 << num_rows) for row in truth_tables(network)]
    ands = table_network(tuple(columns), shape.num_inputs, True).num_ands
    if not any(map(is_arithmetic, shape.originals)) and bijection(columns, shape.num_inputs):
        ands -= 1
    if ands >= network.num_ands or ands >= _minimized(shape).num_ands:
        return None
    return [str(row >> place & 1) for row in transposed(columns, num_rows) for place in range(len(columns))]
