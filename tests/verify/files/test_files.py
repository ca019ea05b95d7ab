import re
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from qiskit import qasm2

from lhrs._errors import DesignWarning, LhrsError
from lhrs.circuit.gates import KIND_SHIFT, Kind, definition_of, gate
from lhrs.logic.network import Design, Network, Port
from lhrs.verify.check import CheckError
from lhrs.verify.files import general, source
from lhrs.verify.files.check import read_circuit
from lhrs.verify.files.lift import lift
from lhrs.verify.files.openqasm import read_openqasm
from tests.export.circuits import KINDS


def conjunction(*inputs, output="o"):
    width = sum(port.width for port in inputs)
    gates = [(2 * (width + index) if index else 2, 2 * (index + 2), False) for index in range(width - 1)]
    return Design("all", Network.of(width, gates, [2 * (width + len(gates))]), inputs, (Port(output, 1),))


AND2, WIDE = conjunction(Port("a", 2)), conjunction(Port("a", 24))
RENAMED = conjunction(Port("x", 2), Port("x_0", 1), Port("ancilla", 1), Port("é.b", 2), output="kickback")
HEAD = 'OPENQASM 2.0;\ninclude "qelib1.inc";\nqreg a[2]; qreg o[1]; qreg ancilla[2]; creg m[1]; creg w[2];\n'
TOFFOLI = "ccx a[0],a[1],o[0];"
REAL = ".numvars 3\n.variables a_0 a_1 o\n.constants --0\n.begin\nt3 a_0 a_1 o\n.end\n"


@pytest.mark.parametrize("measured", [False, True])
def test_every_kind_lifts_back(measured):
    for kind in KINDS:
        text, qubits = "OPENQASM 2.0; qreg q[5]; creg m[1];", [3, 1, 4, 0, 2]
        for op, *operands in definition_of(kind, measured).circuit:
            names = ",".join(f"q[{qubits[operand]}]" for operand in operands if operand >= 0)
            text += {"MEASURE": f"measure {names}->m[0];", "CZ_IF_ONE": f"if(m==1) cz {names};"}.get(
                op.name, f"{op.name.lower()} {names};"
            )
        rows = read_openqasm(source.Source.of(Path("c"), bytearray(text.encode()))).rows
        expected = gate(kind, 3, *(2 * qubit for qubit in qubits[1 : 1 + definition_of(kind).controls]))
        assert np.concatenate(lift(rows, measured)).tolist() == [expected], Kind(expected[0] >> KIND_SHIFT)


@pytest.mark.parametrize("ending", ["qasm", "qasm3", "real"])
@pytest.mark.parametrize("oracle", ["compute", "xor", "phase"])
def test_renamed_ports_with_and_without_comments(written, check, ending, oracle):
    text = written(RENAMED, ending, oracle=oracle, strategy="pebble", uncompute="measure", minimize="t")
    figures = check(text, RENAMED, ending)
    assert (figures["verified"], figures["method"], figures["oracle"]) == ("exhaustive", "lifted", oracle)
    if ending != "real":
        assert figures["ports_by_name"]
        assert figures["t_count"] == len(re.findall("^t(dg)? ", text, re.MULTILINE))
    assert check(re.sub("(//|#).*", "", text), RENAMED, ending, oracle=oracle)["verified"] == "exhaustive"


@pytest.mark.parametrize(
    "change",
    [
        lambda text: text.replace("\n", "\r\n").encode("utf-8-sig"),
        lambda text: text.encode("utf-16"),
        lambda text: re.sub("//.*", "", text).replace("\n", " "),
        lambda text: text.replace("],", "] /* ; */\n, ").replace("[", " [ "),
        lambda text: qasm2.dumps(qasm2.loads(text)),
        lambda text: text + "barrier a, o[0]; x a[0]; z a[0]; x a[0]; z a[0];",
    ],
)
def test_a_file_saved_another_way_still_lifts(written, check, change):
    text = written(WIDE, "qasm", strategy="pebble", uncompute="measure", minimize="t")
    figures = check(change(text), WIDE)
    assert (figures["verified"], figures["method"]) == ("sampled", "lifted")


@pytest.mark.parametrize(
    "body",
    [
        "y a[0]; y a[0]; swap a[0],a[1]; swap a[1],a[0];",
        "x ancilla[0]; t ancilla[0]; x ancilla[0];",
        "h ancilla[0]; reset ancilla[0];",
        "h ancilla[0]; measure ancilla[0] -> w[1]; reset ancilla[0];",
        "cx a[0],ancilla[0]; h ancilla[0]; measure ancilla[0] -> m; if(m==1) z a[0]; if(m==1) x ancilla[0];",
        "x ancilla[0]; h ancilla[0]; measure ancilla[0] -> m; if(m==1) cz a[0],ancilla[1]; reset ancilla[0];",
    ],
)
def test_harmless_additions(check, body):
    assert check(HEAD + TOFFOLI + body, AND2)["verified"] == "exhaustive"


