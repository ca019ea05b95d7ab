"""The cost table of the floating-point circuits that flow/fp_benchmarks.mk has built."""

import json
import re
from pathlib import Path
from statistics import geometric_mean

import click

from benchmarks.common import FOLDER, PUBLISHED, read_csv, table
from lhrs.fp.catalog import OPERATIONS

Costs = dict[tuple[str, int, int], tuple[int, int]]
"""Qubits and T-count by operation, bits and k."""


def our_costs(folder: Path) -> Costs:
    costs = {}
    for path in folder.glob("fp_*.k*.json"):
        if name := re.fullmatch(r"fp_(\w+?)(16|32|64|128)\.k(\d+)", path.stem):
            report = json.loads(path.read_text())
            if not report["verified"]:
                raise click.ClickException(f"{path} is not verified")
            costs[name[1], int(name[2]), int(name[3])] = report["qubits"], report["t_count"]
    return costs


def paper_costs(path: Path) -> Costs:
    rows = read_csv(path, op=str, bits=int, k=int, qubits=int, t_count=int)
    return {(row["op"], row["bits"], row["k"]): (row["qubits"], row["t_count"]) for row in rows}


def cost_table(ours: Costs, paper: Costs) -> str:
    sizes = sorted({k for _, _, k in ours})
    designs = sorted({key[:2] for key in ours}, key=lambda design: (list(OPERATIONS).index(design[0]), design[1]))
    sides = {"": ours, " (paper)": paper}

    def cell(costs: tuple[int, int] | None) -> str | None:
        return costs and f"{costs[0]:,} / {costs[1]:,}"

    rows = [
        [f"{op} {bits}", *(cell(side.get((op, bits, k))) for k in sizes for side in sides.values())]
        for op, bits in designs
    ]
    rows.append(["ours / paper's", *(text for k in sizes for text in (_mean_ratios(ours, paper, k), None))])
    return table(["qubits / T-count", *(f"k = {k}{label}" for k in sizes for label in sides)], rows)


def _mean_ratios(ours: Costs, paper: Costs, k: int) -> str:
    shared = [key for key in ours if key in paper and key[2] == k]
    means = (geometric_mean(ours[key][i] / paper[key][i] for key in shared) for i in (0, 1) if shared)
    return " / ".join(f"{mean:.2f}" for mean in means)


@click.command()
@click.argument("folder", type=FOLDER)
def main(folder: Path) -> None:
    """Print the costs in FOLDER's reports. The last row has geometric means."""
    click.echo(cost_table(our_costs(folder), paper_costs(PUBLISHED / "fp.csv")))


if __name__ == "__main__":
    main()
