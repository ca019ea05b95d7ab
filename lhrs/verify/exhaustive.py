"""Trying every input, a bounded number at a time."""

from collections.abc import Iterator

import numpy as np

from lhrs._jit import Words
from lhrs._progress import Progress
from lhrs.circuit.circuit import Circuit
from lhrs.logic.network import Design
from lhrs.logic.simulate import all_assignments
from lhrs.verify.assertions.findings import within_promises
from lhrs.verify.check import GateSource, check_states, num_free_qubits
from lhrs.verify.limits import Deadline

MAX_EXHAUSTIVE_BITS = 24
# A batch takes 2 KB a row.
_BATCH_BITS = 14


def check_all(circuit: Circuit, design: Design, gates: GateSource, deadline: Deadline, progress: Progress) -> None:
    num_bits = num_free_qubits(circuit)
    with progress("Trying all inputs", circuit.num_gates << max(num_bits - _BATCH_BITS, 0)) as advance:

        def advance_in_time(num_gates: int) -> None:
            deadline.check()
            advance(num_gates)

        for initial in assignment_batches(num_bits):
            deadline.check()
            check_states(circuit, design, within_promises(design, initial), gates, advance_in_time)


def assignment_batches(num_bits: int) -> Iterator[Words]:
    """`all_assignments`, in pieces."""
    low = all_assignments(min(num_bits, _BATCH_BITS))
    places = np.arange(num_bits - len(low), dtype=np.uint64)[:, None]
    for batch in range(1 << len(places)):
        yield np.concatenate([low, np.repeat(-(np.uint64(batch) >> places & 1), low.shape[1], axis=1)])
