import re
import subprocess
import sys
from pathlib import Path

EXAMPLES = Path(__file__).parents[1] / "examples"


def output_of(script, folder):
    done = subprocess.run([sys.executable, EXAMPLES / script], cwd=folder, capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (0, "")
    assert not list(folder.iterdir())
    return done.stdout


def test_grover_finds_the_solution(tmp_path):
    found = re.search(r"rounds: (.*), with probability (.*)", output_of("grover.py", tmp_path))
    assert found[1] == "a = 3, b = 2, c = 1, d = 0"
    assert float(found[2]) > 0.99


def test_resource_estimate_fits_the_logical_costs(tmp_path):
    figures = re.findall(
        r"([\d.]+) (?:qubits|T gates|ms)", output_of("resource_estimate.py", tmp_path).replace(",", "")
    )
    logical_qubits, t_count, physical_qubits, milliseconds = map(float, figures)
    # At distance 3 or more, a surface code takes 17 qubits a patch, and three 100 ns measurements a T gate.
    assert physical_qubits >= 17 * logical_qubits >= 17 * 32
    assert milliseconds >= t_count * 300e-6 > 0
