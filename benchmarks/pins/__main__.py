"""`python -m benchmarks.pins`"""

import functools
import multiprocessing
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import click

from benchmarks.common import FOLDER
from benchmarks.pins import measuring
from benchmarks.pins.pin import TOLERANCE_PERCENT, Pin, by_design
from benchmarks.pins.tables import TABLES
from benchmarks.publish import REPOSITORY
from lhrs._workers import all_cores


def _findings(groups: list[list[Pin]], epfl: Path | None, jobs: int) -> Iterator[measuring.Findings]:
    check = functools.partial(measuring.check, epfl=epfl)
    if jobs == 1:
        yield from map(check, groups)
    else:
        with ProcessPoolExecutor(jobs, multiprocessing.get_context("spawn")) as pool:
            yield from pool.map(check, groups)


@click.command()
@click.argument("tables", metavar="[TABLE]...", nargs=-1, type=click.Choice(list(TABLES)))
@click.option(
    "--epfl", type=FOLDER, help="Holds original/*.aig and best-lut/*.blif. Without it, their rows are skipped."
)
@click.option("--design", "designs", metavar="NAME", multiple=True, help="Only this design. Repeatable.")
@click.option("--pages", type=FOLDER, default=REPOSITORY, help="Take README.md and docs/ from this folder.")
@click.option("-j", "jobs", type=click.IntRange(1), default=all_cores, help="Designs at a time; all cores.")
def main(tables: tuple[str, ...], epfl: Path | None, designs: tuple[str, ...], pages: Path, jobs: int) -> None:
    """Compile the published rows of each TABLE, or of all. Exit with 1 if a cost has risen by over 2%."""
    pins = [pin for table in tables or TABLES for pin in TABLES[table](pages)]
    groups = by_design(pins)
    if unknown := sorted(set(designs) - groups.keys()):
        raise click.UsageError(f"no design is called {unknown[0]}; there are {', '.join(groups)}")
    wanted = {name: groups[name] for name in designs or groups}
    runnable = {name: group for name, group in wanted.items() if epfl or not group[0].source.epfl_file}
    if not runnable:
        raise click.UsageError("all of these rows need --epfl")
    failures = 0
    for name, findings in zip(runnable, _findings(list(runnable.values()), epfl, jobs), strict=True):
        click.echo(f"{name}: {'FAILS' if findings.failures else 'ok'}")
        for line in [*findings.failures, *findings.falls]:
            click.echo(f"  {line}")
        failures += len(findings.failures)
    if skipped := len(wanted) - len(runnable):
        click.echo(f"Skipped {skipped} designs that need --epfl.")
    if failures:
        raise click.ClickException(f"{failures} of the published costs are missed by over {TOLERANCE_PERCENT}%")


if __name__ == "__main__":
    main()
