"""The costs, calls and held qubits of lines, as they are gathered."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from lhrs.logic.operators import Operator
from lhrs.profile.attribution import CONTROL, UNATTRIBUTED, Content
from lhrs.profile.lines import Line, is_linear, line_of, recognised_as
from lhrs.profile.prices import Price


class Share(NamedTuple):
    """A reason for some cost."""

    line: Line
    kind: str
    is_exact: bool = True
    """Whether the line is known without samples."""


class Holding(NamedTuple):
    """A reason for some qubits."""

    role: Literal["port", "value", "scratch"]
    name: str = ""
    """The port's name, or the line that made it if that is known."""

    @property
    def label(self) -> str:
        if self.role == "port":
            return f"port {self.name}"
        return f"{self.role} of {self.name}" if self.name else self.role


@dataclass
class Tally:
    prices: dict[Share, Price] = field(default_factory=dict)
    calls: Counter[Line] = field(default_factory=Counter)

    def charge(self, share: Share, price: Price, times: int = 1) -> None:
        self.prices[share] = self.prices.get(share, Price()).plus(price, times)


def unattributed(top: str) -> Share:
    return Share(Line(top, ""), "unattributed")


def share_of(operator: Operator, top: str) -> Share:
    line = line_of(operator, top)
    return Share(line, recognised_as(operator)) if line.source else unattributed(top)


def shares_of(prices: Mapping[int, Price], operators: Sequence[Operator], top: str) -> dict[int, Share]:
    """The share of each owner. If only one line has more than XORs, all the cost is known to be its own."""
    costly = [operator for operator in operators if not is_linear(operator)]
    is_one_line = len({line_of(operator, top) for operator in costly}) == 1
    shares = {}
    for owner in prices:
        if owner == CONTROL:
            shares[owner] = Share(Line(top, ""), "control")
        elif is_one_line:
            is_costly = owner != UNATTRIBUTED and not is_linear(operators[owner])
            shares[owner] = share_of(operators[owner] if is_costly else costly[-1], top)
        elif owner == UNATTRIBUTED:
            shares[owner] = unattributed(top)
        else:
            shares[owner] = share_of(operators[owner], top)._replace(is_exact=False)
    return shares


def holding_of(content: Content, operators: Sequence[Operator], top: str) -> Holding:
    if content.owner in (UNATTRIBUTED, CONTROL):
        return Holding("scratch")
    return Holding("scratch" if content.net is None else "value", line_of(operators[content.owner], top).source)
