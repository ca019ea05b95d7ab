"""Solve the puzzle in sudoku.v by Grover search in Qiskit. Needs the extra `qiskit`."""

import math
from pathlib import Path

from qiskit import QuantumCircuit
from qiskit.circuit.library import grover_operator
from qiskit.quantum_info import Statevector

import lhrs

# Each ancilla doubles the simulator's work, so ask for few.
result = lhrs.synthesize(Path(__file__).with_name("sudoku.v"), oracle="phase", max_qubits=12)
print(f"oracle: {result.costs.qubits} qubits, {result.costs.t_count} T gates")

oracle = result.to_qiskit()
cells = result.report["inputs"]
searched = [qubit for qubits in cells.values() for qubit in qubits]
step = grover_operator(oracle, reflection_qubits=searched)

search = QuantumCircuit(*oracle.qregs)
search.h(searched)
rounds = math.floor(math.pi / 4 * math.sqrt(2 ** len(searched)))  # The best number for one solution.
for _ in range(rounds):
    search.compose(step, inplace=True)

state = Statevector(search)
digits = ", ".join(f"{cell} = {state.probabilities(qubits).argmax()}" for cell, qubits in cells.items())
print(f"after {rounds} rounds: {digits}, with probability {state.probabilities(searched).max():.4f}")
