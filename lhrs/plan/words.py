"""The nets of a netlist in words, and which of them are on qubits while a schedule is made.

A word is a group of nets that have one driver and the same readers, and so live and die together.
"""

from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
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
    work: float = 0
    """The ANDs that have gone into each of its qubits. If nothing overwrites them, all those must be run backwards."""
    ancestry: int = 0
    """A measure of all the ANDs that led to it, whose results running backwards would need again."""

    @property
    def worth(self) -> float:
        """How much it matters that an operator overwrites it."""
        return self.work * (self.ancestry + 1)

    def ends_with(self, operators: set[int]) -> bool:
        """Whether nothing needs it once these have run."""
        return not self.is_output and self.readers <= operators


class Words:
    """Operators go by their index in the netlist."""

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

        self.inputs = [word for port in ports for word in add_words(netlist.inputs[port.start : port.stop], INPUT)]
        self.made_by = [add_words(operator.result, index) for index, operator in enumerate(netlist.operators)]
        """For each operator, the words of its result that matter."""
        self.read_by = [self.among(nets) for nets in read]
        self.operands = [sorted({word.driver for word in words} - {INPUT}) for words in self.read_by]
        """For each operator, those whose results it reads."""
        self.readers = [sorted({reader for word in words for reader in word.readers}) for words in self.made_by]
        """For each operator, those that read its result."""
        self.is_done = [False] * len(netlist.operators)

    def among(self, nets: Iterable[Net]) -> list[Word]:
        return list(filter(None, dict.fromkeys(map(self.of_net.get, nets))))

    def is_held(self, word: Word) -> bool:
        return word.driver == INPUT or self.is_done[word.driver]

    def held_inputs(self, operators: Iterable[int]) -> list[Word]:
        """The words on qubits that these operators read."""
        read = dict.fromkeys(word for index in operators for word in self.read_by[index])
        return list(filter(self.is_held, read))

    def unfinished_drivers(self, nets: Iterable[Net]) -> list[int]:
        return [word.driver for word in self.among(nets) if not self.is_held(word)]

    def cone(self, roots: Iterable[int]) -> list[int]:
        """The roots and the operators before them that have not run, in order."""
        cone = set(roots)
        stack = list(cone)
        while stack:
            for operand in self.operands[stack.pop()]:
                if operand not in cone and not self.is_done[operand]:
                    cone.add(operand)
                    stack.append(operand)
        return sorted(cone)

    def retiring(self, root: int) -> set[int]:
        """The operator, and those before it that nothing needs once it has run."""
        retiring = {root}
        for index in reversed(self.cone([root])):
            if all(word.ends_with(retiring) for word in self.made_by[index]):
                retiring.add(index)
        return retiring

    def finish(self, operators: Collection[int]) -> None:
        for index in operators:
            self.is_done[index] = True
            for word in self.read_by[index]:
                word.readers.remove(index)
