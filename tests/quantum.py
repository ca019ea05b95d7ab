"""Qiskit as the judge of what gates do."""

import numpy as np
from qiskit import QuantumCircuit
from qiskit.quantum_info import Operator

from lhrs.circuit.gates import expand


def qiskit_circuit(gates, num_qubits):
    circuit = QuantumCircuit(num_qubits)
    for code, *qubits in np.asarray(gates).tolist():
        for op, *operands in expand(code):
            getattr(circuit, op.name.lower())(*(qubits[operand] for operand in operands if operand >= 0))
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
