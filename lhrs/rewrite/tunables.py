"""Every tuned number of the rewrites."""

from typing import NamedTuple


class Tunables(NamedTuple):
    table_address_bits: int = 12
    """Logic that depends on more bits is not listed as a table."""
    table_operators: int = 8
    """Fewer operators than this are no table unless one of them picks among constants."""

    most_result_bits: int = 400_000
    """A design whose operators have more result bits in all is not brought to the normal form."""
    netlist_ports: int = 16
    netlist_gates: int = 60_000
    """A design that has only gates is searched for words up to so many output ports and gates."""
    guarded_multiplexers: int = 6
    """A bit that steers fewer is not tried as a special case of the whole design."""
    ands_for_a_special_case: int = 100_000
    """Nor is one in a design of more ANDs."""
    guards_tried: int = 8
    least_effort: int = 200_000
    effort_for_an_and: int = 300
    most_effort: int = 6_000_000
    frugal_operators: int = 5
    """Past this effort, which counts nets at about a million a second, a window has only so many operators."""
    fewest_part_bits: int = 4
    effort_for_an_operator: int = 200
    """What trying a window counts as, for each of its operators."""
    leaves_for_a_bit: int = 6
    spare_leaves: int = 24
    """A window takes operators that others read too, while it has so many leaves for each bit, and so many more."""
    waists: int = 4
    """So many of a word's narrowest windows are tried, beside the first two and the last."""
    carries_tried: int = 4
    """If more lone bits than this leave an adder, none is tried as its carry."""
    monomials_for_a_gate: int = 150
    monomials_for_a_bit: int = 160
    """Backward substitution gives up once it has written so many for each gate, or a gate is in so many a bit."""
    solved_rows: int = 5
    """A sum of more rows is not given to the solver."""
    products_in_a_sum: int = 64
    inputs_probed_in_pairs: int = 520
    shift_controls: int = 12


TUNABLES = Tunables()
