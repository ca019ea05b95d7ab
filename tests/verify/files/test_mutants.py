"""Qiskit judges mutants of written files, and the verifier must agree on each."""

import random
import re

import numpy as np
import pytest
from qiskit import QuantumCircuit, qasm2
from qiskit.circuit.library import XGate
from qiskit.quantum_info import Statevector

from lhrs.logic.network import Design, Network, Port
from lhrs.verify.check import CheckError

# y = (a[0] & a[1] ^ b) & ~c | a[0] & c
DESIGN = Design(
    "mix",
    Network.of(4, [(2, 4, False), (10, 6, True), (12, 9, False), (2, 8, False), (15, 17, False)], [19]),
    (Port("a", 2), Port("b", 1), Port("c", 1)),
    (Port("y", 1),),
)
ORACLES = ["compute", "xor", "phase"]


def function(x):
    a0, a1, b, c = (x >> bit & 1 for bit in range(4))
    return a0 if c else a0 & a1 ^ b


def final_states(circuit, state):
    """The state after each sequence of outcomes that can occur."""
    branches = [(0, state)]
    for instruction in circuit.data:
        operation, qubits = instruction.operation, [circuit.find_bit(qubit).index for qubit in instruction.qubits]
        if operation.name in ("measure", "reset"):
            ones, parts = np.arange(state.dim) >> qubits[0] & 1, []
            for bit, branch in branches:
                for value in (0, 1):
                    part = Statevector(branch.data * (ones == value))
                    if (norm := np.linalg.norm(part.data)) > 1e-6:
                        is_reset = operation.name == "reset"
                        part = part.evolve(XGate(), qubits) / norm if is_reset and value else part / norm
                        parts.append((bit if is_reset else value, part))
            branches = []
            for bit, part in parts:
                if not any(bit == other and abs(part.inner(kept)) > 1 - 1e-9 for other, kept in branches):
                    branches.append((bit, part))
        elif operation.name == "if_else":
            body, wanted = operation.blocks[0], operation.condition[1]
            branches = [(bit, each.evolve(body, qubits) if bit == wanted else each) for bit, each in branches]
        else:
            branches = [(bit, branch.evolve(operation, qubits)) for bit, branch in branches]
    return [branch for _, branch in branches]


def is_right(circuit, oracle, output=4):
    """One superposition of all valid inputs, with unrelated amplitudes, tells."""
    rng, (before, after) = np.random.default_rng(1), np.zeros((2, 1 << circuit.num_qubits), complex)
    for x in range(16):
        for y in range(2 if oracle == "xor" else 1):
            amplitude = before[x | y << output] = rng.uniform(1, 2) * np.exp(2j * np.pi * rng.random())
            if oracle == "phase":
                after[x] = amplitude * (-1) ** function(x)
            else:
                after[x | (y ^ function(x)) << output] = amplitude
    norm = np.linalg.norm(before)
    states = final_states(circuit, Statevector(before / norm))
    return all(abs(state.inner(Statevector(after / norm))) > 1 - 1e-9 for state in states)


def mutants(gates, qubits, pattern, count):
    rng = random.Random(0)

    def replaced(index, *lines, length=1):
        return [*gates[:index], *lines, *gates[index + length :]]

    def some(start="", count=count):
        places = [index for index, gate in enumerate(gates[:-1]) if re.match(start, gate)]
        return rng.sample(places, min(count, len(places)))

    yield gates
    for index in {*some(), *some("if|reset|measure")}:
        yield replaced(index)
    for index in some(count=2 * count):
        yield replaced(index, gates[index + 1], gates[index], length=2)
    for index in some():
        operands = re.findall(pattern, gates[index])
        other = rng.choice([qubit for qubit in qubits if qubit not in operands] or operands[-1:])
        yield replaced(index, other.join(gates[index].rsplit(operands[-1], 1)))
    for index in some("t |tdg "):
        name, operand = gates[index].split()
        yield replaced(index, f"{'t' if name == 'tdg' else 'tdg'} {operand}")
    for index in some("if", 2):
        yield replaced(index, gates[index].replace("==1", "==0"))
        yield replaced(index, gates[index].split(") ")[1])


