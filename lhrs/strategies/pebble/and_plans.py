"""Plans that pay only for AND gates: several orders of an XAG, each pebbled for many budgets.

Which order keeps the fewest values alive depends on the design, so all get a coarse pass, and those that hold most of
the front a fine one. Some orders first unfold the network along a quantum-aware LUT mapping. If g = a·b is read by
the first gate and by the last, a cone for each reader computes g twice, and no qubit holds it in between.
"""

import functools
import itertools
from collections import Counter
from dataclasses import dataclass

import numpy as np

from lhrs._workers import Workers
from lhrs.circuit.circuit import Circuit
from lhrs.circuit.form import Form
from lhrs.circuit.plan import Plan, Point, pareto_front
from lhrs.logic.cones import unfolded
from lhrs.logic.luts import one_lut_a_gate
from lhrs.logic.network import Design, Network
from lhrs.strategies.mapping.mapper import map_luts
from lhrs.strategies.mapping.options import MapOptions
from lhrs.strategies.pebble.and_circuit import AndBlocks, and_blocks
from lhrs.strategies.pebble.control import controlled_blocks
from lhrs.strategies.schedule.and_graph import and_graph
from lhrs.strategies.schedule.budgets import Effort, Pebblings, near_least_volume
from lhrs.strategies.schedule.orders import pebbling_orders

# A qubit is worth 4 ANDs in one mapping, which recomputes little, and 32 in the other, which recomputes much.
_MAPPINGS = (MapOptions(lut_size=8, lut_weight=4, and_weight=1), MapOptions(lut_size=12, lut_weight=32, and_weight=1))
_COARSE = Effort(segments=32, budgets=8)
_FINE = Effort(segments=144, budgets=96)
_FINE_ORDERS = 4
_NEAR_VOLUME = 1.1
"""An order that is this close after the coarse pass may still win the fine one."""
_RANKING_BUDGETS = 32


@dataclass(frozen=True, eq=False)
class _Order:
    name: str
    blocks: AndBlocks

    def plans(self, design: Design, effort: Effort, seeks_volume: bool = False) -> list[Plan]:
        plain = self.blocks
        blocks = controlled_blocks(plain) if plain.dag.form.controlled and plain.dag.form.oracle == "compute" else plain
        pebblings = Pebblings(plain.dag, effort)

        def build(budget: int) -> Circuit:
            return blocks.circuit(design, pebblings.moves(budget))

        def price(budget: int) -> Plan:
            moves = pebblings.moves(budget)
            computed = moves[(moves >= 0) & (plain.t_counts[moves] > 0)]
            ands = np.count_nonzero(np.bincount(computed))
            again = f" and {len(computed) - ands:,} recomputed" if len(computed) > ands else ""
            bare = None if blocks is plain else plain.price(moves)
            return Plan(
                point=blocks.price(moves),
                strategy="pebble",
                detail=f"{ands:,} AND{'' if ands == 1 else 's'}{again}; {self.name}",
                build=functools.partial(build, budget),
                uncontrolled=bare and bare._replace(qubits=bare.qubits - 1),
            )

        gates = plain.dag.form.gates
        return pareto_front(
            near_least_volume(price, pebblings.budgets, gates) if seeks_volume else map(price, pebblings.budgets), gates
        )


def and_plans(design: Design, network: Network, form: Form, workers: Workers, seeks_volume: bool = False) -> list[Plan]:
    """The Pareto front, or the part of it that may have the least volume."""
    orders = _orders(network, form, workers)
    coarse = workers.map("Comparing orders", lambda order: order.plans(design, _COARSE), orders)
    # Control must not change which orders are tried.
    points = [[plan.uncontrolled or plan.point for plan in plans] for plans in coarse]
    fronts = dict(zip(orders, points, strict=True))
    promising = _least_in_volume(fronts, form) if seeks_volume else _most_promising(fronts)
    fine = workers.map("Placing checkpoints", lambda order: order.plans(design, _FINE, seeks_volume), promising)
    return pareto_front(itertools.chain(*coarse, *fine), form.gates)


def _orders(network: Network, form: Form, workers: Workers) -> list[_Order]:
    mapped = workers.map("Mapping", functools.partial(map_luts, network), _MAPPINGS)
    prefixes = ["", *(f"cones of {options.lut_size} inputs, " for options in _MAPPINGS)]
    covers = {
        prefix + name: (luts, order)
        for prefix, luts in zip(prefixes, [one_lut_a_gate(network), *mapped], strict=True)
        for name, order in pebbling_orders(luts).items()
    }
    graphs = workers.map("Ordering gates", lambda name: and_graph(unfolded(*covers[name]), form), list(covers))
    distinct: dict[tuple[bytes, bytes], _Order] = {}
    for name, graph in zip(covers, graphs, strict=True):
        if (key := (graph.starts.tobytes(), graph.members.tobytes())) not in distinct:
            distinct[key] = _Order(name, and_blocks(graph))
    return list(distinct.values())


def _least_in_volume(coarse: dict[_Order, list[Point]], form: Form) -> list[_Order]:
    volumes = {order: min(point.qubits * point.cost(form.gates) for point in coarse[order]) for order in coarse}
    ranked = sorted(volumes, key=volumes.__getitem__)[:_FINE_ORDERS]
    return [order for order in ranked if volumes[order] <= _NEAR_VOLUME * volumes[ranked[0]]]


def _most_promising(coarse: dict[_Order, list[Point]]) -> list[_Order]:
    """By how many budgets each wins. The narrowest is always among them."""
    qubits = [point.qubits for points in coarse.values() for point in points]

    def best_within(budget: float, order: _Order) -> float:
        return min((point.t_count for point in coarse[order] if point.qubits <= budget), default=np.inf)

    budgets = np.geomspace(min(qubits), max(qubits), _RANKING_BUDGETS) + 0.5  # Safe from rounding.
    winners = [min(coarse, key=functools.partial(best_within, budget)) for budget in budgets]
    ranked = [winners[0], *(order for order, _ in Counter(winners).most_common())]
    return list(dict.fromkeys(ranked))[:_FINE_ORDERS]
