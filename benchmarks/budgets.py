"""`--strategy auto` on the EPFL designs: at the paper's fewest qubits, at the fewest T gates, and by default."""

from pathlib import Path
from statistics import geometric_mean

import click

from benchmarks.common import FOLDER, PUBLISHED, Row, lhrs_report, read_csv, table
from benchmarks.sets import finished_rows, measure_missing, set_options

_LATER = ("xag2019_t_count", "lowest_t_2023")


def paper_points(path: Path) -> dict[str, tuple[int, int]]:
    """For each design the paper's fewest qubits, from either source and any k, and its best T-count there."""
    rows = sorted(tuple(row.values()) for row in read_csv(path, qubits=int, t_count=int, benchmark=str))
    return {name: (qubits, t_count) for qubits, t_count, name in reversed(rows)}


def goals(budget: int) -> dict[str, list[object]]:
    return {
        "unitary": ["--max-qubits", budget],
        "measured": ["--max-qubits", budget, "--uncompute", "measure"],
        "fewest T": ["--minimize", "t", "--uncompute", "measure"],
        "default": [],
    }


def tables(rows: list[Row], paper: dict[str, tuple[int, int]], later: list[Row]) -> str:
    by_case = {(row["design"], row["goal"]): row for row in rows}
    designs = sorted({name for name, _ in by_case if all((name, goal) in by_case for goal in goals(0))})

    def t_count(name: str, goal: str) -> int:
        return int(by_case[name, goal]["t_count"])

    def point(name: str, goal: str) -> str:
        return f"{by_case[name, goal]['qubits']:,} / {t_count(name, goal):,}"

    tight: list[list[object]] = []
    for name in designs:
        unitary, measured = (t_count(name, goal) for goal in ("unitary", "measured"))
        tight.append([name, *paper[name], unitary, paper[name][1] / unitary, measured, paper[name][1] / measured])
    gains = [
        geometric_mean(paper[name][1] / t_count(name, goal) for name in designs) for goal in ("unitary", "measured")
    ]
    tight.append(["geometric mean", None, None, None, gains[0], None, gains[1]])

    published = {row["benchmark"]: [int(row[key]) for key in _LATER] for row in later if row["benchmark"] in designs}
    free: list[list[object]] = [
        [
            name,
            point(name, "default"),
            point(name, "fewest T"),
            *published.get(name, [None, None]),
            round(max(by_case[name, goal]["cpu_seconds"] for goal in goals(0))),
        ]
        for name in designs
    ]
    ratios = [
        geometric_mean(t_count(name, "fewest T") / theirs[i] for name, theirs in published.items()) for i in (0, 1)
    ]
    free.append(["our fewest T over theirs", None, None, *ratios, None])
    return "\n\n".join(
        [
            table(["design", "qubits", "paper's T", "unitary T", "times fewer", "measured T", "times fewer"], tight),
            table(["design", "default", "fewest T, measured", "T in 2019", "T in 2023", "most CPU seconds"], free),
        ]
    )


@click.command()
@click.argument("folder", type=FOLDER)
@set_options
def main(folder: Path, results: Path, jobs: int, scheduler: str | None) -> None:
    """Compile every .aig file in FOLDER for four goals, skipping the rows that the results file has."""
    points = paper_points(PUBLISHED / "epfl.csv")
    published = read_csv(PUBLISHED / "later.csv", benchmark=str, **dict.fromkeys(_LATER, str))

    def measure(case: Row, design: Path) -> Row:
        report = lhrs_report("synth", design, *goals(points[case["design"]][0])[case["goal"]])
        return {key: report[key] for key in ("qubits", "t_count", "verified", "choice", "cpu_seconds")}

    designs = sorted(folder.glob("*.aig"), key=lambda path: path.stat().st_size)
    cases = [{"design": design.stem, "goal": goal} for design in designs for goal in goals(0)]
    failed = measure_missing(results, cases, measure, jobs, scheduler, lambda case: folder / f"{case['design']}.aig")
    click.echo(tables(finished_rows(results, cases), points, published))
    raise SystemExit(bool(failed))


if __name__ == "__main__":
    main()
