"""Plans that pay only for AND gates: arrangements of an XOR-AND network, each pebbled for many budgets."""

import functools
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from lhrs._progress import Progress
from lhrs.circuit.circuit import Circuit
from lhrs.circuit.form import Form
from lhrs.circuit.plan import Plan, pareto_front
from lhrs.explore.pebblings import Effort, Pebblings
from lhrs.logic.cones import unfolded
from lhrs.logic.luts import one_lut_a_gate
from lhrs.logic.network import Design, Network
from lhrs.lowering.and_circuit import AndBlocks, and_blocks
from lhrs.mapping.mapper import map_luts
from lhrs.mapping.options import MapOptions
from lhrs.schedule.and_graph import and_graph
from lhrs.schedule.orders import pebbling_orders
from lhrs.schedule.placement import tight_schedule

# Quantum-aware mappings, in which a qubit is worth this many ANDs. Where one covers a gate with several cones, each
# computes it afresh, and it need not be held in between.
_MAPPINGS = (MapOptions(lut_size=8, lut_weight=4, and_weight=1), MapOptions(lut_size=12, lut_weight=32, and_weight=1))
_GLANCE = Effort(stretches=32, budgets=8)
_STUDY = Effort(stretches=144, budgets=96)
_STUDIED_ARRANGEMENTS = 4


@dataclass(frozen=True, eq=False)
class _Arrangement:
    name: str
    blocks: AndBlocks

    def plans(self, design: Design, effort: Effort) -> list[Plan]:
        dag = self.blocks.graph.dag
        pebblings = Pebblings(dag, effort)

        def build(budget: int) -> Circuit:
            return self.blocks.circuit(design, tight_schedule(dag, pebblings.moves(budget)))

        def price(budget: int) -> Plan:
            moves = pebblings.moves(budget)
            computes = int(np.count_nonzero(self.blocks.t_counts[moves[moves >= 0]]))
            again = computes - len(np.unique(moves[(moves >= 0) & (self.blocks.t_counts[moves] > 0)]))
            return Plan(
                qubits=tight_schedule(dag, moves).num_qubits,
                t_count=int(self.blocks.t_counts[moves].sum()),
                strategy="pebble",
                detail=f"{computes - again:,} ANDs" + f" and {again:,} recomputed" * (again > 0) + f"; {self.name}",
                build=functools.partial(build, budget),
            )

        return pareto_front(map(price, pebblings.budgets))


def and_plans(design: Design, network: Network, form: Form, progress: Progress) -> list[Plan]:
    """Glance at every arrangement, then study those that hold most of the front."""
    progress("Ordering gates", None)
    glances = {arrangement: arrangement.plans(design, _GLANCE) for arrangement in _arrangements(network, form)}
    plans = [plan for some in glances.values() for plan in some]
    promising = _most_promising(glances)
    advance = progress("Placing checkpoints", len(promising))
    for arrangement in promising:
        plans += arrangement.plans(design, _STUDY)
        advance(1)
    return pareto_front(plans)


def _arrangements(network: Network, form: Form) -> Iterator[_Arrangement]:
    seen = set()
    for options in (None, *_MAPPINGS):
        luts = map_luts(network, options) if options else one_lut_a_gate(network)
        for name, order in pebbling_orders(luts).items():
            graph = and_graph(unfolded(luts, order), form)
            if (key := (graph.starts.tobytes(), graph.members.tobytes())) not in seen:
                seen.add(key)
                yield _Arrangement(
                    f"cones of {options.lut_size} inputs, {name}" if options else name, and_blocks(graph)
                )


def _most_promising(glances: dict[_Arrangement, list[Plan]]) -> list[_Arrangement]:
    """By how many budgets each wins. The narrowest is always among them."""
    qubits = [plan.qubits for plans in glances.values() for plan in plans]

    def best_within(budget: float, arrangement: _Arrangement) -> float:
        return min((plan.t_count for plan in glances[arrangement] if plan.qubits <= budget), default=np.inf)

    budgets = np.geomspace(min(qubits), max(qubits), 32) + 0.5
    winners = [min(glances, key=functools.partial(best_within, budget)) for budget in budgets]
    ranked = [winners[0], *(arrangement for arrangement, _ in Counter(winners).most_common())]
    return list(dict.fromkeys(ranked))[:_STUDIED_ARRANGEMENTS]
