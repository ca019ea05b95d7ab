import re
import runpy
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


def test_the_qualtran_search_pays_for_exp_twice_a_round(capsys):
    """In this process, since Qualtran is slow to import."""
    runpy.run_path(str(EXAMPLES / "qualtran_search.py"))
    value, *lines = capsys.readouterr().out.replace(",", "").splitlines()
    assert value == "exp(2.5) = 12.1796875"
    exp, search, physical = ([*map(int, re.findall(r"(\d+) (?:rounds|qubits|Toffolis)", line))] for line in lines)
    rounds, qubits, toffolis = search
    # A comparison and a reflection of 16 bits come on top.
    assert 0 < toffolis / rounds - 2 * exp[1] <= 3 * 16
    assert physical[0] > 17 * qubits >= 17 * exp[0]


def test_the_aes_oracle_takes_at_most_two_inversions_a_box_each_way(capsys, monkeypatch):
    monkeypatch.setattr(sys, "argv", ["aes_grover.py", "2"])
    runpy.run_path(str(EXAMPLES / "aes_grover.py"))
    oracle, search = capsys.readouterr().out.replace(",", "").splitlines()
    qubits, toffolis = map(int, re.findall(r"\d+", oracle))
    assert 128 < qubits < 700
    assert 40 * 32 < toffolis <= 4 * 40 * 32 + 256
    assert search.startswith("search: 2^63.7 steps")


def test_the_period_gives_the_factors(tmp_path):
    assert output_of("period.py", tmp_path).splitlines()[-1] == "period 6: 21 = 7 * 3"
