"""Compiling pinned runs in this process, with one thread and no check, and comparing their costs."""

import contextlib
import io
import os
import tempfile
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import NamedTuple

from benchmarks.pins.pin import Pin, Source
from lhrs import LhrsError, Result
from lhrs._flow import compile_design, read
from lhrs._options import Options, parse_options
from lhrs._progress import silent
from lhrs.cli import main as lhrs_command
from lhrs.cli.synth import synth
from lhrs.logic.network import Design

_NO_COMPILER_OPTIONS = ("outputs", "report", "plot", "stamp", "verbose")
_T_GATES_PER_AND = 4


class Findings(NamedTuple):
    failures: list[str]
    """Costs that rose, and runs that no longer give a circuit."""
    falls: list[str]


def check(pins: Sequence[Pin], epfl: Path | None = None) -> Findings:
    findings = Findings([], [])
    with tempfile.TemporaryDirectory() as scratch:
        compiler = _Compiler(Path(scratch), epfl)
        for pin in pins:
            try:
                result = compiler.result(pin.source, pin.options)
            except LhrsError as error:
                findings.failures.append(f"{pin}: {error}")
                continue
            measured = {name: _figure(result, name) for name in pin.figures}
            findings.failures.extend(pin.rises(measured))
            findings.falls.extend(pin.falls(measured))
    return findings


class _Compiler:
    """Makes, reads and compiles nothing twice."""

    def __init__(self, scratch: Path, epfl: Path | None) -> None:
        self._scratch = scratch
        self._epfl = epfl
        self._written: dict[Source, Path] = {}
        self._designs: dict[object, Design] = {}
        self._results: dict[object, Result] = {}

    def result(self, source: Source, arguments: Sequence[object]) -> Result:
        files, options = _parsed([*self._design_arguments(source), *arguments])
        reading = (files, options.front_end, options.wants_lean_network)
        if reading not in self._designs:
            self._designs[reading] = read(files, options, silent)
        run = (reading, *options.values.items())
        if run not in self._results:
            self._results[run] = compile_design(self._designs[reading], options, silent)
        return self._results[run]

    def _design_arguments(self, source: Source) -> Sequence[object]:
        if source.epfl_file:
            if self._epfl is None:
                raise LhrsError("this design is in the EPFL folder")
            return [self._epfl / source.epfl_file]
        if not source.command:
            return source.arguments
        if source not in self._written:
            path = self._scratch / f"design{len(self._written)}.v"
            name, *arguments = map(str, [*source.command, "-o", path])
            with contextlib.redirect_stdout(io.StringIO()):
                lhrs_command.commands[name].main(arguments, standalone_mode=False)
            self._written[source] = path
        return [self._written[source]]


def _parsed(arguments: Sequence[object]) -> tuple[tuple[Path, ...], Options]:
    """The files and options that `lhrs synth` takes these arguments for."""
    given = synth.make_context("synth", list(map(str, arguments))).params
    files = given.pop("sources")
    for name in _NO_COMPILER_OPTIONS:
        del given[name]
    return files, parse_options({**given, "verify": "none", "jobs": 1})


def _controlled_counts(result: Result) -> dict[str, int]:
    """What the QDK counts for Q#'s `Controlled` with one control."""
    os.environ["QDK_PYTHON_TELEMETRY"] = "none"
    from qdk import qsharp

    report = result.report
    ports = [*report["inputs"].values(), *report["outputs"].values()]
    slices = ", ".join(f"q[{qubits[0]}..{qubits[-1]}]" for qubits in ports)
    control = sum(map(len, ports))
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "design.qs")
        result.write(path)
        qsharp.init()
        qsharp.eval(path.read_text("utf-8"))
    call = f"Controlled {report['design']}([q[{control}]], ({slices}))"
    return dict(qsharp.logical_counts(f"{{ use q = Qubit[{control + 1}]; {call}; }}"))


DERIVED: dict[str, Callable[[Result], int]] = {
    "ands": lambda result: result.costs.t_count // _T_GATES_PER_AND,
    "controlled_t_count": lambda result: _controlled_counts(result)["tCount"],
    "controlled_qubits": lambda result: _controlled_counts(result)["numQubits"],
}
"""The published figures that no report has."""


def _figure(result: Result, name: str) -> int:
    return DERIVED[name](result) if name in DERIVED else int(getattr(result.costs, name))
