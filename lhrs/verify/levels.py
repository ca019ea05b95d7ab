"""The levels of `--verify`, and which method decides each."""

import warnings
from collections.abc import Container

from lhrs._errors import DesignWarning, OptionError
from lhrs._progress import Progress, silent
from lhrs.circuit.circuit import Circuit
from lhrs.logic.network import Design
from lhrs.logic.operators import Net
from lhrs.verify.assertions.findings import findings_of, unproved_facts
from lhrs.verify.assertions.promises import all_hold
from lhrs.verify.check import CheckError, GateSource, Verdict, check_values, num_free_qubits
from lhrs.verify.exhaustive import MAX_EXHAUSTIVE_BITS, check_all
from lhrs.verify.inputs import inputs_for, warn_of_unchanged_outputs
from lhrs.verify.limits import Deadline, LimitError
from lhrs.verify.proof import prove
from lhrs.verify.reference import expected_outputs
from lhrs.verify.written import in_other_gate_set, written_gates


def verify(
    circuit: Circuit,
    design: Design,
    level: str = "sample",
    time_limit: float = 300,
    progress: Progress = silent,
    *,
    as_written: bool = False,
    assumed: Container[Net] | None = None,
) -> Verdict:
    """Raise `CheckError` with an input that shows a fault, or say what is known. "undecided" comes with a warning.

    The samples always run to their end; the `time_limit`, in seconds, is for what "full" does after them.
    With `as_written`, the gates that cancel are dropped first, and the samples also run in the other gate set.
    Only inputs that keep the design's promises count. A proof is "conditional" if it needs `unproved_facts`.
    """
    if level not in ("sample", "full"):
        raise OptionError(f"the level of a check must be sample or full, not {level!r}")
    if circuit.form.oracle == "phase" and (design.num_outputs != 1 or circuit.num_outputs):
        raise CheckError(f"a phase oracle for {design.name} needs exactly one output bit, and has no qubit for it")
    gates: GateSource = written_gates if as_written else Circuit.chunks
    versions = [circuit, in_other_gate_set(circuit)] if as_written else [circuit]
    with progress("Checking", sum(version.num_gates for version in versions)) as advance:
        inputs = inputs_for(circuit, design, gates)
        values = expected_outputs(design, inputs.rows) if inputs.values is None else inputs.values
        for version in versions:
            check_values(version, inputs.rows, values, gates, advance)
    if inputs.are_all:
        return "exhaustive"
    verdict: Verdict = "sampled"
    if level == "full":
        verdict = _verify_fully(circuit, design, gates, Deadline(time_limit), progress, assumed)
    if verdict in ("sampled", "undecided"):
        warn_of_unchanged_outputs(design, inputs)
    return verdict


def _verify_fully(
    circuit: Circuit,
    design: Design,
    gates: GateSource,
    deadline: Deadline,
    progress: Progress,
    assumed: Container[Net] | None,
) -> Verdict:
    try:
        if num_free_qubits(circuit) <= MAX_EXHAUSTIVE_BITS:
            check_all(circuit, design, gates, deadline, progress)
            return "exhaustive"
        findings = findings_of(design)
        unproved = unproved_facts(design, assumed)
        given = None
        if design.assertions and findings:
            # A statement that no solver can prove must at least meet the same gates in the design.
            shares_gates = bool(unproved) and not circuit.form.controlled
            given = all_hold(design.assertions, findings.promises + unproved, with_outputs=shares_gates)
        prove(circuit, design, gates, deadline, progress, given)
        return "conditional" if unproved else "proved"
    except LimitError as limit:
        message = f"the circuit for {circuit.name} passed its samples but is not proved: the proof reached {limit}"
        warnings.warn(message, DesignWarning, stacklevel=2)
        return "undecided"
