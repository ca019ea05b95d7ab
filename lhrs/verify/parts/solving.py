"""Asking whether a literal of some formulas can be 1."""

from lhrs.logic.network import FALSE, TRUE
from lhrs.verify.formulas import Formulas
from lhrs.verify.limits import Deadline
from lhrs.verify.proof import solved
from lhrs.verify.rare.solver import Budget, ConeSolver, NoWitness

_CONFLICTS_BEFORE_ABC = 100
_UNLIMITED_VISITS = 1 << 60
_VISITS_FOR_A_UNIT_OF_WORK = 600
_WORK_FOR_A_QUESTION = 100
_VISITS_FOR_A_CONFLICT = 1_000
"""Beside one for each gate."""


def is_never_set(formulas: Formulas, literal: int, most_conflicts: int, deadline: Deadline) -> bool | None:
    """Return None if so many conflicts do not decide it."""
    if literal <= TRUE:
        return literal == FALSE
    network = formulas.network(literal)
    budget = Budget(_UNLIMITED_VISITS)
    most_visits = most_conflicts * (network.num_nodes + _VISITS_FOR_A_CONFLICT)
    answer = ConeSolver(network).ask(network.outputs.tolist(), budget, most_visits)
    deadline.check(_WORK_FOR_A_QUESTION + (_UNLIMITED_VISITS - budget.visits) // _VISITS_FOR_A_UNIT_OF_WORK)
    return None if answer is NoWitness.UNDECIDED else answer is NoWitness.IMPOSSIBLE


def counterexample(formulas: Formulas, literal: int, deadline: Deadline) -> list[int] | None:
    """Return the bits of an input that sets it, or None if there is none. This takes all the time that there is."""
    if is_never_set(formulas, literal, _CONFLICTS_BEFORE_ABC, deadline):
        return None
    return solved(formulas.network(literal), deadline)
