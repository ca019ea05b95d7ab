"""The profile of a circuit: a row for each line of its design, and what its qubits hold at the widest point."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from pathlib import PurePath
from typing import Any, NamedTuple

from lhrs._progress import Progress
from lhrs.circuit.circuit import Circuit
from lhrs.circuit.costs import Costs
from lhrs.circuit.form import GateSet
from lhrs.logic.operators import Netlist
from lhrs.profile.flat import flat_profile
from lhrs.profile.leaves import Leaves
from lhrs.profile.lines import Line
from lhrs.profile.prices import Price
from lhrs.profile.tally import Holding, Share, Tally, unattributed
from lhrs.profile.tree import tree_tally
from lhrs.profile.widest import held_in_tree

_REPORTED = ("module", "source", "calls", "toffoli_count", "t_count")


class Row(NamedTuple):
    module: str
    source: str
    """`file:line`, or nothing in the one row for what belongs to no line."""
    calls: int
    toffoli_count: int
    t_count: int
    kinds: tuple[str, ...]
    """What its costly operators were recognised as, dearest first."""
    is_exact: bool
    """Whether none of its cost was attributed by samples."""

    @property
    def label(self) -> str:
        """A short name for a picture, without the folder of its file."""
        return f"{self.module} {PurePath(self.source).name}".strip()

    def cost(self, gates: GateSet) -> int:
        return self.toffoli_count if gates == "toffoli" else self.t_count


class Profile(NamedTuple):
    rows: list[Row]
    """Dearest first, in the circuit's own gate set. They add up to its costs."""
    held: dict[Holding, int]
    """Ports come first, then values and then scratch. They add up to the circuit's qubits."""
    cancelled: Price
    """What cancels where no single line can be credited, and was taken off the rows in proportion."""

    def dearest(self, count: int) -> list[Row]:
        """So many of the rows that cost anything, and then one row for all the others."""
        rows = [row for row in self.rows if row.t_count or row.toffoli_count] or self.rows[:1]
        if len(rows) <= count + 1:
            return rows
        others = rows[count:]
        rest = Row(
            module="",
            source=f"{len(others):,} more lines",
            calls=0,
            toffoli_count=sum(row.toffoli_count for row in others),
            t_count=sum(row.t_count for row in others),
            kinds=(),
            is_exact=all(row.is_exact for row in others),
        )
        return [*rows[:count], rest]

    def for_report(self) -> list[dict[str, Any]]:
        return [{key: getattr(row, key) for key in _REPORTED} for row in self.rows]


def profile_of(circuit: Circuit, costs: Costs, words: Netlist | None, progress: Progress) -> Profile:
    """The words are those of the design as it was read, without a control."""
    total = Price(costs.toffoli_count, costs.t_count)
    if circuit.tree:
        with progress("Profiling", None) as advance:
            leaves = Leaves(circuit, advance)
            tally = tree_tally(circuit, leaves)
            held = held_in_tree(circuit, leaves)
    else:
        tally, held = flat_profile(circuit, words or Netlist([], [], []), total, progress)
    rows = _rows(tally, circuit.name)
    toffolis = [row.toffoli_count for row in rows]
    t_gates = [row.t_count for row in rows]
    cancelled = Price(sum(toffolis), sum(t_gates)).plus(total, times=-1)
    fitted = zip(rows, scaled(toffolis, total.toffoli_count), scaled(t_gates, total.t_count), strict=True)
    rows = [row._replace(toffoli_count=toffoli_count, t_count=t_count) for row, toffoli_count, t_count in fitted]
    rows.sort(key=lambda row: (-row.cost(circuit.form.gates), -row.t_count))
    return Profile(rows, _with_ports_and_rest(held, circuit), cancelled)


def scaled(counts: Sequence[int], total: int) -> list[int]:
    """Whole numbers in about the same proportions that add up to the total. The largest remainders are rounded up."""
    weights = counts if any(counts) else [1] * len(counts)
    whole = sum(weights)
    shares = [weight * total // whole for weight in weights]
    by_remainder = sorted(range(len(weights)), key=lambda index: -(weights[index] * total % whole))
    for index in by_remainder[: total - sum(shares)]:
        shares[index] += 1
    return shares


def _rows(tally: Tally, top: str) -> list[Row]:
    """A line that costs nothing has a row too. The row without a line is there if it costs, or is the only one."""
    shares: defaultdict[Line, list[Share]] = defaultdict(list, {line: [] for line in tally.calls if line.source})
    for share in sorted(tally.prices, key=lambda share: -tally.prices[share].t_count):
        if any(tally.prices[share]):
            shares[share.line].append(share)
    return [
        Row(
            line.module,
            line.source,
            calls=tally.calls[line] if line.source else 1,
            toffoli_count=sum(tally.prices[share].toffoli_count for share in own),
            t_count=sum(tally.prices[share].t_count for share in own),
            kinds=tuple(dict.fromkeys(share.kind for share in own)),
            is_exact=all(share.is_exact for share in own),
        )
        for line, own in (shares or {unattributed(top).line: []}).items()
    ]


def _with_ports_and_rest(held: Counter[Holding], circuit: Circuit) -> dict[Holding, int]:
    """All qubits that are not accounted for are scratch."""
    everything = Counter({Holding("port", port.name): port.width for port in circuit.layout.free_ports}) + held
    everything[Holding("scratch")] += circuit.num_qubits - everything.total()
    roles = ("port", "value", "scratch")
    in_order = sorted(+everything, key=lambda holding: (roles.index(holding.role), -everything[holding]))
    return {holding: everything[holding] for holding in in_order}
