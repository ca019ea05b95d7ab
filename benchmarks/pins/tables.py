"""For each published table, the run behind each of its costs. The figures themselves stand only in the pages."""

import itertools
import re
from collections.abc import Callable, Iterator, Mapping
from pathlib import Path
from typing import TypeVar

import click

from benchmarks import budgets, fixed, fp_costs, gaussian, modular, paper_table, scaling, spellings, systems
from benchmarks.common import WORKLOADS
from benchmarks.pins.pages import Page, TableRow
from benchmarks.pins.pin import Pin, Source
from benchmarks.publish import REPOSITORY
from benchmarks.workloads import MEASURED, design_arguments, hand_rows, tight_goal

_Value = TypeVar("_Value")
_TOFFOLIS = ("qubits", "toffoli_count")
_T_GATES = ("qubits", "t_count")
_SUMMARIES = ("geometric mean", "our fewest T over theirs", "ours / paper's")
_FUNCTIONS = {function.expression: function for function in [*fixed.RECORDS, *fixed.OTHERS]}
_README_WORKLOADS = {
    "`b += a`, 64 bits": "add",
    "`a < b`, 64 bits": "less",
    "`a * b`, 64 bits": "mul",
    "`a / b` and `a % b`, 32 bits": "divmod",
    "SHA-256, one block": "sha256",
    "AES-128, beside a circuit of 2020 that was built to be shallow": "aes128",
}
_README_FUNCTIONS = {"exp(−x²) to 10⁻⁷": "exp(-x*x)", "arcsin(1/2x) to 10⁻⁷": "asin(1/(2*x))"}


def _workload(name: str, folder: Path = WORKLOADS) -> Source:
    return Source(name, arguments=tuple(design_arguments(folder, name)))


def _example(name: str) -> Source:
    return Source(f"examples/{name}.v", arguments=(REPOSITORY / f"examples/{name}.v",))


def _fp(operation: str, bits: int, *flags: str) -> Source:
    return Source(" ".join(["fp", operation, str(bits), *flags]), command=("fp", operation, "--bits", bits, *flags))


def _function(function: fixed.Function) -> Source:
    return Source(function.expression, command=tuple(function.command))


def _epfl(name: str, version: str = "original") -> Source:
    file = f"{version}/{name}{paper_table.ENDINGS[version]}"
    return Source(file, epfl_file=file)


def _rows(root: Path, page: str, anchor: str, index: int = 0) -> list[TableRow]:
    return [row for row in Page(root, page).table(anchor, index) if row.label not in _SUMMARIES]


def _known(choices: Mapping[str, _Value], name: str, row: TableRow) -> _Value:
    if name not in choices:
        raise click.ClickException(f"{row.place}: no benchmark is known for {name!r}")
    return choices[name]


def _workload_options(name: str, row: TableRow) -> list[str]:
    hands = {hand["design"]: hand for hand in hand_rows(WORKLOADS, ())}
    return [*MEASURED, *_known(hands, name, row)["options"].split()]


def _readme(root: Path) -> Iterator[Pin]:
    for row in _rows(root, "README.md", "## Beside circuits built by hand"):
        figures = row.figures("lhrs", *_TOFFOLIS)
        if row.label in _README_FUNCTIONS:
            function = _FUNCTIONS[_README_FUNCTIONS[row.label]]
            yield Pin(row.place, _function(function), function.synth_options, figures)
        else:
            name = _known(_README_WORKLOADS, row.label, row)
            yield Pin(row.place, _workload(name), _workload_options(name, row), figures)


def _beside_hand(root: Path, anchor: str, folder: Path) -> Iterator[Pin]:
    rows = _rows(root, "docs/overwriting.md", anchor)
    hands = hand_rows(folder, ())
    if [row.label.removesuffix(", in place") for row in rows] != [hand["design"] for hand in hands]:
        raise click.ClickException(f"{rows[0].place}: the rows are not those of {folder / 'costs.csv'}")
    for row, hand in zip(rows, hands, strict=True):
        source = _workload(hand["design"], folder)
        options = [*MEASURED, *hand["options"].split()]
        yield Pin(row.place, source, options, row.figures("default", *_TOFFOLIS) | row.figures("CNOTs", "cnot_count"))
        tight = "within 1.03× its qubits"
        if row.text(tight) != "none":
            yield Pin(row.place, source, [*options, *tight_goal(hand)], row.figures(tight, *_TOFFOLIS))


