"""A design with one more input, `control`, where 0 makes its circuit do nothing."""

import functools
from collections.abc import Mapping, Sequence

import numpy as np

from lhrs._errors import LhrsError
from lhrs.logic.network import FALSE, DeferredGates, Design, GateLevel, Network, Port, port_bits
from lhrs.logic.operators import Net, Netlist, Operator
from lhrs.logic.strash import strash

CONTROL = Port("control", 1)


def controlled(design: Design, in_place: Mapping[str, str]) -> Design:
    """Where the control is 0, an output is 0, or the input that it overwrites."""
    if CONTROL.name in (port.name for port in design.inputs + design.outputs):
        raise LhrsError(f"--controlled adds a port {CONTROL.name}, but {design.name} already has one; rename that")
    inputs = port_bits(design.inputs)
    idle = [
        2 * (1 + inputs[in_place[port.name]][bit]) if port.name in in_place else FALSE
        for port in design.outputs
        for bit in range(port.width)
    ]
    make = functools.partial(_gated_level, design, idle)
    gates = DeferredGates(make) if design.is_large else make()
    words, as_read = (
        each and _gated_words(each, design.outputs, idle) for each in (design.words, design.words_as_read)
    )
    gated_design = Design.of(design.name, gates, (*design.inputs, CONTROL), design.outputs, words, as_read)
    return gated_design.with_assertions_of(design)


def _gated_level(design: Design, idle: Sequence[int]) -> GateLevel:
    network, lean = design.gate_level()
    return GateLevel(gated(network, idle), lean and gated(lean, idle))


def _gated_words(words: Netlist, ports: Sequence[Port], idle: Sequence[int]) -> Netlist:
    nets = [*words.inputs, *(net for operator in words.operators for net in operator.result)]
    control = max((net for net in nets if isinstance(net, int)), default=0) + 1
    outputs: list[Net] = list(range(control + 1, control + 1 + len(idle)))
    others = [words.inputs[literal // 2 - 1] if literal else "0" for literal in idle]
    spans = [slice(bits.start, bits.stop) for bits in port_bits(ports).values() if bits]
    choices = [
        Operator("mux", {}, {"A": others[bits], "B": words.outputs[bits], "S": [control]}, outputs[bits], "")
        for bits in spans
    ]
    return Netlist([*words.inputs, control], outputs, [*words.operators, *choices])


def with_spare_input(network: Network) -> Network:
    """One more at the end, which nothing reads."""
    first = network.first_gate
    fanins, outputs = (literals + 2 * (literals >= 2 * first) for literals in (network.fanins, network.outputs))
    fanins = np.insert(fanins, first, FALSE, axis=0).astype(np.int32)
    return Network(first, fanins, np.insert(network.is_xor, first, False), outputs.astype(np.int32))


def gated(network: Network, idle: Sequence[int] | None = None) -> Network:
    """A new last input chooses between the outputs and the `idle` literals, which are inputs or by default 0."""
    network = with_spare_input(network)
    count, control = len(network.outputs), 2 * network.num_inputs
    others = np.zeros(count, dtype=np.int32) if idle is None else np.array(idle, dtype=np.int32)
    change, chosen, outputs = 2 * (network.num_nodes + np.arange(3 * count).reshape(3, count))
    lefts = np.concatenate([network.outputs, change, chosen])
    rows = np.column_stack([lefts, np.concatenate([others, np.full(count, control, dtype=np.int32), others])])
    fanins = np.concatenate([network.fanins, rows]).astype(np.int32)
    is_xor = np.concatenate([network.is_xor, np.repeat([True, False, True], count)])
    return strash(Network(network.num_inputs, fanins, is_xor, outputs.astype(np.int32)))
