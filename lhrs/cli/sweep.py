"""`lhrs sweep`"""

import csv
import functools
import io
import shlex
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import click

from lhrs._errors import OptionError
from lhrs._options import parse_options
from lhrs.cli.arguments import PATH, check_targets, design_arguments, plot_option, report_option
from lhrs.cli.progress import terminal_progress
from lhrs.cli.summary import printable
from lhrs.export.atomic import check_writable, encoded, write_all
from lhrs.read.dependencies import design_files

_OPTIONS = (
    "optimize",
    "strategy",
    "uncompute",
    "oracle",
    "gates",
    "controlled",
    "in_place",
    "assertions",
    "verify",
    "verify_seconds",
    "jobs",
)
# CSV columns keep their places, so new keys go last.
_KEYS = (
    "qubits",
    "t_count",
    "verified",
    "strategy",
    "choice",
    "arguments",
    "toffoli_count",
    "toffoli_depth",
    "t_depth",
)


@click.command()
@report_option
@click.option("--csv", "table", type=PATH, metavar="FILE.csv", help="Write the points as CSV.")
@plot_option("Draw the front on log axes")
@click.option("--scheduler", metavar="ADDRESS", help="Run the jobs on the Dask cluster there.")
@click.option("--minimize", type=click.Choice(["t", "depth"]), help="What to trade qubits for.  [default: t]")
@design_arguments(_OPTIONS)
def sweep(
    sources: tuple[Path, ...],
    report: Path | None,
    table: Path | None,
    plot: Path | None,
    scheduler: str | None,
    verbose: bool,
    **arguments: Any,
) -> None:
    """Find the best trades of qubits for T gates, Toffolis or depth.

    Each point is a checked circuit, and comes with the arguments of `lhrs synth` that build it. An interrupted sweep
    resumes when it is run again.
    """
    options = parse_options(arguments)
    by_depth = options["minimize"] == "depth"
    if by_depth and scheduler:
        raise OptionError("a sweep of depth runs on this machine; leave out --scheduler")
    targets = list(filter(None, (report, table, plot)))
    check_targets(targets, design_files(sources, options.front_end) if targets else [])
    check_writable(targets)
    with terminal_progress(verbose) as progress:
        from lhrs._flow import read
        from lhrs._report import report_text, sweep_report
        from lhrs.search.jobs import Journal, executor_for, run_jobs
        from lhrs.search.sweep import depth_sweep, sweep

        design = read(sources, options, progress)
        journal = Journal(design, options)
        if journal.finished:
            click.echo(f"Resuming after {', '.join(journal.finished)}", err=True)
        if by_depth:
            points = depth_sweep(design, options, progress)
        else:
            with executor_for(scheduler, options.jobs) as executor:
                points = sweep(design, options, progress, functools.partial(run_jobs, executor, journal, progress))

    shared = _synth_arguments(sources, arguments)
    rows = [
        {key: [*shared, *point.selector] if key == "arguments" else getattr(point, key) for key in _KEYS}
        for point in points
    ]
    files = encoded({report: report_text(sweep_report(design, rows, options.for_report(_OPTIONS)))} if report else {})
    files += encoded({table: _csv_text(rows)} if table else {})
    if plot:
        from lhrs.export.plots import front_plot

        depths = [(each.toffoli_depth if options["gates"] == "toffoli" else each.t_depth) or 0 for each in points]
        files.append(
            (plot, [front_plot(printable(design.name), points, options["gates"], plot, depths if by_depth else None)])
        )
    write_all(files)
    journal.discard()

    titles = f"{'qubits':>8}  {'T-count':>12}  {'Toffolis':>11}  {'Toffoli depth':>13}" + f"  {'T-depth':>9}" * by_depth
    click.echo(f"{titles}  {'verified':<10}  {'strategy':<8}  option")
    for point in points:
        figures = f"{point.qubits:>8,}  {point.t_count:>12,}  {point.toffoli_count:>11,}  {point.toffoli_depth:>13,}"
        figures += f"  {point.t_depth:>9,}" * by_depth
        click.echo(f"{figures}  {point.verified or 'no':<10}  {point.strategy:<8}  {' '.join(point.selector)}")
    click.echo(printable(f"To build one: lhrs synth {shlex.join(shared)} OPTION -o FILE"))


def _synth_arguments(sources: Sequence[Path], arguments: Mapping[str, Any]) -> list[str]:
    """The design and the options that were given, but for the number of workers."""
    # A shell command takes - for an option, and a spreadsheet takes all four for a formula. shlex quotes tab and CR.
    words = [f"./{source}" if str(source).startswith(("-", "=", "+", "@")) else str(source) for source in sources]
    for name, value in arguments.items():
        flag = "--" + name.replace("_", "-")
        if isinstance(value, bool):
            words += [flag] * value
        elif name != "jobs" and value is not None:
            words += [word for item in (value if isinstance(value, tuple) else [value]) for word in (flag, str(item))]
    return words


def _csv_text(rows: list[dict[str, Any]]) -> str:
    text = io.StringIO()
    # csv leaves a CR bare unless it ends the lines, and what follows it in a path would start a cell.
    has_return = any("\r" in word for word in rows[0]["arguments"])
    writer = csv.DictWriter(
        text, rows[0], lineterminator="\n", quoting=csv.QUOTE_ALL if has_return else csv.QUOTE_MINIMAL
    )
    writer.writeheader()
    writer.writerows({**row, "arguments": shlex.join(row["arguments"])} for row in rows)
    return text.getvalue()
