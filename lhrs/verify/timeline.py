"""Live qubits and T gates or Toffolis along a circuit."""

import functools
from typing import NamedTuple

import numpy as np

from lhrs.circuit.circuit import Circuit
from lhrs.circuit.costs import toffoli_statements
from lhrs.circuit.form import GateSet
from lhrs.circuit.gates import CODE, KIND_SHIFT, TARGET, UNTRIMMED, Kind, Op, expand
from lhrs.circuit.toffoli_level import toffoli_counts
from lhrs.logic.network import Port
from lhrs.verify.check import num_free_qubits
from lhrs.verify.samples import sample_inputs
from lhrs.verify.simulate import apply, initial_state

_MAX_STEPS = 4000


class Timeline(NamedTuple):
    """One entry a step, from before the first gate to after the last."""

    gates: list[int]
    live_qubits: list[int]
    costs: list[int]
    """T gates or Toffolis."""
    gate_set: GateSet


def timeline(circuit: Circuit) -> Timeline:
    """A qubit is live if it may start at any value, holds an AND, or is not 0 for one of the sampled inputs."""
    free, measured = num_free_qubits(circuit), circuit.form.measured
    state = initial_state(circuit.num_qubits, sample_inputs([Port("free", free)] if free else []))
    is_live, holds_and = np.zeros((2, circuit.num_qubits), dtype=np.bool_)
    is_live[:free] = True
    stride = circuit.num_gates // _MAX_STEPS + 1

    @functools.cache
    def size_and_cost(code: int) -> tuple[int, int]:
        if circuit.form.gates == "toffoli":
            return toffoli_statements(code, measured), int(toffoli_counts(measured)[code >> KIND_SHIFT])
        return len(expand(code, measured)), sum(op in (Op.T, Op.TDG) for op, _, _ in expand(code, measured))

    line = Timeline([0], [free], [0], circuit.form.gates)
    for chunk in circuit.written():
        for start in range(0, len(chunk), stride):
            gates = chunk[start : start + stride]
            codes, counts = np.unique(gates[:, CODE], return_counts=True)
            size, cost = (counts @ np.array(list(map(size_and_cost, codes.tolist())))).tolist()
            gates[:, CODE] &= UNTRIMMED
            apply(gates, state, measured)
            kinds, written = gates[:, CODE] >> KIND_SHIFT, gates[:, TARGET][gates[:, TARGET] >= free]
            toggles = (kinds == Kind.AND) | (kinds == Kind.UNAND)
            holds_and[gates[toggles, TARGET]] = kinds[toggles] == Kind.AND
            is_live[written] = holds_and[written] | state.bits[written].any(axis=1)
            line.gates.append(line.gates[-1] + size)
            line.live_qubits.append(int(np.count_nonzero(is_live)))
            line.costs.append(line.costs[-1] + cost)
    return line
