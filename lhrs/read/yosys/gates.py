"""The gates of a design that Yosys has read. All of this survives pickling, and the end of the scratch folder."""

import tempfile
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from lhrs._errors import LhrsError
from lhrs.graph.instances import Instance
from lhrs.graph.small_modules import with_tables_and_networks
from lhrs.logic.aiger import parse_aiger
from lhrs.logic.network import GateLevel, Network, Port, port_bits
from lhrs.logic.operators import Netlist
from lhrs.logic.strash import strash
from lhrs.logic.unroll import Run, unrolled_network
from lhrs.read.yosys.job import last_words, run_yosys
from lhrs.words.gates import Gates
from lhrs.words.netlist import lowered_with


@dataclass(frozen=True)
class Rerun:
    """A job that stopped at the words, with the files that it read."""

    job: dict[str, Any]
    files: Mapping[str, bytes]
    refusal: str | None
    """The error for the user, if its gates would be too many."""

    def aiger(self) -> bytes:
        if self.refusal:
            raise LhrsError(self.refusal)
        with tempfile.TemporaryDirectory(prefix="lhrs-") as name:
            folder = Path(name)
            for file, data in self.files.items():
                (folder / file).write_bytes(data)
            result, log, *_ = run_yosys(folder, {**self.job, "may_defer": False})
            if result is None or "error" in result:
                raise LhrsError(result["error"] if result else last_words(log))
            return (folder / "design.aig").read_bytes()


@dataclass(frozen=True)
class YosysGates:
    """Yosys's own lowering. If there are registers, its last ports are the state and the next state."""

    aiger: bytes | Rerun
    inputs: tuple[Port, ...]
    outputs: tuple[Port, ...]
    run: Run | None = None
    """None unless a clock or a tie takes some inputs away."""
    initial: Sequence[int] = ()

    def cycle(self) -> Network:
        data = self.aiger.aiger() if isinstance(self.aiger, Rerun) else self.aiger
        return parse_aiger(_without_symbols(data, self.inputs, self.outputs), "design.aig", "design.aig").network

    def network(self) -> Network:
        return strash(self.cycle() if self.run is None else unrolled_network(self.cycle(), self.run, [*self.initial]))


def gate_level(gates: YosysGates, words: Netlist, instances: Sequence[Instance]) -> GateLevel:
    # Yosys goes first, since it refuses a design that is too large.
    network = gates.network()
    return GateLevel(network, lowered_with(Gates(len(words.inputs)), with_tables_and_networks(words, instances)))


def _without_symbols(data: bytes, inputs: tuple[Port, ...], outputs: tuple[Port, ...]) -> bytes:
    """Yosys names only the ports of one bit, which would leave gaps in the port that the unnamed bits form."""
    for kind, ports in (("o", outputs), ("i", inputs)):
        first = next((bits.start for bits in port_bits(ports).values() if len(bits) == 1), None)
        if first is not None and (start := data.rfind(f"{kind}{first} ".encode())) >= 0:
            data = data[:start]
    return data
