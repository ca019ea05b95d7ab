"""The tuned numbers that decide which plans of `--strategy overwrite` are tried."""

from typing import NamedTuple


class Tunables(NamedTuple):
    large_ands: int = 3_000
    """From so many ANDs a design is planned on words first, and a good plan ends the search."""
    most_ands_on_bits: int = 150_000
    """Above this, a design that has a plan on words is not also planned as one leaf, which would take minutes."""
    most_ands_for_others: int = 1_000_000
    """Above this, `auto` tries no other strategy either, since their gates would take gigabytes."""
    most_ands_beside_scopes: int = 30_000
    """Above this, a design whose residues or statements give a plan is not planned in any other way."""
    most_netlist_gates: int = 3_000
    """A netlist has no words. Above this, `auto` does not try to overwrite in it."""

    leaf_share: float = 0.25
    """If the distinct leaves have more than this share of a design's ANDs, it repeats too little to gain from words."""
    ands_for_a_leaf: int = 20
    """What starting on a leaf counts as, beside its own ANDs."""
    lean_qubits: float = 1.3
    lean_toffolis: float = 1.75
    """A plan on words within these factors of the ports' qubits and the design's ANDs is not tried on bits as well."""
    spare_qubits: float = 1.05
    """That holds for a budget too, up to this factor above what the plan on words can use."""
    budgets_on_words: int = 48
    slack: float = 1.7
    """A plan within this factor of the ports' qubits times the fewest gates makes the other strategies pointless."""

    window: int = 96
    """About the most ANDs that are dropped together."""
    eager_window: int = 56
    """The same for irregular designs, whose garbage a narrow window trades for fewer ANDs at a time."""
    most_eager_gates: int = 8_000
    most_eager_ands: int = 1_500
    """Up to one of these, gates are also tried in the order that makes each as soon as it can be."""
    ands_for_checkpoints: range = range(64, 12_001)
    checkpoint_margin: float = 0.85
    """A plan with checkpoints is rarely better than this share of its estimate."""


TUNABLES = Tunables()
