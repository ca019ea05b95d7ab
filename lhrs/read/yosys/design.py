"""The design that a run of Yosys leaves in its folder.

Gates take time and memory in proportion to their number, so a large design gets only its words, and a way to make its
gates later. That needs a proof that no x reaches an output, since the words give an x no fixed value.
"""

import dataclasses
import functools
from collections.abc import Callable
from pathlib import Path
from typing import Any

from lhrs._errors import LhrsError
from lhrs.graph.definedness import is_always_defined
from lhrs.graph.instances import Instance, find_instances
from lhrs.graph.size import reference_ands
from lhrs.graph.small_modules import with_tables
from lhrs.logic.network import DeferredGates, Design, Port, port_bits
from lhrs.logic.operators import Netlist
from lhrs.logic.strash import strash
from lhrs.logic.unroll import Settling
from lhrs.read.options import FrontEnd
from lhrs.read.ties import run_for
from lhrs.read.yosys.assertions import with_assertions_apart
from lhrs.read.yosys.clocked import Register, initial_nets, never_set, refusal
from lhrs.read.yosys.gates import Rerun, YosysGates, gate_level
from lhrs.read.yosys.job import Outcome, run_yosys
from lhrs.read.yosys.places import MarkedPlaces, Places
from lhrs.read.yosys.races import refuse_races, with_named_races
from lhrs.read.yosys.undefined import X_BITS, undefined_notes
from lhrs.read.yosys.words import UnknownCellError, Words, lowered, read_operators
from lhrs.words.unroll import Unroller

_LARGE_ANDS = 3_000
"""From this estimate on, the gates of a design are made only when something asks for them."""
_RESULT_FILES = ("words.json", "design.aig")


class _InexactConditionsError(Exception):
    """An x may decide a branch, which the quick way of reading gets wrong."""


def read_with_yosys(
    folder: Path,
    job: dict[str, Any],
    options: FrontEnd,
    when_slow: Callable[[], None] | None = None,
    places: Places | None = None,
) -> Outcome:
    """Run a job that reads a design. It runs again, more slowly, if it turns out that x can decide something."""
    for name in _RESULT_FILES:
        (folder / name).unlink(missing_ok=True)
    given = sorted(path for path in folder.iterdir() if path.is_file())
    job = {
        "lean": options.lean or bool(options.ties),
        "may_defer": options.lean or options.only_to_check,
        "assertions": options.assertions,
        "tied": [name for name, _ in options.ties],
    } | job
    result, log, *_ = outcome = run_yosys(folder, job, when_slow)
    if result is None or "error" in result:
        return outcome
    places = places or MarkedPlaces(result["name"], result["modules"])
    aiger: bytes | Rerun
    if (folder / "design.aig").exists():
        aiger = (folder / "design.aig").read_bytes()
    else:
        too_large = result["too_large"] and places.for_user(result["too_large"])
        aiger = Rerun(job, {path.name: path.read_bytes() for path in given}, too_large)
    try:
        design, notes = _Reading(folder, result, options, aiger, places).design()
    except _InexactConditionsError:
        return read_with_yosys(folder, {**job, "exact_conditions": True}, options, places=places)
    except UnknownCellError:
        if not job["may_defer"]:
            raise
        # Yosys names the cell when it fails to lower it.
        return read_with_yosys(folder, {**job, "may_defer": False}, options, places=places)
    except LhrsError as error:
        return Outcome({"error": str(error)}, log)
    if result["assertions"]:
        design = with_assertions_apart(design, result["assertions"], places, folder)
    design.has_unused_assertions = result["has_checks"] and not options.assertions
    if result["notes"]:
        notes = [note for note in notes if note != X_BITS]
    if options.cycles and not result["clock"]:
        notes.append("there is no register, so --cycles changes nothing")
    return Outcome(result, log, design, [*result["notes"], *notes])


