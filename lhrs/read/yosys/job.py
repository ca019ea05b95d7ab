"""One run of Yosys in a child process, and the design that it leaves in its folder."""

import dataclasses
import json
import re
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from lhrs._errors import LhrsError
from lhrs._process import describe_exit, run_module
from lhrs._text import read_text
from lhrs.logic.aiger import parse_aiger
from lhrs.logic.network import Design, Network, Port, port_bits
from lhrs.logic.operators import Netlist
from lhrs.logic.strash import strash
from lhrs.logic.unroll import Settling, unrolled_network
from lhrs.read.options import FrontEnd
from lhrs.read.ties import run_for
from lhrs.read.yosys.clocked import Register, initial_nets, never_set, refusal
from lhrs.read.yosys.places import first_place
from lhrs.read.yosys.races import refuse_races, with_named_races
from lhrs.read.yosys.undefined import X_BITS, undefined_notes
from lhrs.read.yosys.words import lowered, read_operators
from lhrs.words.pieces import minimized
from lhrs.words.unroll import Unroller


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


def read_with_yosys(
    folder: Path, job: dict[str, Any], options: FrontEnd, when_slow: Callable[[], None] | None = None
) -> Outcome:
    """Run a job that lowers a design. It runs again, more slowly, if it turns out that x can decide something."""
    (folder / "words.json").unlink(missing_ok=True)
    settings = {"lean": options.lean or bool(options.ties), "tied": [name for name, _ in options.ties]}
    result, log, *_ = outcome = run_yosys(folder, job | settings, when_slow)
    if result is None or "error" in result:
        return outcome
    try:
        found = _design(folder, result, options)
    except LhrsError as error:
        return Outcome({"error": str(error)}, log)
    if found is None:
        return read_with_yosys(folder, {**job, "exact_conditions": True}, options)
    design, notes = found
    if result["notes"]:
        notes = [note for note in notes if note != X_BITS]
    return Outcome(result, log, design, [*result["notes"], *notes])


def _design(folder: Path, result: dict[str, Any], options: FrontEnd) -> tuple[Design, list[str]] | None:
    """None if its conditions must be made exact first."""
    ports, outputs = (tuple(Port(*port) for port in result[side]) for side in ("inputs", "outputs"))
    registers, is_exact = [Register(*each) for each in result["registers"]], result["exact_conditions"]
    initial, clock = initial_nets(registers), result["clock"] if options.cycles or registers else None
    settling = Settling(*result.get("settling", ()))
    # Only the exact rules for edges can tell a level that was never seen from an idle one.
    initial += ["x" if is_exact else "0"] * settling.num_triggers
    netlist = read_operators(path) if (path := folder / "words.json").exists() else None

    def gates() -> Network:
        state = (Port("", len(initial)),) if registers else ()
        following = (Port("", settling.num_results(len(initial))),) if registers else ()
        data = _without_symbols((folder / "design.aig").read_bytes(), ports + state, outputs + following)
        return parse_aiger(data, "design.aig", "design.aig").network

    if registers and not options.cycles:
        cycle = None if is_exact else gates()
        if cycle:
            num_outputs = sum(port.width for port in outputs) + len(initial)
            cycle = dataclasses.replace(cycle, outputs=cycle.outputs[:num_outputs])
        raise LhrsError(refusal(cycle, ports, clock or "", registers))
    run, inputs = run_for(ports, options, clock)
    run = run._replace(settling=settling)
    x_decides = False
    if netlist and inputs != ports:
        _refuse_clock_as_data(netlist, ports, clock)
        unroller = Unroller(with_named_races(netlist), run)
        netlist, x_decides = unroller.netlist(initial), unroller.x_is_tested
    words = lowered(netlist) if netlist else None
    notes = undefined_notes(words, inputs, folder) if words else []
    x_decides |= bool(words and (words.x_steers or words.x_is_tested or (notes and registers)))
    if netlist and registers and (notes or x_decides):
        refuse_races(netlist)
    if x_decides and not is_exact:
        return None
    if words and (notes or is_exact):
        # Yosys's gates would give the x bits other values.
        network = words.network
        notes = [note + never_set(words.netlist) * (note == X_BITS) for note in notes]
    else:
        network = gates() if inputs == ports else unrolled_network(gates(), run, [int(net == "1") for net in initial])
    design = Design(result["name"], strash(network), inputs, outputs)
    if words and options.lean:
        kept, lean = words.netlist, words.network
        if not notes and not is_exact and (pieces := minimized(kept)):
            kept, lean = pieces[0], lowered(pieces[1]).network
        placed = [each._replace(source=first_place(each.source)) for each in kept.operators]
        design = Design(design.name, design.network, inputs, outputs, lean, kept._replace(operators=placed))
    return design, notes + ["there is no register, so --cycles changes nothing"] * bool(options.cycles and not clock)


def _refuse_clock_as_data(cycle: Netlist, ports: tuple[Port, ...], clock: str | None) -> None:
    if clock:
        net = cycle.inputs[port_bits(ports)[clock].start]
        if net in cycle.outputs or any(net in nets for each in cycle.operators for nets in each.inputs.values()):
            raise LhrsError(f"the clock {clock} is also read as data, which has no value between edges")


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
