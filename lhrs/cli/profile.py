"""What `lhrs synth --profile` prints."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

import click

from lhrs.cli.summary import printable

if TYPE_CHECKING:
    from lhrs.circuit.form import GateSet
    from lhrs.profile.profile import Profile

_MOST_ROWS = 12
_ATTRIBUTED = "~"
_ADVISED_SHARE = 0.25
_ADVICE = {
    "logic": "if this is arithmetic, it costs less as a + b, a * b, a < b, {a, a} >> n or rows[i]",
    "choice": "if this steers arithmetic, it costs less as c ? x + a : x, or c ? x + a : x - a",
}
"""For a line that was not recognised as more than this, the spellings that always are."""


def print_profile(profile: "Profile", gates: "GateSet") -> None:
    click.echo("where the gates go")
    _print_costs(profile, gates)
    _print_advice(profile, gates)
    click.echo("held at the widest point")
    held = [(count, holding.label) for holding, count in profile.held.items()]
    if len(held) > _MOST_ROWS + 1:
        least = set(sorted(held, key=lambda entry: -entry[0])[_MOST_ROWS:])
        held = [entry for entry in held if entry not in least]
        held.append((sum(count for count, _ in least), f"{len(least):,} more"))
    _print_table([(f"{count:,}", label) for count, label in held], num_figures=1)


def _print_costs(profile: "Profile", gates: "GateSet") -> None:
    rows = profile.dearest(_MOST_ROWS)
    total = sum(row.cost(gates) for row in rows)
    table = [("share", "Toffolis", "T gates", "calls", "module", "source", "recognised as")]
    table += [
        (
            f"{'' if row.is_exact else _ATTRIBUTED}{row.cost(gates) / max(total, 1):.0%}",
            f"{row.toffoli_count:,}",
            f"{row.t_count:,}",
            f"{row.calls:,}" if row.calls else "",
            row.module,
            row.source,
            ", ".join(row.kinds),
        )
        for row in rows
    ]
    _print_table(table, num_figures=4)
    if not all(row.is_exact for row in rows):
        click.echo(f"  {_ATTRIBUTED} attributed by samples")
    counts = {"Toffolis": profile.cancelled.toffoli_count, "T gates": profile.cancelled.t_count}
    cancelled = " and ".join(f"{count:,} {unit}" for unit, count in counts.items() if count > 0)
    if cancelled and len(rows) > 1:
        click.echo(f"  {cancelled} that cancel are taken off in proportion")


def _print_advice(profile: "Profile", gates: "GateSet") -> None:
    total = sum(row.cost(gates) for row in profile.rows)
    for row in profile.rows:
        if row.source and row.kinds and row.kinds[0] in _ADVICE and row.cost(gates) > _ADVISED_SHARE * total:
            click.echo(f"  {printable(row.source)}: {_ADVICE[row.kinds[0]]}")


def _print_table(table: Sequence[Sequence[str]], num_figures: int) -> None:
    """The first columns hold figures, and are aligned on the right."""
    rows = [list(map(printable, row)) for row in table]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        cells = (
            cell.rjust(width) if column < num_figures else cell.ljust(width)
            for column, (cell, width) in enumerate(zip(row, widths, strict=True))
        )
        click.echo(f"  {'  '.join(cells)}".rstrip())
