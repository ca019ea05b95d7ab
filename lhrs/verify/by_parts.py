"""What the proof by parts is given, and what its failures mean for the user."""

import functools
from collections.abc import Container, Iterator

import numpy as np

from lhrs._progress import Progress
from lhrs.circuit.circuit import Circuit
from lhrs.graph.definedness import is_always_defined
from lhrs.logic.network import Design
from lhrs.logic.operators import Net
from lhrs.verify.assertions.findings import findings_of, within_promises
from lhrs.verify.check import CheckError, check_states
from lhrs.verify.limits import Deadline, WorkLimit
from lhrs.verify.parts.contract import Hypothesis
from lhrs.verify.parts.equality import RefutedError
from lhrs.verify.parts.whole import FalseClaimError, OpenPartError, contracts_of, described, prove_by_parts
from lhrs.verify.written import written_gates
from lhrs.words.gates import number
from lhrs.words.sketch import lean_sketches

_WORK_BESIDE_ANY_RUN = 60_000
"""About a quarter of the time that it takes to start, and to read and plan a small design."""


def work_for_a_default_proof(circuit: Circuit, design: Design) -> WorkLimit | None:
    """Return about a quarter of the work of the whole run, or None if the proof is sure to take more.

    A circuit with no tree was planned gate by gate, which takes several times as long as following its gates.
    """
    assert design.words_as_read
    stored_gates = sum(map(len, circuit.blocks))
    work = _WORK_BESIDE_ANY_RUN + (0 if circuit.tree else stored_gates // 2)
    result_bits = sum(len(operator.result) for operator in design.words_as_read.operators)
    return WorkLimit(work) if stored_gates + 2 * result_bits <= work else None


def prove_design(
    circuit: Circuit, design: Design, assumed: Container[Net] | None, deadline: Deadline, progress: Progress
) -> None:
    """Return only with a proof. Raise `CheckError` for a fault, and `OpenPartError` if neither is found."""
    assert design.words
    assert design.words_as_read
    contracts = list(contracts_of(circuit, design.words_as_read, design.assertions, list(_hypotheses(design, assumed))))
    sketches = circuit.sketches or functools.partial(lean_sketches, design.words)
    try:
        prove_by_parts(circuit, contracts, sketches, deadline, progress)
    except RefutedError as refuted:
        rows = within_promises(design, -np.array(refuted.inputs, dtype=np.uint64)[:, None])
        check_states(circuit, design, rows, written_gates, lambda _gates: None)
        raise OpenPartError(f"a step of {circuit.name} that does not follow from the steps before it") from None
    except FalseClaimError as false:
        # Gates may give an x any value, while the proof takes it for 0.
        if false.routine.claim and not is_always_defined(false.routine.claim.netlist):
            raise OpenPartError(f"an x in {described(false.routine)}") from None
        raise CheckError(
            f"the circuit for {circuit.name} fails its check: {described(false.routine)} is wrong where its wires "
            f"hold {number(false.inputs):#x}; this is a bug in lhrs"
        ) from None


def _hypotheses(design: Design, assumed: Container[Net] | None) -> Iterator[Hypothesis]:
    """Yield the promises, the facts that are proved, and the unproved ones that the report lists."""
    findings = findings_of(design)
    if findings is None:
        return
    unlisted = {fact.net for fact in findings.open_claims if assumed is not None and fact.net not in assumed}
    for fact in findings.facts:
        if fact.net not in unlisted and (said := fact.upper_bound or fact.equality):
            yield Hypothesis(*said)
