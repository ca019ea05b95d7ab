"""The options of `lhrs synth` and `lhrs.synthesize`: their values, defaults and checks, in one table."""

import difflib
import os
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, fields, replace
from pathlib import Path
from typing import Any, TypeVar

from lhrs._errors import OptionError
from lhrs._limits import MAX_CYCLES, MAX_LUT_SIZE, MIN_LUT_SIZE
from lhrs._workers import all_cores
from lhrs.read.numbers import LongNumber, printable, shortened, whole_number
from lhrs.read.options import FrontEnd

STRATEGIES = ("pebble", "table", "lut", "overwrite", "layers")
"""The folders of `lhrs.strategies` that have a `strategy.py`. The earlier one wins a tie."""

_Record = TypeVar("_Record")
_COUNTS = range(1, 1 << 62)
_ITERATIONS = range(1, 11)


@dataclass(frozen=True)
class Option:
    name: str
    values: tuple[str, ...] | range | type[bool] | type[dict[str, str]]
    default: str | int | tuple[()] | None
    help: str
    short_flag: str | None = None
    of_paper: bool = False
    """Whether the option belongs to the paper's strategy, and so selects it."""

    @property
    def flag(self) -> str:
        return "--" + self.name.replace("_", "-")

    def check(self, value: object) -> None:
        if isinstance(self.values, tuple):
            valid, expected = value in self.values, f"one of {', '.join(self.values)}"
        elif isinstance(self.values, range):
            valid = type(value) is int and value in self.values
            expected = f"a whole number from {self.values[0]} " + (
                "up" if self.values.stop == _COUNTS.stop else f"to {self.values[-1]}"
            )
        elif self.values is dict:
            return
        else:
            valid, expected = isinstance(value, bool), "True or False"
        if not valid:
            raise OptionError(f"{self.name} ({self.flag}) must be {expected}, not {shortened(value)}")


def _choice(name: str, values: str, help: str, *, of_paper: bool = False) -> Option:
    """The first value is the default."""
    return Option(name, tuple(values.split()), values.split()[0], help, of_paper=of_paper)


OPTIONS = {
    option.name: option
    for option in (
        _choice("optimize", "auto resyn2 none", "How to optimise the logic first."),
        Option("strategy", ("auto", *sorted(STRATEGIES)), "auto", "How to compile. lut is the LHRS paper's method."),
        Option("max_qubits", _COUNTS, None, "Use no more qubits than this, inputs and outputs included."),
        Option("max_t", range(_COUNTS.stop), None, "Use no more T gates than this."),
        _choice(
            "minimize", "volume t qubits depth", "volume is qubits × T-count; --max-qubits implies t, --max-t qubits."
        ),
        _choice("uncompute", "unitary measure", "Undo an AND with 4 T gates, or with a measurement and none."),
        _choice("oracle", "compute xor phase", "x,0 → x,f(x), or x,y → x,y⊕f(x), or x → (−1)^f(x) x."),
        _choice("gates", "clifford+t toffoli", "The gates to write. With toffoli, the goals count Toffolis."),
        Option("controlled", bool, False, "Add an input port, control. Where it is 0 the circuit does nothing."),
        Option("in_place", dict, (), "Output OUT ends on the qubits of input IN. Repeatable."),
        Option("assertions", bool, False, "Use the design's assume and assert statements."),
        Option("profile", bool, False, "Show where the gates and qubits go, by module and line."),
        _choice("verify", "sample full none", "How to check the circuit. full is a proof for all inputs."),
        Option("verify_seconds", _COUNTS, 300, "The time limit of --verify full."),
        Option("jobs", range(1, 1025), None, "Workers; all cores by default. The result is the same.", "-j"),
        Option("lut_size", range(MIN_LUT_SIZE, MAX_LUT_SIZE + 1), 16, "The most inputs of a LUT.", "-k", True),
        _choice("order", "topo_def topo_tfi_sort", "The order in which LUTs are computed.", of_paper=True),
        Option("area_iters", _ITERATIONS, 2, "Mapping passes by exact area.", of_paper=True),
        Option("flow_iters", _ITERATIONS, 1, "Mapping passes by area flow.", of_paper=True),
        _choice("mapping", "hybrid direct", "How a LUT becomes Toffolis.", of_paper=True),
        _choice("esop_extract", "aig bdd", "Where the first ESOP comes from.", of_paper=True),
        _choice("esop_heuristic", "def_wo4 def none", "How exorcism shrinks an ESOP.", of_paper=True),
        Option("gate_area_iters", _ITERATIONS, 2, "Exact-area passes when a LUT is remapped to 4-LUTs.", of_paper=True),
        Option("gate_flow_iters", _ITERATIONS, 1, "Area-flow passes when a LUT is remapped to 4-LUTs.", of_paper=True),
        Option("sat_opt", bool, False, "Shrink each 4-LUT network with a SAT solver.", of_paper=True),
    )
}
_FRONT_END_OPTIONS = ("top", "include", "define", "parameter", "file_list", "liberty", "cycles", "set")


