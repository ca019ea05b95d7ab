"""Our LUT mapper beside ABC's `if -K k -a`, as whole processes."""

import re
import shutil
import tempfile
from pathlib import Path
from statistics import geometric_mean

import click

from benchmarks.common import FOLDER, Run, lhrs_report, run, table
from lhrs.logic.abc import abc_program


def abc_map(design: Path, lut_size: int, first: str = "") -> Run:
    with tempfile.TemporaryDirectory() as folder:
        shutil.copy(design, Path(folder, "in.aig"))
        return run(
            abc_program(), "-s", "-c", f"read in.aig; {first} if -K {lut_size} -a; print_stats", cwd=Path(folder)
        )


@click.command()
@click.argument("folder", type=FOLDER)
@click.option("-k", "lut_sizes", type=int, multiple=True, default=(6, 16))
def main(folder: Path, lut_sizes: tuple[int, ...]) -> None:
    """Map every .aig file in FOLDER with both tools."""
    designs = sorted(folder.glob("*.aig"))
    lhrs_report("map", designs[0], "--optimize", "none")  # Warms the compile cache.
    rows: list[list[object]] = []
    for k in lut_sizes:
        ratios = []
        for design in designs:
            ours, theirs = lhrs_report("map", design, "-k", k, "--optimize", "none"), abc_map(design, k)
            abc_luts = int(re.findall(r"nd =\s*(\d+)", theirs.output)[0])
            ratios.append(ours["luts"] / abc_luts)
            rows.append([design.stem, k, ours["luts"], abc_luts, ratios[-1], ours["seconds"], theirs.seconds])
        rows.append(["geometric mean", k, None, None, f"{geometric_mean(ratios):.3f}", None, None])
    click.echo(table(["design", "k", "LUTs", "ABC's LUTs", "ratio", "seconds", "ABC's seconds"], rows))


if __name__ == "__main__":
    main()
