"""The few lines that a command prints."""

from collections.abc import Mapping

import click


def print_summary(title: str, rows: Mapping[str, int | str]) -> None:
    click.echo(printable(title))
    width = max(map(len, rows))
    for label, value in rows.items():
        text = f"{value:,}" if isinstance(value, int) else printable(value)
        click.echo(f"  {label:<{width}}  {text}")


def printable(text: str) -> str:
    """Names come from the user's files, and must not drive the terminal."""
    return "".join(character if character.isprintable() else ascii(character)[1:-1] for character in text)
