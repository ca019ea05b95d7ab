"""Every tuned number of the planner on words."""

from typing import NamedTuple


class Tunables(NamedTuple):
    leaf_ands: int = 1_200
    """The most ANDs of several operators that are planned together on bits. Such a leaf takes a few seconds."""
    leaf_operators: int = 600
    """The same for their number, since an XOR has no AND."""
    group_effort: int = 20
    """The search for groups ends once it has taken each operator so many times, on average."""
    tail_operators: int = 8
    """So many operators that no output needs may run, if they leave a word constant and so free its qubits."""
    terms_at_once: int = 8
    """A sum of more terms becomes a chain, so that its terms need not all be ready before the first is added."""


TUNABLES = Tunables()