@pytest.mark.parametrize(
    ("body", "fault"),
    [
        ("x a[1]; t a[0];", r"input a\[1\] ends as 1, not 0 for a=0x0"),
        ("t o[0];", "phase, relative to the input of all zeros, is wrong for a=0x3"),
        ("h ancilla[1];", r"ancilla qubit ancilla\[1\] ends with no definite value"),
        ("measure a[1] -> m[0];", "chance of a measurement's outcome.* for a=0x2"),
        ("cx a[0],ancilla[0]; reset ancilla[0];", "for a=0x1"),
        ("z a[1]; z o[0]; x ancilla[0]; z ancilla[0]; x ancilla[0];", "phase is not for a=0x2"),
    ],
)
def test_faults_name_an_input(check, body, fault):
    with pytest.raises(CheckError, match=fault):
        check(HEAD + TOFFOLI + body, AND2)


def test_what_does_not_lift_is_sampled_with_corners_and_never_proved(written, check, monkeypatch):
    text = written(WIDE, "qasm", strategy="pebble") + "t a[0]; tdg a[0];"
    with pytest.warns(DesignWarning, match="not proved"):
        assert check(text, WIDE, level="full")["verified"] == "undecided"
    with pytest.raises(CheckError, match="a=0xffffff"):
        check(text + "s o[0];", WIDE)
    with pytest.raises(general.UnfollowableError, match="4,096 terms"):
        check(text + "".join(f"h a[{bit}];" for bit in range(24)) * 2, WIDE)
    monkeypatch.setattr(general, "MAX_STATEMENTS", 10)
    with pytest.raises(general.UnfollowableError, match="over 10 statements"):
        check(text, WIDE)


def test_too_many_qubits_in_superposition(check):
    spread = "".join(f"cx a[0],ancilla_2[{bit}];" for bit in range(70))
    with pytest.raises(general.UnfollowableError, match="62 qubits"):
        check(f"{HEAD} qreg ancilla_2[70]; h a[0]; {spread} {spread} h a[0]; {TOFFOLI}", AND2)


@pytest.mark.parametrize(
    "statement",
    [
        *("rz(0.1) a[0];", "gate g q { x q; }", "x a[2];", "x a[99999999999999999999];", "x b[0];", "x m[0];", "x a;"),
        *("cx a[0],a[0];", "cx a[0];", "x a[0],a[1];", "x a[0]", ";", "xa[0];", "barrier b;", "/* x a[0];", "X a[0];"),
        *("if(w==1) x a[0];", "if(m==2) x a[0];", "if(m==1) reset a[0];", "measure a[0];", "measure a[0] -> a[1];"),
        *("qreg a[1];", "qreg big[2000000];", 'include "mine.inc";', "OPENQASM 2.0;", '// q is port "\\"'),
    ],
)
def test_other_statements_are_refused_with_their_line(check, statement):
    with pytest.raises(LhrsError, match=r"^c\.qasm:5: "):
        check(f"{HEAD}{TOFFOLI}\n{statement}", AND2)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("t3", "f3", ":5: only the Toffoli"),
        ("t3", "t2", ":5: .*too many"),
        ("t3", "t4", ":5: .*too few"),
        ("t3 a_0", "t3 a_1", ":5: .*twice"),
        ("o\n.end", "-o\n.end", ":5: .*negates"),
        (".end", "", "stops before .end"),
        (".end", ".end\nt1 o", ":7: nothing may follow"),
        (".numvars 3", ".numvars 4", ":1: there are 3"),
        (".begin", ".outputs a_1 a_0 o\n.begin", ":4: .*same order"),
        (".begin", ".define x\n.begin", ":4: .*unknown"),
        ("--0", "--1", "fixes line o at 1"),
        ("--0", "0-0", "fixes line a_0 at 0"),
    ],
)
def test_bad_real_files(check, old, new, message):
    assert check(REAL, AND2, "real")["gates"] == 1
    with pytest.raises(LhrsError, match=message):
        check(REAL.replace(old, new), AND2, "real")


def test_a_wide_toffoli(check):
    names = " ".join(f"a_{bit}" for bit in range(24))
    text = f".variables {names} o\n.begin\nt25 {names} o\n.end"
    assert check(text, WIDE, "real", oracle="xor")["qubits"] == 25
    with pytest.raises(CheckError, match="output o is wrong"):
        check(text.replace("t25 ", "t25 -"), WIDE, "real")


def test_ports(check):
    assert check("OPENQASM 3; qubit o; qubit[2] a;" + TOFFOLI, AND2)["ports_by_name"]
    assert not check("OPENQASM 2.0; qreg q[4]; ccx q[0],q[1],q[2];", AND2)["ports_by_name"]
    for registers, message in [
        ("qreg a[3]; qreg o[1];", "port a has width 2, but register a has 3"),
        ("qreg a[2]; qreg ancilla[1];", "no register for o.*--oracle compute"),
        ("qreg a[2]; qreg b[1]; qreg o[1];", "register b is no port"),
    ]:
        with pytest.raises(LhrsError, match=message):
            check("OPENQASM 2.0;" + registers, AND2)


def test_a_huge_file_is_refused(tmp_path, monkeypatch):
    monkeypatch.setattr(source, "MAX_BYTES", 10)
    (tmp_path / "c.qasm").write_text(HEAD)
    with pytest.raises(LhrsError, match="is larger than"):
        read_circuit(tmp_path / "c.qasm")


@given(st.sampled_from(["qasm", "real"]), st.data())
def test_a_file_cut_short_is_refused(check, ending, data):
    text = REAL.strip() if ending == "real" else HEAD + TOFFOLI
    with pytest.raises(LhrsError):
        check(text[: data.draw(st.integers(0, len(text) - 1))], AND2, ending)
