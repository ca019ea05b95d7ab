"""The lean network of the word-level netlist that lean.ys writes, and where its outputs are undefined."""

import json
from collections import defaultdict
from pathlib import Path
from typing import Any, NamedTuple

from lhrs.logic.network import Network
from lhrs.logic.operators import Net, Netlist, Operator, in_order
from lhrs.words.gates import Gates
from lhrs.words.netlist import Cause, Lowering
from lhrs.words.pieces import with_labels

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


def read_operators(path: Path) -> Netlist:
    modules = json.loads(path.read_text("utf-8", errors="replace"), strict=False)["modules"].values()
    [module] = [module for module in modules if "top" in module["attributes"]]
    inputs, outputs = (
        [net for port in module["ports"].values() if port["direction"] == side for net in port["bits"]]
        for side in ("input", "output")
    )
    operators = [
        Operator(cell["type"][1:], cell["parameters"], _inputs(cell), _result(cell), cell["attributes"].get("src", ""))
        for cell in module["cells"].values()
    ]
    scopes: defaultdict[str, list[int]] = defaultdict(list)
    for name, wire in sorted(module["netnames"].items()):
        ends = [0, *(place for place, letter in enumerate(name) if letter == ".")]
        for end in () if wire["hide_name"] else ends:
            scopes[name[:end]] += [net for net in wire["bits"] if isinstance(net, int)]
    return with_labels(Netlist(inputs, outputs, in_order(operators, outputs)), scopes)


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


def _inputs(cell: dict[str, Any]) -> dict[str, list[Net]]:
    return {port: nets for port, nets in cell["connections"].items() if port not in _OUTPUT_PORTS + _UNUSED_PORTS}


def _result(cell: dict[str, Any]) -> Any:
    return cell["connections"]["RD_DATA" if cell["type"] == "$mem_v2" else "Y"]
