"""Our files after a trip through another tool, and those of an earlier release."""

import random
import re
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from qiskit import qasm2, qasm3

from lhrs._errors import LhrsError
from lhrs.circuit.gates import definition_of
from lhrs.logic.network import Design, Network, Port
from lhrs.read.design import read_design
from lhrs.read.options import FrontEnd
from lhrs.verify.check import CheckError
from lhrs.verify.files.lift import lift
from lhrs.verify.files.openqasm import read_openqasm
from lhrs.verify.files.regroup import regrouped
from lhrs.verify.files.source import Source
from tests.export.circuits import KINDS
from tests.networks import multiplier

RELEASED = Path(__file__).parent / "released"
# Its names are out of alphabetical order and have to be changed. Two inputs and two outputs are idle.
PRODUCT = multiplier(3)
DESIGN = Design(
    "product",
    Network.of(
        8,
        [(*(literal + 4 * (literal > 13) for literal in row), False) for row in PRODUCT.fanins[7:].tolist()],
        [0, *(PRODUCT.outputs + 4), 0],
    ),
    (Port("in", 3), Port("Angle", 4), Port("idle", 1)),
    (Port("y", 8),),
)


def through_cirq(text, version="2.0"):
    from cirq.contrib.qasm_import import circuit_from_qasm

    return circuit_from_qasm(text).to_qasm(version=version)


def through_pytket(text, header="qelib1"):
    from pytket.qasm import circuit_from_qasm_str, circuit_to_qasm_str

    return circuit_to_qasm_str(circuit_from_qasm_str(text), header)


TRIPS = {
    "Qiskit 2": ("qasm", lambda text: qasm2.dumps(qasm2.loads(text))),
    "Qiskit 2 to 3": ("qasm", lambda text: qasm3.dumps(qasm2.loads(text))),
    "Cirq 2": ("qasm", through_cirq),
    "Cirq 3": ("qasm3", lambda text: through_cirq(text, "3.0")),
    "pytket": ("qasm", through_pytket),
    "pytket hqslib1": ("qasm", lambda text: through_pytket(text, "hqslib1")),
}


@pytest.mark.parametrize("trip", TRIPS)
@pytest.mark.parametrize("uncompute", ["unitary", "measure"])
def test_gates_and_ports_are_found_again(written, check, trip, uncompute):
    ending, export = TRIPS[trip]
    text = export(written(DESIGN, ending, strategy="pebble", uncompute=uncompute, minimize="t"))
    figures = check(text, DESIGN)
    assert (figures["verified"], figures["method"], figures["ports_by_name"]) == ("exhaustive", "lifted", True)
    assert bool(figures["measurements"]) == (uncompute == "measure")
    with pytest.raises(CheckError):
        check(text.replace("\ntdg ", "\nt ", 1), DESIGN)


def test_qiskit_renames_what_it_reads_from_version_3(written, check):
    """A small design, since that parser is slow."""
    design = Design("d", Network.of(2, [(2, 5, False)], [6]), (Port("B", 1), Port("_a", 1)), (Port("y", 1),))
    text = qasm3.dumps(qasm3.loads(written(design, "qasm3", strategy="pebble", oracle="xor", uncompute="measure")))
    figures = check(text, design, "qasm3", oracle="xor")
    assert (figures["verified"], figures["ports_by_name"]) == ("exhaustive", True)


def test_an_output_that_cirq_does_not_list_is_zero(check):
    design = Design("copy", Network.of(1, [], [2, 2]), (Port("a", 1),), (Port("b", 1), Port("c", 1)))
    with pytest.raises(CheckError, match="output c"):
        check("OPENQASM 2.0;\n// Qubits: [a_0, b_0]\nqreg q[2]; cx q[0],q[1];", design)
    line = "OPENQASM 2.0;\n// Qubits: [q(0), q(1), q(2)]\nqreg q[3]; cx q[0],q[1]; cx q[0],q[2];"
    assert not check(line, design)["ports_by_name"]


def rows_of(statements):
    text = "OPENQASM 2.0; qreg q[9]; creg m[1];" + "".join(statements)
    return read_openqasm(Source.of(Path("c"), bytearray(text.encode()))).rows


@given(st.integers(0, 2**32), st.booleans())
def test_every_kind_is_regrouped_from_any_interleaving(seed, measured):
    rng, times, timed = random.Random(seed), {}, []
    for kind in rng.sample(KINDS, len(KINDS)):
        qubits = rng.sample(range(9), 5)
        for op, *operands in definition_of(kind, measured).circuit:
            wires = [f"q[{qubits[operand]}]" for operand in operands if operand >= 0]
            form = {"MEASURE": "measure {}->m;", "CZ_IF_ONE": "if(m==1) cz {};"}.get(op.name, op.name.lower() + " {};")
            statement, wires = form.format(",".join(wires)), wires + ["m"] * (op.name in ("MEASURE", "CZ_IF_ONE"))
            times |= dict.fromkeys(wires, max(times.get(wire, 0) for wire in wires) + 0.01 + rng.random())
            timed.append((times[wires[0]], statement))
    in_order, interleaved = (rows_of(statement for _, statement in each) for each in (timed, sorted(timed)))
    assert np.array_equal(regrouped(in_order, measured), in_order)
    found, expected = (np.concatenate(lift(rows, measured)) for rows in (regrouped(interleaved, measured), in_order))
    assert sorted(found.tolist()) == sorted(expected.tolist())


@pytest.mark.parametrize(
    ("condition", "value"), [("m[0]", 1), ("! m", 0), ("m == true", 1), ("m[0]==false", 0), ("m == 0", 0)]
)
def test_conditions_and_braces(condition, value):
    rows = rows_of([f"if ({condition}) {{\n x q[0];\n cz q[0], q[1];\n}} if (m) {{ }} h q[0];"])
    assert np.array_equal(rows, rows_of([f"if(m=={value}) x q[0]; if(m=={value}) cz q[0],q[1]; h q[0];"]))


@pytest.mark.parametrize(
    "text",
    [
        "if (m) { x q[0];",
        "if (m) { x q[0] }",
        "if (m) { qreg r[1]; }",
        "if (m) { } else { }",
        "if (!m == 1) x q[0];",
        "}",
    ],
)
def test_bad_blocks_are_refused(text):
    with pytest.raises(LhrsError, match=r"^c:1: "):
        rows_of([text])


def test_files_of_the_first_release_verify(check):
    """Their version 2 has a register named `in`."""
    design = read_design([RELEASED / "sample.v"], FrontEnd())
    for name in ["lut.qasm", "measured.qasm", "measured.qasm3", "unitary.qasm", "unitary.qasm3", "unitary.real"]:
        text, ending = (RELEASED / name).read_text(), name.partition(".")[2]
        figures = check(text, design, ending)
        assert (figures["verified"], figures["ports_by_name"]) == ("exhaustive", True)
        assert check(re.sub("(//|#).*", "", text), design, ending, oracle=figures["oracle"])["verified"] == "exhaustive"
