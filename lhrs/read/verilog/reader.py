"""Verilog and SystemVerilog: runs Yosys's two readers, and turns their logs into errors and warnings.

read_slang goes first, since it follows the standard's rules for signs, widths and indices, and read_verilog often
does not. The latter reads the dialect that only Yosys takes, and finds faults that slang hides.
"""

import re
import tempfile
from collections.abc import Callable, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

from lhrs._errors import LhrsError
from lhrs.logic.network import Design
from lhrs.read.options import FrontEnd
from lhrs.read.verilog.cell_models import advice_for_missing
from lhrs.read.verilog.early_reads import EarlyRead
from lhrs.read.verilog.places import VerilogPlaces
from lhrs.read.verilog.sources import Sources
from lhrs.read.verilog.timing import Timed
from lhrs.read.yosys.design import read_with_yosys
from lhrs.read.yosys.job import Outcome, copy_libraries, last_words, library_error, run_yosys

_MAX_MESSAGES = 3
_MAX_WARNINGS = 10
_TRIAL_SECONDS = 10
_CHANGES_MEANING = re.compile(
    r"implicitly declared|out of (?:bounds|range)|out-of-bounds|Resizing cell port|Literal has a width|readmem"
    r"|cannot (?:refer to element|select range)|port connection|literal too large"
    r"|implicit net"
)
_ENDLESS = re.compile(
    r"^(\S*: |)ERROR: *(.*(?:unroll limit|max(?:imum)? (?:\w+ )?(?:depth|step|number of steps)|recursive).*)", re.M
)
# read_verilog takes the x for 0.
_INDEX_WITH_X = re.compile(r"element \d*'s?[bodh]\w*[xz]")
_TIMING = re.compile("unsynthesizable timing control|wait statement")
# slang makes x of these.
_HIDDEN_FAULT = re.compile("nothing drives|has a tristate driver")


def read_verilog(paths: Sequence[Path], options: FrontEnd) -> tuple[Design, list[str]]:
    """The design, and warnings about its meaning."""
    sources = Sources(paths, options)
    origin = str(paths[0]) if len(paths) == 1 else f"{paths[0]} and others"
    with tempfile.TemporaryDirectory(prefix="lhrs-") as name:
        libraries = copy_libraries(Path(name), options.liberty)

        def for_user(message: str) -> str:
            copy, _, rest = message.partition(": ")
            if copy in libraries:
                return f"{libraries[copy]}: {rest}"
            located = re.match(r"(?:\./)?lhrs_\w+\.s?v:", message)
            return sources.with_user_paths(message) if located else f"{origin}: {sources.with_user_paths(message)}"

        try:
            design, notes = _read(sources, options, Path(name), list(libraries))
        except LhrsError as error:
            if str(error).startswith(("cannot ", "Yosys stopped", *map(str, sources.originals))):
                raise
            raise LhrsError("\n".join(map(for_user, str(error).split("\n")))) from None
    return design, list(map(for_user, notes))


def _read(sources: Sources, options: FrontEnd, folder: Path, liberty: list[str]) -> tuple[Design, list[str]]:
    top = sources.top(options)
    promises = sources.promises(top)
    job: dict[str, Any] = {
        "top": top,
        "files": sources.files,
        "parameters": sources.parameters,
        "symbolic": sources.symbolic,
        "liberty": liberty,
        "header": sources.header(top),
        "has_casex": sources.has_casex,
        "full_cases": {name: f"{place}: {each.word}" for place, each in reversed(promises) for name in each.names},
    }
    sources.write(folder, top)
    slang, yosys = ({**job, "reader": reader} for reader in ("slang", "verilog"))

    def refuse_huge_design() -> None:
        """slang flattens as it reads, and makes a register of each row, so it cannot count the cells or bits first."""
        if (folder / "loaded").exists():
            return
        trials = [yosys] if sources.has_hierarchy else []
        if sources.has_clocked_array:
            trials.append(slang)
        (trial := folder / "trial").mkdir(exist_ok=True)
        for each in trials:
            sources.write(trial, top)
            with suppress(TimeoutError):
                _raise_if(run_yosys(trial, {**each, "trial": True}, seconds=_TRIAL_SECONDS), re.compile("size limit"))

    if timing := sources.timing(top):
        slang["timed"] = yosys["timed"] = _elaborated(timing, folder, slang, refuse_huge_design)

    places = VerilogPlaces(sources, top)
    outcome = Outcome(None, "")
    if options.lean and not timing and (read_once := sources.read_once(top)):
        outcome = read_with_yosys(folder, {**slang, "read_once": read_once}, options, refuse_huge_design, places)
    # A name may reach into a module, and the plain way of reading also words every warning better.
    if outcome.design is None or outcome.notes or _warnings(outcome.log):
        outcome = read_with_yosys(folder, slang, options, refuse_huge_design, places)
    notes: list[str] = []
    if outcome.result is None:
        outcome, notes = _fall_back(folder, yosys, options, places, outcome.log)
    elif outcome.notes:
        _raise_if(run_yosys(folder, {**yosys, "checks_only": True}), _HIDDEN_FAULT)
    if outcome.design is None:
        raise LhrsError((outcome.result or {})["error"])
    if not notes:
        _refuse_old_values(sources, top, folder, slang, options, outcome)
    outcome.design.has_unused_assertions = sources.has_assertions and not options.assertions
    notes += [
        f"{place}: full_case is ignored, as in a simulator"
        for place, each in promises
        if each.word == "full_case" and not any(note.startswith(f"{place}: full_case") for note in outcome.notes)
    ][:_MAX_MESSAGES]
    return outcome.design, list(dict.fromkeys([*notes, *_warnings(outcome.log), *outcome.notes]))


