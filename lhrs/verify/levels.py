"""The levels of `--verify`, and which method decides each."""

import warnings

from lhrs._errors import DesignWarning, OptionError
from lhrs._progress import Progress, silent
from lhrs.circuit.circuit import Circuit
from lhrs.logic.network import Design
from lhrs.verify.check import Verdict, check_circuit, num_free_qubits
from lhrs.verify.exhaustive import MAX_EXHAUSTIVE_BITS, check_all
from lhrs.verify.limits import Deadline, LimitError
from lhrs.verify.proof import prove


def verify(circuit: Circuit, design: Design, level: str, time_limit: float, progress: Progress = silent) -> Verdict:
    """Raise `CheckError` with an input that shows a fault, or say what is known. "undecided" comes with a warning.

    The samples always run to their end; the `time_limit`, in seconds, is for what "full" does after them.
    """
    if level not in ("sample", "full"):
        raise OptionError(f"the level of a check must be sample or full, not {level!r}")
    verdict = check_circuit(circuit, design, progress)
    if level == "sample" or verdict == "exhaustive":
        return verdict
    deadline = Deadline(time_limit)
    try:
        if num_free_qubits(circuit) <= MAX_EXHAUSTIVE_BITS:
            check_all(circuit, design, deadline, progress)
            return "exhaustive"
        prove(circuit, design, deadline, progress)
        return "proved"
    except LimitError as limit:
        message = f"the circuit for {circuit.name} passed its samples but is not proved: the proof reached {limit}"
        warnings.warn(message, DesignWarning, stacklevel=2)
        return "undecided"
