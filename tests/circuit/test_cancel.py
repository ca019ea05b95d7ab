"""Gates and their ends cancel, and nothing else changes. The text of the files is the judge."""

from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from qdk import qsharp
from qiskit import qasm2
from qiskit.quantum_info import Operator

import lhrs
from lhrs.circuit import cancel
from lhrs.circuit import circuit as circuit_module
from lhrs.circuit.costs import count_costs, price_of
from lhrs.circuit.gates import Kind, gate, gate_array
from lhrs.export.openqasm import openqasm2
from lhrs.verify.files.lift import lift
from lhrs.verify.files.openqasm import read_openqasm
from lhrs.verify.files.regroup import regrouped
from lhrs.verify.files.source import Source
from tests.circuit.flat import flat_circuit
from tests.export.circuits import INPUTS, OUTPUTS, in_form, random_gates
from tests.quantum import matrix_of

ALU = Path(__file__).parents[2] / "examples/alu.v"
INVERSES = {"t": "tdg", "tdg": "t", "s": "sdg", "sdg": "s"} | {
    name: name for name in ("x", "z", "h", "cx", "cz", "ccx")
}


def text_of(circuit):
    return b"".join(map(bytes, openqasm2(circuit, lambda _: None))).decode()


def cancelling_pairs(text):
    """The line numbers of gates that are each other's inverse, with nothing between them on their qubits."""
    last, pairs, lines = {}, [], [line.removesuffix(";").replace(",", " ").split() for line in text.splitlines()]
    for number, (name, *operands) in enumerate(lines):
        other, *more = {last.get(operand) for operand in operands} or [None]
        if other is not None and not more and lines[other] == [INVERSES.get(name), *operands]:
            pairs.append((other, number))
        last |= dict.fromkeys(operands, number)
    return pairs


def neighbours(text):
    return [pair for pair in cancelling_pairs(text) if pair[1] == pair[0] + 1]


def on_few_targets(seed, count):
    """Most gates share a target and their controls with the one before."""
    gates, rng = random_gates(seed, 5, count), np.random.default_rng(seed)
    for row in gates:
        if rng.random() < 0.9:
            row[0] &= ~15 if rng.random() < 0.8 else -1
            row[1:] = np.where(row[1:] < 0, -1, [5, *(rng.permutation(5)[:4] if rng.random() < 0.4 else range(4))])
    return gates


@given(st.integers(0, 10**6))
def test_the_file_is_the_same_unitary_and_lifts_to_it(seed):
    gates = on_few_targets(seed, 12)
    text = text_of(flat_circuit("d", INPUTS, OUTPUTS, 6, gates))
    assert np.allclose(Operator(qasm2.loads(text)).data, matrix_of(gates, 6))
    rows = read_openqasm(Source.of(Path("c"), bytearray(text.encode()))).rows
    for lifted in (lift(rows, False), lift(regrouped(rows, False), False)):
        assert np.allclose(matrix_of(np.concatenate([gate_array([]), *lifted]), 6), matrix_of(gates, 6))


@given(st.integers(0, 10**6), st.data())
def test_a_file_with_a_line_moved_or_missing_lifts_only_to_what_it_does(seed, data):
    head, lines = text_of(flat_circuit("d", INPUTS, OUTPUTS, 6, on_few_targets(seed, 4))).rsplit("qreg", 1)
    declaration, *lines = lines.splitlines(keepends=True)
    for _ in range(20 if lines else 0):
        changed, places = lines.copy(), st.integers(0, len(lines) - 1)
        line = changed.pop(data.draw(places))
        changed.insert(data.draw(places), data.draw(st.sampled_from([line, "", "x a[0];\n", "z sum[2];\n"])))
        text = "".join([head, "qreg", declaration, *changed])
        lifted = lift(read_openqasm(Source.of(Path("c"), bytearray(text.encode()))).rows, False)
        if lifted is not None:
            assert Operator(qasm2.loads(text)).equiv(matrix_of(np.concatenate([gate_array([]), *lifted]), 6))


@pytest.mark.parametrize("uncompute", ["unitary", "measure"])
@pytest.mark.parametrize("options", [{}, {"lut_size": 6}, {"strategy": "table", "max_qubits": 30}], ids=str)
def test_no_two_lines_of_a_compiled_file_cancel(tmp_path, options, uncompute):
    result = lhrs.synthesize(ALU, uncompute=uncompute, **options)
    for ending in ("qasm", "qs"):
        result.write(tmp_path / f"alu.{ending}")
    text = (tmp_path / "alu.qasm").read_text()
    assert not neighbours(text)
    counts = qasm2.loads(text).count_ops()
    assert counts["t"] + counts["tdg"] == result.costs.t_count
    qsharp.init()
    qsharp.eval((tmp_path / "alu.qs").read_text())
    ports = ", ".join(
        f"q[{port[0]}..{port[-1]}]" for side in ("inputs", "outputs") for port in result.report[side].values()
    )
    assert qsharp.logical_counts(f"{{ use q = Qubit[40]; alu({ports}); }}")["tCount"] == result.costs.t_count


TOFFOLI, OTHER, BESIDE = gate(Kind.RCCX, 5, 0, 2), gate(Kind.RCCX, 5, 4, 6), gate(Kind.CX, 3, 8)


@pytest.mark.parametrize(
    ("rows", "uncompute", "t_count"),
    [
        ([TOFFOLI, OTHER], "unitary", 6),
        ([TOFFOLI, gate(Kind.RCCX, 5, 4, 2)], "unitary", 4),
        ([TOFFOLI, BESIDE, TOFFOLI], "unitary", 0),
        ([gate(Kind.UNAND, 5, 0, 2), BESIDE, gate(Kind.AND, 5, 2, 0)], "measure", 0),
        ([TOFFOLI, BESIDE, OTHER], "unitary", 8),
        ([TOFFOLI, BESIDE, OTHER], "measure", 6),
        ([TOFFOLI, gate(Kind.CX, 3, 10), OTHER], "measure", 8),
        # Only one of the two targets may wait in superposition.
        ([TOFFOLI, gate(Kind.RCCX, 4, 0, 2), OTHER, gate(Kind.RCCX, 4, 4, 6)], "measure", 14),
    ],
)
def test_what_cancels(rows, uncompute, t_count):
    circuit = in_form(flat_circuit("d", INPUTS, OUTPUTS, 6, gate_array(rows)), uncompute=uncompute)
    assert count_costs(circuit).t_count == t_count


def test_gates_cancel_across_batches(monkeypatch):
    gates = on_few_targets(3, 400)
    whole = text_of(circuit := flat_circuit("d", INPUTS, OUTPUTS, 6, gates))
    monkeypatch.setattr(circuit_module, "CHUNK_GATES", 3)
    monkeypatch.setattr(cancel, "_OVERLAP", 24)
    assert text_of(circuit) == whole


def test_a_limit_of_what_was_counted_is_met():
    options = {"strategy": "table", "minimize": "qubits"}
    costs = lhrs.synthesize(ALU, **options).costs
    assert costs.t_count < price_of(lhrs.synthesize(ALU, **options)._circuit).t_count
    assert lhrs.synthesize(ALU, max_t=costs.t_count, **options).costs == costs
    assert lhrs.synthesize(ALU, max_t=costs.t_count - 1, **options).costs.t_count < costs.t_count
