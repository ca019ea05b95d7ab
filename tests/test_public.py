# amaranth: UnusedElaboratable=no
"""What users may rely on. A release may add to these lists, but never change or remove an entry."""

import dataclasses
import inspect
import json
import re
import subprocess
import sys
from pathlib import Path

import click
import pytest
from amaranth.lib.wiring import In, Out
from click.testing import CliRunner

import lhrs
from lhrs import fp
from lhrs._options import OPTIONS, parse_options
from lhrs.cli import main

pytestmark = pytest.mark.filterwarnings("ignore::amaranth.hdl.UnusedElaboratable")
ROOT = Path(__file__).parents[1]

PORTS = {
    **dict.fromkeys(["Add", "Sub", "Mult", "Div"], ("a b", "y")),
    **dict.fromkeys(["Square", "Recip", "Sqrt", "InvSqrt", "Exp", "Ln", "Log2"], ("a", "y")),
    **dict.fromkeys(["SinCos", "SinCosPi"], ("a", "sin cos")),
    "Cmp": ("a b", "lt eq gt unordered"),
    "Gaussian": ("x a b c", "y"),
}
FORMATS = {"FLOAT16": (5, 10), "FLOAT32": (8, 23), "FLOAT64": (11, 52), "BFLOAT16": (8, 7)}

# The default, and the values that must stay valid.
OPTION_VALUES = {
    "optimize": ("auto", ["resyn2", "none"]),
    "strategy": ("auto", ["layers", "lut", "overwrite", "pebble", "table"]),
    "max_qubits": (None, [1, 10**9]),
    "max_t": (None, [0, 10**12]),
    "minimize": ("volume", ["t", "qubits", "depth"]),
    "uncompute": ("unitary", ["measure"]),
    "oracle": ("compute", ["xor", "phase"]),
    "gates": ("clifford+t", ["toffoli"]),
    "controlled": (False, [True]),
    "in_place": ((), []),
    "assertions": (False, [True]),
    "profile": (False, [True]),
    "verify": ("sample", ["full", "none"]),
    "verify_seconds": (300, [1, 10**6]),
    "jobs": (None, [1, 1024]),
    "lut_size": (16, [3, 32]),
    "order": ("topo_def", ["topo_tfi_sort"]),
    "area_iters": (2, [1, 10]),
    "flow_iters": (1, [10]),
    "mapping": ("hybrid", ["direct"]),
    "esop_extract": ("aig", ["bdd"]),
    "esop_heuristic": ("def_wo4", ["def", "none"]),
    "gate_area_iters": (2, [1, 10]),
    "gate_flow_iters": (1, [10]),
    "sat_opt": (False, [True]),
}
DESIGN_FLAGS = "--top -I --include -D --define -P --parameter --report -v --verbose -f --file-list --liberty"
DESIGN_FLAGS += " --cycles --set"
MAP_FLAGS = "--optimize -k --lut-size --order --area-iters --flow-iters"
SEARCH_FLAGS = "--optimize --strategy --uncompute --oracle --verify --verify-seconds -j --jobs --plot"
FLAGS = {
    "synth": f"""{DESIGN_FLAGS} {MAP_FLAGS} {SEARCH_FLAGS} -o --output --stamp --max-qubits --max-t --minimize
        --mapping --esop-extract --esop-heuristic --gate-area-iters --gate-flow-iters --sat-opt --gates --controlled
        --in-place --assertions --profile""",
    "map": f"{DESIGN_FLAGS} {MAP_FLAGS}",
    "sweep": f"{DESIGN_FLAGS} {SEARCH_FLAGS} --csv --scheduler --gates --controlled --in-place --assertions --minimize",
    "verify": f"{DESIGN_FLAGS} --oracle --controlled --in-place --assertions --verify --verify-seconds",
    "fp": "--bits --bfloat16 --exponent --mantissa --flush-to-zero -o --output",
    "fixed": "--input --output --domain --error --accumulate -o --plot -v --verbose",
    "yosys": "-s --script -p --commands",
    "path": "--plain",
}
CHOICES = {
    ("sweep", "minimize"): "t depth",
    ("verify", "oracle"): "compute xor phase",
    ("verify", "verify"): "sample full",
    ("fp", "operation"): " ".join(PORTS).lower(),
    ("path", "what"): "makefile scripts",
}
MAKE_VARIABLES = "DESIGN TOP SOURCES INCLUDES DEFINES PARAMETERS CYCLES SET MAX_QUBITS FORMATS OUT FLAGS SEARCH"
SHORT_MAKE_VARIABLES = "DESIGN TOP SOURCES CYCLES SET MAX_QUBITS FORMATS OUT LHRS_FLAGS"

