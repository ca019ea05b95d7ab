"""Whatever picks a constant by a few bits becomes one table, however it was written.

Each operator gets a *support*: the fewest nets found that determine it. In

    row = 0; for (i = 0; i < 256; i++) if (x == i) row = f(i);

each comparison and each multiplexer has the support x. The operators of one support are simulated on all its values,
which is a proof, and what others read of them becomes the columns of a table.

A table that is wider than its address may still be a bijection, beside columns that are sums of the others, as in the
T-tables of AES. Those columns become XORs, so that the table can overwrite its address.
"""

import functools
import itertools
from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from lhrs.graph.nets import NewNets
from lhrs.graph.shapes import Shape, shape_of
from lhrs.graph.size import is_table, operator_ands
from lhrs.graph.sums import sum_of
from lhrs.graph.tables import columns_of, table_operator
from lhrs.logic.linear import Basis, members
from lhrs.logic.operators import Net, Netlist, Operator, in_order, nets_read_by_each
from lhrs.rewrite.tunables import TUNABLES
from lhrs.words.tables import bijection

_PICKED_PORTS = {"bmux": "A", "pmux": "B", "shr": "A", "shift": "A", "shiftx": "A"}
"""For the kinds that pick one of many rows, the port that has the rows."""


class _Split(NamedTuple):
    looked_up: list[int]
    """The places of the columns that the table keeps."""
    sums: dict[int, list[int]]
    """For each other place, the places whose XOR it is. The place −1 stands for the constant 1."""


def with_plain_tables(netlist: Netlist, *, only_logic: bool = False) -> Netlist:
    """With `only_logic`, what is already written as a table stays. The same object comes back if nothing changes."""
    new_nets = NewNets(netlist)
    operators = [port for operator in netlist.operators for port in _read_ports(operator)]
    reads = nets_read_by_each(operators)
    supports = _supports(operators, reads)
    cones: defaultdict[frozenset[int], list[int]] = defaultdict(list)
    for index, support in enumerate(supports):
        if support:
            cones[support].append(index)
    readers: defaultdict[Net, list[int]] = defaultdict(list, {net: [-1] for net in netlist.outputs})
    drivers = {net: index for index, operator in enumerate(operators) for net in operator.result}
    for index, nets in enumerate(reads):
        for net in nets:
            readers[net].append(index)

    tables: list[Operator] = []
    replaced: set[int] = set()
    for support, roots in cones.items():
        own = [operators[index] for index in roots]
        is_written_as_one = any(map(_picks_a_row, own))
        if only_logic if is_written_as_one else not _is_dearer_than_a_table(own, len(support)):
            continue
        indices = _cone(roots, support, reads, drivers)
        inside = set(roots)
        for index in reversed(indices):
            if all(inside.issuperset(readers[net]) for net in operators[index].result):
                inside.add(index)
        results = [net for index in roots for net in operators[index].result if not inside.issuperset(readers[net])]
        cone = [operators[index] for index in indices]
        address = _address(cone, support)
        tables += _table(shape_of(cone, address, results), address, results, cone[-1], new_nets)
        replaced.update(roots)
    kept = [operator for index, operator in enumerate(operators) if index not in replaced]
    return netlist._replace(operators=in_order(kept + tables, netlist.outputs)) if tables else netlist


def _read_ports(operator: Operator) -> Iterator[Operator]:
    """A memory with several read ports, as one operator for each."""
    count = int(operator.parameters["RD_PORTS"], 2) if operator.kind == "mem_v2" else 1
    if count == 1:
        yield operator
        return
    addresses = operator.inputs["RD_ADDR"]
    size = len(addresses) // count
    width = len(operator.result) // count
    for port in range(count):
        yield operator._replace(
            parameters={**operator.parameters, "RD_PORTS": "1"},
            inputs={"RD_ADDR": addresses[port * size :][:size]},
            result=operator.result[port * width :][:width],
        )