def _refuse_old_values(
    sources: Sources, top: str, folder: Path, job: dict[str, Any], options: FrontEnd, outcome: Outcome
) -> None:
    """Refuse a design whose outputs depend on what a combinational block left in a variable when it last ran."""
    reads = sources.early_reads(top)
    if not reads or outcome.notes:
        return
    trial = folder / "early_reads"
    trial.mkdir()
    copy_libraries(trial, options.liberty)

    def matter(chosen: Sequence[EarlyRead]) -> bool:
        sources.write(trial, top, chosen)
        found = read_with_yosys(trial, {**job, "has_casex": True}, options)
        # An x in a condition takes no branch, and so does not show on an output.
        return bool(found.notes) or (_x_decides(found) and not _x_decides(outcome))

    if matter(reads):
        culprit = next((each for each in reads[:-1] if matter([each])), reads[-1])
        raise LhrsError(
            f"{culprit.place}: {culprit.name} is read before its block writes it, so a simulator takes its value from "
            "the block's last run; assign it first"
        )


def _x_decides(outcome: Outcome) -> bool:
    return bool(outcome.result and outcome.result.get("exact_conditions"))


def _elaborated(timing: list[Timed], folder: Path, job: dict[str, Any], when_slow: Callable[[], None]) -> list[Timed]:
    """Those that no `ifdef or generate block switches off. slang lists them when it is not told to ignore them."""
    log = run_yosys(folder, {**job, "lists_timing": True}, when_slow).log
    (folder / "loaded").unlink(missing_ok=True)
    errors = re.findall(r"^\S+: ERROR: *(.*)", log, re.M)
    if not re.search("Build (?:succeeded|failed)", log) or not all(map(_TIMING.match, errors)):
        return timing
    places = {place for place, text in re.findall(r"^(?:\./)?(\S+): \w+: *(.*)", log, re.M) if _TIMING.match(text)}
    return [each for each in timing if each.place in places]


def _raise_if(outcome: Outcome, fault: re.Pattern[str]) -> None:
    if outcome.result and fault.search(error := outcome.result.get("error", "")):
        raise LhrsError(error)


def _fall_back(
    folder: Path, job: dict[str, Any], options: FrontEnd, places: VerilogPlaces, slang_log: str
) -> tuple[Outcome, list[str]]:
    """If read_verilog fails too, slang's complaint is the likelier cause, since it knows more of the language."""
    if endless := _ENDLESS.search(slang_log):
        raise LhrsError(f"{endless[1]}endless, or above the size limit: {endless[2]}")
    if unread := library_error(slang_log):
        raise LhrsError(unread)
    errors = _errors(slang_log)
    if any(map(_INDEX_WITH_X.search, errors)):
        raise LhrsError("\n".join(errors))
    outcome = read_with_yosys(folder, job, options, places=places)
    # read_verilog takes a hierarchical name for a new wire.
    if outcome.design is None or re.search(r"Identifier `\S+\.\S+' is implicitly", outcome.log):
        _raise_if(
            outcome,
            re.compile("size limit|more than one driver|tristate|is a register|clock|--set|inout|it affects|settle"),
        )
        if errors and outcome.result and "misreads" in outcome.result.get("error", ""):
            errors = [errors[0], outcome.result["error"]]
        raise LhrsError("\n".join(errors or _errors(outcome.log) or [last_words(slang_log)]))
    reason = errors[0] if errors else "slang stopped"
    return outcome, [f"{reason}; so read_verilog was used, which can differ from a simulator in signs and selects"]


def _errors(log: str) -> list[str]:
    messages = []
    for place, text in re.findall(r"^(\S*: |)ERROR: *+(?!Design elaboration failed)(.*)", log, re.MULTILINE):
        if missing := re.match(r"unknown module '(.*)'", text):
            text = f"there is no module {missing[1]}; {advice_for_missing(missing[1])}"
        elif "udp-handling" in text or "user-defined primitive" in text.lower():
            text = "a user-defined primitive with state cannot be compiled"
        messages.append((place + _without_flag(text)).replace("lhrs_parameters.v:1: ", "-P: "))
    return list(dict.fromkeys(messages))[:_MAX_MESSAGES]


def _warnings(log: str) -> list[str]:
    found = re.findall(r"^(.*?)[Ww]arning: (.*)", log, re.MULTILINE)
    notes = [
        place + _without_flag(text).replace("`\\", "`")
        for place, text in found
        if _CHANGES_MEANING.search(text) and not place.startswith("lhrs_parameters")
    ]
    return list(dict.fromkeys(notes))[:_MAX_WARNINGS]


def _without_flag(text: str) -> str:
    """slang names options of its own, which lhrs does not have."""
    return re.sub(r" *\[-W[\w-]+\]$| *\((?:use|try) '?--.*\)$", "", text)
