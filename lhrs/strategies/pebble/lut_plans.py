"""Plans that hold one qubit a LUT: the paper's, and the same LUTs pebbled with checkpoints.

Large LUTs reach fewer qubits than ANDs do, but lowering them is slow. So each family first gets bounds from its
schedules alone: if the network costs at least 1,000 T and a schedule has three times the fewest moves, 3,000 T.
"""

import functools

from lhrs._workers import Workers
from lhrs.circuit.form import Form
from lhrs.circuit.plan import Plan, Point
from lhrs.logic.cones import count_cone_gates
from lhrs.logic.luts import LutNetwork
from lhrs.logic.network import Design
from lhrs.strategies.lut.graph import LutGraph, lut_graph
from lhrs.strategies.lut.lowering import LutLowering
from lhrs.strategies.lut.options import GateOptions
from lhrs.strategies.lut.plans import lut_plan
from lhrs.strategies.schedule.budgets import Effort, Pebblings
from lhrs.strategies.schedule.orders import lut_order, pebbling_orders
from lhrs.strategies.schedule.placement import Schedule
from lhrs.strategies.strategy import Family

_COARSE = Effort(segments=32, budgets=1)
_FINE = Effort(segments=96, budgets=24)
# Clean qubits set aside for lowering the gates of a pebbled network.
_SPARE_QUBITS = (2, 16)
# Where Toffolis are not the goal, their bound must rule out nothing, and no Toffoli stands for more than 7 T.
_T_PER_TOFFOLI = {"toffoli": 4, "clifford+t": 7}


def lut_families(
    design: Design, luts: LutNetwork, form: Form, least_t: int, with_paper: bool, workers: Workers
) -> list[Family]:
    """`least_t` is an optimistic T-count for computing the network once, before any gate is shared by two LUTs."""
    copies = count_cone_gates(luts) / max(luts.network.num_gates, 1)

    def families(graph: LutGraph, schedules: list[Schedule], strategy: str) -> list[Family]:
        """One for each schedule."""
        lowering, plans = functools.cache(lambda: LutLowering(luts, GateOptions(quick=strategy != "lut"))), list[Plan]()

        def price(index: int) -> list[Plan]:
            # A lowering reuses its blocks, so a price is the same for all goals only if they go in the same order.
            with workers.progress(f"Pricing LUTs of {luts.sizes.max(initial=0)} inputs", None):
                for schedule in schedules[len(plans) : index + 1]:
                    plans.append(lut_plan(design, lowering().lower(graph, schedule, Workers(workers.count)), strategy))
            return [plans[index]]

        # Computing the network once takes two moves a node.
        t_per_move = least_t * copies / max(2 * graph.dag.num_nodes, 1)
        estimates = [(each.num_qubits, int(t_per_move * len(each.moves))) for each in schedules]
        return [
            Family([Point(qubits, t, t // _T_PER_TOFFOLI[form.gates])], functools.partial(price, index))
            for index, (qubits, t) in enumerate(estimates)
        ]

    graphs = [lut_graph(luts, order, form) for order in pebbling_orders(luts).values()]
    narrowest = min(graphs, key=lambda graph: Pebblings(graph.dag, _COARSE).budgets[0])
    pebblings = Pebblings(narrowest.dag, _FINE)
    distinct = {moves.tobytes(): moves for moves in map(pebblings.moves, pebblings.budgets)}.values()
    pebbled = [narrowest.schedule(moves, spare) for moves in distinct for spare in _SPARE_QUBITS]
    paper = [lut_graph(luts, lut_order(luts, order), form) for order in ("topo_def", "topo_tfi_sort") if with_paper]
    unpebbled = [family for graph in paper for family in families(graph, [graph.schedule()], "lut")]
    return unpebbled + families(narrowest, pebbled, "pebble")
