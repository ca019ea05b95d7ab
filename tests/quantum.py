"""Qiskit as the judge of what gates do."""

import numpy as np
from qiskit import QuantumCircuit
from qiskit.circuit import Clbit
from qiskit.quantum_info import Operator

from lhrs.circuit.gates import Op, expand


def qiskit_circuit(gates, num_qubits, measured=False):
    """Each measurement has a bit of its own, so that Qiskit sees only true dependencies."""
    circuit = QuantumCircuit(num_qubits)
    for code, *qubits in np.asarray(gates).tolist():
        for op, *operands in expand(code, measured):
            wires = [qubits[operand] for operand in operands if operand >= 0]
            if op == Op.MEASURE:
                circuit.add_bits([Clbit()])
                circuit.measure(*wires, circuit.clbits[-1])
            elif op == Op.CZ_IF_ONE:
                with circuit.if_test((circuit.clbits[-1], 1)):
                    circuit.cz(*wires)
            else:
                getattr(circuit, op.name.lower())(*wires)
    return circuit


def matrix_of(gates, num_qubits):
    return Operator(qiskit_circuit(gates, num_qubits)).data


def assert_block_unitary(block, function, exact, zero_target):
    """The block flips its target by `function(controls)`, on every state that it promises to handle.

    Its phase must be 1 if it is exact, and otherwise must not depend on the borrowed qubit.
    """
    target = block.controls
    num_qubits = target + 1 + block.clean + block.borrows
    matrix = matrix_of(block.gates, num_qubits)
    for state in range(1 << (target + (not zero_target))):
        flip = function(state & (1 << target) - 1) << target
        borrowed = [0, 1 << num_qubits - 1][: 1 + block.borrows]
        amplitudes = np.array([matrix[(state ^ flip) | extra, state | extra] for extra in borrowed])
        assert np.allclose(abs(amplitudes), 1), f"wrong bits for {state:b}"
        assert np.allclose(amplitudes, 1 if exact else amplitudes[0]), f"wrong phase for {state:b}"
