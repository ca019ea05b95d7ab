"""A graph whose operators show how they can overwrite an operand, given what its statements say.

    a residue of any spelling              one `residue` operator
    two multiplexers with crossed arms     one `swap`
    c ? x − a : x                          the sum x − c·a
    c && a < b                             one `less` with an enable
    assert (x == 5)                        x is the constant, and its qubits are free
    assert (x == e)                        x ⊕ e is the constant 0, and that XOR overwrites x

All of this works on whole words, so that it stays quick on a design of thousands of wide operators.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from lhrs.graph.facts import Fact, Word, constant_of, is_unsigned, word_of
from lhrs.graph.forms import Form, mask_of
from lhrs.graph.modular import ModularSum, ModularTerm
from lhrs.graph.nets import NewNets
from lhrs.graph.residues import Residue, Residues
from lhrs.graph.shapes import with_nets_replaced
from lhrs.graph.sums import Number, Sum, Term
from lhrs.logic.operators import Net, Netlist, Operator


class Reversible(NamedTuple):
    netlist: Netlist
    """It still has the operators that no output needs."""
    constants: dict[Net, Net]
    """For the nets that are known to be "0" or "1". No operator reads them."""
    erasures: dict[Net, Operator]
    """By the net of their fact, XORs whose results are 0. Each is to overwrite its first operand."""
    assumed: frozenset[Net]
    """The nets of the other facts that it may rest on."""


def reversible(netlist: Netlist, facts: Sequence[Fact], residues: Residues) -> Reversible:
    rewriter = _Rewriter(netlist, facts, residues)
    for operator in netlist.operators:
        rewriter.add(operator)
    return rewriter.finished()


class _Rewriter:
    def __init__(self, netlist: Netlist, facts: Sequence[Fact], residues: Residues) -> None:
        self._netlist = netlist
        self._residues = residues
        self._forms = residues.forms
        self._new_nets = NewNets(netlist)
        self._made_by = {id(residue.operator): residue for residue in residues.of_word.values()}
        self._constants: dict[Net, Net] = {net: "0" for net in self._forms.zeros if isinstance(net, int)}
        self._equalities: list[Fact] = []
        self._assumed = {fact.net for fact in facts if fact.upper_bound}
        for fact in facts:
            self._note(fact)
        muxes = (operator for operator in netlist.operators if operator.kind == "mux")
        self._muxes = {_arms(mux): mux for mux in muxes if id(mux) not in self._made_by}
        self._swapped: set[int] = set()
        self._sums: dict[Word, ModularSum] = {}
        self._operators: list[Operator] = []

    def _note(self, fact: Fact) -> None:
        if fact.equality is None:
            return
        if fact.operator and all(constant_of(word) is None for word in fact.equality):
            self._equalities.append(fact)
        for pair in zip(*fact.equality, strict=True):
            for net, value in (pair, pair[::-1]):
                if isinstance(net, int) and value in ("0", "1"):
                    self._constants[net] = value
                    self._assumed.add(fact.net)

    def add(self, operator: Operator) -> None:
        if id(operator) in self._swapped:
            return
        if residue := self._made_by.get(id(operator)):
            self._add_residue(self._modular_sum(residue), residue.word, operator)
        elif operator.kind != "mux" or not self._add_choice(operator):
            self._operators.append(self._as_comparison(operator) or operator)

    def finished(self) -> Reversible:
        constants = self._constants
        operators = [with_nets_replaced(operator, constants) for operator in self._operators]
        outputs = [constants.get(net, net) for net in self._netlist.outputs]
        netlist = Netlist(self._netlist.inputs, outputs, operators)
        return Reversible(netlist, constants, dict(self._erasures(netlist)), frozenset(self._assumed))

    def _erasures(self, netlist: Netlist) -> Iterator[tuple[Net, Operator]]:
        """The earlier side of an equality is erased. A residue needs none for an operand that it can overwrite."""
        positions: dict[Net, int] = {"0": -2, "1": -2} | dict.fromkeys(netlist.inputs, -1)
        for index, operator in enumerate(netlist.operators if self._equalities else []):
            positions.update(dict.fromkeys(operator.result, index))
        terms = (term for total in self._sums.values() for term in total.terms if total.can_overwrite(term))
        overwritten = set[Net]().union(*(term.word for term in terms))
        for fact in self._equalities:
            words = [[self._constants.get(net, net) for net in word] for word in fact.equality or ()]
            if not fact.operator or not all(net in positions for word in words for net in word):
                continue
            erased, source = sorted(words, key=lambda word: max(map(positions.__getitem__, word)))
            if overwritten.isdisjoint(erased):
                result = self._new_nets.word(len(erased))
                self._constants.update(dict.fromkeys(result, "0"))
                inputs = {"A": erased, "B": source}
                yield fact.net, fact.operator._replace(kind="xor", parameters={}, inputs=inputs, result=result)

    def _add_residue(self, total: ModularSum, word: Word, like: Operator) -> None:
        """Its result has exactly the bits of the modulus."""
        width = total.modulus.bit_length()
        padding = self._new_nets.word(max(width - len(word), 0))
        self._constants.update(dict.fromkeys(padding, "0"))
        self._constants.update(dict.fromkeys(word[width:], "0"))
        self._sums[self._forms.word(word)] = total
        self._operators.append(total.operator([*word[:width], *padding], like))

    def _modular_sum(self, residue: Residue) -> ModularSum:
        """One masked word may give it a select."""
        selects: list[Net] = []
        terms = []
        for atom, factor in residue.terms.items():
            word = self._product(atom, residue.operator) if isinstance(atom, Term) else atom
            factors: tuple[int, ...] = (factor,)
            if not selects and (masked := self._masked(word)):
                selects, word, factors = [masked.select], masked.word, (0, factor) if masked.passes_at else (factor, 0)
            is_reduced = self._forms.range(Form.of(atom if isinstance(atom, Term) else word))[1] < residue.modulus
            terms.append(ModularTerm(list(word), factors, is_reduced))
        size = 1 << len(selects)
        terms = [term._replace(factors=term.factors * (size // len(term.factors))) for term in terms]
        return ModularSum(residue.modulus, selects, terms, (residue.constant,) * size)

    def _product(self, term: Term, like: Operator) -> Word:
        width = self._forms.range(Form.of(term))[1].bit_length()
        result = self._new_nets.word(width)
        self._operators.append(Sum((term,), 0, width).operator(result, like))
        return tuple(result)

    def _masked(self, word: Word) -> "_Masked | None":
        part = self._forms.slice_at(word)
        if part and part.operator.kind == "and" and (mask := mask_of(part.operator)):
            return _Masked(mask[0], 1, self._forms.word(mask[1][part.start : part.stop]))
        if part and part.operator.kind == "mux" and not self._partner(part.operator):
            arms = [self._forms.word(part.of(port)) for port in "AB"]
            for value, arm in enumerate(arms):
                if not arms[1 - value]:
                    return _Masked(part.operator.inputs["S"][0], value, arm)
        return None

    def _partner(self, mux: Operator) -> Operator | None:
        select, if_clear, if_set = _arms(mux)
        return self._muxes.get((select, if_set, if_clear)) if if_clear != if_set else None

    def _add_choice(self, mux: Operator) -> bool:
        """The result says whether it was more than a multiplexer."""
        if not isinstance(mux.inputs["S"][0], int):
            return False
        if (partner := self._partner(mux)) and id(partner) not in self._swapped:
            self._add_swap(mux, partner)
        elif total := self._chosen_residue(mux):
            self._add_residue(total, tuple(mux.result), mux)
        elif conditional := self._conditional_sum(mux):
            self._operators += conditional
        else:
            return False
        return True

    def _add_swap(self, mux: Operator, partner: Operator) -> None:
        self._swapped.update((id(mux), id(partner)))
        arms = [[self._constants.get(net, net) for net in mux.inputs[port]] for port in "AB"]
        width = max(len(word_of(arm)) for arm in arms)
        self._constants.update(dict.fromkeys(mux.result[width:] + partner.result[width:], "0"))
        inputs = {"A": arms[0][:width] + arms[1][:width], "S": mux.inputs["S"]}
        result = mux.result[:width] + partner.result[:width]
        if width:
            self._operators.append(mux._replace(kind="swap", parameters={}, inputs=inputs, result=result))

    def _chosen_residue(self, mux: Operator) -> ModularSum | None:
        """A choice between residues, or between one and a word that is as small."""
        words = [self._forms.word(mux.inputs[port]) for port in "AB"]
        found = [self._sums.get(word) for word in words]
        modulus = next((total.modulus for total in reversed(found) if total), None)
        if modulus is None or any(self._forms.bound(word) >= modulus for word in words):
            return None
        plain = [ModularSum(modulus, [], [ModularTerm(list(word), (1,), True)], (0,)) for word in words]
        # The arm that the other one reads stays a word.
        for arms in ((plain[0], found[1]), (found[0], plain[1]), found):
            fitting = [arm for arm in arms if arm and not arm.selects and arm.modulus == modulus]
            if len(fitting) == len(arms) and (total := _chosen(mux.inputs["S"][0], fitting)):
                return total
        return None

    def _conditional_sum(self, mux: Operator) -> list[Operator] | None:
        width = len(mux.result)
        for kept, port in (("A", "B"), ("B", "A")):
            part = self._forms.slice_at(tuple(mux.inputs[port]))
            total = self._forms.sum_of(part.operator) if part and not part.start else None
            base = Term((Number.of(mux.inputs[kept], signed=False),))
            terms = list(total.cut_to(width).terms) if total else []
            if total is None or base not in terms or any(len(term.factors) > 1 for term in terms):
                continue
            terms.remove(base)
            if total.constant % (1 << width):
                digits = [str(total.constant >> place & 1) for place in range(width)]
                terms.append(Term((Number.of(digits, signed=False),)))
            select = mux.inputs["S"] if port == "B" else self._new_nets.word(1)
            inverter = mux._replace(kind="not", parameters={}, inputs={"A": mux.inputs["S"]}, result=select)
            rows = (term._replace(factors=(*term.factors, Number.of(select, signed=False))) for term in terms)
            conditional = Sum((base, *rows), 0, width).operator(mux.result, like=mux)
            return [conditional] if port == "B" else [inverter, conditional]
        return None

    def _as_comparison(self, operator: Operator) -> Operator | None:
        for comparison, enable in self._enabled(operator):
            if comparison.kind in ("lt", "gt") and is_unsigned(comparison):
                words = [list(word_of(comparison.inputs[port])) for port in ("AB" if comparison.kind == "lt" else "BA")]
                width = max(map(len, words))
                first, second = (word + ["0"] * (width - len(word)) for word in words)
                return operator._replace(kind="less", parameters={}, inputs={"A": first, "B": second, "S": [enable]})
        return None

    def _enabled(self, operator: Operator) -> Iterator[tuple[Operator, Net]]:
        """Operators that it may equal where another net is 1."""
        if len(operator.result) > 1:
            return
        yield operator, "1"
        if operator.kind in ("and", "logic_and") and all(len(word) == 1 for word in operator.inputs.values()):
            (first,), (second,) = operator.inputs.values()
            for net, enable in ((first, second), (second, first)):
                if (part := self._forms.slice_at((net,))) and not part.start:
                    yield part.operator, enable


class _Masked(NamedTuple):
    select: Net
    passes_at: int
    word: Word


def _arms(mux: Operator) -> tuple[Net, Word, Word]:
    return mux.inputs["S"][0], tuple(mux.inputs["A"]), tuple(mux.inputs["B"])


def _chosen(select: Net, arms: list[ModularSum]) -> ModularSum | None:
    """None unless some word is in both arms."""
    terms = [{tuple(term.word): term for term in arm.terms} for arm in arms]
    if terms[0].keys().isdisjoint(terms[1]):
        return None
    chosen = [
        term._replace(factors=tuple(each[word].factors[0] if word in each else 0 for each in terms))
        for word, term in (terms[0] | terms[1]).items()
    ]
    return ModularSum(arms[0].modulus, [select], chosen, arms[0].constants + arms[1].constants)
