"""The erasure of a lookup's bit and its adjoint, in Qualtran and in Cirq's simulator."""

import itertools

import cirq
import numpy as np
import pytest
from qualtran.resource_counting import QECGatesCost, get_cost_value

from lhrs.export.objects.bloq_erasure import Erasure
from tests.export.bloqs import assert_sound

ERASURE = Erasure(((0, 1), (2, 0), (1, 3)))


def total(a, b, c, d):
    return a & b ^ c & a ^ b & d


def test_the_adjoint_computes_the_bit_with_a_toffoli_for_each_common_factor():
    controls = map(np.array, itertools.product((0, 1), repeat=4))
    assert_sound(ERASURE.adjoint(), [({"ctrl": bits}, {"ctrl": bits, "target": total(*bits)}, 1) for bits in controls])
    assert get_cost_value(ERASURE.adjoint(), QECGatesCost()).toffoli == 2
    assert ERASURE.adjoint().adjoint() == ERASURE


def test_cirq_keeps_a_superposition_whatever_it_measures():
    *controls, target = qubits = cirq.LineQubit.range(5)
    gates = [gate.on(*qubits) for gate in (ERASURE.adjoint(), ERASURE)]
    circuit = cirq.Circuit(cirq.H.on_each(controls), cirq.decompose(gates))
    runs = [cirq.Simulator(seed=seed).simulate(circuit, qubit_order=qubits) for seed in range(6)]
    assert {int(run.measurements[str(target)][0]) for run in runs} == {0, 1}
    for run in runs:
        cirq.testing.assert_allclose_up_to_global_phase(run.final_state_vector, np.array([0.25, 0] * 16), atol=1e-5)


def test_another_bit_is_refused():
    with pytest.raises(ValueError, match="not the sum of its products"):
        ERASURE.call_classically(ctrl=np.array([1, 1, 0, 0]), target=0)
