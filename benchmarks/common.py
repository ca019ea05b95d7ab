"""Running whole processes, keeping their results, and printing tables."""

import json
import os
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import click

FOLDER = click.Path(exists=True, file_okay=False, path_type=Path)
LHRS = (sys.executable, "-m", "lhrs")

Row = dict[str, Any]
"""A case (the settings of one measurement), its figures, or both. All values are JSON scalars."""


@dataclass(frozen=True)
class Run:
    output: str
    seconds: float
    megabytes: float
    """Peak resident memory."""


def run(*command: object, cwd: Path | None = None) -> Run:
    start = time.perf_counter()
    with subprocess.Popen(
        list(map(str, command)), stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True, cwd=cwd
    ) as process:
        assert process.stdout
        output = process.stdout.read()
        _, status, usage = os.wait4(process.pid, 0)
    if status:
        raise click.ClickException(f"{' '.join(map(str, command))} failed:\n{output.strip()}")
    return Run(output, time.perf_counter() - start, usage.ru_maxrss / 1024)


def lhrs_report(*arguments: object) -> dict[str, Any]:
    """The report of an lhrs command, with the `seconds` and `megabytes` of its process."""
    with tempfile.TemporaryDirectory() as folder:
        report = Path(folder, "report.json")
        done = run(*LHRS, *arguments, "--report", report)
        return {**json.loads(report.read_text()), "seconds": done.seconds, "megabytes": done.megabytes}


def finished_rows(results: Path, cases: Iterable[Row]) -> list[Row]:
    """Those cases that the results file holds, each with its figures."""
    known = _read_results(results)
    return [case | known[_key(case)] for case in cases if _key(case) in known]


def measure_missing(results: Path, cases: Iterable[Row], measure: Callable[[Row], Row], jobs: int = 1) -> int:
    """Measure, in order, the cases that the results file lacks, and append each as soon as it is done.

    A case that raises ClickException is reported and left for the next run. Returns the number of those.
    """
    known = _read_results(results)
    missing = {_key(case): case for case in cases if _key(case) not in known}
    lock = threading.Lock()

    def fails(case: Row) -> bool:
        label = " ".join(map(str, case.values()))
        try:
            figures = measure(case)
        except click.ClickException as error:
            click.echo(f"{label}: {error.message}", err=True)
            return True
        with lock:
            file.write(json.dumps({"case": case, "figures": figures}).encode() + b"\n")
            file.flush()
        click.echo(f"{label}: done", err=True)
        return False

    try:
        file = results.open("ab")
    except OSError as error:
        raise click.FileError(str(results), error.strerror) from None
    with file, ThreadPoolExecutor(jobs) as pool:
        if file.tell() and not results.read_bytes().endswith(b"\n"):
            file.write(b"\n")  # A torn line must not swallow the next row.
        return sum(pool.map(fails, missing.values()))


def _read_results(results: Path) -> dict[str, Row]:
    known = {}
    start = b'{"case": '
    for number, line in enumerate(results.read_bytes().splitlines() if results.exists() else [], 1):
        if not start.startswith(line[: len(start)]):
            raise click.ClickException(f"{results}, line {number}: not a benchmark result")
        with suppress(ValueError):  # An interrupted run may have torn the line.
            row = json.loads(line)
            known[_key(row["case"])] = row["figures"]
    return known


def _key(case: Row) -> str:
    return json.dumps(case, sort_keys=True)


def table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    """Markdown, with all columns but the first aligned right."""
    lines = [header, ["---", *["--:"] * (len(header) - 1)], *([_cell(value) for value in row] for row in rows)]
    return "\n".join(f"| {' | '.join(line)} |" for line in lines)


def _cell(value: object) -> str:
    if isinstance(value, float):
        return f"{value:,.2f}"
    return f"{value:,}" if isinstance(value, int) else "" if value is None else str(value)
