"""What to tell the user about registers: which options would unroll them, and which of them were never set."""

import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from lhrs.logic.network import TRUE, Network, Port, port_bits
from lhrs.logic.operators import Net, Netlist
from lhrs.logic.simulate import simulate
from lhrs.logic.unroll import with_constants

_MAX_CONTROLS, _MAX_STAGES, _MAX_NAMES = 16, 1_000, 4
_RESET_NAME = re.compile("rst|reset|clr|clear|init", re.I)
_UNSET = "x in "
_Ties = dict[str, int]


class Register(NamedTuple):
    place: str
    name: str
    initial: str
    """From the lowest bit: 0, 1 or x."""


def initial_nets(registers: Sequence[Register]) -> list[Net]:
    return [bit if bit in "01" else _UNSET + each.name for each in registers for bit in each.initial]


def never_set(netlist: Netlist) -> str:
    """The end of a warning about x."""
    words = [netlist.outputs, *(nets for operator in netlist.operators for nets in operator.inputs.values())]
    names = sorted(
        {net[len(_UNSET) :] for nets in words for net in nets if str(net).startswith(_UNSET) and isinstance(net, str)}
    )
    listed = ", ".join(names[:_MAX_NAMES]) + ", ..." * (len(names) > _MAX_NAMES)
    return f"; nothing has set the register{'s' * (len(names) > 1)} {listed}, so --set a reset or add --cycles" * bool(
        names
    )


def refusal(cycle: Network | None, inputs: Sequence[Port], clock: str, registers: Sequence[Register]) -> str:
    """For a design with registers, and no `--cycles`. The `cycle` has the state after the `inputs`."""
    place, name, _ = min(registers, key=lambda register: register.name == "a signal")
    text = f"{place}{name} is a register, and without --cycles only combinational logic can be compiled."
    text += f" Its clock is {clock}"
    if cycle is None:
        return text
    probe = _Probe(cycle, inputs, clock)
    reset = probe.reset()
    text += "".join(f", and {port} looks like a reset" for port in reset) + ". "
    idle = {port: 1 - value for port, value in reset.items()}
    for ties in (idle, *({**idle, port: value} for port in probe.controls if port not in idle for value in (1, 0))):
        # An enable, unlike a load, leaves all other inputs in use.
        if probe.num_read(ties) >= probe.num_read(idle) - (len(ties) - len(idle)) and (stages := probe.stages(ties)):
            flags = "".join(f" --set {port}={value}" for port, value in ties.items())
            return f"{text}It is a pipeline, so use --cycles {stages}{flags}"
    flags = "".join(f" --set {port}={value},{1 - value}" for port, value in reset.items())
    return f"{text}To run it for N clock edges, use --cycles N{flags}"


class _Probe:
    """The cycle, with some inputs of one bit tied."""

    def __init__(self, cycle: Network, inputs: Sequence[Port], clock: str) -> None:
        self._cycle, self._bits = cycle, port_bits(inputs)
        self._num_inputs = sum(port.width for port in inputs)
        self._num_outputs = len(cycle.outputs) - (cycle.num_inputs - self._num_inputs)
        names = [port.name for port in inputs if port.width == 1 and port.name != clock]
        self.controls = sorted(names, key=lambda name: not _RESET_NAME.search(name))[:_MAX_CONTROLS]

    def reset(self) -> _Ties:
        """The tie that makes most of the next state constant. A name counts for more."""
        least = self._constants({})
        gains = {(port, value): self._constants({port: value}) - least for port in self.controls for value in (1, 0)}
        ranked = [(bool(_RESET_NAME.search(tie[0])), gain, tie) for tie, gain in gains.items() if gain]
        return dict([max(ranked)[2]] if ranked else [])

    def stages(self, ties: _Ties) -> int:
        """The edges after which the outputs depend on the inputs alone, or 0."""
        tied = self._tied(ties)
        # With only plain ANDs, 1 can stand for "known": a gate is if its fanins are. The constant is, too.
        fanins, outputs = (np.where(each > TRUE, each & ~1, TRUE) for each in (tied.fanins, tied.outputs))
        network = Network(
            tied.num_inputs, fanins.astype(np.int32), np.zeros_like(tied.is_xor), outputs.astype(np.int32)
        )
        known = np.zeros((tied.num_inputs, 1), dtype=np.uint64)
        known[: self._num_inputs] = 1
        for edges in range(_MAX_STAGES):
            outputs, state = np.split(simulate(network, known) & np.uint64(1), [self._num_outputs])
            if outputs.all():
                return edges if (tied.outputs[self._num_outputs :] > TRUE).any() else 0
            if np.array_equal(state, known[self._num_inputs :]):
                break
            known[self._num_inputs :] = state
        return 0

    def num_read(self, ties: _Ties) -> int:
        """Of the bits of the inputs."""
        tied = self._tied(ties)
        nodes = np.union1d(tied.fanins >> 1, tied.outputs >> 1)
        return int(np.count_nonzero((nodes > 0) & (nodes <= self._num_inputs)))

    def _constants(self, ties: _Ties) -> int:
        return int(np.count_nonzero(self._tied(ties).outputs[self._num_outputs :] <= TRUE))

    def _tied(self, ties: _Ties) -> Network:
        literals = list(range(2, 2 * self._cycle.first_gate, 2))
        for port, value in ties.items():
            literals[self._bits[port].start] = value
        return with_constants(self._cycle, literals, self._cycle.outputs.tolist())