def _depths(root: Path) -> Iterator[Pin]:
    for row in _rows(root, "docs/depth.md", "<!-- depths -->"):
        source = _workload(row.label)
        options = _workload_options(row.label, row)
        yield Pin(row.place, source, options, row.figures("Toffoli depth", "toffoli_depth"))
        shallow = {
            **row.figures("for depth: qubits / Toffolis", *_TOFFOLIS),
            **row.figures("Toffoli depth", "toffoli_depth", occurrence=1),
            **row.figures("T-depth", "t_depth"),
        }
        yield Pin(row.place, source, [*options, "--minimize", "depth"], shallow)


def _fixed(root: Path) -> Iterator[Pin]:
    for row in _rows(root, "docs/fixed.md", "<!-- fixed -->"):
        function = _known(_FUNCTIONS, row.label.removesuffix(", accumulated").strip("`"), row)
        yield Pin(row.place, _function(function), function.synth_options, row.figures("qubits / Toffolis", *_TOFFOLIS))


def _fp_costs(root: Path) -> Iterator[Pin]:
    for index, (columns, figure) in enumerate([(fp_costs.BUDGETS, "t_count"), (fp_costs.ANDS, "ands")]):
        for row in _rows(root, "docs/floating-point-costs.md", "<!-- fp_costs -->", index):
            for column in row.header[1:]:
                bits, flags, options = _known(columns, column, row)
                yield Pin(row.place, _fp(row.label, bits, *flags), options, row.figures(column, figure))


def _within_budget(root: Path, source: Source, template: str) -> Pin:
    place, figures = Page(root, "docs/overwriting.md").sentence(template)
    return Pin(place, source, ["--max-qubits", figures["budget"]], {"t_count": figures["t_count"]})


def _fp_limits(root: Path) -> Iterator[Pin]:
    yield _within_budget(root, _fp("add", 32), "32-bit IEEE addition takes {t_count} T on {budget} qubits")
    yield _within_budget(root, _fp("mult", 32), "and multiplication {t_count} T on {budget}.")
    yield _within_budget(root, _fp("exp", 16), "half-precision `exp` takes {t_count} T on {budget};")


def _fp_lookup(root: Path) -> Iterator[Pin]:
    yield _within_budget(root, _fp("exp", 16), "table of its values fits, at {t_count} T within {budget}.")


def _fp_table(root: Path) -> Iterator[Pin]:
    for row in _rows(root, "docs/floating-point-costs.md", "<!-- fp_table -->"):
        operation, bits = row.label.split()
        for column in row.header:
            if lut_size := re.fullmatch(r"k = (\d+)", column):
                options = ["-k", lut_size[1], *gaussian.OPTIMIZE]
                yield Pin(row.place, _fp(operation, int(bits)), options, row.figures(column, *_T_GATES))


def _gaussian(root: Path) -> Iterator[Pin]:
    """The rows for the parts are sums of figures in `fp_table`."""
    for row in _rows(root, "docs/floating-point-costs.md", "<!-- gaussian -->"):
        if lut_size := re.fullmatch(r"whole at k = (\d+)", row.label):
            figures = row.figures("qubits", "qubits") | row.figures("T-count", "t_count")
            yield Pin(row.place, _fp("gaussian", gaussian.BITS), ["-k", lut_size[1], *gaussian.OPTIMIZE], figures)


def _controlled(root: Path) -> Iterator[Pin]:
    columns = {
        "T": "t_count",
        "qubits": "qubits",
        "controlled T": "controlled_t_count",
        "controlled qubits": "controlled_qubits",
    }
    for row in _rows(root, "docs/qsharp.md", "## Controlled", 1):
        figures = {name: row.figures(column, name)[name] for column, name in columns.items()}
        yield Pin(row.place, _example(row.label.strip("`")), [], figures)
    place, t_counts = Page(root, "docs/qsharp.md").sentence("takes {majority} T for `majority` and {adder} for `adder`")
    for name, t_count in t_counts.items():
        yield Pin(place, _example(name), ["--controlled"], {"t_count": t_count})


def _proofs(root: Path) -> Iterator[Pin]:
    for row in _rows(root, "docs/verification.md", "<!-- proofs -->"):
        figures = row.figures("T-count", "t_count")
        if operation := re.fullmatch(r"(\d+)-bit (\w+)", row.label):
            yield Pin(row.place, _fp(operation[2], int(operation[1])), [], figures)
        else:
            name, _, options = row.label.partition(", ")
            yield Pin(row.place, _epfl(name), options.strip("`").split(), figures)


def _default_run(root: Path) -> Iterator[Pin]:
    for row in _rows(root, "docs/speed.md", "<!-- default_run -->"):
        source = _workload(row.label) if hand_rows(WORKLOADS, (row.label,)) else _epfl(row.label)
        yield Pin(row.place, source, [], row.figures("qubits / T-count", *_T_GATES))