class _Reading:
    """What the child process found, with its clock cycles unrolled and its ties applied."""

    def __init__(
        self, folder: Path, result: dict[str, Any], options: FrontEnd, aiger: bytes | Rerun, places: Places
    ) -> None:
        self._folder = folder
        self._result = result
        self._options = options
        self._places = places
        self._is_exact: bool = result["exact_conditions"]
        self._registers = [Register(*each) for each in result["registers"]]
        ports = tuple(Port(*port) for port in result["inputs"])
        self._outputs = tuple(Port(*port) for port in result["outputs"])
        clock = result["clock"] if options.cycles or self._registers else None
        settling = Settling(*result.get("settling", ()))
        # Only the exact rules for edges can tell a level that was never seen from an idle one.
        initial = initial_nets(self._registers) + ["x" if self._is_exact else "0"] * settling.num_triggers
        state = (Port("", len(initial)),) if self._registers else ()
        following = (Port("", settling.num_results(len(initial))),) if self._registers else ()
        self._gates = YosysGates(aiger, ports + state, self._outputs + following)
        if self._registers and not options.cycles:
            raise LhrsError(self._refusal(ports, clock or "", len(initial)))

        run, self._inputs = run_for(ports, options, clock)
        run = run._replace(settling=settling)
        self._netlist: Netlist | None = None
        self._instances: list[Instance] = []
        self._x_is_tested = False
        if (folder / "words.json").exists():
            self._netlist, scopes = read_operators(folder / "words.json")
            self._instances = find_instances(self._netlist, scopes) if options.lean else []
        if self._inputs != ports:
            self._gates = dataclasses.replace(self._gates, run=run, initial=[int(net == "1") for net in initial])
            if self._netlist:
                _refuse_clock_as_data(self._netlist, ports, clock)
                unroller = Unroller(with_named_races(self._netlist), run)
                self._netlist = unroller.netlist(initial)
                self._instances = unroller.copies_of(self._instances)
                self._x_is_tested = unroller.x_is_tested

    def design(self) -> tuple[Design, list[str]]:
        """And warnings about its meaning."""
        name, netlist = self._result["name"], self._netlist
        if netlist is None:
            return Design(name, self._gates.network(), self._inputs, self._outputs), []
        if self._is_exact or self._x_is_tested or not is_always_defined(netlist):
            words, notes = self._followed_through_gates(netlist)
            if notes or self._is_exact:
                # Yosys's gates would give the x bits other values.
                kept = (words.network, self._placed(netlist)) if self._options.lean else (None, None)
                return Design(name, strash(words.network), self._inputs, self._outputs, *kept), notes
        is_deferred = (self._options.lean or self._options.only_to_check) and _is_large(netlist)
        if not is_deferred and not self._options.lean:
            return Design(name, self._gates.network(), self._inputs, self._outputs), []
        as_read = self._placed(netlist)
        tabulated = with_tables(as_read, self._instances)
        make = functools.partial(gate_level, self._gates, as_read, self._instances)
        gates = DeferredGates(make) if is_deferred else make()
        return Design.of(name, gates, self._inputs, self._outputs, tabulated, as_read), []

    def _refusal(self, ports: tuple[Port, ...], clock: str, num_state_bits: int) -> str:
        cycle = None if self._is_exact else self._gates.cycle()
        if cycle:
            num_outputs = sum(port.width for port in self._outputs) + num_state_bits
            cycle = dataclasses.replace(cycle, outputs=cycle.outputs[:num_outputs])
        return refusal(cycle, ports, clock, self._registers)

    def _followed_through_gates(self, netlist: Netlist) -> tuple[Words, list[str]]:
        """The gates that say where each output is x, and the warnings that they lead to."""
        if self._result["too_large"]:
            raise LhrsError(self._result["too_large"])
        words = lowered(netlist)
        notes = undefined_notes(words, self._inputs, self._folder)
        x_decides = self._x_is_tested or words.x_steers or words.x_is_tested or bool(notes and self._registers)
        if self._registers and (notes or x_decides):
            refuse_races(netlist)
        if x_decides and not self._is_exact:
            raise _InexactConditionsError
        return words, [note + never_set(netlist) if note == X_BITS else note for note in notes]

    def _placed(self, netlist: Netlist) -> Netlist:
        """With the user's file, line and module in place of each `src` attribute."""
        origin = functools.cache(self._places.origin)
        operators = []
        for operator in netlist.operators:
            source, module = origin(operator.source)
            operators.append(operator._replace(source=source, module=module))
        return netlist._replace(operators=operators)


def _is_large(netlist: Netlist) -> bool:
    ands = 0
    for operator in netlist.operators:
        ands += reference_ands(operator)
        if ands >= _LARGE_ANDS:
            return True
    return False


def _refuse_clock_as_data(cycle: Netlist, ports: tuple[Port, ...], clock: str | None) -> None:
    if clock:
        net = cycle.inputs[port_bits(ports)[clock].start]
        if net in cycle.outputs or any(net in nets for each in cycle.operators for nets in each.inputs.values()):
            raise LhrsError(f"the clock {clock} is also read as data, which has no value between edges")
