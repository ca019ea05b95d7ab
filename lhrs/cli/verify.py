"""`lhrs verify`"""

import dataclasses
from pathlib import Path
from typing import Any

import click

from lhrs._errors import LhrsError, OptionError
from lhrs._options import parse_options
from lhrs.cli.arguments import PATH, check_targets, design_arguments, report_option
from lhrs.cli.progress import terminal_progress
from lhrs.cli.summary import print_summary
from lhrs.export.atomic import check_writable, write_texts
from lhrs.read.dependencies import design_files

_ORIGINS = {"option": "from --oracle", "header": "from the file's header", "default": "assumed; the file does not say"}


@click.command()
@click.argument("circuit", type=PATH)
@click.option(
    "--oracle",
    type=click.Choice(["compute", "xor", "phase"]),
    help="What the circuit should do.  [default: what its header says, else compute]",
)
@click.option(
    "--controlled", is_flag=True, help="The circuit has the input control, even if its header does not say so."
)
@click.option("--verify", type=click.Choice(["sample", "full"]), help="full is for all inputs.  [default: sample]")
@report_option
@design_arguments(["verify_seconds", "in_place", "assertions"])
def verify(circuit: Path, sources: tuple[Path, ...], report: Path | None, verbose: bool, **arguments: Any) -> None:
    """Check a written circuit against its design.

    CIRCUIT is a .qasm, .qasm3, .real or .kmx file. Its outputs, inputs, ancillae and phases are checked from the text
    alone.
    """
    options = parse_options(arguments)
    if report:
        if report.is_file() and circuit.is_file() and report.samefile(circuit):
            raise OptionError(f"{report} is the circuit; it will not be overwritten")
        check_targets([report], design_files(sources, options.front_end))
        check_writable([report])
    with terminal_progress(verbose) as progress:
        from lhrs._report import report_text, verify_report
        from lhrs.read.design import read_design
        from lhrs.verify.assertions.findings import unproved_lines
        from lhrs.verify.files.check import Request, check_file, read_circuit

        with progress("Reading", None):
            parsed = read_circuit(circuit)
            front_end = options.reading if options["assertions"] else options.front_end
            design = read_design(sources, dataclasses.replace(front_end, only_to_check=True))
        unproved = unproved_lines(design)
        request = Request(
            design,
            arguments["oracle"],
            options["verify"],
            options["verify_seconds"],
            options["controlled"],
            options["in_place"],
        )
        try:
            figures = check_file(parsed, request, progress) | {"unproved_assertions": unproved}
        except LhrsError as error:
            raise LhrsError(f"{circuit}: {error}") from None
    if report:
        used = options.for_report(["verify", "verify_seconds", "in_place", "assertions"])
        write_texts({report: report_text(verify_report(design, circuit, figures, used))})
    print_summary(design.name, _rows(figures))


def _rows(figures: dict[str, Any]) -> dict[str, int | str]:
    in_place = ", ".join(f"{output} on {source}" for output, source in figures["in_place"].items())
    rows = {
        "verified": figures["verified"],
        **({"unproved": ", ".join(figures["unproved_assertions"])} if figures["unproved_assertions"] else {}),
        "oracle": f"{figures['oracle']} ({_ORIGINS[figures['oracle_from']]})",
        **({"controlled": "yes"} if figures["controlled"] else {}),
        **({"in place": in_place} if in_place else {}),
        "ports": "matched by name" if figures["ports_by_name"] else "guessed: matched in order where the names differ",
        "qubits": figures["qubits"],
    }
    if not figures["phases_checked"]:
        return {**rows, "gates": figures["gates"], "phases": "a .real file has none to check, and no T-count"}
    if figures["t_count"] is None:
        return {**rows, "Toffolis": figures["toffoli_count"], "measurements": figures["measurements"]}
    others = {"ccx gates": figures["toffoli_count"], "measurements": figures["measurements"]}
    return {**rows, "T-count": figures["t_count"], **{label: count for label, count in others.items() if count}}
