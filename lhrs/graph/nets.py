"""Numbers for the nets that a rewrite adds."""

import itertools
from collections.abc import Iterator

from lhrs.logic.operators import Net, Netlist


class NewNets:
    def __init__(self, netlist: Netlist) -> None:
        nets = itertools.chain(netlist.inputs, *(operator.result for operator in netlist.operators))
        highest = max((net for net in nets if isinstance(net, int)), default=0)
        self._numbers: Iterator[int] = itertools.count(highest + 1)

    def word(self, width: int) -> list[Net]:
        return list(itertools.islice(self._numbers, width))
