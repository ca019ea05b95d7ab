"""Verilog and SystemVerilog: runs Yosys in a child process, and turns its log into errors and warnings."""

import json
import os
import re
import sys
import tempfile
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from lhrs._errors import LhrsError
from lhrs.logic.aiger import read_aiger
from lhrs.logic.network import Design, Network, Port
from lhrs.logic.simulate import simulate
from lhrs.logic.strash import strash
from lhrs.yosys.abc import proved_equal
from lhrs.yosys.options import FrontEnd
from lhrs.yosys.process import describe_exit, run_child
from lhrs.yosys.sources import Sources

_MAX_MESSAGES = 3
_CHANGES_MEANING = re.compile(
    r"implicitly declared|out of (?:bounds|range)|out-of-bounds|Resizing cell port|Literal has a width|readmem"
    r"|cannot (?:refer to element|select range)|port connection|literal too large"
)


def read_verilog(paths: Sequence[Path], options: FrontEnd) -> tuple[Design, list[str]]:
    """The design, and warnings about its meaning."""
    sources = Sources(paths, options)
    origin = str(paths[0]) if len(paths) == 1 else f"{paths[0]} and others"

    def for_user(message: str) -> str:
        located = re.match(r"(?:\./)?lhrs_\w+\.s?v:", message)
        return sources.with_user_paths(message) if located else f"{origin}: {sources.with_user_paths(message)}"

    with tempfile.TemporaryDirectory(prefix="lhrs-") as name:
        folder = Path(name)
        sources.write(folder)
        job = {"files": sources.files, "top": options.top, "parameters": sources.parameters}
        result, log = _run_yosys(folder, {**job, "reader": "verilog", "instantiations": sources.instantiations()})
        # read_verilog takes a hierarchical name for a new wire.
        if result is None or re.search(r"Identifier `\S+\.\S+' is implicitly", log):
            first_log = log
            result, log = _run_yosys(folder, {**job, "reader": "slang"})
            if result is None:
                raise LhrsError("\n".join(map(for_user, _errors(first_log, log))))
        if "error" in result:
            raise LhrsError(for_user(result["error"]))
        inputs, outputs = (tuple(Port(*port) for port in result[side]) for side in ("inputs", "outputs"))
        design = Design(result["name"], _network(folder / "design.aig"), inputs, outputs)
        notes = _warnings(log)
        if (folder / "ones.aig").exists() and _may_differ(
            _network(folder / "zeros.aig"), _network(folder / "ones.aig")
        ):
            notes.append("x bits can reach the outputs, and were given fixed values")
    return design, list(map(for_user, notes))


def _run_yosys(folder: Path, job: dict[str, Any]) -> tuple[dict[str, Any] | None, str]:
    """The worker's result, or None if Yosys stopped it, and the log."""
    (folder / "job.json").write_text(json.dumps(job), "utf-8")
    # The child starts in another folder, and must find the same packages.
    search_path = os.pathsep.join(str(Path(entry).absolute()) for entry in sys.path)
    command = [sys.executable, "-P", "-m", "lhrs.yosys.worker"]
    status, log = run_child(command, folder, {**os.environ, "PYTHONPATH": search_path})
    if status:
        return None, f"{log}\n{describe_exit('Yosys', status)}"
    return json.loads((folder / "result.json").read_text("utf-8")), log


def _errors(verilog_log: str, slang_log: str) -> list[str]:
    """Why both readers failed. slang knows more of the language, so its complaint is the likelier cause."""
    if unknown := re.search(r"does not have a parameter named '(.*)'", verilog_log):
        return [f"-P {unknown[1]}: the top module has no such parameter"]
    for log in (slang_log, verilog_log):
        found = re.findall(r"^(\S*: |)ERROR: *+(?!Design elaboration failed)(.*)", log, re.MULTILINE)
        messages = [(place + text).replace("lhrs_parameters.v:1: ", "-P: ") for place, text in found]
        if messages:
            return list(dict.fromkeys(messages))[:_MAX_MESSAGES]
    return ["; ".join(filter(None, verilog_log.splitlines()[-3:]))]


def _warnings(log: str) -> list[str]:
    found = re.findall(r"^(.*?)[Ww]arning: (.*)", log, re.MULTILINE)
    notes = [place + text.replace("`\\", "`") for place, text in found if _CHANGES_MEANING.search(text)]
    return list(dict.fromkeys(notes))[:10]


def _network(path: Path) -> Network:
    return strash(read_aiger(path).network)


def _may_differ(first: Network, second: Network) -> bool:
    if np.array_equal(first.fanins, second.fanins) and np.array_equal(first.outputs, second.outputs):
        return False
    samples = np.random.default_rng(0).integers(0, 2**64, (first.num_inputs, 64), dtype=np.uint64)
    return not np.array_equal(simulate(first, samples), simulate(second, samples)) or not proved_equal(first, second)
