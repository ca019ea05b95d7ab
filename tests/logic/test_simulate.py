from hypothesis import given

from lhrs.logic.simulate import truth_tables
from tests.networks import evaluate, networks


@given(networks(max_inputs=12))
def test_truth_tables_agree_with_plain_evaluation(network):
    tables = truth_tables(network)
    for assignment in range(0, 1 << network.num_inputs, 1 + 2 * network.num_inputs):
        bits = [int(table[assignment // 64]) >> assignment % 64 & 1 for table in tables]
        assert sum(bit << place for place, bit in enumerate(bits)) == evaluate(network, assignment)
