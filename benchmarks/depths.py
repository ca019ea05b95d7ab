"""The CNOTs of the default circuit, and the least depth, for designs that kickmix can check."""

import runpy
from pathlib import Path

import click

from benchmarks.common import FOLDER, table
from benchmarks.workloads import compiled, hand_rows


@click.command()
@click.argument("folder", type=FOLDER)
@click.argument("names", nargs=-1)
def main(folder: Path, names: tuple[str, ...]) -> None:
    """FOLDER is as for benchmarks.workloads."""
    models, rows = runpy.run_path(str(folder / "models.py"))["MODELS"], []
    for name, hand in {hand["design"]: hand for hand in hand_rows(folder, names)}.items():
        options = hand["options"].split()
        default, shallow = (
            compiled(folder, name, models[name], *options, *goal) for goal in ([], ["--minimize", "depth"])
        )
        figures = [
            f"{shallow['qubits']:,} / {shallow['toffoli_count']:,}",
            shallow["toffoli_depth"],
            shallow["t_depth"],
        ]
        rows.append([name, default["cnot_count"] / default["toffoli_count"], default["toffoli_depth"], *figures])
        click.echo(rows[-1], err=True)
    header = [
        "design",
        "default: CNOTs a Toffoli",
        "Toffoli depth",
        "for depth: qubits / Toffolis",
        "Toffoli depth",
        "T-depth",
    ]
    click.echo(table(header, rows))


if __name__ == "__main__":
    main()
