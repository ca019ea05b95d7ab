"""Every tuned number of the rewrites."""

from typing import NamedTuple


class Tunables(NamedTuple):
    table_address_bits: int = 12
    """Logic that depends on more bits is not listed as a table."""
    table_operators: int = 8
    """Fewer operators than this are no table unless one of them picks among constants."""


TUNABLES = Tunables()
