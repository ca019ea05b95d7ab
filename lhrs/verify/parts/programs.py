"""A body of calls, run on terms. A call that has a claim is taken at its word, and any other is followed inside.

A call that runs backwards needs the words from which it would make what is there. Those are only guessed, from the call
that did make it or from the claim's inverse. The claim is then run forwards on the guess, and must give what is there.

Whatever a call needs, such as clean ancillae, is noted as a *goal*, and the run goes on as if it held. The goals are
proved afterwards, when the design's statements have been matched with the terms.
"""

from collections.abc import Hashable, Sequence
from typing import NamedTuple

from lhrs._jit import Int32s
from lhrs.circuit.nested import Call, Claim, Subcircuit
from lhrs.circuit.parts import Part
from lhrs.logic.network import FALSE, TRUE
from lhrs.logic.operators import Net
from lhrs.verify.limits import Deadline, LimitError
from lhrs.verify.parts.leaves import placed_gates
from lhrs.verify.parts.logic import Word
from lhrs.verify.parts.meaning import Evaluation, Precondition
from lhrs.verify.parts.terms import Terms
from lhrs.verify.symbolic import SymbolicState

_WORK_FOR_A_CALL = 10
_WIRES_FOR_A_UNIT_OF_WORK = 32


class Goal(NamedTuple):
    first: Word
    second: Word


class _Use(NamedTuple):
    """A claim's words in one call."""

    inputs: Word
    outputs: Word


class Run:
    def __init__(self, terms: Terms, start: Word, measured: bool, deadline: Deadline) -> None:
        self.state = SymbolicState(terms, start, measured)
        self.goals: list[Goal] = []
        self.preconditions: dict[Precondition, None] = {}
        self.hints: dict[Net, int] = {}
        """The literal that the planner takes each net of the design to be."""
        self._terms = terms
        self._measured = measured
        self._deadline = deadline
        self._uses: dict[Hashable, _Use] = {}

    def follow(self, subcircuit: Subcircuit, wires: Int32s, *, takes_hints: bool = False) -> None:
        for entry in subcircuit.body:
            if isinstance(entry, Part):
                self.state.run(placed_gates(Part(entry.gates, wires[entry.qubits]), self._measured), self._deadline)
                continue
            self._clean(wires[list(entry.clean_before)].tolist())
            if entry.subcircuit.claim:
                self._call(entry if takes_hints else entry._replace(operators=()), wires[entry.qubits].tolist())
            else:
                self.follow(entry.subcircuit, wires[entry.qubits])
            self._clean(wires[list(entry.clean_after)].tolist())

    def _clean(self, wires: Sequence[int]) -> None:
        bits = self.state.bits
        if dirty := list(filter(bits.__getitem__, wires)):
            self.goals.append(Goal([bits[wire] for wire in dirty], [FALSE] * len(dirty)))
            for wire in dirty:
                bits[wire] = FALSE

    def _call(self, call: Call, wires: list[int]) -> None:
        claim = call.subcircuit.claim
        assert claim
        self._deadline.check(_WORK_FOR_A_CALL + len(wires) // _WIRES_FOR_A_UNIT_OF_WORK)
        if len(set(wires)) != call.subcircuit.num_wires or any(map(self.state.halfway.__getitem__, wires)):
            raise LimitError(f"a call of {call.subcircuit.name} that lacks qubits of its own")
        bits = self.state.bits
        size = len(claim.netlist.inputs)
        inputs = list(map(bits.__getitem__, wires[:size]))
        ports = list(map(wires.__getitem__, claim.ports))
        if call.subcircuit.undoes:
            outputs = list(map(bits.__getitem__, ports))
            use = self._undone(claim, inputs, outputs)
            if use.outputs != outputs:
                self.goals.append(Goal(use.outputs, outputs))
            self._put(ports, [FALSE] * len(ports))
            self._clean(wires[size:])
            self._put(wires[:size], use.inputs)
        else:
            self._clean(wires[size:])
            use = self._used(claim, inputs, call)
            self._put(ports, use.outputs)
            self._uses.update(dict.fromkeys(self._keys(claim, use.outputs), use))

    def _put(self, wires: Sequence[int], word: Word) -> None:
        bits = self.state.bits
        for wire, literal in zip(wires, word, strict=True):
            bits[wire] = literal

    def _used(self, claim: Claim, inputs: Word, call: Call | None = None) -> _Use:
        evaluation = Evaluation.of(self._terms, claim.netlist, inputs)
        self.preconditions.update(dict.fromkeys(evaluation.preconditions))
        for own, designed in zip(claim.netlist.operators, call.operators if call else (), strict=False):
            self.hints.update(zip(designed.result, evaluation.word(own.result), strict=False))
        return _Use(inputs, evaluation.word(claim.netlist.outputs))

    def _undone(self, claim: Claim, present: Word, outputs: Word) -> _Use:
        """`present` has what is now on the wires of the claim's inputs."""
        earlier = next(filter(None, map(self._uses.get, self._keys(claim, outputs))), None)
        guess: Word = []
        if earlier:
            guess = [earlier.inputs[port] if port < len(present) else FALSE for port in claim.ports]
        inputs = _with_ports(present, claim.ports, guess)
        if earlier and inputs == earlier.inputs:
            return earlier
        if claim.inverse:
            guess = Evaluation.of(self._terms, claim.inverse, present).word(claim.inverse.outputs)
            inputs = _with_ports(present, claim.ports, guess)
        return self._used(claim, inputs)

    def _keys(self, claim: Claim, outputs: Word) -> list[Hashable]:
        """The later keys still find a use after some or all of its bits were freed, and came back as constants."""
        if claim.inverse:
            return [(claim, tuple(outputs))]
        places = range(len(outputs) // 8, len(outputs), len(outputs) // 4 + 1)
        bits = ((claim, place, outputs[place]) for place in places if outputs[place] > TRUE)
        return [(claim, tuple(outputs)), *bits, claim]


def _with_ports(inputs: Word, ports: Sequence[int], word: Word) -> Word:
    result = list(inputs)
    for port, literal in zip(ports, word, strict=False):
        if port < len(result):
            result[port] = literal
    return result
