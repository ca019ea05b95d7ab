"""The arguments that flow/quantum.mk gives `lhrs synth`."""

import os
import re
import shlex
from collections.abc import Mapping, Sequence
from pathlib import Path

from lhrs._errors import LhrsError, OptionError
from lhrs.export.files import check_ending
from lhrs.read.dependencies import source_file

# Only a quote that starts a word groups, so that INIT=4'hf and NAME="text" keep theirs.
_WORD = re.compile(r"""'([^']*)'(?!\S)|"([^"]*)"(?!\S)|((?:\\ |\S)+)""")


def make_arguments(environment: Mapping[str, str]) -> list[str]:
    """The command line for the settings of flow/quantum.mk. Also makes the output folder."""

    def setting(name: str) -> str:
        # make keeps the spaces before a comment.
        return environment.get(f"QUANTUM_ARG_{name}", "").strip()

    design = _find_design(setting("DESIGN"), _paths(setting("SEARCH")))
    folder, name = Path(setting("OUT")), source_file(design).stem
    formats = (setting("FORMATS") or "qasm real qs").replace(",", " ").split()
    outputs = [folder / f"{name}.{ending.lstrip('.')}" for ending in formats if ending != "json"]
    stamp = folder / f".{name}.lhrs-stamp"
    report = folder / f"{name}.json"
    values: dict[str, Sequence[str | Path]] = {
        "top": [setting("TOP")],
        "include": _paths(setting("INCLUDES")),
        "define": _words(setting("DEFINES")),
        "parameter": _words(setting("PARAMETERS")),
        "cycles": [setting("CYCLES")],
        "set": _words(setting("SET")),
        "max-qubits": [setting("MAX_QUBITS")],
        "output": outputs,
        "report": [report],
        "stamp": [stamp],
    }
    try:
        flags = shlex.split(setting("FLAGS"))
    except ValueError as error:
        raise OptionError(f"QUANTUM_FLAGS (LHRS_FLAGS): {str(error).lower()} in {setting('FLAGS')}") from None
    for output in outputs:
        check_ending(output)
    if not any(flag.partition("=")[0] == "--report" for flag in flags) and is_foreign(report):
        raise LhrsError(f"{report} is no report of lhrs, so it is kept; set QUANTUM_OUT to another folder")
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


def is_foreign(report: Path) -> bool:
    """Whether the file holds something other than a report of ours."""
    try:
        if not report.is_file():
            return False
        with report.open("rb") as file:
            start = file.read(4096)
    except OSError:
        return True
    return bool(start) and not re.match(rb'{\s*"format_version": \d+,\s*"design":', start)
