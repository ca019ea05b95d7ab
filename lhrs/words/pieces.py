"""Instances of modules, each distinct one minimised once, on its own inputs.

Flattening leaves only the names of an instance's wires. Its piece is the operators that lead from some of those to
others. Equal pieces share one minimised network, so the hundredth copy gets the effort of the first. A piece with few
inputs is also a table, however it was written, and becomes one if that takes no more ANDs: so an S-box of gates can be
recognised as an inversion, and can overwrite its input.
"""

import functools
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping

from lhrs.logic.linear import transposed
from lhrs.logic.minimize.driver import and_lean_network
from lhrs.logic.network import Network
from lhrs.logic.operators import Net, Netlist, Operator, in_order
from lhrs.logic.simulate import truth_tables
from lhrs.words.gates import Gates
from lhrs.words.netlist import lowered_with
from lhrs.words.tables import bijection, table_network

_MAX_TABLE_INPUTS, _MAX_NETS = 10, 4_000
_ARITHMETIC = ("alu", "macc_v2", "div", "mod", "divfloor", "modfloor", "lt", "le", "gt", "ge")
"""A wide piece with these is left alone: they are lowered well, and best together with their neighbours."""


def with_labels(netlist: Netlist, scopes: Mapping[str, list[int]]) -> Netlist:
    """`scopes` has the nets of each instance, in the order of their names. Those of a table go outermost first."""
    operators, readers = list(netlist.operators), defaultdict(list)
    for index, operator in enumerate(operators):
        for net in _inputs([operator]):
            readers[net].append(index)
    names = sorted((name for name in scopes if len(scopes[name]) <= _MAX_NETS), key=len)
    pieces = [_inside(netlist.operators, readers, scopes[name]) for name in names]
    is_table = [len(_inputs(operators[index] for index in piece)) <= _MAX_TABLE_INPUTS for piece in pieces]
    tables = [piece for piece, is_small in zip(pieces, is_table, strict=True) if is_small]
    others = [piece for piece in reversed(pieces) if all(operators[index].kind not in _ARITHMETIC for index in piece)]
    for number, piece in enumerate(tables + others):
        if len(piece) > 1 and not any(operators[index].piece for index in piece):
            for rank, index in enumerate(piece):
                operators[index] = operators[index]._replace(piece=(number, rank))
    return netlist._replace(operators=operators)


def minimized(netlist: Netlist) -> tuple[Netlist, Netlist] | None:
    """The netlist with its tables, and with all minimised pieces. None if there are none. An x may get any value."""
    groups: defaultdict[tuple[int, ...], list[Operator]] = defaultdict(list)
    for operator in sorted(netlist.operators, key=lambda operator: operator.piece):
        groups[operator.piece[:-1]].append(operator)
    read = {*netlist.outputs, *(net for group in groups.values() for net in _inputs(group))}
    plain, shapes = groups.pop((), []), {label: _Shape(group, read) for label, group in groups.items() if label}
    copies, tables, gates = Counter(shapes.values()), dict(groups), dict(groups)
    for label, shape in shapes.items():
        if columns := _table(shape):
            rows = transposed(columns, 1 << len(shape.inputs))
            contents: list[Net] = [str(row >> place & 1) for row in rows for place in range(len(columns))]
            tables[label] = gates[label] = [shape.operator("bmux", {}, A=contents, S=shape.inputs)]
        elif copies[shape] > 1 and _least(shape).num_ands < _lowered(shape).num_ands:
            gates[label] = [shape.operator("network", {"NETWORK": _least(shape)}, A=shape.inputs)]
    if all(gates[label] is group for label, group in groups.items()):
        return None
    first, second = (
        in_order(plain + [each for group in chosen.values() for each in group], netlist.outputs)
        for chosen in (tables, gates)
    )
    # Pieces that feed each other both ways cannot be taken whole.
    return (netlist._replace(operators=first), netlist._replace(operators=second)) if _is_sorted(second) else None


class _Shape:
    """A piece. It equals those that differ only in their nets."""

    def __init__(self, operators: list[Operator], read: set[Net]) -> None:
        self.operators, self.inputs = operators, _inputs(operators)
        made = [net for operator in operators for net in operator.result]
        self.outputs = [net for net in made if net in read]
        numbers: dict[Net, Net] = {net: number for number, net in enumerate(self.inputs + made)}

        def local(nets: list[Net]) -> list[Net]:
            return [numbers.get(net, net) for net in nets]

        cells = [
            (kind, parameters, {port: local(nets) for port, nets in ports.items()}, len(result))
            for kind, parameters, ports, result, *_ in operators
        ]
        self._text = repr((cells, local(self.outputs)))

    def __hash__(self) -> int:
        return hash(self._text)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _Shape) and self._text == other._text

    def operator(self, kind: str, parameters: dict[str, Network], **ports: list[Net]) -> Operator:
        return Operator(kind, parameters, ports, self.outputs, self.operators[-1].source)


@functools.lru_cache(64)
def _lowered(shape: _Shape) -> Network:
    return lowered_with(Gates(len(shape.inputs)), Netlist(shape.inputs, shape.outputs, shape.operators))


@functools.lru_cache(64)
def _least(shape: _Shape) -> Network:
    return and_lean_network(_lowered(shape)) if _lowered(shape).num_ands > 1 else _lowered(shape)


@functools.lru_cache(64)
def _table(shape: _Shape) -> list[int] | None:
    """Its columns, if a table is better: it has fewer ANDs, or as few and can be run backwards."""
    size = len(shape.inputs)
    if size > _MAX_TABLE_INPUTS or not _lowered(shape).num_ands:
        return None
    columns = [
        int.from_bytes(row.astype("<u8").tobytes(), "little") % (1 << (1 << size))
        for row in truth_tables(_lowered(shape))
    ]
    is_sum = any(operator.kind in _ARITHMETIC for operator in shape.operators)
    ands = table_network(tuple(columns), size, True).num_ands - bool(not is_sum and bijection(columns, size))
    return columns if ands < _lowered(shape).num_ands and ands < _least(shape).num_ands else None


def _inputs(operators: Iterable[Operator]) -> list[Net]:
    operators = list(operators)
    made = {net for operator in operators for net in operator.result}
    nets = (net for operator in operators for nets in operator.inputs.values() for net in nets)
    return [net for net in dict.fromkeys(nets) if isinstance(net, int) and net not in made]


def _inside(operators: list[Operator], readers: Mapping[Net, list[int]], nets: list[int]) -> list[int]:
    """The operators that read only these nets and each other, and that lead to one of them."""
    known, lacking, found = set[Net](nets), dict[int, int](), []
    for net in (waiting := list(known)):
        for index in readers.get(net, ()):
            lacking[index] = (lacking.get(index) or len(_inputs([operators[index]]))) - 1
            if not lacking[index] and len(known) < 4 * _MAX_NETS:
                found.append(index)
                waiting += (new := set(operators[index].result) - known)
                known |= new
    indices = {id(operators[index]): index for index in found}
    return [indices[id(each)] for each in in_order([operators[index] for index in found], list(nets))]


def _is_sorted(operators: list[Operator]) -> bool:
    later: set[Net] = set()
    for operator in reversed(operators):
        later.update(operator.result)
        if any(not later.isdisjoint(nets) for nets in operator.inputs.values()):
            return False
    return True
