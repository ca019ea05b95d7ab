"""Find the period of 2^e modulo 21 in Qiskit's simulator, and so factor 21. Needs the extra `qiskit`."""

import math
from fractions import Fraction
from pathlib import Path

from qiskit import QuantumCircuit
from qiskit.circuit.library import QFTGate
from qiskit.quantum_info import Statevector

import lhrs

NUMBER, BASE, EXPONENT_BITS = 21, 2, 6

# Each ancilla doubles the simulator's work, so ask for few.
power = lhrs.synthesize(
    Path(__file__).with_name("modular.sv"),
    top="power_modulo",
    parameter={"N": NUMBER.bit_length(), "E": EXPONENT_BITS, "P": NUMBER, "G": BASE},
    gates="toffoli",
    max_qubits=15,
)
print(f"power: {power.costs.qubits} qubits, {power.costs.toffoli_count} Toffolis")

oracle = power.to_qiskit()
exponent = power.report["inputs"]["e"]
shor = QuantumCircuit(*oracle.qregs)
shor.h(exponent)
shor.compose(oracle, inplace=True)
shor.append(QFTGate(EXPONENT_BITS).inverse(), exponent)

# A likely outcome is close to a multiple of 2^bits / period.
probabilities = Statevector(shor).probabilities(exponent)
likely = [outcome for outcome, probability in enumerate(probabilities) if probability > 0.1]
fractions = (Fraction(outcome, 2**EXPONENT_BITS).limit_denominator(math.isqrt(2**EXPONENT_BITS)) for outcome in likely)
period = math.lcm(*(fraction.denominator for fraction in fractions))
factor = math.gcd(BASE ** (period // 2) - 1, NUMBER)
print(f"period {period}: {NUMBER} = {factor} * {NUMBER // factor}")
