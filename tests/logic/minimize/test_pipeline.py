import numpy as np
from hypothesis import given

from lhrs.logic.minimize.pipeline import minimize_ands
from lhrs.logic.simulate import truth_tables
from lhrs.logic.strash import strash
from tests.networks import networks


@given(networks(max_inputs=12, max_gates=200, max_outputs=12))
def test_keeps_the_function_and_never_adds_ands(network):
    network = strash(network)
    result = minimize_ands(network)
    assert np.array_equal(truth_tables(result), truth_tables(network))
    assert result.num_ands <= network.num_ands
    assert np.array_equal(strash(result).fanins, result.fanins)
