"""A graph in which no multiplexer or sum passes on a bit that is known without it.

In `q = c ? {q, 1} : {q, 0}` only the lowest bit is chosen, and that is c itself. In `y + (a << 3)` the three low bits
are those of y. Each bit that is found so can narrow the operators after it, so all is done in one pass. The rewrites
that match on polynomials start from this form.
"""

from collections.abc import Iterator
from typing import NamedTuple

from lhrs.graph.nets import NewNets
from lhrs.graph.shapes import nets_read
from lhrs.graph.sums import Number, Sum, Term, sum_of
from lhrs.logic.operators import Net, Netlist, Operator, in_order
from lhrs.rewrite.folding import Folder
from lhrs.rewrite.ranges import narrowed


class Wiring:
    """Takes the operators of a netlist in order, and gives what is left of each."""

    def __init__(self, netlist: Netlist) -> None:
        self.new_nets = NewNets(netlist)
        self._netlist = netlist
        self._is_read: set[Net] = {*nets_read(netlist.operators), *netlist.outputs}
        driven = {*netlist.inputs, *(net for operator in netlist.operators for net in operator.result)}
        self.replaced: dict[Net, Net] = {net: "x" for net in self._is_read - driven if isinstance(net, int)}
        self._folder = Folder()
        self._split_words: list[list[Net]] = []

    def simplified(self, operator: Operator) -> list[Operator]:
        operator = self._resolved(operator)
        if operator.kind == "logic_not" and len(operator.inputs["A"]) == len(operator.result) == 1:
            operator = operator._replace(kind="not", parameters={})
        if operator.kind in ("mux", "_MUX_"):
            left = list(self._multiplexer(operator))
        elif operator.kind == "pmux" and not any(map(_is_undefined, operator.inputs["A"] + operator.inputs["B"])):
            left = [self._parallel_choice(operator)]
        elif (total := sum_of(operator)) is not None:
            left = list(self._sum(operator, total))
        else:
            wiring = self._folder.wiring(operator)
            self.replaced.update(wiring)
            left = [operator] if len(wiring) < len(operator.result) else []
        left = [each for each in left if each.result]
        if left and not self.replaced.keys().isdisjoint(operator.result):
            self._split_words.append(operator.result)
        return left

    def split_words(self) -> list[list[Net]]:
        """The results of which only a part is still made by their operator, in the nets that they have now."""
        return list(map(self._word, self._split_words))

    def finished(self, operators: list[Operator]) -> Netlist:
        outputs = self._word(self._netlist.outputs)
        return Netlist(self._netlist.inputs, outputs, in_order(list(map(self._resolved, operators)), outputs))

    def _resolved(self, operator: Operator) -> Operator:
        return operator._replace(inputs={port: self._word(word) for port, word in operator.inputs.items()})

    def _word(self, word: list[Net]) -> list[Net]:
        """A net that replaces another may itself have been replaced since."""
        while not self.replaced.keys().isdisjoint(word):
            word = list(map(self.replaced.get, word, word))
        return word

    def _read_part(self, operator: Operator) -> list[Net]:
        """Up to the highest bit that is read. The lower ones stay, since a sum is recognised only from its lowest."""
        ends = (place + 1 for place, net in enumerate(operator.result) if net in self._is_read)
        return operator.result[: max(ends, default=0)]

    def _multiplexer(self, operator: Operator) -> Iterator[Operator]:
        (select,) = operator.inputs["S"]
        kept: dict[tuple[Net, Net], Net] = {}
        for net, if_clear, if_set in zip(
            self._read_part(operator), operator.inputs["A"], operator.inputs["B"], strict=False
        ):
            if _is_undefined(if_clear) and _is_undefined(if_set):
                self.replaced[net] = "0"
            elif _is_undefined(if_clear) or _is_undefined(if_set):
                self.replaced[net] = if_set if _is_undefined(if_clear) else if_clear
            elif isinstance(select, str) or if_clear == if_set:
                self.replaced[net] = if_set if select == "1" else if_clear
            elif (if_clear, if_set) == ("0", "1"):
                self.replaced[net] = select
            elif kept.setdefault((if_clear, if_set), net) != net:
                self.replaced[net] = kept[if_clear, if_set]
        if inverse := kept.pop(("1", "0"), None):
            yield operator._replace(kind="not", parameters={}, inputs={"A": [select]}, result=[inverse])
        arms = {"A": [if_clear for if_clear, _ in kept], "B": [if_set for _, if_set in kept], "S": [select]}
        yield operator._replace(kind="mux", parameters={}, inputs=arms, result=list(kept.values()))

    def _parallel_choice(self, operator: Operator) -> Operator:
        width = len(operator.result)
        rows = operator.inputs["A"] + operator.inputs["B"]
        kept: dict[tuple[Net, ...], Net] = {}
        for place, net in enumerate(self._read_part(operator)):
            column = tuple(rows[place::width])
            if len(set(column)) == 1:
                self.replaced[net] = column[0]
            elif kept.setdefault(column, net) != net:
                self.replaced[net] = kept[column]
        default, *arms = list(zip(*kept, strict=True)) or [()]
        inputs = {"A": list(default), "B": [net for arm in arms for net in arm], "S": operator.inputs["S"]}
        operator = operator._replace(inputs=inputs, result=list(kept.values()))
        if set(operator.inputs["S"]) <= {"0", "1"} and kept:
            self.replaced.update(self._folder.wiring(operator))
        return operator

    def _sum(self, operator: Operator, total: Sum) -> Iterator[Operator]:
        if not any(map(_is_undefined, set[Net]().union(*operator.inputs.values()))):
            low_bits, total = _without_low_bits(Sum(tuple(map(_plain, total.terms)), total.constant, total.width))
            self.replaced.update(zip(operator.result, low_bits, strict=False))
            operator = total.operator(operator.result[len(low_bits) :], like=operator)
        operator, extension = narrowed(operator, self._is_read)
        self.replaced.update(extension)
        yield operator


