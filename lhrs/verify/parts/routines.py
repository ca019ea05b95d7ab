"""Proving each routine once, and the whole circuit last.

A *leaf* calls no routine that has a claim. Its gates are compared with its sketch, and the sketch with its claim. A
*program* is run on terms, where each call stands for its claim. A routine that runs backwards has gates of its own,
since measurements take the place of ANDs. It is proved to undo the routine that runs forwards.
"""

import dataclasses
import functools
import itertools
from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from lhrs._jit import Int32s
from lhrs.circuit.nested import Call, Subcircuit
from lhrs.logic.network import FALSE
from lhrs.logic.operators import Net, Netlist
from lhrs.logic.simulate import all_assignments
from lhrs.logic.sketch import Sketches
from lhrs.verify.limits import Deadline
from lhrs.verify.parts.contract import Contract, Hypothesis, doing_nothing
from lhrs.verify.parts.equality import Equality, RefutedError
from lhrs.verify.parts.inequalities import Inequalities
from lhrs.verify.parts.leaves import first_failure, gates_of, prove_gates
from lhrs.verify.parts.logic import Number, Word
from lhrs.verify.parts.meaning import Evaluation
from lhrs.verify.parts.programs import Run
from lhrs.verify.parts.sweep import Sweep
from lhrs.verify.parts.terms import Range, Terms

_MOST_BITS_TO_TRY_ALL = 16


def claimed_routines(root: Subcircuit) -> list[Subcircuit]:
    """Return the routines that have a claim, each after those that it calls and the one that it undoes."""
    found: dict[Subcircuit, None] = {}

    def visit(subcircuit: Subcircuit) -> None:
        if subcircuit not in found:
            twins = [subcircuit.undoes] if subcircuit.undoes and subcircuit.claim else []
            for other in (*twins, *_callees(subcircuit)):
                visit(other)
            found[subcircuit] = None

    visit(root)
    return [subcircuit for subcircuit in found if subcircuit.claim and subcircuit is not root]


def _callees(subcircuit: Subcircuit) -> Iterator[Subcircuit]:
    return (entry.subcircuit for entry in subcircuit.body if isinstance(entry, Call))


def _is_leaf(subcircuit: Subcircuit) -> bool:
    return all(not callee.claim and _is_leaf(callee) for callee in _callees(subcircuit))


