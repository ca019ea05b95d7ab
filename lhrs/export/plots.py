"""Pictures, as bytes. This is the only module that imports matplotlib."""

import io
import itertools
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import matplotlib
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import EngFormatter, LogLocator, NullFormatter, StrMethodFormatter

from lhrs._jit import Floats
from lhrs._options import STRATEGIES
from lhrs.circuit.form import GateSet
from lhrs.circuit.plan import Priced
from lhrs.verify.timeline import Timeline

# For the strategies in turn.
_STYLES = (("o", "tab:blue"), ("s", "tab:green"), ("^", "tab:orange"), ("D", "tab:purple"), ("v", "tab:red"))
# Left out, so that the same figures give the same bytes.
_DATES = {"svg": "Date", "pdf": "CreationDate"}


class _Labels(NamedTuple):
    cost: str
    unit: str
    costly_gates: str
    all_gates: str
    depth: str


_LABELS = {
    "clifford+t": _Labels("T-count", "T", "T gates", "Clifford+T gates", "T-depth"),
    "toffoli": _Labels("Toffolis", "Toffolis", "Toffolis", "gates", "Toffoli depth"),
}


def front_plot(
    name: str, plans: Sequence[Priced], gates: GateSet, path: Path, depths: list[int] | None = None
) -> bytes:
    figure = Figure(figsize=(6.4, 4.2), layout="constrained")
    axes, qubits = figure.subplots(), [plan.point.qubits for plan in plans]
    costs = depths or [plan.point.cost(gates) for plan in plans]
    axes.step(qubits, costs, where="post", color="0.7", linewidth=1)
    for strategy, (marker, colour) in zip(STRATEGIES, itertools.cycle(_STYLES)):
        if some := [(x, y) for x, y, plan in zip(qubits, costs, plans, strict=True) if plan.strategy == strategy]:
            axes.plot(*zip(*some, strict=True), marker, color=colour, ms=4, label=strategy)
    log_axes(axes, has_zero=0 in costs, gates=gates)
    if depths:
        axes.set_ylabel(_LABELS[gates].depth)
    axes.set_title(name, parse_math=False)
    axes.legend()
    return picture(figure, path)


def log_axes(axes: Axes, has_zero: bool = False, gates: GateSet = "clifford+t") -> None:
    """Qubits against T-count or Toffolis, with plain numbers on the ticks."""
    axes.set(xscale="log", yscale="symlog" if has_zero else "log", xlabel="qubits", ylabel=_LABELS[gates].cost)
    for axis, (low, high) in [(axes.xaxis, axes.get_xlim()), (axes.yaxis, axes.get_ylim())][: 2 - has_zero]:
        steps = (1,) if high > 300 * low else (1, 2, 5) if high > 8 * low else (1, 1.5, 2, 3, 4, 5, 7)
        axis.set_major_locator(LogLocator(subs=steps))
        axis.set_major_formatter(EngFormatter(sep=""))
        axis.set_minor_formatter(NullFormatter())
    if has_zero:
        axes.set_ylim(-0.2, max(axes.get_ylim()[1], 10))
        axes.yaxis.set_major_formatter(EngFormatter(sep=""))
    axes.grid(color="0.92")


def timeline_plot(
    name: str, line: Timeline, num_qubits: int, path: Path, bars: Sequence[tuple[str, int]] = ()
) -> bytes:
    """The `bars` are the dearest lines of the design, each with its cost."""
    labels = _LABELS[line.gate_set]
    heights = [4.6, 0.8 + 0.25 * len(bars)] if bars else [4.6]
    figure = Figure(figsize=(7.2, sum(heights)), layout="constrained")
    if bars:
        grid = figure.add_gridspec(2, height_ratios=heights)
        above, below = figure.add_subfigure(grid[0]).subplots(2, sharex=True)
        _draw_bars(figure.add_subfigure(grid[1]).subplots(), bars, labels.costly_gates)
    else:
        above, below = figure.subplots(2, sharex=True)
    above.fill_between(line.gates, line.live_qubits, color="tab:blue", alpha=0.6, linewidth=0)
    above.axhline(num_qubits, color="0.3", linestyle="--", linewidth=1)
    above.set_title(f"{name}: {num_qubits:,} qubits, {line.costs[-1]:,} {labels.unit}", parse_math=False)
    below.plot(line.gates, line.costs, color="tab:red")
    below.set_xlabel(f"{labels.all_gates} so far")
    below.xaxis.set_major_formatter(EngFormatter(sep=""))
    panels = (above, "live qubits", num_qubits), (below, f"{labels.costly_gates} so far", line.costs[-1])
    for axes, label, top in panels:
        axes.set(ylabel=label, xlim=(0, max(line.gates[-1], 1)), ylim=(0, 1.05 * max(top, 1)))
        axes.yaxis.get_major_locator().set_params(integer=True, nbins=5)
        axes.yaxis.set_major_formatter(StrMethodFormatter("{x:,.0f}"))
    return picture(figure, path)


def _draw_bars(axes: Axes, bars: Sequence[tuple[str, int]], unit: str) -> None:
    names, costs = zip(*bars, strict=True)
    axes.barh(range(len(bars)), costs, color="tab:red")
    axes.set_yticks(range(len(bars)), names, parse_math=False)
    axes.invert_yaxis()
    axes.set_xlabel(unit)
    axes.xaxis.set_major_formatter(EngFormatter(sep=""))


def error_plot(title: str, x: Floats, least: Floats, most: Floats, bound: float, path: Path) -> bytes:
    figure = Figure(figsize=(7.2, 3.6), layout="constrained")
    axes = figure.subplots()
    axes.fill_between(x, least, most, color="tab:blue", linewidth=0.8)
    for limit in (-bound, bound):
        axes.axhline(limit, color="0.3", linestyle="--", linewidth=1)
    axes.set(xlabel="x", ylabel="y − f(x)")
    axes.set_title(title, parse_math=False)
    return picture(figure, path)


def picture(figure: Figure, path: Path) -> bytes:
    """In the format of the path's ending."""
    ending, buffer = path.suffix.lower()[1:], io.BytesIO()
    with matplotlib.rc_context({"svg.hashsalt": "lhrs"}):
        figure.savefig(buffer, format=ending, dpi=120, metadata={_DATES[ending]: None} if ending in _DATES else None)
    return buffer.getvalue()
