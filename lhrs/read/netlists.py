"""Yosys's own formats: RTLIL and JSON."""

import re
import tempfile
from pathlib import Path

from lhrs._errors import LhrsError
from lhrs._text import read_text
from lhrs.logic.network import Design
from lhrs.read.options import FrontEnd
from lhrs.read.outline import json_modules, rtlil_modules, top_module, with_ports_from_one
from lhrs.read.yosys.design import read_with_yosys
from lhrs.read.yosys.job import copy_libraries, last_words

# A simulator takes the first arm that matches, whatever the author promised.
_PARALLEL_CASE = re.compile(r"^[ \t]*attribute \\parallel_case .*(?=\n(?:[ \t]*attribute .*\n)*[ \t]*switch )", re.M)


def read_netlist(path: Path, options: FrontEnd) -> tuple[Design, list[str]]:
    """The design, and warnings about its meaning."""
    text = read_text(path)
    try:
        design, notes = _read(text, "json" if path.suffix.lower() == ".json" else "rtlil", options)
    except LhrsError as error:
        raise LhrsError(f"{path}: {error}") from None
    return design, [f"{path}: {note}" for note in notes]


def _read(text: str, format: str, options: FrontEnd) -> tuple[Design, list[str]]:
    text = _with_plain_characters(text) if format == "json" else with_ports_from_one(_PARALLEL_CASE.sub("", text))
    top = top_module(json_modules(text) if format == "json" else rtlil_modules(text), options.top)
    with tempfile.TemporaryDirectory(prefix="lhrs-") as name:
        folder = Path(name)
        (folder / "netlist").write_text(text + "\n", "utf-8")
        job = {"reader": "netlist", "format": format, "top": top.identifier}
        result, log, design, notes = read_with_yosys(
            folder, {**job, "liberty": list(copy_libraries(folder, options.liberty))}, options
        )
    if design is None:
        raise LhrsError(result["error"] if result else _error(log))
    return design.renamed(top.name), [
        *re.findall(r"Warning: (Resizing cell port.*)", log)[:10],
        *notes,
    ]


def _with_plain_characters(json_text: str) -> str:
    """write_json escapes each byte of a non-ASCII character in a way that read_json refuses."""

    def decoded(found: re.Match[str]) -> str:
        return found[1] or bytes.fromhex(found[0].replace("\\uFFFFFF", "")).decode(errors="replace")

    return re.sub(r"(\\\\)|(?:\\uFFFFFF[89A-F][0-9A-F])+", decoded, json_text)


def _error(log: str) -> str:
    if unelaborated := re.search(r"Module `\\?(.*)' is used with parameters but is not parametric", log):
        return f"{unelaborated[1]} is used with parameters; run hierarchy in Yosys before writing the design"
    if error := re.search(r"ERROR: *(.*)", log):
        return error[1].replace("`\\", "`")
    return last_words(log)