def accepts(check, text, ending="qasm"):
    try:
        check(text, DESIGN, ending)
    except CheckError as error:
        if not re.search(r" for a=0x\w, b=0x\w, c=0x\w", str(error)):
            raise
        return False
    return True


@pytest.mark.parametrize("uncompute", ["unitary", "measure"])
@pytest.mark.parametrize("oracle", ORACLES)
def test_openqasm_mutants(written, check, oracle, uncompute):
    lines = written(DESIGN, "qasm", oracle=oracle, uncompute=uncompute, strategy="pebble", minimize="t").splitlines()
    start = max(index for index, line in enumerate(lines) if "reg " in line) + 1
    registers = re.findall(r"qreg (\w+)\[(\d+)", "".join(lines))
    qubits = [f"{name}[{bit}]" for name, width in registers for bit in range(int(width))]
    assert any(line.startswith("if") for line in lines) == (uncompute == "measure")
    judgements = []
    for gates in mutants(lines[start:], qubits, r"(?<!-> )\b\w+\[\d+\]", 10):
        text = "\n".join(lines[:start] + gates)
        judgements.append(is_right(qasm2.loads(text), oracle))
        assert accepts(check, text) == judgements[-1], text
    assert judgements[0]
    assert any(judgements[1:])
    assert not all(judgements)


@pytest.mark.parametrize(
    ("oracle", "options"), [*((each, {"strategy": "pebble"}) for each in ORACLES), ("xor", {"k": 4})]
)
def test_real_mutants(written, check, oracle, options):
    lines = written(DESIGN, "real", oracle=oracle, **options).splitlines()
    start = lines.index(".begin") + 1
    names = next(line for line in lines if line.startswith(".variables")).split()[1:]
    judgements = []
    for gates in mutants(lines[start:-1], names, r"(?<=[ -])\w+", 10):
        circuit = QuantumCircuit(len(names))
        for gate in gates:
            *controls, target = gate.split()[1:]
            state = sum((not control.startswith("-")) << place for place, control in enumerate(controls))
            operation = XGate().control(len(controls), ctrl_state=state, annotated=True) if controls else XGate()
            circuit.append(operation, [names.index(name.lstrip("-")) for name in (*controls, target)])
        output = len(names) - 1 if oracle == "phase" else 4
        judgements.append(is_right(circuit, "compute" if oracle == "compute" else "xor", output))
        assert accepts(check, "\n".join([*lines[:start], *gates, ".end"]), "real") == judgements[-1], gates
    assert judgements[0]
    assert not all(judgements)


def test_random_insertions_with_every_statement(written, check):
    """A random circuit, a random statement, and the circuit's inverse, after a right oracle."""
    text = written(DESIGN, "qasm", strategy="pebble", uncompute="measure", minimize="t")
    rng, qubits, judgements = random.Random(2), ["a[0]", "a[1]", "q_y[0]", "ancilla[0]"], []
    inverses = {"s": "sdg", "sdg": "s", "t": "tdg", "tdg": "t"}
    arities = {**dict.fromkeys(["x", "y", "z", "h", *inverses], 1), "cx": 2, "cz": 2, "swap": 2, "ccx": 3}
    middles = ["", "reset ancilla[0];", "measure ancilla[0] -> outcome[0];", "if(outcome==1) z ancilla[0];"]
    for _ in range(40):
        gates = [
            (
                rng.choice(["", "", "if(outcome==1) ", "if(outcome==0) "]),
                name,
                ",".join(rng.sample(qubits, arities[name])),
            )
            for name in rng.choices(list(arities), k=5)
        ]
        back = [(condition, inverses.get(name, name), operands) for condition, name, operands in gates[::-1]]
        there, back = ("".join("{}{} {};".format(*gate) for gate in part) for part in (gates, back))
        mutant = text + there + rng.choice(middles) + back
        judgements.append(
            is_right(qasm2.loads(mutant, custom_instructions=qasm2.LEGACY_CUSTOM_INSTRUCTIONS), "compute")
        )
        assert accepts(check, mutant) == judgements[-1], mutant
    assert 5 < sum(judgements) < 35
