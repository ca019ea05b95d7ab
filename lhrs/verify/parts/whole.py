"""The proof of a whole circuit: first each of its routines, and then the circuit as one more."""

import dataclasses
from collections import defaultdict
from collections.abc import Iterator, Sequence

from lhrs._progress import Progress
from lhrs.circuit.circuit import Circuit
from lhrs.circuit.layout import Role
from lhrs.circuit.nested import Subcircuit
from lhrs.circuit.spelling import Spelling
from lhrs.logic.operators import Assertions, Net, Netlist
from lhrs.logic.sketch import Sketches
from lhrs.verify.limits import Deadline, LimitError
from lhrs.verify.parts.contract import Contract, Hypothesis
from lhrs.verify.parts.equality import RefutedError
from lhrs.verify.parts.routines import Prover, claimed_routines
from lhrs.verify.written import written_gates


class FalseClaimError(Exception):
    """A simulation has confirmed that a routine breaks its claim."""

    def __init__(self, routine: Subcircuit, inputs: Sequence[int]) -> None:
        self.routine = routine
        self.inputs = inputs


class OpenPartError(LimitError):
    """The message names the part that is not proved, and why."""


def prove_by_parts(
    circuit: Circuit,
    contracts: Sequence[Contract],
    sketches: Sketches | None,
    deadline: Deadline,
    progress: Progress,
) -> None:
    """Return only if the gates, as they are written, keep each contract. The sketches are for a circuit with no tree.

    `RefutedError` has inputs of the whole circuit that are worth simulating.
    """
    prover = Prover(circuit.form.measured, deadline)
    # The Toffoli level may borrow one more.
    num_wires = circuit.num_qubits + 1
    root = circuit.tree and Spelling(circuit.form, negations=True).tree(circuit.tree, with_twins=True)
    routines = claimed_routines(root) if root else []
    with progress("Proving", len(routines) + len(contracts)) as advance:
        for routine in routines:
            _prove_routine(prover, routine)
            advance(1)
        for contract in contracts:
            try:
                if root:
                    prover.prove_program([dataclasses.replace(root, num_wires=num_wires, claim=None)], contract)
                else:
                    # Where the control is 0, the design is wiring and constants, and needs no sketch.
                    own = None if contract.is_switched_off else sketches
                    prover.prove_leaf(list(written_gates(circuit)), num_wires, contract, own)
            except RefutedError as refuted:
                raise RefutedError(contract.start(list(refuted.inputs), contract.num_free)) from None
            except LimitError as limit:
                what = "the calls" if root else "the gates"
                raise OpenPartError(f"{limit}, in {what} of {circuit.name}") from None
            advance(1)


def _prove_routine(prover: Prover, routine: Subcircuit) -> None:
    try:
        try:
            prover.prove_routine(routine)
        except RefutedError as refuted:
            if prover.breaks_its_claim(routine, refuted.inputs):
                raise FalseClaimError(routine, refuted.inputs) from None
            raise LimitError("a step that does not follow from the steps before it") from None
    except LimitError as limit:
        raise OpenPartError(f"{limit}, in {described(routine)}") from None


def described(routine: Subcircuit) -> str:
    operators = routine.claim.netlist.operators if routine.claim else []
    source = next((operator.source for operator in reversed(operators) if operator.source), "")
    direction = "the reverse of routine" if routine.undoes else "routine"
    return f"{direction} {routine.name}" + (f" ({source.removesuffix(': ')})" if source else "")


def contracts_of(
    circuit: Circuit, netlist: Netlist, assertions: Assertions | None, hypotheses: Sequence[Hypothesis]
) -> Iterator[Contract]:
    """Yield what the circuit must do. One with a control has a contract for each value of it."""
    layout = circuit.layout
    contract = Contract(
        num_free=layout.count(Role.KEPT, Role.OVERWRITTEN, Role.ADDED),
        netlist=netlist,
        ports=layout.output_bits,
        added=frozenset(layout.qubits(Role.ADDED)),
        is_sign=circuit.form.oracle == "phase",
    )
    if circuit.form.controlled:
        control = circuit.num_inputs - 1
        yield dataclasses.replace(contract, fixed={control: 0})
        contract = dataclasses.replace(contract, fixed={control: 1})
    yield _with_hypotheses(contract, assertions, hypotheses) if assertions else contract


def _with_hypotheses(contract: Contract, assertions: Assertions, hypotheses: Sequence[Hypothesis]) -> Contract:
    """The netlist becomes all that the outputs and the hypotheses read. It knows of no control."""
    inputs, outputs, operators = assertions.netlist
    outputs = outputs[: -len(assertions.items)]
    dependencies = assertions.dependencies
    drivers = [dependencies.drivers_of(_nets(hypothesis)) for hypothesis in hypotheses]
    cone = dependencies.cone(dependencies.drivers_of(outputs).union(*drivers))
    counts = {index: count for count, index in enumerate(cone, 1)}
    by_count = defaultdict(list)
    for hypothesis, indices in zip(hypotheses, drivers, strict=True):
        by_count[counts[max(indices)] if indices else 0].append(hypothesis)
    netlist = Netlist(inputs, outputs, [operators[index] for index in cone])
    return dataclasses.replace(contract, netlist=netlist, hypotheses=dict(by_count))


def _nets(hypothesis: Hypothesis) -> Sequence[Net]:
    word, other = hypothesis
    return word if isinstance(other, int) else [*word, *other]