COSTS = "qubits t_count t_depth cnot_count gate_count measurements toffoli_count toffoli_depth"
EVERY_REPORT = {"format_version": int, "design": str, "options": dict, "versions": dict}
PORT_KEYS = {"inputs": dict, "outputs": dict}
CHOICE_KEYS = {"verified": str, "strategy": str, "choice": str}
CHECK_KEYS = {
    **dict.fromkeys(["circuit", "verified", "method", "oracle", "oracle_from"], str),
    **{"qubits": int, "phases_checked": bool, "ports_by_name": bool, "controlled": bool, "in_place": dict},
    "unproved_assertions": list,
}
POINT_KEYS = {
    **dict.fromkeys(["qubits", "t_count", "toffoli_count", "toffoli_depth", "t_depth"], int),
    "arguments": list,
    **CHOICE_KEYS,
}
FRONT_END_OPTIONS = "top include define parameter file_list liberty cycles set"
SEARCH_OPTIONS = "optimize strategy uncompute oracle verify verify_seconds"
# For each command line: the keys of its version 1 report, and its options besides those of the front end.
REPORTS = {
    "synth and.aag --strategy table -o c.qasm -o c.real": (
        {**dict.fromkeys(COSTS.split(), int), **CHOICE_KEYS, **PORT_KEYS, "unproved_assertions": list},
        f"{SEARCH_OPTIONS} max_qubits max_t minimize gates controlled in_place assertions profile",
    ),
    "synth and.aag --strategy table -o c.kmx": (
        {**dict.fromkeys(COSTS.split(), int), **CHOICE_KEYS, **PORT_KEYS, "unproved_assertions": list},
        f"{SEARCH_OPTIONS} max_qubits max_t minimize gates controlled in_place assertions profile",
    ),
    "synth and.aag --optimize none -k 4": (
        {**dict.fromkeys(COSTS.split(), int), **CHOICE_KEYS, **PORT_KEYS, "unproved_assertions": list},
        " ".join(OPTION_VALUES.keys() - {"jobs"}),
    ),
    "map and.aag --optimize none": (
        dict.fromkeys(["qubits", "luts", "ancillae", "ancilla_lower_bound", "ancilla_upper_bound"], int) | PORT_KEYS,
        "optimize lut_size order area_iters flow_iters",
    ),
    "sweep and.aag --strategy table": ({"points": list}, f"{SEARCH_OPTIONS} gates controlled in_place assertions"),
    "verify c.qasm and.aag": (
        {**CHECK_KEYS, "t_count": int, "toffoli_count": int, "measurements": int},
        "verify verify_seconds in_place assertions",
    ),
    "verify c.kmx and.aag": (
        {**CHECK_KEYS, "t_count": type(None), "toffoli_count": int, "measurements": int},
        "verify verify_seconds in_place assertions",
    ),
    "verify c.real and.aag": (
        {**CHECK_KEYS, "t_count": type(None), "gates": int},
        "verify verify_seconds in_place assertions",
    ),
}


def public(subject):
    return {name for name in dir(subject) if not name.startswith("_")}


def signature(function):
    """Without annotations."""
    bare = [each.replace(annotation=each.empty) for each in inspect.signature(function).parameters.values()]
    return str(inspect.Signature(bare))


def types(report):
    return {key: type(value) for key, value in report.items()}


def flags_of(command):
    return {
        flag for option in main.commands[command].params if isinstance(option, click.Option) for flag in option.opts
    }


def test_names_and_signatures():
    assert set(lhrs.__all__) == {
        *("synthesize", "Result", "Costs", "LhrsError", "OptionError", "DesignWarning", "__version__")
    }
    assert signature(lhrs.synthesize) == "(design=(), **options)"
    assert public(lhrs.Result) == {"costs", "report", "write", "to_qiskit", "to_cirq", "to_qualtran"}
    assert (signature(lhrs.Result.write), signature(lhrs.Result.to_qiskit)) == ("(self, path)", "(self)")
    assert signature(lhrs.Result.to_cirq) == signature(lhrs.Result.to_qualtran) == "(self)"
    assert [field.name for field in dataclasses.fields(lhrs.Costs)] == COSTS.split()
    assert issubclass(lhrs.OptionError, lhrs.LhrsError)
    assert issubclass(lhrs.OptionError, ValueError)
    assert issubclass(lhrs.DesignWarning, UserWarning)


def test_the_plugin_has_no_names():
    """In a process of its own, since pyosys shares its symbols with every library loaded after it."""
    subprocess.run([sys.executable, "-c", "import lhrs.plugin; assert lhrs.plugin.__all__ == []"], check=True)


def test_formats():
    assert set(fp.__all__) == {"Format", *FORMATS, *PORTS}
    assert signature(fp.Format) == "(*, exponent, mantissa)"
    assert public(fp.FLOAT16) == {"exponent", "mantissa", "bits", "bias"}
    for name, (exponent, mantissa) in FORMATS.items():
        assert getattr(fp, name) == fp.Format(exponent=exponent, mantissa=mantissa)