@dataclass(frozen=True)
class Options:
    """A checked value for every option."""

    front_end: FrontEnd
    values: Mapping[str, Any]

    def __getitem__(self, name: str) -> Any:
        return self.values[name]

    def record(self, kind: type[_Record]) -> _Record:
        """A stage's parameter record, filled from the options of the same names."""
        names = [field.name for field in fields(kind)]  # type: ignore[arg-type]
        return kind(**{name: self.values[name] for name in names if name in self.values})

    @property
    def jobs(self) -> int:
        return self["jobs"] or all_cores()

    @property
    def wants_lean_network(self) -> bool:
        """And the word-level operators, which overwriting needs whatever `--optimize` says."""
        overwrites = self["strategy"] in ("overwrite", "layers") or self["in_place"]
        return bool(overwrites or (self["optimize"] == "auto" and self["strategy"] != "table"))

    @property
    def reading(self) -> FrontEnd:
        """How the design is read. A profile and assertions need the operators too."""
        needs_words = self.wants_lean_network or self["profile"] or self["assertions"]
        return replace(self.front_end, lean=needs_words, assertions=self["assertions"])

    def for_report(self, names: Iterable[str] | None = None) -> dict[str, Any]:
        """By default those that apply to the strategy."""
        if names is None:
            names = [name for name, option in OPTIONS.items() if self["strategy"] == "lut" or not option.of_paper]
        front_end = self.front_end
        return {
            "top": front_end.top,
            "include": list(map(str, front_end.include_dirs)),
            "define": dict(front_end.defines),
            "parameter": dict(front_end.parameters),
            "file_list": list(map(str, front_end.file_lists)),
            "liberty": list(map(str, front_end.liberty)),
            "cycles": front_end.cycles,
            "set": {name: list(map(_for_json, values)) for name, values in front_end.ties},
            **{name: dict(self[name]) if name == "in_place" else self[name] for name in names if name != "jobs"},
        }


def parse_options(arguments: Mapping[str, Any]) -> Options:
    """Check keyword arguments and fill in the defaults. None stands for an option that was not given."""
    given = {name: value for name, value in arguments.items() if value is not None}
    for short, name in (("k", "lut_size"), ("f", "file_list")):
        if short in given and given.setdefault(name, given[short]) != given.pop(short):
            raise OptionError(f"{short} is short for {name}; give only one of them")
    front_end = _front_end(*(given.pop(name, None) for name in _FRONT_END_OPTIONS))
    for name, value in given.items():
        if name not in OPTIONS:
            similar = difflib.get_close_matches(name, [*OPTIONS, *_FRONT_END_OPTIONS], 1)
            raise OptionError(f"there is no option {name}" + "".join(f"; did you mean {other}?" for other in similar))
        OPTIONS[name].check(value)
    values = {name: given.get(name, option.default) for name, option in OPTIONS.items()}
    if of_paper := [OPTIONS[name] for name in given if OPTIONS[name].of_paper]:
        if values["strategy"] not in ("auto", "lut"):
            raise OptionError(f"{of_paper[0].flag} belongs to --strategy lut, not to --strategy {values['strategy']}")
        values["strategy"] = "lut"
    values["in_place"] = _places(values["in_place"])
    if values["in_place"] and values["strategy"] not in ("auto", "overwrite", "layers"):
        raise OptionError(f"--strategy {values['strategy']} overwrites nothing; --in-place needs auto or overwrite")
    if "minimize" not in given and given.keys() & {"max_qubits", "max_t"}:
        values["minimize"] = "t" if "max_qubits" in given else "qubits"
    return Options(front_end, values)


