"""The operators of a design as a graph, each with the operands that it could overwrite."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from lhrs.graph.bitwise import LINEAR_KINDS, widened
from lhrs.graph.modular import ModularSum
from lhrs.graph.shapes import nets_read, shape_alone, with_nets_replaced
from lhrs.graph.sums import Number, Sum, Term, sum_of
from lhrs.graph.tables import columns_of
from lhrs.logic.linear import transposed
from lhrs.logic.operators import Net, Operator
from lhrs.words.permutations import MAX_PERMUTED_BITS


class Base(NamedTuple):
    """An operand on whose lines the result can end."""

    word: list[Net]
    with_word: Callable[[list[Net]], Operator]
    """The operator with other nets for this operand, which it reads first."""
    others: set[int]
    """The nets that it reads besides."""

    @property
    def nets(self) -> set[int]:
        """Those that could be overwritten."""
        return {net for net in self.word if isinstance(net, int)} - self.others


@dataclass(eq=False)
class Node:
    index: int
    operator: Operator
    reads: list[int]
    operands: list["Node"]
    readers: list["Node"] = field(default_factory=list)

    def bases(self) -> list[Base]:
        return [Base(word, make, set(nets_read([make(["0"] * len(word))]))) for word, make in _bases(self.operator)]


class Graph:
    def __init__(self, inputs: Iterable[Net], operators: list[Operator]) -> None:
        """Node 0 makes the inputs."""
        self.nodes: list[Node] = []
        self.drivers: dict[Net, Node] = {}
        for operator in (Operator("inputs", {}, {}, list(inputs), ""), *operators):
            reads = nets_read([operator])
            node = Node(len(self.nodes), operator, reads, self.drivers_of(reads))
            for operand in node.operands:
                operand.readers.append(node)
            self.drivers.update(dict.fromkeys(operator.result, node))
            self.nodes.append(node)

    def drivers_of(self, nets: Iterable[Net]) -> list[Node]:
        return sorted(filter(None, set(map(self.drivers.get, nets))), key=lambda node: node.index)

    def readers_of(self, nets: set[int]) -> list[Node]:
        readers = dict.fromkeys(reader for driver in self.drivers_of(nets) for reader in driver.readers)
        return [reader for reader in readers if not nets.isdisjoint(reader.reads)]


_Way = tuple[list[Net], Callable[[list[Net]], Operator]]


def _bases(operator: Operator) -> Iterator[_Way]:
    if operator.kind in ("swap", "output"):
        yield _on_port(operator, "A")
    elif operator.kind in LINEAR_KINDS:
        yield from (_on_port(widened(operator), port) for port in operator.inputs)
    elif operator.kind == "residue":
        residue = ModularSum.of(operator)
        yield from (
            _of_residue(operator, residue, place)
            for place, term in enumerate(residue.terms)
            if residue.can_overwrite(term)
        )
    elif total := sum_of(operator):
        total = total.cut_to(total.width)
        places = (place for place, term in enumerate(total.terms) if term.is_plain)
        yield from (_of_sum(operator, total, place) for place in places)
    elif operator.kind not in ("less", "sign") and _is_a_small_bijection(operator):
        nets: list[Net] = [*nets_read([operator])]
        yield nets, lambda word: with_nets_replaced(operator, dict(zip(nets, word, strict=True)))


def _is_a_small_bijection(operator: Operator) -> bool:
    size = len(operator.result)
    if size > MAX_PERMUTED_BITS or len(nets_read([operator])) != size:
        return False
    rows = transposed(list(columns_of(shape_alone(operator)[0])), 1 << size)
    return len(set(rows)) == len(rows)


def _on_port(operator: Operator, port: str) -> _Way:
    others = {name: word for name, word in operator.inputs.items() if name != port}
    return operator.inputs[port], lambda word: operator._replace(inputs={port: word, **others})


def _of_residue(operator: Operator, total: ModularSum, place: int) -> _Way:
    term = total.terms[place]
    others = total.terms[:place] + total.terms[place + 1 :]
    padding: list[Net] = ["0"] * len(operator.result)
    word = (term.word + padding)[: len(operator.result)]
    return word, lambda nets: total._replace(terms=[term._replace(word=nets), *others]).operator(
        operator.result, operator
    )


def _of_sum(operator: Operator, total: Sum, place: int) -> _Way:
    (number,) = total.terms[place].factors
    others = total.terms[:place] + total.terms[place + 1 :]

    def with_word(nets: list[Net]) -> Operator:
        first = Term((Number(tuple(nets), number.signed),))
        return Sum((first, *others), total.constant, total.width).operator(operator.result, operator)

    return list(number.nets), with_word
