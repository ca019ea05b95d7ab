"""Run the benchmarks, and write their tables between the markers in docs/."""

import re
import subprocess
import sys
from pathlib import Path

import click

from benchmarks.common import FOLDER, WORKLOADS
from benchmarks.sets import worker_options

REPOSITORY = Path(__file__).parents[1]


def commands(epfl: Path, results: Path, jobs: int, scheduler: str | None) -> dict[str, list[list[object]]]:
    """For each table the commands to run. The last one prints it."""

    def benchmark(name: str, *arguments: object) -> list[object]:
        return [sys.executable, "-m", f"benchmarks.{name}", *arguments]

    def resumable(name: str, *arguments: object) -> list[object]:
        cluster = ["--scheduler", scheduler] if scheduler else []
        return benchmark(name, *arguments, "--results", results / f"{name}.jsonl", "-j", jobs, *cluster)

    original, circuits = epfl / "original", results / "fp"
    settings = [f"LHRS={sys.executable} -m lhrs", f"FP_DIR={circuits}", "FP_FORMAT=qs"]
    return {
        "mapper": [benchmark("mapper", original)],
        "exorcism": [benchmark("exorcism", original)],
        "paper_table": [resumable("paper_table", epfl)],
        "budgets": [resumable("budgets", original)],
        "fp_accuracy": [resumable("fp_accuracy")],
        "fp_costs": [resumable("fp_costs")],
        "fp_table": [
            ["make", f"-j{jobs}", "-f", "flow/fp_benchmarks.mk", *settings],
            benchmark("fp_table", circuits),
        ],
        "gaussian": [benchmark("gaussian")],
        "workloads": [benchmark("workloads", WORKLOADS)],
        "depths": [benchmark("depths", WORKLOADS)],
        "systems": [benchmark("systems")],
        "spellings": [benchmark("spellings")],
        "modular": [benchmark("modular")],
        "fixed": [benchmark("fixed")],
        "own_designs": [benchmark("workloads", WORKLOADS.with_name("own"))],
        "proofs": [benchmark("proofs", original)],
        "parts": [benchmark("parts")],
        "default_run": [benchmark("default_run", original)],
        "scaling": [benchmark("scaling")],
        "speed": [benchmark("speed", original)],
    }


def splice(name: str, table: str) -> None:
    between_markers = re.compile(rf"(?<=<!-- {name} -->\n).*?(?=<!-- end -->)", re.DOTALL)
    for page in (REPOSITORY / "docs").glob("*.md"):
        text, count = between_markers.subn(lambda _: f"\n{table.strip()}\n\n", page.read_text("utf-8"), count=1)
        if count:
            page.write_text(text, "utf-8")
            return
    raise click.ClickException(f"no page has the marker <!-- {name} -->")


@click.command()
@click.argument("epfl", type=FOLDER)
@click.argument("names", nargs=-1)
@click.option("--results", type=click.Path(path_type=Path), default="build/benchmarks", show_default=True)
@worker_options
def main(epfl: Path, names: tuple[str, ...], results: Path, jobs: int, scheduler: str | None) -> None:
    """EPFL holds original/*.aig and best-lut/*.blif.

    NAMES picks tables. What the results folder holds is not measured again: empty it after changing the compiler.
    """
    results.mkdir(parents=True, exist_ok=True)
    known = commands(epfl.absolute(), results.absolute(), jobs, scheduler)
    if unknown := set(names) - known.keys():
        raise click.UsageError(f"no table is called {min(unknown)}; there are {', '.join(known)}")
    for name in names or known:
        table = results / f"{name}.md"
        if not table.exists():
            for command in known[name]:
                done = subprocess.run(list(map(str, command)), cwd=REPOSITORY, stdout=subprocess.PIPE, text=True)
                if done.returncode:
                    raise click.ClickException(f"{name} failed")
            table.write_text(done.stdout, "utf-8")
        splice(name, table.read_text("utf-8"))


if __name__ == "__main__":
    main()