class Wired(NamedTuple):
    netlist: Netlist
    split_words: list[list[Net]]


def wired(netlist: Netlist) -> Wired:
    wiring = Wiring(netlist)
    operators = [left for operator in netlist.operators for left in wiring.simplified(operator)]
    return Wired(wiring.finished(operators), wiring.split_words())


def _is_undefined(net: Net) -> bool:
    return isinstance(net, str) and net not in ("0", "1")


def _plain(term: Term) -> Term:
    """A product with a power of 2 is a shifted word."""
    if len(term.factors) > 1:
        word, multiplier = term.word_and_multiplier
        if not multiplier.signed and multiplier.nets.count("0") == len(multiplier.nets) - 1 and "1" in multiplier.nets:
            return Term((Number(multiplier.nets[:-1] + word.nets, word.signed),), term.negative)
    return term


def _without_low_bits(total: Sum) -> tuple[list[Net], Sum]:
    """The lowest bits of the result, as long as only one term has anything in their place, and the sum of the rest."""
    if any(len(term.factors) > 1 for term in total.terms):
        return [], total
    low_bits: list[Net] = []
    for place in range(total.width):
        column = [(_bit(term.factors[0], place), term.negative) for term in total.terms]
        column = [
            (net, negative) for net, negative in [*column, (str(total.constant >> place & 1), False)] if net != "0"
        ]
        if len(column) > 1 or any(negative for _, negative in column):
            break
        low_bits.append(column[0][0] if column else "0")
    count = len(low_bits)
    terms = tuple(Term((_shifted(term.factors[0], count),), term.negative) for term in total.terms)
    return low_bits, Sum(terms, total.constant >> count, total.width - count)


def _bit(number: Number, place: int) -> Net:
    if place < len(number.nets):
        return number.nets[place]
    return number.nets[-1] if number.signed else "0"


def _shifted(number: Number, count: int) -> Number:
    return Number.of(number.nets[count:] or [_bit(number, count)], number.signed)
