"""Asking a SAT solver for inputs that set some literals of a network, within a budget that counts work and not time.

The solver learns only the gates that a question depends on, and keeps them for the next question.
"""

import dataclasses
import random
from collections.abc import Sequence
from enum import Enum, auto
from typing import NamedTuple

import numpy as np
from pysat.solvers import Solver

from lhrs._jit import Bools, Int32s, Int64s
from lhrs.logic.network import Network
from lhrs.logic.strash import used_nodes


@dataclasses.dataclass
class Budget:
    """Work that may still be done. Its unit is a visit to one gate, which takes 5 to 10 ns.

    A conflict counts as a visit to every gate that the solver knows, so a large network gets fewer conflicts.
    """

    visits: int


class _Prices(NamedTuple):
    """What the solver's other steps count as. These are measured."""

    least_gates: int = 1_000
    """Is added to the gates that it knows, since even a tiny network takes some time."""
    conflicts_for_a_question: int = 10
    visits_for_a_new_gate: int = 400


_PRICES = _Prices()


class Witness(NamedTuple):
    """Values for the inputs that a question depends on."""

    inputs: Int64s
    values: Bools


class NoWitness(Enum):
    IMPOSSIBLE = auto()
    UNDECIDED = auto()


class ConeSolver:
    def __init__(self, network: Network) -> None:
        self._network = network
        self._solver = Solver(name="minisat22")
        self._solver.add_clause([-1])
        self._variables = np.zeros(network.num_nodes, dtype=np.int64)
        """The solver's variable for each node that it knows, and 0 for the others."""
        self._variables[0] = 1
        self._num_variables = 1

    def ask(self, literals: Sequence[int], budget: Budget, most_visits: int) -> Witness | NoWitness:
        """Find inputs that set all the literals, and spend at most `most_visits` of the budget on conflicts."""
        wanted = np.array(literals, dtype=np.int32)
        inputs, gates = self._cone(wanted)
        new_gates = gates[self._variables[gates] == 0]
        budget.visits -= self._network.num_nodes + _PRICES.least_gates * _PRICES.conflicts_for_a_question
        if len(new_gates) * _PRICES.visits_for_a_new_gate > budget.visits:
            return NoWitness.UNDECIDED
        budget.visits -= len(new_gates) * _PRICES.visits_for_a_new_gate
        self._learn(inputs[self._variables[inputs] == 0], new_gates)

        visits_a_conflict = self._num_variables + _PRICES.least_gates
        conflicts_before = self._solver.accum_stats()["conflicts"]
        self._solver.conf_budget(max(most_visits // visits_a_conflict, _PRICES.conflicts_for_a_question))
        is_possible = self._solver.solve_limited(self._signed(wanted).tolist())
        conflicts = self._solver.accum_stats()["conflicts"] - conflicts_before
        budget.visits -= (conflicts + _PRICES.conflicts_for_a_question) * visits_a_conflict
        if is_possible is None:
            return NoWitness.UNDECIDED
        if not is_possible:
            return NoWitness.IMPOSSIBLE
        model = self._solver.get_model()
        return Witness(inputs, np.array([model[variable - 1] > 0 for variable in self._variables[inputs].tolist()]))

    def nearest(
        self, literals: Sequence[int], wanted: Witness, budget: Budget, generator: random.Random
    ) -> Witness | None:
        """Inputs that set literals which were asked about before, and have as many of the wanted values as is easy."""
        required = self._signed(np.array(literals, dtype=np.int32)).tolist()
        variables = self._variables[wanted.inputs]
        wishes = np.where(wanted.values, variables, -variables).tolist()
        generator.shuffle(wishes)
        visits_a_conflict = self._num_variables + _PRICES.least_gates
        while budget.visits > 0:
            conflicts_before = self._solver.accum_stats()["conflicts"]
            self._solver.conf_budget(budget.visits // visits_a_conflict + 1)
            is_possible = self._solver.solve_limited(required + wishes)
            budget.visits -= (self._solver.accum_stats()["conflicts"] - conflicts_before + 1) * visits_a_conflict
            if is_possible:
                model = self._solver.get_model()
                return wanted._replace(values=np.array([model[variable - 1] > 0 for variable in variables.tolist()]))
            core = set(self._solver.get_core() or ()) if is_possible is False else set()
            clashing = [wish for wish in wishes if wish in core]
            if not clashing:
                return None
            wishes.remove(clashing[-1])
        return None

    def _cone(self, literals: Int32s) -> tuple[Int64s, Int64s]:
        """The inputs, counted as nodes, and the gates that the literals depend on."""
        network = self._network
        is_used = used_nodes(dataclasses.replace(network, outputs=literals))
        gates = network.first_gate + np.flatnonzero(is_used[network.first_gate :])
        is_read = np.zeros(network.num_nodes, dtype=np.bool_)
        is_read[network.fanins[gates] >> 1] = True
        is_read[literals >> 1] = True
        return 1 + np.flatnonzero(is_read[1 : network.first_gate]), gates

    def _learn(self, inputs: Int64s, gates: Int64s) -> None:
        nodes = np.concatenate([inputs, gates])
        self._variables[nodes] = self._num_variables + 1 + np.arange(len(nodes))
        self._num_variables += len(nodes)
        add_clause = self._solver.add_clause
        operands = self._signed(self._network.fanins[gates]).tolist()
        for result, (left, right), is_xor in zip(
            self._variables[gates].tolist(), operands, self._network.is_xor[gates].tolist(), strict=True
        ):
            if is_xor:
                add_clause((-result, left, right))
                add_clause((-result, -left, -right))
                add_clause((result, -left, right))
                add_clause((result, left, -right))
            else:
                add_clause((-result, left))
                add_clause((-result, right))
                add_clause((result, -left, -right))

    def _signed(self, literals: Int32s) -> Int64s:
        """The literals as the solver writes them: a variable, negative if it is inverted."""
        variables = self._variables[literals >> 1]
        return np.asarray(np.where(literals & 1, -variables, variables), dtype=np.int64)
