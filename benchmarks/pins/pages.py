"""Reading figures from the tables and sentences of a Markdown page."""

import itertools
import re
from dataclasses import dataclass
from pathlib import Path

import click


@dataclass(frozen=True)
class TableRow:
    place: str
    """The page and the line."""
    header: list[str]
    cells: list[str]

    @property
    def label(self) -> str:
        return self.cells[0]

    def text(self, column: str, occurrence: int = 0) -> str:
        """Where several columns have this title, `occurrence` counts them from 0."""
        cells = [cell for title, cell in zip(self.header, self.cells, strict=True) if title == column]
        if occurrence >= len(cells):
            raise click.ClickException(f"{self.place}: the table lacks a column {column!r}")
        return cells[occurrence]

    def figures(self, column: str, *names: str, occurrence: int = 0) -> dict[str, int]:
        """The numbers of a cell such as `1,085 / 26,784`, under the given names."""
        text = self.text(column, occurrence)
        if not re.fullmatch(" / ".join([r"\d[\d,]*"] * len(names)), text):
            raise click.ClickException(f"{self.place}: {column!r} should hold {' / '.join(names)}, not {text!r}")
        return dict(zip(names, map(_number, text.split(" / ")), strict=True))


@dataclass(frozen=True)
class Page:
    root: Path
    name: str
    """Its path from the root."""

    def table(self, anchor: str, index: int = 0) -> list[TableRow]:
        """The rows of the first table after the line `anchor`, or of a later one."""
        lines = self._text().splitlines()
        if anchor not in lines:
            raise click.ClickException(f"{self.name} has no line {anchor!r}")
        numbered = list(enumerate(lines, 1))[lines.index(anchor) :]
        runs = itertools.groupby(numbered, lambda each: each[1].startswith("|"))
        tables = [list(run) for is_table, run in runs if is_table]
        if index >= len(tables) or len(tables[index]) < 3:
            raise click.ClickException(f"{self.name} lacks a table after {anchor!r}")
        (_, header), _rule, *body = tables[index]
        return [TableRow(f"{self.name}:{number}", _cells(header), _cells(line)) for number, line in body]

    def sentence(self, template: str) -> tuple[str, dict[str, int]]:
        """The place of the words in `template`, and the number that stands for each `{name}` in it."""
        words = r"\s+".join(map(re.escape, template.split()))
        pattern = re.sub(r"\\\{(\w+)\\\}", r"(?P<\1>\\d+(?:,\\d{3})*)", words)
        text = self._text()
        found = re.search(pattern, text)
        if not found:
            raise click.ClickException(f"{self.name} no longer says {template!r}")
        line = 1 + text.count("\n", 0, found.start())
        return f"{self.name}:{line}", {name: _number(digits) for name, digits in found.groupdict().items()}

    def _text(self) -> str:
        return (self.root / self.name).read_text("utf-8")


def _cells(line: str) -> list[str]:
    return [cell.strip() for cell in re.split(r"(?<!\\)\|", line)[1:-1]]


def _number(digits: str) -> int:
    return int(digits.replace(",", ""))
