import json
import os
import pty
import re
import subprocess
import sys
from pathlib import Path

import pytest


def test_writes_all_formats_and_a_report_that_matches_the_file(lhrs):
    output = lhrs("synth", "mul.v", "-k", 4, "-o", "m.qasm", "-o", "m.real", "-o", "m.qs", "--report", "m.json").stdout
    report, qasm = json.loads(Path("m.json").read_text()), Path("m.qasm").read_text()
    assert report["t_count"] == len(re.findall(r"^t(dg)? ", qasm, re.M))
    assert report["cnot_count"] == len(re.findall(r"^cx ", qasm, re.M))
    assert report["qubits"] == sum(map(int, re.findall(r"^qreg \w+\[(\d+)\]", qasm, re.M)))
    assert (report["inputs"], report["verified"]) == ({"a": [0, 1, 2, 3], "b": [4, 5, 6, 7]}, "exhaustive")
    assert re.search(rf"T-count +{report['t_count']:,}", output)
    assert "operation" in Path("m.qs").read_text()


def test_same_input_same_bytes(lhrs):
    for name in "ab":
        lhrs("synth", "mul.v", "-o", f"{name}.qasm", "--report", f"{name}.json")
    assert all(Path(f"a.{ending}").read_bytes() == Path(f"b.{ending}").read_bytes() for ending in ("qasm", "json"))


def test_without_a_check_the_report_claims_none(lhrs):
    assert re.search("verified +no", lhrs("synth", "mul.v", "--verify", "none", "--report", "m.json").stdout)
    assert json.loads(Path("m.json").read_text())["verified"] is None


def test_a_failed_check_writes_nothing(lhrs, monkeypatch):
    monkeypatch.setattr("lhrs.circuit.circuit._unrolled", lambda *_: iter(()))
    assert "fails its check: output p[0] is wrong" in lhrs("synth", "mul.v", "-o", "m.qasm", status=1).stderr
    assert list(Path().iterdir()) == [Path("mul.v")]


@pytest.mark.parametrize(
    ("arguments", "status", "message"),
    [
        (["mul.v", "-k", "2"], 2, "from 3 to 32"),
        (["mul.v", "-o", "m.txt"], 2, "m.txt"),
        (["mul.v", "--report", "./mul.v"], 2, "will not be overwritten"),
        (["absent.v"], 1, "absent.v"),
        (["mul.v", "-o", "m.qasm", "-o", "absent/m.qs"], 1, "absent/m.qs"),
    ],
)
def test_bad_input_gets_one_line_and_no_files(lhrs, arguments, status, message):
    error = lhrs("synth", *arguments, status=status).stderr
    assert message in error
    assert error.count("\n") == 1
    assert list(Path().iterdir()) == [Path("mul.v")]


def test_warnings_are_short_lines(lhrs):
    Path("x.v").write_text("module x(input a, output [1:0] y); assign y = {a, 1'bx}; endmodule")
    assert re.fullmatch("Warning: .*\n", lhrs("synth", "x.v").stderr)


def test_long_work_shows_progress_on_a_terminal():
    program = """if True:
        import sys
        from lhrs.cli import progress
        progress._QUIET_SECONDS = 0
        with progress.terminal_progress() as stage, stage("Lowering gates", 4) as advance:
            advance(1)
            sys.stdin.read()
    """
    ours, theirs = pty.openpty()
    environment = {**os.environ, "TERM": "xterm", "LHRS_QUIET": ""}
    with subprocess.Popen([sys.executable, "-c", program], stdin=subprocess.PIPE, stderr=theirs, env=environment):
        os.close(theirs)
        seen = b""
        while b"25%" not in seen:
            seen += os.read(ours, 4096)
    os.close(ours)
    assert b"Lowering gates" in seen


def test_help_does_not_wait_for_the_engine():
    program = "import sys, lhrs.cli; print(sorted({'numba', 'numpy', 'pyosys'} & set(sys.modules)))"
    assert subprocess.check_output([sys.executable, "-c", program], text=True) == "[]\n"
