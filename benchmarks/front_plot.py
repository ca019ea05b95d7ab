"""Our verified front of qubits and T gates beside the paper's points for the same design."""

import json
from pathlib import Path

import click
from matplotlib.figure import Figure

from benchmarks.common import FILE, PUBLISHED, Row, read_csv
from lhrs.export.plots import log_axes, picture

_OURS = {"unitary": ("lhrs, unitary", "tab:blue", "o"), "measure": ("lhrs, with measurement", "tab:green", "s")}
_PAPER = {"original": ("LHRS paper, Original", "tab:red", "x"), "best-lut": ("LHRS paper, Best-LUT", "tab:orange", "+")}


def draw(reports: list[Row], paper: list[Row]) -> Figure:
    name = reports[0]["design"]
    if any(report["design"] != name for report in reports):
        raise click.ClickException("the reports are of different designs")
    if not all(point["verified"] for report in reports for point in report["points"]):
        raise click.ClickException("a point is not verified")
    if not (theirs := [row for row in paper if row["benchmark"] == name]):
        raise click.ClickException(f"the paper has no design {name}")
    series = [(_PAPER[source], [row for row in theirs if row["source"] == source], "") for source in _PAPER]
    series += [(_OURS[report["options"]["uncompute"]], report["points"], "-") for report in reports]
    figure = Figure(figsize=(6.4, 4), layout="constrained")
    axes = figure.subplots()
    for (label, colour, marker), points, line in series:
        qubits, t_counts = ([point[key] for point in points] for key in ("qubits", "t_count"))
        style = {"color": colour, "ms": 3.5 if line else 7, "linewidth": 1, "drawstyle": "steps-post"}
        axes.plot(qubits, t_counts, marker + line, label=label, **style)  # type: ignore[arg-type]
    log_axes(axes)
    axes.set_title(f"EPFL {name}", parse_math=False)
    axes.legend(loc="upper left", bbox_to_anchor=(0.14, 1))
    return figure


@click.command()
@click.argument("reports", type=FILE, nargs=-1, required=True)
@click.option("-o", "output", type=click.Path(dir_okay=False, path_type=Path), required=True, help="The picture.")
def main(reports: tuple[Path, ...], output: Path) -> None:
    """REPORTS are from `lhrs sweep --report`, one for each value of --uncompute."""
    rows = read_csv(PUBLISHED / "epfl.csv", benchmark=str, source=str, qubits=int, t_count=int)
    try:
        figure = draw([json.loads(report.read_text("utf-8")) for report in reports], rows)
    except (KeyError, TypeError, ValueError):
        raise click.ClickException("give reports of `lhrs sweep`") from None
    try:
        output.write_bytes(picture(figure, output))
    except (OSError, ValueError) as error:
        raise click.ClickException(str(error)) from None


if __name__ == "__main__":
    main()
