"""How time and memory grow with the size of a workload, under the default goal."""

import click

from benchmarks.common import WORKLOADS, lhrs_report, table
from benchmarks.workloads import MEASURED, hand_rows

SIZES = {
    "add": ("N", 64, 640),
    "less": ("N", 64, 640),
    "rotate": ("S", 7, 10),
    "mul": ("N", 64, 202),
    "divmod": ("N", 32, 101),
    "popcount": ("N", 256, 2560),
}
"""A parameter, its default, and the value that takes about ten times the Toffolis."""


@click.command()
@click.argument("names", nargs=-1, type=click.Choice(list(SIZES)))
def main(names: tuple[str, ...]) -> None:
    rows = []
    for name in names or SIZES:
        parameter, *sizes = SIZES[name]
        options = [*MEASURED, *hand_rows(WORKLOADS, (name,))[0]["options"].split()]
        small, large = (
            lhrs_report("synth", WORKLOADS / f"{name}.v", "-P", f"{parameter}={size}", *options) for size in sizes
        )
        rows.append(
            [
                f"{name}, {parameter} = {sizes[0]} to {sizes[1]:,}",
                f"{large['qubits']:,} / {large['toffoli_count']:,}",
                round(large["cpu_seconds"]),
                *(large[key] / small[key] for key in ("toffoli_count", "cpu_seconds", "megabytes")),
            ]
        )
        click.echo(rows[-1], err=True)
    click.echo(table(["design", "qubits / Toffolis", "CPU seconds", "× Toffolis", "× time", "× memory"], rows))


if __name__ == "__main__":
    main()