def _scaling(root: Path) -> Iterator[Pin]:
    for row in _rows(root, "docs/speed.md", "<!-- scaling -->"):
        name = row.label.partition(",")[0]
        parameter, _, size = _known(scaling.SIZES, name, row)
        setting = f"{parameter}={size}"
        source = Source(f"{name} {setting}", arguments=(WORKLOADS / f"{name}.v", "-P", setting))
        yield Pin(row.place, source, _workload_options(name, row), row.figures("qubits / Toffolis", *_TOFFOLIS))


def _speed(root: Path) -> Iterator[Pin]:
    place, figures = Page(root, "docs/speed.md").sentence("`--minimize qubits` on log2 | {qubits} qubits")
    yield Pin(place, _epfl("log2"), ["--minimize", "qubits"], figures)


def _budgets(root: Path) -> Iterator[Pin]:
    for row in _rows(root, "docs/epfl-costs.md", "<!-- budgets -->"):
        goals = budgets.goals(row.figures("qubits", "budget")["budget"])
        for goal in ("unitary", "measured"):
            yield Pin(row.place, _epfl(row.label), goals[goal], row.figures(f"{goal} T", "t_count"))
    for row in _rows(root, "docs/epfl-costs.md", "<!-- budgets -->", 1):
        for goal, column in (("default", "default"), ("fewest T", "fewest T, measured")):
            yield Pin(row.place, _epfl(row.label), budgets.goals(0)[goal], row.figures(column, *_T_GATES))


def _paper_table(root: Path) -> Iterator[Pin]:
    for row in _rows(root, "docs/paper-comparison.md", "<!-- paper_table -->"):
        source = _epfl(row.label, row.text("source"))
        for mapping, heuristic in itertools.product(paper_table.MAPPINGS, paper_table.HEURISTICS):
            options = paper_table.synth_options(int(row.text("k")), mapping, heuristic)
            figures = row.figures("qubits", "qubits") | row.figures(f"T {mapping} {heuristic}", "t_count")
            yield Pin(row.place, source, options, figures)


def _spellings(root: Path) -> Iterator[Pin]:
    cases = {f"`{case.module}`": (Source(case.module, arguments=case.design), case.goal) for case in spellings.CASES}
    return _toffoli_pins(_rows(root, "docs/spellings.md", "<!-- spellings -->"), cases)


def _modular(root: Path) -> Iterator[Pin]:
    cases = {case.label: (Source(case.label, arguments=case.design), case.goal) for case in modular.CASES}
    return _toffoli_pins(_rows(root, "docs/assertions.md", "<!-- modular -->"), cases)


def _toffoli_pins(rows: list[TableRow], cases: dict[str, tuple[Source, tuple[str, ...]]]) -> Iterator[Pin]:
    """Pin the qubits and Toffolis of each row. `cases` gives the source and the options for each row's label."""
    for row in rows:
        source, options = _known(cases, row.label, row)
        yield Pin(row.place, source, options, row.figures("qubits / Toffolis", *_TOFFOLIS))


def _systems(root: Path) -> Iterator[Pin]:
    cases = {system.label: system for system in systems.CASES}
    for row in _rows(root, "docs/overwriting.md", "<!-- systems -->"):
        system = _known(cases, row.label, row)
        figures = row.figures("qubits / Toffolis", *_TOFFOLIS) | row.figures("CNOTs", "cnot_count")
        yield Pin(
            row.place, Source(system.label, arguments=(system.file, *system.design_options)), system.goal, figures
        )


TABLES: dict[str, Callable[[Path], Iterator[Pin]]] = {
    "readme": _readme,
    "workloads": lambda root: _beside_hand(root, "<!-- workloads -->", WORKLOADS),
    "own_designs": lambda root: _beside_hand(root, "<!-- own_designs -->", WORKLOADS.with_name("own")),
    "spellings": _spellings,
    "modular": _modular,
    "systems": _systems,
    "depths": _depths,
    "fixed": _fixed,
    "fp_costs": _fp_costs,
    "fp_limits": _fp_limits,
    "fp_lookup": _fp_lookup,
    "fp_table": _fp_table,
    "gaussian": _gaussian,
    "controlled": _controlled,
    "proofs": _proofs,
    "default_run": _default_run,
    "scaling": _scaling,
    "speed": _speed,
    "budgets": _budgets,
    "paper_table": _paper_table,
}
"""Each takes the folder that holds README.md and docs/."""
