"""What `--verify full` proves, and what the default check costs."""

import tempfile
from pathlib import Path
from typing import Any

import click

from benchmarks.common import FOLDER, LHRS, lhrs_report, run, table

_UNARY = ("square", "recip", "sqrt", "invsqrt", "exp", "ln", "log2", "sincos", "sincospi")
_SHORTEST_RUN = ("-k", "6", "--optimize", "none")
_MAX_OVERHEAD = 0.2
_REPEATS = 3


def synth(*arguments: object) -> tuple[dict[str, Any], float]:
    """The report, and the CPU seconds of the whole process with its children."""
    report = lhrs_report("synth", *arguments)
    return report, report["cpu_seconds"]


def proof_row(name: str, design: Path, *options: str) -> list[object]:
    report, seconds = synth(design, *options, "--verify", "full")
    click.echo(f"{name}: {report['verified']}", err=True)
    return [name, sum(map(len, report["inputs"].values())), report["t_count"], seconds, report["verified"]]


def seconds_without_and_with_check(design: Path) -> tuple[float, float]:
    """The least of a few runs in turn, which leaves out a cold start."""
    runs = [
        [synth(design, *_SHORTEST_RUN, "--verify", level)[1] for level in ("none", "sample")] for _ in range(_REPEATS)
    ]
    return min(pair[0] for pair in runs), min(pair[1] for pair in runs)


@click.command()
@click.argument("folder", type=FOLDER)
def main(folder: Path) -> None:
    """FOLDER holds the EPFL benchmarks as AIGER files. Fails if a design is not proved or the check costs over 20%."""
    without, with_check = seconds_without_and_with_check(folder / "multiplier.aig")
    rows = []
    for name in ("adder", "bar", "max"):
        rows.append(proof_row(name, folder / f"{name}.aig"))
        rows.append(proof_row(f"{name}, `-k 6`", folder / f"{name}.aig", "-k", "6"))
    with tempfile.TemporaryDirectory() as scratch:
        for operation in _UNARY:
            design = Path(scratch, f"{operation}.v")
            run(*LHRS, "fp", operation, "--bits", 16, "-o", design)
            rows.append(proof_row(f"16-bit {operation}", design))
    overhead = with_check / without - 1
    click.echo(table(["design", "input bits", "T-count", "CPU seconds", "verdict"], rows))
    click.echo(
        f"\nOn multiplier with `{' '.join(_SHORTEST_RUN)}`, a run takes {without:.2f} CPU seconds with no check and "
        f"{with_check:.2f} with the\ndefault one: {overhead:+.0%} (the least of {_REPEATS} runs each)."
    )
    raise SystemExit(overhead > _MAX_OVERHEAD or any(row[-1] not in ("proved", "exhaustive") for row in rows))


if __name__ == "__main__":
    main()
