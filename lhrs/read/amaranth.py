"""Amaranth designs: as objects, or named in a user's Python file."""

import ast
import functools
import re
import runpy
import sys
import tempfile
import traceback
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from amaranth.back import rtlil
from amaranth.hdl import Elaboratable, UnusedElaboratable
from amaranth.lib import wiring

from lhrs._errors import DesignWarning, LhrsError
from lhrs.logic.network import Design
from lhrs.read.numbers import whole_number
from lhrs.read.options import FrontEnd
from lhrs.read.outline import with_ports_from_one
from lhrs.read.yosys.design import read_with_yosys
from lhrs.read.yosys.job import Outcome, last_words, run_yosys


def read_amaranth(component: Any, name: str, options: FrontEnd | None = None) -> Design:
    _, _, design, notes = _converted(
        component, name, functools.partial(read_with_yosys, options=options or FrontEnd()), {"has_no_x": True}
    )
    assert design is not None
    for note in notes:
        warnings.warn(f"{name}: {note}", DesignWarning, stacklevel=2)
    return design


def amaranth_verilog(component: Any, name: str) -> str:
    result = _converted(component, name, run_yosys, {"write_verilog": True}).result
    assert result is not None
    # Yosys starts with its own version, which would make equal designs differ.
    return re.sub(r"\A/\*.*?\*/\s*", "", result["verilog"])


def read_python(source: Path, options: FrontEnd) -> Design:
    """Run `file.py:Name`. The name is a component, or a class or function that makes one from the -P parameters."""
    ending, _, name = source.suffix.partition(":")
    file, name = source.with_suffix(ending), name or options.top or ""
    if not file.is_file():
        raise LhrsError(f"{file}: no such file")
    if not name:
        raise LhrsError(f"{file}: name the Amaranth design in it, as in {file}:Name")
    if options.defines or options.top not in (None, name):
        raise LhrsError(f"{source}: {'-D' if options.defines else '--top'} does not apply to an Amaranth design")
    with _running(file):
        names = runpy.run_path(str(file), run_name=file.stem)
        if name not in names:
            raise LhrsError(f"{file} does not define {name}")
        design = names[name]
        if callable(design) and not isinstance(design, Elaboratable):
            design = design(**{key: _python_value(value) for key, value in options.parameters})
        elif options.parameters:
            raise LhrsError(f"{source}: -P needs a class or function, but {name} is already built")
        return read_amaranth(design, name, options)


def _python_value(text: str) -> Any:
    # Python's parser refuses a very long decimal number.
    if re.fullmatch(r"-?[1-9]\d*", text):
        return int(whole_number(text, "-P") or 0)
    try:
        return ast.literal_eval(text)
    except (ValueError, SyntaxError):
        return text


@contextmanager
def _running(file: Path) -> Iterator[None]:
    """Let the file import its neighbours, and turn what it raises into one line."""
    sys.path.insert(0, folder := str(file.absolute().parent))
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", UnusedElaboratable)
            yield
    except LhrsError:
        raise
    except (Exception, SystemExit) as error:
        lines = [frame.lineno for frame in traceback.extract_tb(error.__traceback__) if frame.filename == str(file)]
        place = f"{file}:{lines[-1]}" if lines else file
        raise LhrsError(f"{place}: {type(error).__name__}: {error}") from None
    finally:
        sys.path.remove(folder)


def _converted(
    component: Any, name: str, run: Callable[[Path, dict[str, Any]], Outcome], job: dict[str, Any]
) -> Outcome:
    if not isinstance(getattr(component, "signature", None), wiring.Signature):
        raise LhrsError(f"{name} is not an amaranth.lib.wiring.Component, so its ports are unknown")
    text = with_ports_from_one(rtlil.convert(component, name=name, emit_src="write_verilog" not in job))
    # A synchronous read port starts at 0 in Amaranth's simulator, but is written as x to help synthesis tools.
    text = re.sub(r"(parameter \\INIT_VALUE \d+')(x+)", lambda found: found[1] + "0" * len(found[2]), text)
    with tempfile.TemporaryDirectory(prefix="lhrs-") as folder:
        Path(folder, "design.il").write_text(text, "utf-8")
        result, log, *_ = outcome = run(Path(folder), {"reader": "rtlil", **job})
    if result is None or "error" in result:
        raise LhrsError(f"{name}: {result['error'] if result else last_words(log)}")
    return outcome
