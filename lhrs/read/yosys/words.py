"""The lean network of the word-level netlist that lean.ys writes, and where its outputs are undefined."""

import json
import sys
from collections import defaultdict
from pathlib import Path
from typing import Any, NamedTuple

from lhrs.graph.evaluate import can_evaluate
from lhrs.logic.network import Network
from lhrs.logic.operators import Net, Netlist, Operator, in_order
from lhrs.words.gates import Gates
from lhrs.words.netlist import Cause, Lowering

_OUTPUT_PORTS = ("Y", "RD_DATA", "X", "CO")
# Those of a table that is never written or clocked hold x, and mean nothing.
_UNUSED_PORTS = ("RD_CLK", "RD_EN", "RD_ARST", "RD_SRST")


class Words(NamedTuple):
    netlist: Netlist
    network: Network
    undefined: Network
    """The first output is 1 where a simulator shows x on some output. Each other is 1 where a cause is at work."""
    causes: list[Cause]
    x_is_tested: bool
    """Whether x may reach a test for identity, which gates that know only 0 and 1 get wrong."""
    x_steers: bool
    """Whether x may reach the select of a multiplexer, or the address of a table."""


class UnknownCellError(Exception):
    """A cell has no meaning on words, as a black box has none."""


def read_operators(path: Path) -> tuple[Netlist, dict[str, list[int]]]:
    """And the nets of the named wires of each instance, by its path. Equal tables share one object."""
    modules = json.loads(path.read_text("utf-8", errors="replace"), strict=False)["modules"].values()
    [module] = [module for module in modules if "top" in module["attributes"]]
    inputs, outputs = (
        [net for port in module["ports"].values() if port["direction"] == side for net in port["bits"]]
        for side in ("input", "output")
    )
    tables = _Tables()
    operators = [tables.shared(_operator(cell)) for cell in module["cells"].values()]
    scopes: defaultdict[str, list[int]] = defaultdict(list)
    for name, wire in sorted(module["netnames"].items()):
        ends = [0, *(place for place, letter in enumerate(name) if letter == ".")]
        for end in () if wire["hide_name"] else ends:
            scopes[name[:end]] += [net for net in wire["bits"] if isinstance(net, int)]
    # alumacc leaves behind the cells that it has merged, and nothing reads them.
    operators = in_order(operators, outputs)
    for operator in operators:
        if not can_evaluate(operator.kind):
            raise UnknownCellError(operator.kind)
    return Netlist(inputs, outputs, operators), scopes


def lowered(netlist: Netlist) -> Words:
    inputs, outputs, operators = netlist
    lowering = Lowering(inputs, Gates(len(inputs)))
    for operator in operators:
        lowering.add(operator)
    gates, causes = lowering.gates, sorted(lowering.causes(outputs))
    return Words(
        netlist,
        gates.network(lowering.word(outputs)),
        gates.network([gates.any(lowering.undefined(outputs)), *(where for _, where in causes)]),
        [cause for cause, _ in causes],
        lowering.x_is_tested,
        lowering.x_steers,
    )


def _operator(cell: dict[str, Any]) -> Operator:
    kind, ports = cell["type"][1:], cell["connections"]
    result_port = "RD_DATA" if kind == "mem_v2" else "Y"
    if not cell["type"].startswith("$") or result_port not in ports:
        raise UnknownCellError(cell["type"])
    inputs = {port: nets for port, nets in ports.items() if port not in _OUTPUT_PORTS + _UNUSED_PORTS}
    return Operator(kind, cell["parameters"], inputs, ports[result_port], cell["attributes"].get("src", ""))


class _Tables:
    def __init__(self) -> None:
        self._words: dict[tuple[Net, ...], list[Net]] = {}

    def shared(self, operator: Operator) -> Operator:
        if operator.kind == "mem_v2":
            operator.parameters["INIT"] = sys.intern(operator.parameters["INIT"])
        elif operator.kind in ("bmux", "shr", "shiftx"):
            word = operator.inputs["A"]
            operator.inputs["A"] = self._words.setdefault(tuple(word), word)
        return operator
