from hypothesis import given

from lhrs.logic.simulate import truth_tables
from lhrs.logic.strash import strash
from tests.networks import networks


@given(networks())
def test_keeps_the_function_and_leaves_no_trivial_repeated_or_unused_gate(network):
    hashed = strash(network)
    assert (truth_tables(hashed) == truth_tables(network)).all()
    gates = [(*hashed.fanins[node], hashed.is_xor[node]) for node in range(hashed.first_gate, hashed.num_nodes)]
    assert len(set(gates)) == len(gates)
    assert all(0 < left >> 1 < right >> 1 for left, right, _ in gates)
    assert {*(hashed.fanins >> 1).flat, *hashed.outputs >> 1} >= set(range(hashed.first_gate, hashed.num_nodes))
