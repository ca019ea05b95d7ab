"""`lhrs synth`, and the arguments that flow/quantum.mk gives it."""

import os
import re
import shlex
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

import click

from lhrs._errors import LhrsError, OptionError
from lhrs._options import OPTIONS, Options, parse_options
from lhrs.cli.arguments import PATH, check_targets, design_arguments, report_option
from lhrs.cli.progress import terminal_progress
from lhrs.cli.summary import print_summary
from lhrs.export.atomic import write_all, write_texts
from lhrs.export.files import check_ending, write_files
from lhrs.yosys.dependencies import Stamp, design_files, source_file

# Only a quote that starts a word groups, so that INIT=4'hf and NAME="text" keep theirs.
_WORD = re.compile(r"""'([^']*)'(?!\S)|"([^"]*)"(?!\S)|((?:\\ |\S)+)""")


class _Synth(click.Command):
    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        return super().parse_args(ctx, _make_arguments(os.environ) if args == ["--from-make"] else args)


@click.command(cls=_Synth)
@click.option(
    "-o", "--output", "outputs", type=PATH, metavar="FILE", multiple=True, help="Write .qasm, .qasm3, .real or .qs."
)
@report_option
@click.option("--stamp", type=PATH, metavar="FILE", help="Note the run in FILE; skip it if nothing has changed since.")
@design_arguments(OPTIONS)
def synth(
    sources: tuple[Path, ...], outputs: tuple[Path, ...], report: Path | None, stamp: Path | None, **arguments: Any
) -> None:
    """Compile a design to a checked Clifford+T circuit.

    DESIGN is Verilog or SystemVerilog (one file or several), BLIF, AIGER, or Amaranth as file.py:Name.
    Without -o, only the costs are printed.
    """
    options = parse_options(arguments)
    for output in outputs:
        check_ending(output)
    targets = [*dict.fromkeys(outputs), *filter(None, [report])]
    if stamp and not targets:
        raise OptionError("--stamp needs a file to keep up to date; give -o or --report")
    inputs = design_files(sources, options.front_end) if targets else []
    check_targets([*targets, stamp], inputs)
    state = Stamp(repr((sources, outputs, options)), inputs, targets) if stamp else None
    if stamp and state and state.is_in(stamp):
        click.echo(f"Up to date: {', '.join(map(click.format_filename, targets))}")
        return
    _check_writable([*targets, *filter(None, [stamp])])
    _compile(sources, outputs, report, options)
    if stamp and state:
        write_texts({stamp: state.text()})


def _compile(sources: Sequence[Path], outputs: Sequence[Path], report: Path | None, options: Options) -> None:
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


def _check_writable(paths: Sequence[Path]) -> None:
    """Rehearse the writing, and give up once all files are open. Not for pipes, whose readers would see an end."""

    class OpenedError(Exception):
        pass

    def give_up() -> Iterator[bytes]:
        yield b""
        raise OpenedError

    with suppress(OpenedError):
        # Unlike Path's, these tests do not raise in a folder that is closed to us.
        files = [path for path in paths if os.path.isfile(path) or os.path.isdir(path) or not os.path.exists(path)]  # noqa: PTH110, PTH112, PTH113
        write_all([(path, give_up()) for path in files])


def _make_arguments(environment: Mapping[str, str]) -> list[str]:
    """The command line for the settings of flow/quantum.mk. Also makes the output folder."""

    def setting(name: str) -> str:
        # make keeps the spaces before a comment.
        return environment.get(f"QUANTUM_ARG_{name}", "").strip()

    design = _find_design(setting("DESIGN"), _paths(setting("SEARCH")))
    folder, name = Path(setting("OUT")), source_file(design).stem
    formats = (setting("FORMATS") or "qasm real qs").replace(",", " ").split()
    outputs = [folder / f"{name}.{ending.lstrip('.')}" for ending in formats if ending != "json"]
    stamp = folder / f".{name}.lhrs-stamp"
    values: dict[str, Sequence[str | Path]] = {
        "top": [setting("TOP")],
        "include": _paths(setting("INCLUDES")),
        "define": _words(setting("DEFINES")),
        "parameter": _words(setting("PARAMETERS")),
        "max-qubits": [setting("MAX_QUBITS")],
        "output": outputs,
        "report": [folder / f"{name}.json"],
        "stamp": [stamp],
    }
    try:
        flags = shlex.split(setting("FLAGS"))
    except ValueError as error:
        raise OptionError(f"QUANTUM_FLAGS (LHRS_FLAGS): {str(error).lower()} in {setting('FLAGS')}") from None
    for output in outputs:
        check_ending(output)
    try:
        folder.mkdir(parents=True, exist_ok=True)
        if setting("ALWAYS"):
            stamp.unlink(missing_ok=True)
    except OSError as error:
        raise LhrsError(f"cannot write in {folder}: {error.strerror}") from None
    sources = [re.sub("^-", "./-", source) for source in (str(design), *_paths(setting("SOURCES")))]
    return [*sources, *(f"--{flag}={value}" for flag in values for value in values[flag] if value), *flags]


def _find_design(name: str, folders: Sequence[str]) -> Path:
    if not name:
        raise OptionError("name a design: make quantum DESIGN=FILE")
    for folder in ("", *folders):
        if os.path.exists(source_file(Path(folder, name))):  # noqa: PTH110
            return Path(folder, name)
    raise LhrsError(f"{name}: no such file" + "".join(f", nor in {folder}" for folder in folders))


def _paths(text: str) -> list[str]:
    """A list of paths, or one path that needs no quotes."""
    return [text] if os.path.exists(text) else _words(text)  # noqa: PTH110


def _words(text: str) -> list[str]:
    return [single or double or bare.replace("\\ ", " ") for single, double, bare in _WORD.findall(text)]
