"""Showing that two literals are equal with a SAT solver, in a window of the terms behind them.

The bits that enter the window may have any values. That can only add cases, so a proof in a window is a proof.
"""

from collections import deque
from collections.abc import Iterable, Mapping, Sequence

from lhrs.logic.network import FALSE, TRUE
from lhrs.verify.formulas import Formulas
from lhrs.verify.limits import Deadline
from lhrs.verify.parts.logic import Number, Term, Word, all_of, any_of, constant_word, is_less
from lhrs.verify.parts.nodes import Choice, Gate, Inputs, Node, Sum, Table
from lhrs.verify.parts.terms import Terms
from lhrs.verify.parts.textbook import Textbook


class Lowering:
    """The gates of some bits of terms, made when they are asked for."""

    def __init__(self, terms: Terms, textbook: Textbook, given: Mapping[int, int]) -> None:
        """`given` has the literals of the bits that are not looked into."""
        self._terms = terms
        self._textbook = textbook
        self.made = {FALSE: FALSE, **given}

    def word(self, literals: Sequence[int]) -> Word:
        missing = set()
        stack = [literal >> 1 for literal in literals]
        while stack:
            bit = stack.pop()
            if bit not in self.made and (first := first_bit(self._terms.node_at(bit), bit)) not in missing:
                missing.add(first)
                stack += [literal >> 1 for literal in operands(self._terms.node_at(bit), bit)]
        for bit in sorted(missing):
            self.made.update(enumerate(self._lowered(self._terms.node_at(bit), bit), bit))
        return self._read(literals)

    def _read(self, literals: Iterable[int]) -> Word:
        return [self.made[literal >> 1] ^ literal & 1 for literal in literals]

    def _lowered(self, node: Node, bit: int) -> Word:
        textbook = self._textbook
        if isinstance(node, Gate):
            return [(textbook.xor if node.is_xor else textbook.both)(*self._read((node.left, node.right)))]
        if isinstance(node, Choice):
            select, if_clear, if_set = self._read(operands(node, bit))
            return textbook.choice(select, [if_clear], [if_set])
        if isinstance(node, Table):
            return textbook.table(self._read(node.address), node.rows, node.width)
        assert isinstance(node, Sum)
        terms = [
            Term(term.coefficient, tuple(Number(tuple(self._read(bits)), signed) for bits, signed in term.factors))
            for term in node.terms
        ]
        return textbook.residue(terms, node.modulus)[: node.width] if node.modulus else textbook.sum(terms, node.width)


def first_bit(node: Node, bit: int) -> int:
    """The bits of a sum or a table are made together, and any other bit alone."""
    return node.start if isinstance(node, Sum | Table) else bit


def operands(node: Node, bit: int) -> Sequence[int]:
    if isinstance(node, Gate):
        return node.left, node.right
    if isinstance(node, Choice):
        return node.select, node.if_clear[bit - node.start], node.if_set[bit - node.start]
    if isinstance(node, Sum):
        return [literal for term in node.terms for factor in term.factors for literal in factor.bits]
    return node.address if isinstance(node, Table) else ()


def _gates_for(node: Node) -> int:
    """Estimate the ANDs that it takes to look into a node."""
    if isinstance(node, Table):
        return len(node.rows) * node.width // 16
    if not isinstance(node, Sum):
        return 1
    rows = node.width if node.modulus else 0
    for term in node.terms:
        rows += abs(term.coefficient).bit_count() if term.factors else 1
        rows += sum(sorted(len(factor.bits) for factor in term.factors)[:-1])
    return rows * node.width


class Window:
    """The nearest nodes behind some pairs of literals, as formulas."""

    def __init__(self, terms: Terms, pairs: Sequence[tuple[int, int]], most_gates: float, deadline: Deadline) -> None:
        literals = [literal for pair in pairs for literal in pair]
        self.leaves = _leaves(terms, literals, most_gates, deadline)
        self.is_whole = all(isinstance(terms.node_at(bit), Inputs) for bit in self.leaves)
        self.formulas = Formulas(len(self.leaves))
        self._terms = terms
        self._textbook = Textbook(self.formulas, deadline)
        self._lowering = Lowering(terms, self._textbook, dict(zip(self.leaves, self.formulas.inputs, strict=True)))
        word = self._lowering.word(literals)
        self.differ = any_of(self.formulas, list(map(self.formulas.xor, word[::2], word[1::2])))

    def hypotheses(self, known: Mapping[int, int]) -> int:
        """Return a literal that says that the window's bits keep their limits, and have their `known` values."""
        made = self._lowering.made
        holds = [made[bit] ^ known[bit] ^ TRUE for bit in known.keys() & made.keys()]
        for start in sorted({self._terms.node_at(bit).start for bit in self.leaves}):
            for number, (low, high) in self._terms.limits_on.get(start, ()):
                if all(literal >> 1 in made for literal in number.bits):
                    value = number._replace(bits=tuple(self._lowering.word(number.bits)))
                    least, most = (Number.of(constant_word(end, end.bit_length() + 1), True) for end in (low, high))
                    holds += [is_less(self._textbook, value, least) ^ 1, is_less(self._textbook, most, value) ^ 1]
        return all_of(self.formulas, sorted(holds))


def _leaves(terms: Terms, literals: Sequence[int], most_gates: float, deadline: Deadline) -> list[int]:
    """Go backwards, nearest first, until the gates are used up. Return the bits that were not looked into."""
    inside = set()
    leaves = set()
    waiting = deque(literal >> 1 for literal in literals)
    while waiting:
        bit = waiting.popleft()
        if bit == FALSE or bit in leaves or first_bit(node := terms.node_at(bit), bit) in inside:
            continue
        deadline.check()
        if isinstance(node, Inputs) or _gates_for(node) > most_gates:
            leaves.add(bit)
        else:
            most_gates -= _gates_for(node)
            inside.add(first_bit(node, bit))
            waiting += [literal >> 1 for literal in operands(node, bit)]
    return sorted(leaves)
