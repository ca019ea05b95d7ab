"""`lhrs synth`"""

from pathlib import Path
from typing import Any

import click

from lhrs._options import OPTIONS, parse_options
from lhrs.cli.arguments import PATH, check_targets, design_arguments, report_option
from lhrs.cli.progress import terminal_progress
from lhrs.cli.summary import print_summary
from lhrs.export.files import check_ending, write_files


@click.command()
@click.option(
    "-o", "--output", "outputs", type=PATH, metavar="FILE", multiple=True, help="Write .qasm, .qasm3, .real or .qs."
)
@report_option
@design_arguments(OPTIONS)
def synth(sources: tuple[Path, ...], outputs: tuple[Path, ...], report: Path | None, **arguments: Any) -> None:
    """Compile a design to a checked Clifford+T circuit.

    DESIGN is Verilog or SystemVerilog (one file or several), BLIF, AIGER, or Amaranth as file.py:Name.
    Without -o, only the costs are printed.
    """
    options = parse_options(arguments)
    for output in outputs:
        check_ending(output)
    check_targets([*outputs, report], sources)
    with terminal_progress() as progress:
        from lhrs._flow import compile_design, read
        from lhrs._report import report_text

        result = compile_design(read(sources, options, progress), options, progress)
        figures, circuit = result.report, result._circuit
        texts = {report: report_text(figures)} if report else {}
        write_files(circuit, outputs, texts, progress("Writing", circuit.num_gates * len(outputs)))

    parts = f"{circuit.num_inputs:,} input, {circuit.num_outputs:,} output, {circuit.num_ancillae:,} ancilla"
    rows: dict[str, Any] = {
        "qubits": f"{figures['qubits']:,} ({parts})",
        "T-count": figures["t_count"],
        "T-depth": figures["t_depth"],
        "CNOTs": figures["cnot_count"],
        **({"measurements": figures["measurements"]} if circuit.form.measured else {}),
        "strategy": f"{figures['strategy']}: {figures['choice']}",
        "verified": figures["verified"] or "no",
    }
    if written := [click.format_filename(path) for path in (*outputs, report) if path]:
        rows["wrote"] = ", ".join(written)
    print_summary(circuit.name, rows)
