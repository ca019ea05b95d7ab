"""Plans that pay only for AND gates: several orders of an XAG, each pebbled for many budgets.

Which order keeps the fewest values alive depends on the design, so all get a coarse pass, and those that hold most of
the front a fine one. For the least volume, a medium pass in between leaves one or two.

Some orders first unfold the network along a quantum-aware LUT mapping. If g = a·b is read by the first gate and by the
last, a cone for each reader computes g twice, and no qubit holds it in between.
"""

import functools
import itertools
from collections import Counter
from collections.abc import Iterable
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
_MEDIUM = Effort(segments=64, budgets=96)
_FINE = Effort(segments=144, budgets=96)
_FINE_ORDERS, _FINE_ORDERS_FOR_VOLUME = 4, 2
_NEAR_COARSE, _NEAR_MEDIUM = 1.1, 1.02
"""An order that is this close in volume after a pass may still win the next one."""
_MANY_GATES = 5_000
"""Up to this, every mapping is tried."""
_RANKING_BUDGETS = 32


@dataclass(frozen=True, eq=False)
class _Order:
    name: str
    blocks: AndBlocks
    key: tuple[bytes, bytes]
    """Equal for orders that give the same graph."""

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
    coarse: dict[_Order, list[Plan]] = {}
    may_stop = seeks_volume and network.num_gates > _MANY_GATES
    for mapping in (None, *_MAPPINGS):
        orders = _new_orders(network, mapping, form, coarse, workers)
        plans = workers.map("Comparing orders", lambda order: order.plans(design, _COARSE), orders)
        coarse.update(zip(orders, plans, strict=True))
        # Where small cones recompute too much to pay, large ones do too.
        if may_stop and orders and set(orders).isdisjoint(_nearest(coarse, form, _NEAR_COARSE)):
            break
    if seeks_volume:
        near = _nearest(coarse, form, _NEAR_COARSE)[:_FINE_ORDERS]
        plans = workers.map("Comparing orders", lambda order: order.plans(design, _MEDIUM, seeks_volume), near)
        promising = _nearest(dict(zip(near, plans, strict=True)), form, _NEAR_MEDIUM)[:_FINE_ORDERS_FOR_VOLUME]
    else:
        promising = _most_promising({order: [plan.bare for plan in plans] for order, plans in coarse.items()})
    fine = workers.map("Placing checkpoints", lambda order: order.plans(design, _FINE, seeks_volume), promising)
    return pareto_front(itertools.chain(*coarse.values(), *fine), form.gates)


def _new_orders(
    network: Network, mapping: MapOptions | None, form: Form, known: Iterable[_Order], workers: Workers
) -> list[_Order]:
    """Those along a mapping, or along the gates, that differ from the known ones and from each other."""
    with workers.progress("Mapping", None):
        luts = map_luts(network, mapping) if mapping else one_lut_a_gate(network)
    orders, prefix = pebbling_orders(luts), f"cones of {mapping.lut_size} inputs, " if mapping else ""
    graphs = workers.map("Ordering gates", lambda name: and_graph(unfolded(luts, orders[name]), form), list(orders))
    keys, new = {order.key for order in known}, []
    for name, graph in zip(orders, graphs, strict=True):
        if (key := (graph.starts.tobytes(), graph.members.tobytes())) not in keys:
            keys.add(key)
            new.append(_Order(prefix + name, and_blocks(graph), key))
    return new


def _nearest(plans: dict[_Order, list[Plan]], form: Form, factor: float) -> list[_Order]:
    """The orders within a factor of the least volume, the best first."""
    volumes = {order: min(each.bare.qubits * each.bare.cost(form.gates) for each in plans[order]) for order in plans}
    ranked = sorted(volumes, key=volumes.__getitem__)
    return [order for order in ranked if volumes[order] <= factor * volumes[ranked[0]]]


def _most_promising(coarse: dict[_Order, list[Point]]) -> list[_Order]:
    """By how many budgets each wins. The narrowest is always among them."""
    qubits = [point.qubits for points in coarse.values() for point in points]

    def best_within(budget: float, order: _Order) -> float:
        return min((point.t_count for point in coarse[order] if point.qubits <= budget), default=np.inf)

    budgets = np.geomspace(min(qubits), max(qubits), _RANKING_BUDGETS) + 0.5  # Safe from rounding.
    winners = [min(coarse, key=functools.partial(best_within, budget)) for budget in budgets]
    ranked = [winners[0], *(order for order, _ in Counter(winners).most_common())]
    return list(dict.fromkeys(ranked))[:_FINE_ORDERS]
