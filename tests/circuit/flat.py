"""Circuits written by hand, with no design behind them."""

import numpy as np

from lhrs.circuit.circuit import Calls, Circuit


def flat_circuit(name, inputs, outputs, num_qubits, gates):
    qubits = np.arange(num_qubits, dtype=np.int32)
    once = Calls(np.zeros(1, np.int32), np.zeros(1, np.bool_), np.zeros(1, np.int64), qubits)
    return Circuit(name, inputs, outputs, num_qubits, [gates], once)
