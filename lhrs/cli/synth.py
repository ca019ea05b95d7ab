"""`lhrs synth`"""

import os
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import click

from lhrs._errors import OptionError
from lhrs._options import OPTIONS, Options, parse_options
from lhrs.cli.arguments import PATH, check_targets, design_arguments, plot_option, report_option
from lhrs.cli.make import make_arguments
from lhrs.cli.profile import print_profile
from lhrs.cli.progress import terminal_progress
from lhrs.cli.summary import print_summary, printable
from lhrs.export.atomic import check_writable, write_texts
from lhrs.export.files import gates_for, write_files
from lhrs.read.dependencies import Stamp, design_files

_MOST_BARS = 8


class _Synth(click.Command):
    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        return super().parse_args(ctx, make_arguments(os.environ) if args == ["--from-make"] else args)


@click.command(cls=_Synth)
@click.option(
    "-o",
    "--output",
    "outputs",
    type=PATH,
    metavar="FILE",
    multiple=True,
    help="Write .qasm, .qasm3, .real, .qs or .kmx.",
)
@report_option
@plot_option("Draw live qubits and T gates along the circuit, and the profile")
@click.option("--stamp", type=PATH, metavar="FILE", help="Note the run in FILE; skip it if nothing has changed since.")
@design_arguments(OPTIONS)
def synth(
    sources: tuple[Path, ...],
    outputs: tuple[Path, ...],
    report: Path | None,
    plot: Path | None,
    stamp: Path | None,
    verbose: bool,
    **arguments: Any,
) -> None:
    """Compile a design to a checked circuit of Clifford+T gates or Toffolis.

    DESIGN is Verilog or SystemVerilog (one file or several), BLIF, PLA, bench, Bristol Fashion, AIGER, RTLIL, Yosys
    JSON, or Amaranth as file.py:Name. Without -o, only the costs are printed.
    """
    options = parse_options({**arguments, "gates": gates_for(outputs, arguments["gates"])})
    targets = [*dict.fromkeys(outputs), *filter(None, [report, plot])]
    if stamp and not targets:
        raise OptionError("--stamp needs a file to keep up to date; give -o or --report")
    inputs = design_files(sources, options.front_end) if targets else []
    check_targets([*targets, stamp], inputs)
    state = Stamp(repr((sources, outputs, options)), inputs, targets) if stamp else None
    if stamp and state and state.is_in(stamp):
        click.echo(f"Up to date: {', '.join(map(click.format_filename, targets))}")
        return
    check_writable([*targets, *filter(None, [stamp])])
    _compile(sources, outputs, report, plot, options, verbose)
    if stamp and state:
        write_texts({stamp: state.text()})


def _compile(
    sources: Sequence[Path],
    outputs: Sequence[Path],
    report: Path | None,
    plot: Path | None,
    options: Options,
    verbose: bool,
) -> None:
    with terminal_progress(verbose) as progress:
        from lhrs._flow import compile_design, read
        from lhrs._report import report_text

        result = compile_design(read(sources, options, progress), options, progress)
        figures, circuit = result.report, result._circuit
        texts: dict[Path, str | bytes] = {report: report_text(figures)} if report else {}
        if plot:
            with progress("Drawing", None):
                from lhrs.export.plots import timeline_plot
                from lhrs.verify.timeline import timeline

                rows_to_draw = result._profile.dearest(_MOST_BARS) if result._profile else []
                bars = [(printable(row.label), row.cost(circuit.form.gates)) for row in rows_to_draw]
                texts[plot] = timeline_plot(printable(circuit.name), timeline(circuit), circuit.num_qubits, plot, bars)
        with progress("Writing", circuit.num_gates * len(outputs)) as advance:
            write_files(circuit, outputs, texts, advance)
    parts = f"{circuit.num_inputs:,} input, {circuit.num_outputs:,} output, {circuit.num_ancillae:,} ancilla"
    rows: dict[str, Any] = {
        "qubits": f"{figures['qubits']:,} ({parts})",
        "T-count": figures["t_count"],
        "T-depth": figures["t_depth"],
        "Toffolis": f"{figures['toffoli_count']:,} (depth {figures['toffoli_depth']:,})",
        "CNOTs": figures["cnot_count"],
        **({"measurements": figures["measurements"]} if circuit.form.measured else {}),
        "strategy": f"{figures['strategy']}: {figures['choice']}",
        "verified": figures["verified"] or "no",
    }
    if figures["unproved_assertions"]:
        rows["unproved"] = ", ".join(figures["unproved_assertions"])
    if written := [click.format_filename(path) for path in (*outputs, report, plot) if path]:
        rows["wrote"] = ", ".join(written)
    print_summary(circuit.name, rows)
    if result._profile:
        print_profile(result._profile, circuit.form.gates)
