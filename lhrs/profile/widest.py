"""What the qubits hold at the widest point of a tree of calls.

A wire is taken by the first call that has it as a port, and is free again once that call has been run backwards. The
widest call is the one during which the most wires are taken, its own ancillae included. Inside it the same question is
asked again, down to a leaf or a block of gates.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence

import numpy as np

from lhrs._jit import Int32s
from lhrs.circuit.circuit import Circuit
from lhrs.circuit.nested import Call, Subcircuit
from lhrs.logic.operators import Operator
from lhrs.profile.leaves import Leaves
from lhrs.profile.lines import line_of
from lhrs.profile.tally import Holding, holding_of

_FREE, _COUNTED = -1, -2
"""States of a wire. Any other state is the position in the body of the call that took it."""


def held_in_tree(circuit: Circuit, leaves: Leaves) -> Counter[Holding]:
    """The qubits of the ports that may start at any value are left out."""
    assert circuit.tree
    subcircuit = circuit.tree
    operators: Sequence[Operator] = ()
    source = ""
    is_taken = np.arange(subcircuit.num_wires) < sum(port.width for port in circuit.layout.free_ports)
    held = Counter[Holding]()
    while not subcircuit.netlist and any(isinstance(entry, Call) for entry in subcircuit.body):
        call, takers = _widest_call(subcircuit, np.where(is_taken, _COUNTED, _FREE).astype(np.int32))
        for position, count in Counter(takers[takers >= 0].tolist()).items():
            taker = subcircuit.body[position]
            assert isinstance(taker, Call)
            held[Holding("value", _source(taker, circuit.name) or source)] += count
        subcircuit = call.subcircuit
        operators = call.operators
        source = _source(call, circuit.name) or source
        is_taken = takers[call.qubits] != _FREE
    if subcircuit.netlist and operators:
        contents = (content for wire, content in leaves.widest(subcircuit).items() if not is_taken[wire])
        held.update(holding_of(content, operators, circuit.name) for content in contents)
    else:
        held[Holding("value", source)] += int(np.count_nonzero(~is_taken[: subcircuit.num_ports]))
        held[Holding("scratch", source)] += subcircuit.num_wires - subcircuit.num_ports
    return held


def _source(call: Call, top: str) -> str:
    return line_of(call.operators[-1], top).source if call.operators else ""


def _widest_call(subcircuit: Subcircuit, takers: Int32s) -> tuple[Call, Int32s]:
    """The first of the widest calls, and the states of the wires before it."""
    most = -1
    for call in _running(subcircuit, takers):
        taken_outside = np.count_nonzero(takers != _FREE) - np.count_nonzero(takers[call.qubits] != _FREE)
        width = int(taken_outside) + len(call.qubits)
        if width > most:
            most = width
            widest = call, takers.copy()
    return widest


def _running(subcircuit: Subcircuit, takers: Int32s) -> Iterator[Call]:
    """Each call in turn, while `takers` has the states of the wires before it."""
    taken_by: defaultdict[int, list[Int32s]] = defaultdict(list)
    """By the hash of their ports, what each call that has not been undone took."""
    for position, call in enumerate(subcircuit.body):
        if not isinstance(call, Call):
            continue
        ports = call.qubits[: call.subcircuit.num_ports]
        takers[call.qubits[len(ports) :]] = _FREE
        yield call
        earlier = taken_by[hash(ports.tobytes())]
        if call.backward and earlier:
            takers[earlier.pop()] = _FREE
        else:
            earlier.append(ports[takers[ports] == _FREE])
            takers[earlier[-1]] = position