@pytest.mark.parametrize("name", PORTS)
def test_components(name):
    kind, (inputs, outputs) = getattr(fp, name), map(str.split, PORTS[name])
    assert signature(kind.__init__) == "(self, format, *, flush_to_zero=False)"
    component = kind(fp.FLOAT16)
    assert list(component.signature.members.items()) == [
        *((port, In(16)) for port in inputs),
        *((port, Out(1 if name == "Cmp" else 16)) for port in outputs),
    ]
    assert public(component) == {"format", "flush_to_zero", "elaborate", "signature", "metadata", *inputs, *outputs}
    with pytest.raises(lhrs.OptionError, match="such as FLOAT32"):
        kind(16)


def test_options_keep_their_defaults_and_values():
    assert parse_options({}).values == {name: default for name, (default, _) in OPTION_VALUES.items()}
    for name, (default, others) in OPTION_VALUES.items():
        for value in (default, *others):
            assert parse_options({name: value})[name] == value
    assert parse_options({"k": 5})["lut_size"] == 5
    front_end = {"top": "m", "include": ["rtl"], "define": {"FAST": None}, "parameter": {"W": "4"}}
    front_end |= {"file_list": ["all.f"], "liberty": ["cells.lib"], "cycles": 2, "set": {"rst": [1, 0]}}
    assert parse_options(front_end).for_report([]) == front_end


def test_commands_and_flags():
    assert {name for name, command in main.commands.items() if not command.hidden} == FLAGS.keys()
    assert {command: flags_of(command) for command in FLAGS} == {name: set(FLAGS[name].split()) for name in FLAGS}
    for (command, name), choices in CHOICES.items():
        [parameter] = [each for each in main.commands[command].params if each.name == name]
        assert set(parameter.type.choices) == set(choices.split())


def test_make_variables():
    makefile = (ROOT / "flow/quantum.mk").read_text()
    assert f"QUANTUM_SETTINGS := {MAKE_VARIABLES}\n" in makefile
    assert f"\t{SHORT_MAKE_VARIABLES} $(addprefix QUANTUM_," in makefile
    assert "QUANTUM_LHRS ?= lhrs\n" in makefile


def test_version_1_reports(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
    Path("and.aag").write_text("aag 3 2 0 1 1\n2\n4\n6\n6 2 4\n")
    for line, (keys, options) in REPORTS.items():
        done = CliRunner().invoke(main, [*line.split(), "--report", "report.json"])
        assert done.exit_code == 0, done.output
        report = json.loads(Path("report.json").read_text())
        assert report["format_version"] == 1
        assert types(report) == EVERY_REPORT | keys, line
        assert report["options"].keys() == {*FRONT_END_OPTIONS.split(), *options.split()}, line
        assert report["versions"].keys() == {"lhrs", "pyosys", "numba", "numpy"}
        if "points" in keys:
            assert types(report["points"][0]) == POINT_KEYS


def sections(page, level):
    """The text under each heading of a level, by its title."""
    _, *parts = re.split(rf"(?m)^{level} (.*)\n", page)
    return dict(zip(parts[::2], parts[1::2], strict=True))


def rows(text):
    """The code spans of each table row: those of its first cell, and all."""
    lines = [line for line in text.splitlines() if line.startswith("| `")]
    return [
        tuple(" ".join(re.findall("`(.*?)`", part)).split() for part in (line.split("|")[1], line)) for line in lines
    ]


def flags_in(text):
    return {word for first, _ in rows(text) for word in first if word.startswith("-")}


@pytest.mark.parametrize("command", FLAGS)
def test_the_reference_lists_exactly_the_flags_of_each_command(command):
    page = sections((ROOT / "docs/cli.md").read_text(encoding="utf-8"), "##")
    text = page[f"`lhrs {command}`"]
    shared = page["Design options"] if "(#design-options)" in text else ""
    assert flags_in(text + shared) == flags_of(command)


def test_the_reference_gives_the_values_of_each_option():
    synth = sections((ROOT / "docs/cli.md").read_text(encoding="utf-8"), "##")["`lhrs synth`"]
    for option in OPTIONS.values():
        [(first, words)] = [row for row in rows(synth) if option.flag in row[0]]
        values = option.values if isinstance(option.values, tuple) else [str(option.default)] * bool(option.default)
        assert words[len(first) :][: len(values)] == list(values), option.flag


def test_the_reference_lists_every_report_key():
    reports = sections((ROOT / "docs/cli.md").read_text(encoding="utf-8"), "##")["Reports"]
    common, own = reports.partition("\n### ")[0], sections(reports, "###")
    for command in ("synth", "map", "sweep", "verify"):
        keys = {key for line, (kinds, _) in REPORTS.items() if line.startswith(command) for key in kinds}
        listed = {word for first, _ in rows(common + own[f"The report of `{command}`"]) for word in first}
        only_some = {"sweep": POINT_KEYS, "synth": ["profile"]}.get(command, ())
        assert listed == {*EVERY_REPORT, *keys, *only_some}
