import subprocess
import sys
from pathlib import Path

import pytest

from lhrs._errors import OptionError
from lhrs.export.files import check_ending, write_files
from tests.export import circuits


def test_unknown_ending_lists_the_known_ones(tmp_path):
    with pytest.raises(OptionError, match=r"d\.txt.*\.qasm, \.qasm3, \.real, \.qs, \.kmx"):
        write_files(circuits.every_gate(), [tmp_path / "d.qasm", tmp_path / "d.txt"])
    assert not list(tmp_path.iterdir())


def test_ending_ignores_case():
    assert check_ending(Path("D.QASM3")) == ".qasm3"


def test_checking_an_ending_needs_no_numba():
    program = "import sys, lhrs.export.files; sys.exit('numba' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", program], check=False).returncode == 0


def test_all_formats_at_once(tmp_path):
    circuit, progress = circuits.random_calls(0, 200), []
    paths = [tmp_path / f"d{ending}" for ending in (".qasm", ".qasm3", ".real", ".qs")]
    write_files(circuit, [*paths, paths[0]], {tmp_path / "d.json": "{}"}, progress.append)
    assert sum(progress) == len(paths) * circuit.num_gates
    assert (tmp_path / "d.json").read_text() == "{}"
    for path in paths:
        assert path.read_bytes() == circuits.written(circuit, path.with_stem("again")).read_bytes()


@pytest.mark.parametrize("ending", [".qasm", ".qasm3", ".real", ".qs", ".kmx"])
@pytest.mark.parametrize(("oracle", "result"), [("compute", "|f(x)>"), ("xor", "y xor f(x)"), ("phase", "(-1)^f(x)")])
def test_header_states_the_map(tmp_path, ending, oracle, result):
    text = circuits.written(circuits.measured_oracle(oracle), tmp_path / f"d{ending}").read_text()
    assert {result in line for line in text.splitlines() if "Maps" in line} == {True}


@pytest.mark.parametrize(
    ("ending", "parts"),
    [
        (".qasm", ["qreg a[2];\nqreg b[2];\nqreg even[1];\nh"]),
        (".real", [".inputs a_0 a_1 b_0 b_1 even\n.outputs a_0 a_1 sum_0 sum_1 even\n.constants ----0\n"]),
        (".qs", ["## b\n/// Input of 2 qubits, overwritten", "d(a : Qubit[], b : Qubit[], even : Qubit[])"]),
    ],
)
def test_an_overwritten_input_has_one_register(tmp_path, ending, parts):
    text = circuits.written(circuits.in_place_adder("compute"), tmp_path / f"d{ending}").read_text()
    assert [part for part in ['In place: input "b" ends as output "sum".', *parts] if part not in text] == []


def test_interrupt_keeps_the_old_file(tmp_path):
    def interrupt(_):
        raise KeyboardInterrupt

    path = tmp_path / "d.qasm"
    path.write_text("old")
    with pytest.raises(KeyboardInterrupt):
        write_files(circuits.every_gate(), [path], {tmp_path / "d.json": "{}"}, interrupt)
    assert list(tmp_path.iterdir()) == [path]
    assert path.read_text() == "old"
