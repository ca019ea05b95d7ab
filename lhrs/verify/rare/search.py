"""Samples for the cases of a network that the samples so far have not reached.

For each such case a solver is asked for an input, the witness. The new samples are the witness and its neighbours,
which differ from it in a bit or two. Inputs that the case does not depend on are random. The new samples are simulated
at once, since they reach many other cases: for `a == 0xdeadbeef`, one witness and its 32 neighbours reach them all.
"""

import itertools
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from lhrs._jit import Int64s, Words
from lhrs.logic.network import Network
from lhrs.verify.rare.coverage import SHOWN_CASES, Case, Coverage
from lhrs.verify.rare.solver import Budget, ConeSolver, NoWitness, Witness
from lhrs.verify.samples import random_rows

_EXACT_COPIES = 8
"""So many of a witness's samples keep all of its bits."""
_SHARES = 8
"""One case may take this fraction of the budget and of the room that are left, unless fewer cases are open."""
_MOST_VARIATIONS = 24


class Goal(NamedTuple):
    node: int
    case: Case


class Changes(NamedTuple):
    witnesses: dict[Goal, Witness]
    """For the values that the solver had to find."""
    unchanged: set[int]
    """The nodes that kept one value, and are not known to be constant."""


class RareSearch:
    """It starts from `samples`, which has a row for each input, and adds at most `room` words to each row."""

    def __init__(self, network: Network, samples: Words, room: int) -> None:
        self._network = network
        self._room = room
        self._found = [np.zeros((network.num_inputs, 0), dtype=np.uint64)]
        self._solver = ConeSolver(network)
        self._coverage = Coverage(network)
        self._coverage.add(samples)
        self._ands = network.first_gate + np.flatnonzero(~network.is_xor[network.first_gate :])

    @property
    def found(self) -> Words:
        return np.concatenate(self._found, axis=1)

    def change(self, literals: Sequence[int], visits: int) -> Changes:
        """Give each literal both of its values."""
        nodes = np.unique(np.array(literals, dtype=np.int64) >> 1)
        nodes = nodes[nodes > 0]
        answers = self._pursue(nodes, (Case.ZERO, Case.ONE), Budget(visits))
        constant = {goal.node for goal, answer in answers.items() if answer == NoWitness.IMPOSSIBLE}
        unchanged = np.concatenate([self._coverage.missing(nodes, case) for case in (Case.ZERO, Case.ONE)])
        witnesses = {goal: answer for goal, answer in answers.items() if isinstance(answer, Witness)}
        return Changes(witnesses, set(unchanged.tolist()) - constant)

    def vary(self, witnesses: dict[Goal, Witness], visits: int) -> None:
        """Find more witnesses for the same goals, each with some input the other way round than in the one before."""
        budget = Budget(visits)
        latest = {goal: witness for goal, witness in witnesses.items() if len(witness.inputs)}
        choices = random_rows(1, _MOST_VARIATIONS)[0].tolist()
        for choice, goal in zip(choices, itertools.cycle(list(latest)), strict=False):
            if budget.visits <= 0 or self._room <= 0:
                break
            inputs, values = latest[goal]
            place = choice % len(inputs)
            opposite = int(2 * inputs[place] + 1 if values[place] else 2 * inputs[place])
            answer = self._solver.ask([*self._coverage.conditions(*goal), opposite], budget, budget.visits // _SHARES)
            if isinstance(answer, Witness):
                latest[goal] = answer
                self._add(answer, budget, most_words=1)

    def set_each_and(self, visits: int) -> None:
        self._pursue(self._ands, (Case.ONE,), Budget(visits))

    def show_each_and(self, visits: int) -> None:
        """Make each operand of each AND decide an output, which takes a comparison to the edge."""
        self._pursue(self._ands, SHOWN_CASES, Budget(visits))

    def _pursue(self, nodes: Int64s, cases: Sequence[Case], budget: Budget) -> dict[Goal, Witness | NoWitness]:
        """Look for the missing cases until the budget or the room is gone. Returns what the solver answered."""
        missing = self._missing_in_order(nodes, cases)
        answers: dict[Goal, Witness | NoWitness] = {}
        for place, (node, case) in enumerate(missing):
            if budget.visits <= 0 or self._room <= 0:
                break
            goal = Goal(int(node), Case(case))
            if self._coverage.has(*goal):
                continue
            shares = min(len(missing) - place, _SHARES)
            answer = self._solver.ask(self._coverage.conditions(*goal), budget, budget.visits // shares)
            if isinstance(answer, Witness):
                self._add(answer, budget, most_words=max(self._room // _SHARES, 1))
            answers[goal] = answer
        return answers

    def _add(self, witness: Witness, budget: Budget, most_words: int) -> None:
        samples = self._around(witness, most_words)
        self._found.append(samples)
        self._coverage.add(samples)
        self._room -= samples.shape[1]
        budget.visits -= samples.shape[1] * self._network.num_nodes

    def _missing_in_order(self, nodes: Int64s, cases: Sequence[Case]) -> Int64s:
        """Rows of a node and a case. Shallow logic is cheap, and so goes first.

        Among depths within a factor of two the order is shuffled, so that no part of the design is left to the end.
        """
        goals, depths = [], []
        for case in cases:
            missing = self._coverage.missing(nodes, case)
            goals.append(np.column_stack([missing, np.full(len(missing), case)]))
            depths.append(self._coverage.depths(missing, case))
        _, bit_lengths = np.frexp(np.concatenate(depths))
        shuffled = random_rows(1, len(bit_lengths))[0]
        return np.concatenate(goals)[np.lexsort((shuffled, bit_lengths))]

    def _around(self, witness: Witness, most_words: int) -> Words:
        """Samples with the witness, then with each of its bits flipped, and to fill the last word with two flipped."""
        size = len(witness.inputs)
        num_words = min((_EXACT_COPIES + size) // 64 + 1, most_words)
        noise = random_rows(self._network.num_inputs + 64, num_words, seed=f"{len(self._found)} {self._room}")
        samples, choices = noise[:-64], noise[-64:].ravel()
        if size == 0:
            return samples
        rows = witness.inputs - 1
        samples[rows] = -witness.values.astype(np.uint64)[:, None]
        places = np.arange(_EXACT_COPIES, 64 * num_words)
        in_turn = (int(choices[0] % np.uint64(size)) + np.arange(len(places))) % size
        _flip(samples, rows[in_turn], places)
        _flip(samples, rows[choices[places[size:]] % np.uint64(size)], places[size:])
        return samples


def _flip(samples: Words, rows: Int64s, places: Int64s) -> None:
    np.bitwise_xor.at(samples, (rows, places // 64), np.uint64(1) << (places % 64).astype(np.uint64))
