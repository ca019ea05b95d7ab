"""How large a design and its circuit may be. docs/limits.md states these figures."""

from lhrs._errors import LhrsError

MAX_NODES = 100_000_000
"""Also bounds the cells of a flattened hierarchy, and the bits of a table."""
NODES_PER_BIT_PAIR = 4
"""Of a product or division. A full adder is 7 nodes, and a truncated product keeps at least half of its adders."""
MAX_PORT_BITS = 1_000_000
"""Inputs take no room in a binary AIGER file, so its size does not bound them."""
MAX_STATE_BITS = 1_000_000
"""Of all registers and writable memories."""
MAX_CYCLES = 100_000
MAX_BUSY_CYCLES = 50_000
"""Of a design whose state has neither come to rest nor repeated after `TRIAL_CYCLES` with steady inputs."""
TRIAL_CYCLES = 10_000
MAX_OPERATORS = 5_000_000
"""Of an unrolled design."""
MAX_LOOP_STEPS = 300_000
MAX_DEPTH = 1_000
"""Of modules, function calls and includes."""
MAX_CONSTANT_STEPS = 20_000_000
MAX_GATES = 10_000_000_000
MIN_LUT_SIZE, MAX_LUT_SIZE = 3, 32


def above_limit(what: str, size: int, unit: str, limit: int) -> str:
    return f"{what} has {size:,} {unit}, above the size limit of {limit:,}"


def check_size(what: str, size: int, unit: str, limit: int) -> None:
    if size > limit:
        raise LhrsError(above_limit(what, size, unit, limit))


def check_gates(name: str, gates: int) -> None:
    """Refuse a circuit of too many gates. Any lower bound will do, such as the T-count of its plan."""
    if gates > MAX_GATES:
        raise LhrsError(
            f"the circuit for {name} has at least {gates:,} gates, above the size limit of {MAX_GATES:,}; "
            "allow more qubits, or choose another strategy"
        )
