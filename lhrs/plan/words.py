"""The nets of a netlist in words: groups that have one driver and the same readers, and so live and die together."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

from lhrs.graph.shapes import nets_read
from lhrs.logic.operators import Net, Netlist

INPUT = -1
"""In place of the index of a word's driver."""


@dataclass(eq=False)
class Word:
    nets: list[int]
    driver: int
    readers: set[int]
    """The indices of the operators that have yet to read it."""
    is_output: bool
    worth: float = 0
    """The ANDs that have gone into each of its qubits. If nothing overwrites them, all those must be run backwards."""


class Words:
    def __init__(self, netlist: Netlist, ports: Sequence[range]) -> None:
        """The `ports` are the places among the netlist's inputs of each input port."""
        read = [nets_read([operator]) for operator in netlist.operators]
        readers: defaultdict[Net, list[int]] = defaultdict(list)
        for index, nets in enumerate(read):
            for net in nets:
                readers[net].append(index)
        outputs = set(netlist.outputs)
        self.of_net: dict[Net, Word] = {}

        def add_words(nets: Sequence[Net], driver: int) -> list[Word]:
            words: dict[tuple[tuple[int, ...], bool], Word] = {}
            for net in nets:
                if isinstance(net, int) and (net in readers or net in outputs):
                    key = tuple(readers.get(net, ())), net in outputs
                    if key not in words:
                        words[key] = Word([], driver, set(key[0]), net in outputs)
                    words[key].nets.append(net)
                    self.of_net[net] = words[key]
            return list(words.values())

        for port in ports:
            add_words(netlist.inputs[port.start : port.stop], INPUT)
        self.made_by = [add_words(operator.result, index) for index, operator in enumerate(netlist.operators)]
        """For each operator, the words of its result that matter."""
        self.read_by = [list(dict.fromkeys(map(self.of_net.__getitem__, nets))) for nets in read]
