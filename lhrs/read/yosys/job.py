"""One run of Yosys in a child process, and the design that it leaves in its folder."""

import dataclasses
import json
import re
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from lhrs._process import describe_exit, run_module
from lhrs._text import read_text
from lhrs.logic.aiger import parse_aiger
from lhrs.logic.network import Design, Port, port_bits
from lhrs.logic.strash import strash
from lhrs.read.yosys.places import first_place
from lhrs.read.yosys.undefined import X_BITS, undefined_notes
from lhrs.read.yosys.words import read_words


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


def read_with_yosys(folder: Path, job: dict[str, Any], when_slow: Callable[[], None] | None = None) -> Outcome:
    """Run a job that lowers a design. It runs again, more slowly, if it turns out that x can decide something."""
    (path := folder / "words.json").unlink(missing_ok=True)
    result, log, *_ = outcome = run_yosys(folder, job, when_slow)
    if result is None or "error" in result:
        return outcome
    words = read_words(path) if path.exists() else None
    if words and (words.x_steers or words.x_is_tested) and not result["exact_conditions"]:
        return read_with_yosys(folder, {**job, "exact_conditions": True})
    inputs, outputs = (tuple(Port(*port) for port in result[side]) for side in ("inputs", "outputs"))
    notes = undefined_notes(words, inputs, folder) if words else []
    if words and (notes or result["exact_conditions"]):
        # Yosys's gates would give the x bits other values.
        network = words.network
    else:
        data = _without_symbols((folder / "design.aig").read_bytes(), inputs, outputs)
        network = parse_aiger(data, "design.aig", "design.aig").network
    design = Design(result["name"], strash(network), inputs, outputs)
    if words and job["lean"]:
        placed = [each._replace(source=first_place(each.source)) for each in words.netlist.operators]
        design = dataclasses.replace(design, lean=words.network, words=words.netlist._replace(operators=placed))
    if result["notes"]:
        notes = [note for note in notes if note != X_BITS]
    return Outcome(result, log, design, [*result["notes"], *notes])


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


def _without_symbols(data: bytes, inputs: tuple[Port, ...], outputs: tuple[Port, ...]) -> bytes:
    """Yosys names only the ports of one bit, which would leave gaps in the port that the unnamed bits form."""
    for kind, ports in (("o", outputs), ("i", inputs)):
        first = next((bits.start for bits in port_bits(ports).values() if len(bits) == 1), None)
        if first is not None and (start := data.rfind(f"{kind}{first} ".encode())) >= 0:
            data = data[:start]
    return data
