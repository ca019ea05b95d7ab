"""The paper's table of the EPFL arithmetic benchmarks, rebuilt with whole, verified `lhrs synth` processes."""

from collections.abc import Sequence
from functools import partial
from itertools import product
from pathlib import Path
from statistics import geometric_mean

import click

from benchmarks.common import FILE, FOLDER, PUBLISHED, Row, lhrs_report, read_csv, table
from benchmarks.sets import finished_rows, measure_missing, set_options
from lhrs._limits import MAX_LUT_SIZE, MIN_LUT_SIZE

ENDINGS = {"original": ".aig", "best-lut": ".blif"}
LUT_SIZES, MAPPINGS, HEURISTICS = (6, 10, 16), ("direct", "hybrid"), ("def", "def_wo4")

Case = tuple[str, int, str, str, str]
"""The values of FIELDS."""
FIELDS = ("design", "k", "source", "mapping", "heuristic")
Figures = dict[Case, Row]


def design_file(folder: Path, case: Row) -> Path:
    return folder / str(case["source"]) / f"{case['design']}{ENDINGS[case['source']]}"


def find_designs(folder: Path, names: Sequence[str], sources: Sequence[str]) -> list[tuple[str, str]]:
    """The name and source of each design with one of the names, or of all."""
    found = [(path.stem, source) for source in sources for path in sorted(folder.glob(f"{source}/*{ENDINGS[source]}"))]
    if unknown := sorted(set(names) - {name for name, _ in found}):
        raise click.ClickException(f"{folder} has no design {', '.join(unknown)} in {' or '.join(sources)}")
    if not found:
        raise click.ClickException(f"{folder} has no {' or '.join(f'{name}/*{ENDINGS[name]}' for name in sources)}")
    return [(name, source) for name, source in found if not names or name in names]


def effort(folder: Path, case: Row) -> float:
    """A rough guess, only to order the rows. BLIF takes about eight times the bytes of AIGER."""
    return design_file(folder, case).stat().st_size / (8 if case["source"] == "best-lut" else 1) * int(case["k"]) ** 2


def synth_options(k: int, mapping: str, heuristic: str) -> list[object]:
    return ["-k", k, "--mapping", mapping, "--esop-heuristic", heuristic, "--optimize", "none"]


def synthesize(case: Row, design: Path) -> Row:
    report = lhrs_report("synth", design, *synth_options(case["k"], case["mapping"], case["heuristic"]))
    if not report["verified"]:
        raise click.ClickException("the circuit is not verified")
    return {name: report[name] for name in ("qubits", "t_count", "verified", "seconds", "megabytes")}


def read_paper(path: Path) -> Figures:
    case = {"benchmark": str, "k": int, "source": str, "mapping": str, "esop": str}
    rows = read_csv(path, **case, qubits=int, t_count=int, seconds=float)
    return {tuple(row[name] for name in case): row for row in rows}


def design_table(ours: Figures, paper: Figures, configurations: Sequence[tuple[str, str]]) -> str:
    columns = ["qubits", *(f"T {mapping} {heuristic}" for mapping, heuristic in configurations)]
    header = ["design", "k", "source", *(text for name in columns for text in (name, "paper")[: 2 if paper else 1])]

    def cells(figures: Figures, line: tuple[str, int, str]) -> list[object]:
        rows = [figures.get((*line, *configuration), {}) for configuration in configurations]
        # The configurations should agree on the qubits; where they do not, all counts show.
        qubits = " / ".join(f"{count:,}" for count in sorted({row["qubits"] for row in rows if row}))
        return [qubits, *(row.get("t_count") for row in rows)]

    lines = []
    for line in sorted({case[:3] for case in ours}):
        sides = [cells(figures, line) for figures in (ours, paper) if figures]
        lines.append([*line, *(cell for pair in zip(*sides, strict=True) for cell in pair)])
    return table(header, lines)


def summary_table(ours: Figures, paper: Figures) -> str:
    """With the paper's figures, only the rows that both sides have count. Only def_wo4 is split by k."""
    groups: dict[tuple[str, str, str, int | None], list[Case]] = {}
    for case in sorted(ours, key=lambda case: (case[2:], case[1])):
        if case in paper or not paper:
            for k in (case[1], None) if case[4] == "def_wo4" else (None,):
                groups.setdefault((*case[2:], k), []).append(case)
    lines = []
    for source, mapping, heuristic, k in sorted(groups, key=lambda group: (group[:3], group[3] is None)):
        cases = groups[source, mapping, heuristic, k]
        line = [source, f"{mapping} {heuristic}", k or "all", len(cases), sum(ours[case]["seconds"] for case in cases)]
        if paper:
            line.append(sum(paper[case]["seconds"] for case in cases))
            for figure in ("qubits", "t_count"):
                line.append(f"{geometric_mean(ours[case][figure] / paper[case][figure] for case in cases):.3f}")
        lines.append(line)
    compared = ["paper's seconds", "qubits / paper's", "T / paper's"] if paper else []
    return table(["source", "configuration", "k", "rows", "seconds", *compared], lines)


@click.command(context_settings={"show_default": True})
@click.argument("folder", type=FOLDER)
@set_options
@click.option("--paper", type=FILE, default=PUBLISHED / "epfl.csv", help="Its figures, as CSV.")
@click.option("--design", "names", multiple=True, help="All by default. This and the next four may be repeated.")
@click.option("--source", "sources", type=click.Choice(tuple(ENDINGS)), multiple=True, default=tuple(ENDINGS))
@click.option("-k", "lut_sizes", type=click.IntRange(MIN_LUT_SIZE, MAX_LUT_SIZE), multiple=True, default=LUT_SIZES)
@click.option("--mapping", "mappings", type=click.Choice(MAPPINGS), multiple=True, default=MAPPINGS)
@click.option("--esop-heuristic", "heuristics", type=click.Choice(HEURISTICS), multiple=True, default=HEURISTICS)
@click.option("--print-only", is_flag=True, help="Run nothing.")
def main(
    folder: Path,
    results: Path,
    paper: Path,
    names: tuple[str, ...],
    sources: tuple[str, ...],
    lut_sizes: tuple[int, ...],
    mappings: tuple[str, ...],
    heuristics: tuple[str, ...],
    jobs: int,
    scheduler: str | None,
    print_only: bool,
) -> None:
    """Compile FOLDER/original/*.aig and FOLDER/best-lut/*.blif, skipping the rows that the results file has.

    Ratios in the summary are geometric means. Our seconds include starting, reading and verifying.
    """
    theirs = read_paper(paper)
    configurations = list(product(mappings, heuristics))
    cases = [
        dict(zip(FIELDS, (name, k, source, *configuration), strict=True))
        for (name, source), k, configuration in product(find_designs(folder, names, sources), lut_sizes, configurations)
    ]
    cases.sort(key=partial(effort, folder))
    design = partial(design_file, folder)
    failures = 0 if print_only else measure_missing(results, cases, synthesize, jobs, scheduler, design)
    rows = finished_rows(results, cases)
    ours = {tuple(row[field] for field in FIELDS): row for row in rows}
    click.echo(f"{design_table(ours, theirs, configurations)}\n\n{summary_table(ours, theirs)}\n")
    click.echo(f"{len(rows)} of {len(cases)} rows are finished.")
    if failures:
        raise click.ClickException(f"{failures} of the rows failed")


if __name__ == "__main__":
    main()
