"""`--set`: inputs that are tied to constants, and so are no ports."""

from collections.abc import Sequence

from lhrs._errors import LhrsError
from lhrs.logic.network import FALSE, Design, Port
from lhrs.logic.unroll import Run, unrolled_network
from lhrs.read.numbers import shortened
from lhrs.read.options import FrontEnd


def run_for(inputs: Sequence[Port], options: FrontEnd, clock: str | None = None) -> tuple[Run, tuple[Port, ...]]:
    """And the ports that are left."""
    ties, widths = dict(options.ties), {port.name: port.width for port in inputs if port.name != clock}
    for name, values in ties.items():
        if name not in widths:
            known = ", ".join(list(widths)[:12]) + ", ..." * (len(widths) > 12)
            raise LhrsError(
                f"--set {name}: " + ("that is the clock" if name == clock else f"no such input; there are {known}")
            )
        for value in values:
            if not -(1 << widths[name]) <= 2 * value < 2 << widths[name]:
                raise LhrsError(
                    f"--set {name}: {shortened(value)} does not fit in {widths[name]} bit{'s' * (widths[name] != 1)}"
                )
    rows = []
    for edge in range(max(map(len, ties.values()), default=1)):
        row, num_free = [], 0
        for name, width in ((port.name, port.width) for port in inputs):
            if name in ties:
                row += [ties[name][min(edge, len(ties[name]) - 1)] >> bit & 1 for bit in range(width)]
            elif name == clock:
                row.append(FALSE)
            else:
                row += range(2 * num_free + 2, 2 * (num_free := num_free + width) + 2, 2)
        rows.append(row)
    free = tuple(port for port in inputs if port.name not in ties and port.name != clock)
    return Run(options.cycles or 0, num_free, rows), free


def with_ties(design: Design, options: FrontEnd) -> Design:
    """For a design that has only gates."""
    if not options.ties:
        return design
    run, inputs = run_for(design.inputs, options)
    return Design(design.name, unrolled_network(design.network, run, []), inputs, design.outputs)