class Prover:
    """Its methods return only with a proof. They raise `RefutedError` with suspect inputs, or else `LimitError`."""

    def __init__(self, measured: bool, deadline: Deadline) -> None:
        self._measured = measured
        self._deadline = deadline
        self._inequalities = Inequalities(deadline)
        self._made = functools.cache(lambda sketches: sketches())
        self._proved_sketches: set[tuple[Sketches, int]] = set()
        """Each with the identity of the netlist that it equals."""

    def prove_routine(self, routine: Subcircuit) -> None:
        """The routines that it calls are taken to keep their claims."""
        assert routine.claim
        claimed = routine.claim.netlist
        bodies = _bodies(routine)
        contract = _contract(routine)
        has_residues = any(operator.kind == "residue" for operator in claimed.operators)
        is_small = contract.num_free <= _MOST_BITS_TO_TRY_ALL and not has_residues
        if has_residues or not (is_small or _is_leaf(routine)):
            self.prove_program(bodies, contract, assumed=claimed if has_residues else None)
            return
        blocks = [gates for body in bodies for gates in gates_of(body, self._measured)]
        if is_small:
            rows = all_assignments(contract.num_free)
            inputs = first_failure(blocks, routine.num_wires, contract, rows, self._measured, self._deadline)
            if inputs is not None:
                raise RefutedError(inputs)
        elif routine.undoes:
            # The sketch serves only to announce its tables.
            sketch = self._made(routine.sketches)[0] if routine.sketches else claimed
            tables = sketch if any(each.kind == "table" for each in sketch.operators) else contract.netlist
            prove_gates(blocks, routine.num_wires, contract, tables, self._measured, self._deadline)
        else:
            self.prove_leaf(blocks, routine.num_wires, contract, routine.sketches)

    def breaks_its_claim(self, routine: Subcircuit, inputs: Sequence[int]) -> bool:
        """Whether a simulation of its gates on these inputs shows that."""
        blocks = [gates for body in _bodies(routine) for gates in gates_of(body, self._measured)]
        rows = -np.array(inputs, dtype=np.uint64)[:, None]
        if routine.undoes:
            assert routine.claim
            # The claim's netlist stays for its preconditions.
            contract = Contract(len(inputs), routine.claim.netlist, ())
        else:
            contract = _contract(routine)
        return first_failure(blocks, routine.num_wires, contract, rows, self._measured, self._deadline) is not None

    def prove_leaf(
        self, blocks: Sequence[Int32s], num_wires: int, contract: Contract, sketches: Sketches | None
    ) -> None:
        netlists = [*(self._made(sketches) if sketches else ()), contract.netlist]
        prove_gates(blocks, num_wires, contract, netlists[0], self._measured, self._deadline)
        if sketches is None or (sketches, id(contract.netlist)) in self._proved_sketches:
            return
        for sketch, following in itertools.pairwise(netlists):
            is_last = following is contract.netlist
            step = contract if is_last else dataclasses.replace(contract, netlist=following, hypotheses={})
            if self._is_one_sum(sketch, step):
                continue
            equality, start = self._begin(step, step.num_free)
            outputs = Evaluation.of(equality.terms, sketch, start[: len(sketch.inputs)]).word(sketch.outputs)
            hints = dict(zip(following.outputs, outputs, strict=True))
            equality.prove_equal(outputs, self._swept(equality, step, start, hints, guesses=True))
        if not contract.fixed:
            self._proved_sketches.add((sketches, id(contract.netlist)))

    def _is_one_sum(self, sketch: Netlist, contract: Contract) -> bool:
        """Whether algebra alone shows the outputs equal, as for a loop of additions and the rows of a product.

        A sweep would match the low bits of each partial sum, and the sums could then no longer be substituted.
        """
        equality, start = self._begin(contract, contract.num_free)
        first, second = (
            Evaluation.of(equality.terms, netlist, start[: len(netlist.inputs)]).word(netlist.outputs)
            for netlist in (sketch, contract.netlist)
        )
        return equality.have_one_polynomial(first, second)

    def prove_program(self, bodies: Sequence[Subcircuit], contract: Contract, assumed: Netlist | None = None) -> None:
        """The preconditions that the netlist `assumed` puts on its inputs are taken to hold."""
        num_wires = bodies[0].num_wires
        equality, start = self._begin(contract, num_wires)
        terms = equality.terms
        if assumed:
            scratch = Terms(contract.num_free, self._deadline)
            for word, modulus in Evaluation.of(scratch, assumed, scratch.inputs).preconditions:
                if max(word.bits, default=FALSE) >> 1 <= contract.num_free:
                    terms.limit(word, Range(0, modulus - 1))
        run = Run(terms, start, self._measured, self._deadline)
        # The planner's hints are about the design's own nets, and hold only where the circuit is switched on.
        takes_hints = bodies[0].claim is None and not contract.is_switched_off
        for body in bodies:
            run.follow(body, np.arange(num_wires, dtype=np.int32), takes_hints=takes_hints)
        bits = run.state.bits
        for net, port in zip(contract.netlist.outputs, contract.ports, strict=False):
            run.hints[net] = terms.xor(bits[port], start[port] if port in contract.added else FALSE)
        outputs = self._swept(equality, contract, start, run.hints, guesses=False)
        for word, modulus in run.preconditions:
            equality.prove_below(word, modulus)
        for goal in run.goals:
            equality.prove_equal(*goal)
        equality.prove_equal(bits, contract.end(terms, start, outputs))
        run.state.add_phase([contract.sign(outputs)], 4)
        for fault in run.state.all_faults(self._deadline):
            equality.prove_equal([fault], [FALSE])

    def _begin(self, contract: Contract, num_wires: int) -> tuple[Equality, Word]:
        """Return new terms that know what is promised of the inputs, and the wires at the start."""
        equality = Equality(Terms(contract.num_free, self._deadline), self._inequalities, self._deadline)
        start = contract.start(equality.terms.inputs, num_wires)
        nets = contract.netlist.inputs
        _assume(equality, Evaluation(equality.terms, nets, start[: len(nets)]), contract.hypotheses.get(0, ()))
        return equality, start

    def _swept(
        self, equality: Equality, contract: Contract, start: Word, hints: Mapping[Net, int], *, guesses: bool
    ) -> Word:
        """Return the outputs of the contract's netlist, as the routine's own terms where they are proved equal."""
        netlist = contract.netlist
        sweep = Sweep(equality, netlist, start[: len(netlist.inputs)], hints, self._deadline, guesses=guesses)
        assume = functools.partial(_assume, equality, sweep)
        assume(contract.hypotheses.get(0, ()))
        for count, operator in enumerate(netlist.operators, 1):
            sweep.add(operator)
            assume(contract.hypotheses.get(count, ()))
        return sweep.word(netlist.outputs)


def _bodies(routine: Subcircuit) -> list[Subcircuit]:
    """A reverse is proved by running it after the routine that it undoes, which must have the same claim."""
    if routine.undoes is None:
        return [routine]
    assert routine.undoes.claim is routine.claim
    assert routine.undoes.undoes is None
    return [routine.undoes, routine]


def _contract(routine: Subcircuit) -> Contract:
    assert routine.claim
    size = len(routine.claim.netlist.inputs)
    return doing_nothing(size) if routine.undoes else Contract(size, routine.claim.netlist, routine.claim.ports)


def _assume(equality: Equality, evaluation: Evaluation, hypotheses: Sequence[Hypothesis]) -> None:
    terms = equality.terms
    for nets, other in hypotheses:
        word = evaluation.word(nets)
        if isinstance(other, int):
            if max(word, default=FALSE) > 1:
                terms.limit(Number.of(word), Range(0, other))
            continue
        for pair, literals in zip(
            zip(nets, other, strict=True), zip(word, evaluation.word(other), strict=True), strict=True
        ):
            equality.assume(terms.xor(*literals), FALSE)
            for net, value in (pair, pair[::-1]):
                if isinstance(net, int) and value in ("0", "1"):
                    evaluation.values[net] = int(value)
