"""The few lines that a command prints."""

from collections.abc import Mapping

import click


def print_summary(title: str, rows: Mapping[str, int | str]) -> None:
    # A design's name comes from the user's file, and must not drive the terminal.
    click.echo(title if title.isprintable() else ascii(title))
    width = max(map(len, rows))
    for label, value in rows.items():
        click.echo(f"  {label:<{width}}  {value:,}" if isinstance(value, int) else f"  {label:<{width}}  {value}")
