"""Running whole processes, and reading and printing tables."""

import csv
import json
import subprocess
import sys
import tempfile
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import click

FOLDER = click.Path(exists=True, file_okay=False, path_type=Path)
FILE = click.Path(exists=True, dir_okay=False, path_type=Path)
PUBLISHED = Path(__file__).with_name("published")
WORKLOADS = Path(__file__).with_name("designs") / "workloads"
LHRS = (sys.executable, "-m", "lhrs")

Row = dict[str, Any]
"""A case (the settings of one measurement), its figures, or both. All values are JSON scalars."""


@dataclass(frozen=True)
class Run:
    output: str
    seconds: float
    megabytes: float
    """Peak resident memory."""
    cpu_seconds: float
    """With those of its children."""


# Linux counts a parent's memory into its child's peak, so the command is started by a process that has next to none.
_LAUNCHER = """
import os, sys, time
start = time.perf_counter()
_, status, usage = os.wait4(os.posix_spawnp(sys.argv[1], sys.argv[1:], os.environ), 0)
print(f"\\n{time.perf_counter() - start} {usage.ru_maxrss / 1024} {usage.ru_utime + usage.ru_stime}")
sys.exit(status != 0)
"""


def run(*command: object, cwd: Path | None = None) -> Run:
    launch = [sys.executable, "-S", "-c", _LAUNCHER, *map(str, command)]
    done = subprocess.run(launch, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True, cwd=cwd)
    output, _, figures = done.stdout.rstrip().rpartition("\n")
    if done.returncode:
        raise click.ClickException(f"{' '.join(map(str, command))} failed:\n{output.strip()}")
    return Run(output, *map(float, figures.split()))


def run_lhrs(*arguments: object) -> Run:
    """With the Python of the machine that this is called on, which may be a Dask worker."""
    return run(sys.executable, "-m", "lhrs", *arguments)


def lhrs_report(*arguments: object) -> dict[str, Any]:
    """The report of an lhrs command, with the `seconds`, `cpu_seconds` and `megabytes` of its process."""
    with tempfile.TemporaryDirectory() as folder:
        report = Path(folder, "report.json")
        done = run_lhrs(*arguments, "--report", report)
        return {
            **json.loads(report.read_text()),
            "seconds": done.seconds,
            "megabytes": done.megabytes,
            "cpu_seconds": done.cpu_seconds,
        }


def read_csv(path: Path, **columns: type) -> list[Row]:
    """The named columns, each read as its type."""
    try:
        rows = csv.DictReader(path.read_text("utf-8").splitlines(), restval="")
        return [{name: kind(row[name]) for name, kind in columns.items()} for row in rows]
    except (KeyError, ValueError, csv.Error):
        names = ", ".join(columns)
        raise click.ClickException(f"{path} is not a CSV file with a value for {names} in each row") from None


def table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    """Markdown, with all columns but the first aligned right."""
    lines = [header, ["---", *["--:"] * (len(header) - 1)], *([_cell(value) for value in row] for row in rows)]
    return "\n".join(f"| {' | '.join(line)} |" for line in lines)


def _cell(value: object) -> str:
    if isinstance(value, float):
        return f"{value:,.2f}"
    return f"{value:,}" if isinstance(value, int) else "" if value is None else str(value)
