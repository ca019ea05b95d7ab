"""CPU seconds of the default run, beside those of ABC's `resyn2; if -K 6 -a`."""

from pathlib import Path
from statistics import geometric_mean

import click

from benchmarks.common import FOLDER, WORKLOADS, lhrs_report, table
from benchmarks.mapper import abc_map

_RESYN2 = "balance; rewrite; refactor; balance; rewrite; rewrite -z; balance; refactor -z; rewrite -z; balance;"
_EPFL = ("multiplier", "div", "log2", "hyp")


@click.command()
@click.argument("epfl", type=FOLDER)
def main(epfl: Path) -> None:
    """EPFL holds hyp.aig and the others."""
    theirs = {name: abc_map(epfl / f"{name}.aig", 6, _RESYN2).cpu_seconds for name in _EPFL}
    runs = {name: ([epfl / f"{name}.aig"], name) for name in _EPFL}
    runs |= {name: ([*sorted(WORKLOADS.glob("*.v")), "--top", name], "hyp") for name in ("sha256", "aes128")}
    rows = []
    for name, (arguments, yardstick) in runs.items():
        report = lhrs_report("synth", *arguments)
        costs, seconds = f"{report['qubits']:,} / {report['t_count']:,}", report["cpu_seconds"]
        rows.append(
            [name, costs, round(seconds), f"{theirs[yardstick]:.1f} on {yardstick}", seconds / theirs[yardstick]]
        )
        click.echo(rows[-1], err=True)
    rows.insert(len(_EPFL), ["geometric mean", "", "", "", geometric_mean(row[-1] for row in rows[: len(_EPFL)])])
    click.echo(table(["design", "qubits / T-count", "CPU seconds", "ABC's", "ratio"], rows))


if __name__ == "__main__":
    main()
