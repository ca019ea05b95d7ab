"""The levels of `--verify`, and which method decides each."""

import contextlib
import warnings
from collections.abc import Container, Iterator

from lhrs._errors import DesignWarning, OptionError
from lhrs._progress import Progress, silent
from lhrs.circuit.circuit import Circuit
from lhrs.logic.network import Design, Network
from lhrs.logic.operators import Net
from lhrs.verify.assertions.findings import findings_of, unproved_facts
from lhrs.verify.assertions.promises import all_hold
from lhrs.verify.by_parts import prove_design, work_for_a_default_proof
from lhrs.verify.check import CheckError, GateSource, Verdict, check_values, num_free_qubits
from lhrs.verify.exhaustive import MAX_EXHAUSTIVE_BITS, check_all
from lhrs.verify.inputs import inputs_for, warn_of_unchanged_outputs
from lhrs.verify.limits import Deadline, LimitError
from lhrs.verify.proof import prove
from lhrs.verify.reference import expected_outputs
from lhrs.verify.written import in_other_gate_set, written_gates

_MOST_GATES_IN_ONE_PIECE = 1_000_000
_SHARE_FOR_PARTS = 2 / 3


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
    The proof then goes by parts, and even "sample" tries it where that is little work.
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
    has_parts = as_written and design.words is not None
    if level == "full":
        verdict = _verify_fully(circuit, design, gates, time_limit, progress, assumed, has_parts=has_parts)
    elif has_parts and (limit := work_for_a_default_proof(circuit, design)):
        with contextlib.suppress(LimitError):
            prove_design(circuit, design, assumed, limit, silent)
            verdict = _proved(design, assumed)
    if verdict in ("sampled", "undecided"):
        warn_of_unchanged_outputs(design, inputs)
    return verdict


def _proved(design: Design, assumed: Container[Net] | None) -> Verdict:
    return "conditional" if unproved_facts(design, assumed) else "proved"


def _verify_fully(
    circuit: Circuit,
    design: Design,
    gates: GateSource,
    seconds: float,
    progress: Progress,
    assumed: Container[Net] | None,
    *,
    has_parts: bool,
) -> Verdict:
    """The proof by parts goes first. If a part stays open, a circuit that is not huge is tried in one piece."""
    deadline = Deadline(seconds)
    is_huge = has_parts and circuit.num_gates > _MOST_GATES_IN_ONE_PIECE
    reasons: list[LimitError] = []
    if num_free_qubits(circuit) <= MAX_EXHAUSTIVE_BITS:
        with _noting(reasons):
            check_all(circuit, design, gates, deadline, progress)
            return "exhaustive"
    elif has_parts:
        with _noting(reasons):
            prove_design(circuit, design, assumed, deadline if is_huge else deadline.share(_SHARE_FOR_PARTS), progress)
            return _proved(design, assumed)
    if num_free_qubits(circuit) > MAX_EXHAUSTIVE_BITS and not is_huge:
        with _noting(reasons):
            prove(circuit, design, gates, deadline, progress, _given(circuit, design, assumed))
            return _proved(design, assumed)
    message = f"the circuit for {circuit.name} passed its samples but is not proved: the proof reached {reasons[0]}"
    warnings.warn(message, DesignWarning, stacklevel=2)
    return "undecided"


@contextlib.contextmanager
def _noting(reasons: list[LimitError]) -> Iterator[None]:
    try:
        yield
    except LimitError as limit:
        reasons.append(limit)


def _given(circuit: Circuit, design: Design, assumed: Container[Net] | None) -> Network | None:
    """Return the gates that say where the design's promises and its unproved statements hold."""
    findings = findings_of(design)
    if not design.assertions or not findings:
        return None
    unproved = unproved_facts(design, assumed)
    # A statement that no solver can prove must at least meet the same gates in the design.
    shares_gates = bool(unproved) and not circuit.form.controlled
    return all_hold(design.assertions, findings.promises + unproved, with_outputs=shares_gates)