def as_paths(paths: Any, what: str) -> tuple[Path, ...]:
    """One path or several."""
    try:
        return tuple(map(Path, [paths] if isinstance(paths, str | os.PathLike) else paths))
    except TypeError:
        raise OptionError(f"{what} must be a path or a list of paths, not {paths!r}") from None


def _front_end(
    top: Any, include: Any, define: Any, parameter: Any, file_list: Any, liberty: Any, cycles: Any, ties: Any
) -> FrontEnd:
    if not isinstance(top, str | None):
        raise OptionError(f"top must be the name of a module, not {top!r}")
    if cycles is not None:
        Option("cycles", range(1, MAX_CYCLES + 1), None, "").check(cycles)
    parameters = []
    for name, value in _assignments(parameter, "parameter"):
        if value is None:
            raise OptionError(f"the parameter {name} needs a value, as in -P {name}=8")
        parameters.append((name, value))
    return FrontEnd(
        top=top,
        include_dirs=as_paths(include or (), "include"),
        defines=tuple(_assignments(define, "define")),
        parameters=tuple(parameters),
        file_lists=as_paths(file_list or (), "file_list"),
        liberty=as_paths(liberty or (), "liberty"),
        cycles=cycles,
        ties=_ties(ties, cycles),
    )


def _ties(given: Any, cycles: int | None) -> tuple[tuple[str, tuple[int, ...]], ...]:
    if isinstance(given, Mapping):
        given = {
            name: ",".join(map(_text, each)) if isinstance(each, list | tuple) else each for name, each in given.items()
        }
    ties: dict[str, tuple[int, ...]] = {}
    for name, text in _assignments(given, "set"):
        values = tuple(_number(name, word) for word in (text or "").split(","))
        if ties.setdefault(name, values) != values:
            raise OptionError(f"--set {name} is given twice; list its values at each edge, as in --set {name}=1,0")
        if len(values) > (cycles or 1):
            edges = f"--cycles is {cycles}" if cycles else "there is no --cycles"
            raise OptionError(f"--set {name} has values for {len(values)} clock edges, but {edges}")
    return tuple(ties.items())


def _number(port: str, word: str) -> int:
    """As Python or Verilog writes it."""
    number = whole_number({"true": "1", "false": "0"}.get(word.strip().lower(), word), f"--set {port}")
    if number is None:
        raise OptionError(f"--set {port}: {shortened(word)} is not a number such as 8, 0xf or 4'hf")
    return number


def _text(value: object) -> str:
    return str(printable(int(value)) if isinstance(value, int) else value)


def _for_json(number: int) -> int | str:
    """Python neither writes nor reads a very long decimal number."""
    return hex(number) if isinstance(number, LongNumber) else number


def _places(given: Any) -> tuple[tuple[str, str], ...]:
    places: dict[str, str] = {}
    for output, source in _assignments(given, "in_place"):
        if not output or not source:
            raise OptionError(f"--in-place takes an output and an input, as in --in-place y=b, not {output!r}")
        if places.setdefault(output, source) != source:
            raise OptionError(f"--in-place puts the output {output} on both {places[output]} and {source}")
    return tuple(places.items())


def _assignments(given: Any, what: str) -> list[tuple[str, str | None]]:
    """Names and values from a mapping, or from texts of the form NAME or NAME=VALUE."""
    if isinstance(given, Mapping):
        return [(str(name), None if value is None else _text(value)) for name, value in given.items()]
    texts = [given] if isinstance(given, str) else given or []
    if not isinstance(texts, list | tuple) or not all(isinstance(text, str) for text in texts):
        raise OptionError(f"{what} must be a dictionary, or a list of NAME=VALUE texts, not {given!r}")
    return [(name, value if equals else None) for name, equals, value in (text.partition("=") for text in texts)]
