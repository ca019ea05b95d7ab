"""One run of Yosys in a child process."""

import json
import re
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from lhrs._process import describe_exit, run_module
from lhrs._text import read_text
from lhrs.logic.network import Design


class Outcome(NamedTuple):
    result: dict[str, Any] | None
    """The worker's. None if Yosys stopped it, and only an `error` if we did."""
    log: str
    design: Design | None = None
    notes: Sequence[str] = ()
    """Warnings about the design's meaning."""


def run_yosys(
    folder: Path, job: dict[str, Any], when_slow: Callable[[], None] | None = None, seconds: float | None = None
) -> Outcome:
    (folder / "job.json").write_text(json.dumps(job), "utf-8")
    status, log = run_module(["lhrs.read.yosys.child.worker"], folder, when_slow, "Yosys", seconds)
    if status:
        return Outcome(None, f"{log}\n{describe_exit('Yosys', status)}")
    return Outcome(json.loads((folder / "result.json").read_text("utf-8")), log)


def copy_libraries(folder: Path, libraries: Sequence[Path]) -> dict[str, Path]:
    """Liberty files by the names of their copies."""
    copies = {f"lhrs_cells_{number}.lib": path for number, path in enumerate(libraries)}
    for name, path in copies.items():
        (folder / name).write_text(read_text(path), "utf-8")
    return copies


def library_error(log: str) -> str | None:
    """If Yosys stopped in a Liberty file: the name of the copy, and why."""
    found = re.search(r"Executing Liberty frontend: (\S+)\n(?:(?!.*Executing).*\n)*?.*ERROR: *(.*)", log)
    return f"{found[1]}: {found[2]}" if found else None


def last_words(log: str) -> str:
    return "; ".join(filter(None, log.splitlines()[-3:]))
