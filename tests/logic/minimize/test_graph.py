import numpy as np

from lhrs.logic.minimize.graph import FANIN, editable, edited
from tests.networks import multiplier


def test_no_edit_changes_nothing():
    network = multiplier(3)
    assert np.array_equal(edited(editable(network, 0), network).fanins, network.fanins)


def test_edits_that_close_a_cycle_are_dropped():
    network = multiplier(3)
    graph = editable(network, 0)
    last = network.num_nodes - 1
    graph[graph[last, FANIN + 1] >> 1, FANIN] = 2 * last
    assert edited(graph, network) is network
