"""Circuits to export, and what they should do, worked out without the exporters or `Circuit.chunks`."""

import dataclasses
import random

import numpy as np
from mqt.core.ir.operations import Control, OpType
from qiskit import QuantumCircuit

from lhrs.circuit.circuit import Calls, Circuit
from lhrs.circuit.form import Form
from lhrs.circuit.gates import DEFINITIONS, ERASURE, KIND_SHIFT, Kind, expand, gate, gate_array, inverted
from lhrs.export.files import write_files
from lhrs.logic.network import Port
from tests.circuit.flat import flat_circuit

KINDS = tuple(kind for kind in Kind if kind not in ERASURE)
"""Those that mean something alone."""
INPUTS, OUTPUTS = (Port("a", 2), Port("b", 1)), (Port("sum", 3),)
AWKWARD_NAMES = [
    *["x", "h", "cx", "pi", "t", "y", "U", "u", "measure", "qubit", "operation", "use", "in", "input", "im", "_", "_a"],
    *["Data", "data", "q_Data", "q_x", "bus.in[0]", "bus_in_0", "ancilla", "ancilla_2", "größe", "数", "値", "", "0"],
    *["a\nx a[0];", "b\r*/ //", "c\u2028", '"{0}"', "twice", "X", "CNOT", "Length", "Std", "d", "d_Run"],
    *["d_CCX", "outcome", "kickback", "M", "Reset", "long" * 100, "twice"],
]


def random_gates(seed, num_qubits, count, kinds=KINDS):
    rng, rows = random.Random(seed), []
    for _ in range(count):
        kind = rng.choice(kinds)
        target, *controls = rng.sample(range(num_qubits), 1 + DEFINITIONS[kind].controls)
        rows.append(gate(kind, target, *(2 * control + rng.getrandbits(1) for control in controls)))
    return gate_array(rows)


def every_gate():
    rows = [
        gate(kind, 5, *(2 * control + (negations >> control & 1) for control in range(definition.controls)))
        for kind, definition in DEFINITIONS.items()
        for negations in range(1 << definition.controls if kind in KINDS else 0)
    ]
    return flat_circuit("d", INPUTS, OUTPUTS, 6, gate_array(rows))


def random_flat(seed, count, num_qubits=6):
    return flat_circuit("d", INPUTS, OUTPUTS, num_qubits, random_gates(seed, num_qubits, count))


def random_calls(seed, count, num_qubits=6):
    """Three blocks of five wires, one of them empty, called forwards and backwards."""
    rng = random.Random(seed)
    calls = Calls(
        np.array([rng.randrange(3) for _ in range(count)], np.int32),
        np.array([rng.getrandbits(1) for _ in range(count)], np.bool_),
        5 * np.arange(count, dtype=np.int64),
        np.array([rng.sample(range(num_qubits), 5) for _ in range(count)], np.int32).ravel(),
    )
    return Circuit("d", INPUTS, OUTPUTS, num_qubits, [random_gates(seed, 5, size) for size in (4, 0, 9)], calls)


def with_names(names, count=40, design="d"):
    """One-bit ports, the last two of them outputs, and two ancillae."""
    ports, num_qubits = tuple(Port(name, 1) for name in names), len(names) + 2
    return flat_circuit(design, ports[:-2], ports[-2:], num_qubits, random_gates(0, num_qubits, count))


def in_form(circuit, **form):
    return dataclasses.replace(circuit, form=Form(**form))


def measured_oracle(oracle):
    """a[0] and not a[1] and b, by way of two ancillae that a block called backwards clears."""
    outputs = () if oracle == "phase" else (Port("y", 1),)
    first = 3 + len(outputs)
    compute = gate_array([gate(Kind.AND, first, 0, 3), gate(Kind.AND, first + 1, 2 * first, 4)])
    use = gate_array([gate(Kind.CX, 3, 2 * first + 2) if outputs else gate(Kind.Z, first + 1)])
    blocks, inverse = np.array([0, 1, 0], np.int32), np.array([False, False, True])
    calls = Calls(blocks, inverse, np.zeros(3, np.int64), np.arange(first + 2, dtype=np.int32))
    return Circuit("d", INPUTS, outputs, first + 2, [compute, use], calls, Form(oracle=oracle, uncompute="measure"))


def in_place_adder(oracle):
    """b += a on two bits, and one more output that is 1 for an even a."""
    rows = [gate(Kind.CCX, 3, 0, 4), gate(Kind.CX, 3, 2), gate(Kind.CX, 2, 0), gate(Kind.CX, 4, 1)]
    circuit = flat_circuit("d", (Port("a", 2), Port("b", 2)), (Port("sum", 2), Port("even", 1)), 5, gate_array(rows))
    return in_form(circuit, oracle=oracle, in_place=(("sum", "b"),))


def oracle_applied(oracle, amplitudes):
    """What `measured_oracle` must make of a state."""
    states = np.arange(len(amplitudes))
    is_one = states & 7 == 0b101
    return amplitudes * (-1) ** is_one if oracle == "phase" else amplitudes[states ^ 8 * is_one]


def gates_of(circuit):
    """Each gate as its code and its qubits, target first."""
    calls = circuit.calls
    for block, inverse, start in zip(calls.blocks, calls.inverse, calls.starts, strict=True):
        for code, *wires in (inverted(circuit.blocks[block]) if inverse else circuit.blocks[block]).tolist():
            yield code, [int(calls.qubits[start + wire]) for wire in wires if wire >= 0]


def instructions_of(circuit):
    return [
        (op.name.lower(), [qubits[operand] for operand in operands if operand >= 0])
        for chunk in circuit.written()
        for code, *qubits in chunk.tolist()
        for op, *operands in expand(code)
    ]


def in_qiskit(circuit):
    reference = QuantumCircuit(circuit.num_qubits)
    for name, qubits in instructions_of(circuit):
        getattr(reference, name)(*qubits)
    return reference


def toffoli_view(circuit, state):
    for code, qubits in gates_of(circuit):
        for product in DEFINITIONS[Kind(code >> KIND_SHIFT)].products:
            state ^= all((state >> qubits[each] ^ code >> (each - 1)) & 1 for each in product) << qubits[0]
    return state


def toffoli_simulator(loaded):
    """What a circuit that MQT has read makes of a basis state."""
    gates = []
    for operation in loaded:
        assert operation.type_ == OpType.x
        controls = sum(1 << control.qubit for control in operation.controls)
        ones = sum(1 << control.qubit for control in operation.controls if control.type_ == Control.Type.Pos)
        gates.append((controls, ones, 1 << operation.targets[0]))

    def run(state):
        for controls, ones, target in gates:
            state ^= target * (state & controls == ones)
        return state

    return run


def written(circuit, path):
    write_files(circuit, [path])
    return path