def _supports(operators: list[Operator], reads: list[list[int]]) -> list[frozenset[int] | None]:
    """None where it would be too large. The nets that an operator reads win a tie, unless they are only inverted."""
    supports: list[frozenset[int] | None] = []
    behind: dict[Net, frozenset[int]] = {}
    inverted: set[Net] = set()
    for operator, nets in zip(operators, reads, strict=True):
        support = frozenset(nets)
        if made := behind.keys() & support:
            earlier = (support - made).union(*{behind[net] for net in made})
            earlier -= {net for net in behind.keys() & earlier if behind[net] <= earlier}
            wins_ties = operator.kind == "mux" or inverted.issuperset(nets)
            if len(earlier) < len(support) or (len(earlier) == len(support) and wins_ties):
                support = earlier
        if len(support) > TUNABLES.table_address_bits:
            supports.append(None)
            continue
        supports.append(support)
        behind.update(dict.fromkeys(operator.result, support))
        if operator.kind == "not":
            inverted.update(operator.result)
    return supports


def _picks_a_row(operator: Operator) -> bool:
    rows = operator.inputs.get(_PICKED_PORTS.get(operator.kind, ""), [])
    return is_table(operator) or (len(rows) > 2 * len(operator.result) and set(rows) <= {"0", "1"})


def _is_dearer_than_a_table(operators: list[Operator], address_bits: int) -> bool:
    logic = [operator for operator in operators if operator.kind != "macc_v2" and sum_of(operator) is None]
    return len(logic) >= TUNABLES.table_operators and sum(map(operator_ands, logic)) > 1 << address_bits


def _cone(roots: list[int], support: frozenset[int], reads: list[list[int]], drivers: dict[Net, int]) -> list[int]:
    cone = set(roots)
    stack = list(roots)
    while stack:
        for index in {drivers[net] for net in reads[stack.pop()] if net not in support} - cone:
            cone.add(index)
            stack.append(index)
    return sorted(cone)


def _address(cone: list[Operator], support: frozenset[int]) -> list[int]:
    """In the order of the word that has most of its bits, so that neighbouring rows stay neighbours."""
    words = [word for operator in cone for word in operator.inputs.values() if len(word) <= 4 * len(support) + 32]
    longest: list[Net] = max(words, key=lambda word: len(support.intersection(word)), default=[])
    return list(dict.fromkeys(net for net in [*longest, *sorted(support)] if isinstance(net, int) and net in support))


def _table(shape: Shape, address: list[int], results: list[Net], like: Operator, new_nets: NewNets) -> list[Operator]:
    columns = columns_of(shape)
    looked_up, sums = _split(columns, len(address))
    kept_columns = tuple(columns[place] for place in looked_up)
    operators = [table_operator(kept_columns, address, [results[place] for place in looked_up], like)]
    nets: list[Net] = [*results, "1"]
    layers = list(itertools.zip_longest(*([nets[place] for place in terms] for terms in sums.values()), fillvalue="0"))
    total: list[Net] = ["0"] * len(sums)
    for layer in layers:
        result = [results[place] for place in sums] if layer is layers[-1] else new_nets.word(len(sums))
        operators.append(like._replace(kind="xor", parameters={}, inputs={"A": total, "B": list(layer)}, result=result))
        total = result
    return operators


@functools.lru_cache(256)
def _split(columns: tuple[int, ...], size: int) -> _Split:
    found = bijection(columns, size) if len(columns) > size else None
    if not found or 0 in columns:
        return _Split(list(range(len(columns))), {})
    chosen, _ = found
    basis = Basis([*(columns[place] for place in chosen), (1 << (1 << size)) - 1])
    places = [*chosen, -1]
    sums = {
        place: [places[index] for index in members(basis.coordinates(column) or 0)]
        for place, column in enumerate(columns)
        if place not in chosen
    }
    return _Split(chosen, sums)
