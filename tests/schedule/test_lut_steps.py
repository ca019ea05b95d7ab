import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from lhrs.logic.luts import LutNetwork
from lhrs.logic.network import Network
from lhrs.logic.strash import strash
from lhrs.mapping.mapper import map_luts
from lhrs.mapping.options import MapOptions
from lhrs.schedule.lut_steps import schedule_luts
from lhrs.schedule.orders import ancilla_bounds, lut_order
from tests.networks import networks


def one_lut_a_gate(network):
    roots = np.arange(network.first_gate, network.num_nodes, dtype=np.int32)
    starts = 2 * np.arange(len(roots) + 1, dtype=np.int32)
    return LutNetwork(network, roots, starts, network.fanins[roots].ravel() >> 1)


def paper_example():
    """Five inputs and five 2-LUTs. LUTs 3 and 5 drive the outputs, and their cones share only LUT 1."""
    x1, x2, x3, x4, x5, lut1, lut2, lut3, lut4, lut5 = range(2, 22, 2)
    gates = [(x2, x3), (x4, x5), (x1, lut1), (lut1, lut2), (x5, lut4)]
    return one_lut_a_gate(Network.of(5, [(*fanins, False) for fanins in gates], [lut3, lut5]))


def test_paper_example_saves_a_qubit_in_the_better_order():
    plain, better = (
        schedule_luts(paper_example(), np.array(order, np.int32) - 1) for order in ([1, 2, 3, 4, 5], [1, 2, 4, 5, 3])
    )
    assert (plain.num_qubits, better.num_qubits) == (10, 9)
    assert sorted(plain.steps) == sorted(better.steps)
    assert (better.steps + 1).tolist() == [1, 2, 4, 5, 4, 2, 3, 1]


def test_paper_example_orders_and_bounds():
    luts = paper_example()
    assert (lut_order(luts, "topo_def") + 1).tolist() == [1, 2, 3, 4, 5]
    assert (lut_order(luts, "topo_tfi_sort") + 1).tolist() == [1, 2, 4, 5, 3]
    assert ancilla_bounds(luts) == (4, 5)


def test_depth_is_no_limit():
    depth = 100_000
    luts = one_lut_a_gate(Network.of(2, [(2, 4 + 2 * step, True) for step in range(depth)], [4 + 2 * depth]))
    assert schedule_luts(luts, lut_order(luts, "topo_tfi_sort")).num_qubits == 2 + depth


@given(networks(max_gates=150, max_outputs=70), st.sampled_from(["topo_def", "topo_tfi_sort"]))
def test_steps_are_a_legal_pebbling_within_the_bounds(network, order):
    luts = map_luts(strash(network), MapOptions(lut_size=3))
    schedule = schedule_luts(luts, lut_order(luts, order))
    holder = {qubit: qubit + 1 for qubit in range(network.num_inputs)}
    for lut, undo in zip(schedule.steps, schedule.undo, strict=True):
        assert all(holder[schedule.qubit_of_node[leaf]] == leaf for leaf in luts.leaves_of(lut))
        root = luts.roots[lut]
        assert holder.pop(schedule.qubit_of_node[root], None) == (root if undo else None)
        if not undo:
            holder[schedule.qubit_of_node[root]] = root
    assert set(holder.values()) == {*range(1, network.first_gate), *luts.network.outputs >> 1} - {0}
    lower, upper = ancilla_bounds(luts)
    assert lower <= schedule.num_qubits - network.num_inputs <= upper
