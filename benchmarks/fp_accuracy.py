"""The worst error of each floating-point design, from simulating its netlist."""

from dataclasses import asdict
from pathlib import Path

import click

from benchmarks.common import Row, table
from benchmarks.fp_check import check, netlist
from benchmarks.fp_reference import FUNCTIONS, OPERATIONS
from benchmarks.sets import finished_rows, in_own_process, measure_missing, set_options
from lhrs._errors import LhrsError
from lhrs.fp.format import BFLOAT16, FLOAT16, FLOAT32, FLOAT64

FORMATS = {"16": FLOAT16, "32": FLOAT32, "64": FLOAT64, "bfloat16": BFLOAT16}


def drawn_vectors(operation: str, format: str) -> int:
    return 100_000 if format == "64" and operation in FUNCTIONS else 1_000_000


def measure(case: Row) -> Row:
    operation, format, flush_to_zero = case["operation"], FORMATS[case["format"]], case["flush_to_zero"]
    try:
        design = netlist(operation, format, flush_to_zero=flush_to_zero)
    except LhrsError as error:
        raise click.ClickException(str(error)) from None
    verdict = check(design, operation, format, case["drawn"], flush_to_zero=flush_to_zero)
    return asdict(verdict) | {"examples": "\n".join(verdict.examples)}


def cell(row: Row) -> str:
    if row["failures"]:
        return f"**{row['failures']:,} wrong**"
    if row["worst_ulps"] is None:
        return "correct"
    return "just under 1" if 0.9995 <= row["worst_ulps"] < 1 else f"{row['worst_ulps']:.3f}"


@click.command()
@set_options
@click.option("--operation", "operations", type=click.Choice(OPERATIONS), multiple=True, default=OPERATIONS)
@click.option("--format", "formats", type=click.Choice(list(FORMATS)), multiple=True, default=list(FORMATS))
@click.option("--flush-to-zero", is_flag=True)
@click.option("--vectors", type=click.IntRange(1), help="Default: a million, or 100,000 for a 64-bit function.")
def main(
    results: Path,
    jobs: int,
    scheduler: str | None,
    operations: tuple[str, ...],
    formats: tuple[str, ...],
    flush_to_zero: bool,
    vectors: int | None,
) -> None:
    """Print the worst error in ulps, or "correct" where every result matched the reference bit for bit.

    A design with 16 input bits is checked on all inputs. The others get corner cases and drawn vectors.
    """
    cases = [
        {"operation": op, "format": name, "flush_to_zero": flush_to_zero, "drawn": vectors or drawn_vectors(op, name)}
        for name in formats
        for op in operations
    ]
    unfinished = measure_missing(results, cases, in_own_process(measure), jobs, scheduler)
    rows = finished_rows(results, cases)
    cells = {(row["operation"], row["format"]): cell(row) for row in rows}
    lines = [[operation, *(cells.get((operation, name)) for name in formats)] for operation in operations]
    click.echo(table(["operation", *formats], lines))
    failed = [row for row in rows if row["failures"]]
    for row in failed:
        click.echo(f"{row['operation']} {row['format']}:\n{row['examples']}", err=True)
    if unfinished or failed:
        raise SystemExit(1)


if __name__ == "__main__":
    main()
