"""The profile of a circuit that has no tree of calls, so that all of it is attributed at once."""

from collections import Counter

import numpy as np

from lhrs._progress import Progress
from lhrs.circuit.circuit import Circuit
from lhrs.logic.network import port_bits
from lhrs.logic.operators import Netlist
from lhrs.profile.attribution import UNATTRIBUTED, Attribution, attribute
from lhrs.profile.lines import Line, line_of
from lhrs.profile.prices import Price
from lhrs.profile.samples import input_rows
from lhrs.profile.tally import Holding, Tally, holding_of, shares_of

MOST_TOFFOLIS, MOST_GATES = 300_000, 5_000_000
"""Above either, attribution would take minutes, and is not tried."""


def flat_profile(circuit: Circuit, words: Netlist, total: Price, progress: Progress) -> tuple[Tally, Counter[Holding]]:
    """The held qubits leave out those of the ports that may start at any value."""
    attribution = Attribution([{UNATTRIBUTED: total}], {})
    if words.operators and total.toffoli_count <= MOST_TOFFOLIS and circuit.num_gates <= MOST_GATES:
        attribution = _attributed(circuit, words, progress)
    [prices] = attribution.prices
    tally = Tally(calls=_copies(words, circuit.name))
    for owner, share in shares_of(prices, words.operators, circuit.name).items():
        tally.charge(share, prices[owner])

    num_free = sum(port.width for port in circuit.layout.free_ports)
    output_of = {
        words.outputs[bit]: name for name, bits in port_bits(circuit.outputs).items() for bit in bits if words.outputs
    }
    held = Counter[Holding]()
    for qubit, content in attribution.widest.items():
        if qubit < num_free:
            continue
        if content.net in output_of and qubit in circuit.layout.outputs.get(output_of[content.net], ()):
            held[Holding("port", output_of[content.net])] += 1
        else:
            held[holding_of(content, words.operators, circuit.name)] += 1
    return tally, held


def _attributed(circuit: Circuit, words: Netlist, progress: Progress) -> Attribution:
    inputs = input_rows(circuit.layout.free_ports)
    control = len(words.inputs) if circuit.form.controlled else None
    if control is not None:
        inputs[control] = ~np.uint64(0)
    with progress("Profiling", circuit.num_gates) as advance:
        return attribute([circuit], words, inputs, advance, control)


def _copies(words: Netlist, top: str) -> Counter[Line]:
    """For each line, how often the design has the rarest kind of operator that stands on it."""
    copies = Counter[Line]()
    for (line, _), count in Counter((line_of(each, top), each.kind) for each in words.operators).items():
        copies[line] = min(count, copies.get(line, count))
    return copies
