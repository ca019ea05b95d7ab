import pytest
from qiskit import qasm2, qasm3
from qiskit.quantum_info import Statevector

from lhrs.circuit.circuit import Circuit
from lhrs.circuit.gates import Kind, gate, gate_array
from lhrs.logic.network import Port
from tests.export import circuits

LOADERS = {
    "2": (".qasm", lambda path: qasm2.load(path, strict=True)),
    "2-legacy": (".qasm", lambda path: qasm2.load(path, custom_instructions=qasm2.LEGACY_CUSTOM_INSTRUCTIONS)),
    "3": (".qasm3", qasm3.load),
}


@pytest.fixture(params=LOADERS)
def read_back(request, tmp_path):
    ending, load = LOADERS[request.param]
    return lambda circuit: load(circuits.written(circuit, tmp_path / f"d{ending}"))


def instructions(loaded):
    return [(each.name, [loaded.find_bit(qubit).index for qubit in each.qubits]) for each in loaded.data]


@pytest.mark.parametrize(
    "circuit",
    [
        circuits.every_gate(),
        circuits.random_flat(1, 40, 150),
        circuits.random_calls(2, 10, 9),
        circuits.random_flat(3, 0),
        circuits.random_calls(4, 0),
        circuits.with_names(circuits.AWKWARD_NAMES, design="two\nlines"),
        Circuit.flat("nothing", (), (), 0, gate_array([])),
    ],
    ids=["every gate", "flat", "calls", "no gates", "no calls", "awkward names", "no qubits"],
)
def test_qiskit_reads_exactly_our_instructions(read_back, circuit):
    loaded = read_back(circuit)
    assert loaded.num_qubits == circuit.num_qubits
    assert instructions(loaded) == circuits.instructions_of(circuit)


def test_half_adder_adds(read_back):
    gates = gate_array([gate(Kind.CX, 2, 0), gate(Kind.CX, 2, 2), gate(Kind.AND, 3, 0, 2)])
    loaded = read_back(Circuit.flat("half", (Port("a", 1), Port("b", 1)), (Port("sum", 2),), 4, gates))
    assert [(register.name, register.size) for register in loaded.qregs] == [("a", 1), ("b", 1), ("sum", 2)]
    for ab in range(4):
        assert Statevector.from_int(ab, 16).evolve(loaded) == Statevector.from_int(ab | ab.bit_count() << 2, 16)


def test_header_lists_the_renamed_ports(tmp_path):
    path = circuits.written(circuits.with_names(["x", "Data", "data", "a\nb", "ancilla"]), tmp_path / "d.qasm")
    assert [line for line in path.read_text().splitlines() if line.startswith("//")] == [
        '// Design "d", compiled by lhrs.',
        '// q_x is port "x"',
        '// q_Data is port "Data"',
        '// a_b is port "a\\nb"',
    ]
    assert [register.name for register in qasm2.load(path).qregs][-2:] == ["ancilla", "ancilla_2"]


def test_every_word_of_the_openqasm_3_grammar_is_safe(read_back):
    from openqasm3.parser import qasm3Lexer

    words = [word for literal in qasm3Lexer.literalNames if (word := literal.strip("'")).isidentifier()]
    assert "qubit" in words
    assert read_back(circuits.with_names([*words, "pragma", "true", "false"], 3)).num_qubits == len(words) + 5
