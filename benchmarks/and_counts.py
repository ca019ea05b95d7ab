"""AND counts before and after minimisation, beside published ones."""

import csv
import os
from pathlib import Path
from statistics import geometric_mean

import click
import numpy as np

from benchmarks.common import FOLDER, table
from lhrs.logic.aiger import read_aiger
from lhrs.logic.network import Network
from lhrs.logic.simulate import simulate
from lhrs.yosys.optimize import and_lean_network

_HEADER = ("design", "ANDs before", "ANDs after", "XORs", "CPU seconds", "2019", "2022", "same in simulation")
_SAMPLE_WORDS = 256


@click.command(help=__doc__)
@click.argument("folder", type=FOLDER)
@click.option("--later", type=click.Path(exists=True, dir_okay=False, path_type=Path), help="CSV of published counts.")
def main(folder: Path, later: Path | None) -> None:
    published = _published(later) if later else {}
    files = sorted(folder.glob("*.aig"))
    if not files:
        raise click.ClickException(f"{folder} holds no .aig file")
    rows, ratios, wrong = [], [], []
    for file in files:
        network = read_aiger(file).network
        start = _cpu_seconds()
        lean = and_lean_network(network)
        seconds = _cpu_seconds() - start
        if not _agree(network, lean):
            wrong.append(file.stem)
        counts = (network.num_ands, lean.num_ands, lean.num_gates - lean.num_ands)
        theirs = published.get(file.stem)
        rows.append((file.stem, *counts, seconds, *(theirs or (None, None)), "NO" if file.stem in wrong else "yes"))
        if theirs:
            ratios.append([lean.num_ands / count for count in theirs])
    click.echo(table(_HEADER, rows))
    for year, column in zip((2019, 2022), zip(*ratios, strict=True), strict=False):
        click.echo(f"Geometric mean against {year}: {geometric_mean(column):.3f}")
    if wrong:
        raise click.ClickException(f"not equivalent: {', '.join(wrong)}")


def _published(path: Path) -> dict[str, tuple[int, int]]:
    """The 2019 figures are T-counts at four T gates an AND."""
    rows = csv.DictReader(path.read_text(encoding="utf-8").splitlines())
    return {row["benchmark"]: (int(row["xag2019_t_count"]) // 4, int(row["fewest_ands_2022"])) for row in rows}


def _cpu_seconds() -> float:
    """Of this process and of ABC."""
    return sum(os.times()[:4])


def _agree(first: Network, second: Network) -> bool:
    """On random inputs with ones dense, even and sparse, which reach long carries and leading zeros too."""
    a, b, c = np.random.default_rng(0).integers(0, 2**64, (3, first.num_inputs, _SAMPLE_WORDS), dtype=np.uint64)
    inputs = np.hstack([a, a & b & c, a | b | c])
    return np.array_equal(simulate(first, inputs), simulate(second, inputs))


if __name__ == "__main__":
    main()
