"""An `And` whose target keeps its wire."""

import numpy as np
import pytest
from qualtran.bloqs.mcmt import And
from qualtran.resource_counting import QECGatesCost, get_cost_value

from lhrs.export.objects.bloq_erasure import Erasure
from lhrs.export.objects.bloq_on_port import OnPort
from tests.export.bloqs import assert_acts_in_cirq

GATE = OnPort(And(1, 0))


def test_its_tensor_is_that_of_a_toffoli_onto_zero():
    expected = np.zeros((8, 8))
    expected[[0b000, 0b010, 0b101, 0b110], [0b000, 0b010, 0b100, 0b110]] = 1
    np.testing.assert_allclose(GATE.tensor_contract(), expected)
    np.testing.assert_allclose(GATE.adjoint().tensor_contract(), expected.T)


def test_an_erasure_and_its_adjoint_stay_on_the_callers_qubit():
    erasure = OnPort(Erasure(((0, 1), (0, 2))))
    full, empty = ({"ctrl": np.array([1, 0, 1]), "target": bit} for bit in (1, 0))
    assert_acts_in_cirq(erasure.as_composite_bloq(), [(full, empty, 1)])
    assert_acts_in_cirq(erasure.adjoint().as_composite_bloq(), [(empty, full, 1)])


def test_it_costs_what_its_gate_does():
    for bloq in (GATE, GATE.adjoint()):
        assert get_cost_value(bloq, QECGatesCost()) == get_cost_value(bloq.gate, QECGatesCost())


def test_a_target_that_is_not_zero_is_refused():
    with pytest.raises(ValueError, match="must be 0"):
        GATE.call_classically(ctrl=np.array([0, 0]), target=1)
