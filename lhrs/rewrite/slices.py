"""A wide XOR in slices that can run at different times.

In `next = mixed ^ key`, each byte of `mixed` comes from operators of its own. As one operator, the XOR would wait for
all sixteen, and its step would hold them all. As sixteen, each byte is finished alone, and all have the same shape.

Bits stay together if they have the same drivers, or share a driver that nothing else reads.
"""

from collections import Counter
from collections.abc import Hashable

from lhrs.graph.bitwise import LINEAR_KINDS, slice_of, widened
from lhrs.graph.shapes import nets_read
from lhrs.logic.operators import Net, Netlist, Operator, in_order


def with_sliced_xors(netlist: Netlist) -> Netlist:
    readers: dict[Net, set[int]] = {}
    for index, operator in enumerate(netlist.operators):
        for net in nets_read([operator]):
            readers.setdefault(net, set()).add(index)
    drivers: dict[Net, int] = {}
    is_private: list[bool] = []
    operators: list[Operator] = []
    for operator in netlist.operators:
        for piece in _slices(operator, drivers, is_private) if operator.kind in LINEAR_KINDS else [operator]:
            drivers.update(dict.fromkeys(piece.result, len(operators)))
            is_private.append(len(set().union(*(readers.get(net, ()) for net in piece.result))) == 1)
            operators.append(piece)
    return netlist._replace(operators=in_order(operators, netlist.outputs))


def _slices(operator: Operator, drivers: dict[Net, int], is_private: list[bool]) -> list[Operator]:
    whole = widened(operator)
    sources = [tuple(map(drivers.get, nets)) for nets in zip(*whole.inputs.values(), strict=True)]
    labels: dict[Hashable, Hashable] = {source: source for source in sources}
    sharing = Counter(driver for source in set(sources) for driver in set(source))
    for driver, count in sharing.items():
        if count > 1 and driver is not None and is_private[driver]:
            joined = {labels[source] for source in sources if driver in source}
            labels = {source: driver if label in joined else label for source, label in labels.items()}
    places: dict[Hashable, list[int]] = {}
    for place, source in enumerate(sources):
        places.setdefault(labels[source], []).append(place)
    return [slice_of(whole, each) for each in places.values()]
