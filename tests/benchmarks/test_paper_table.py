import pytest
from click.testing import CliRunner

import lhrs
from benchmarks import paper_table


def invoke(folder, *arguments):
    one_configuration = ["--mapping", "direct", "--esop-heuristic", "def"]
    words = [folder, "--results", folder / "rows.jsonl", *one_configuration, *arguments]
    return CliRunner().invoke(paper_table.main, list(map(str, words)))


def fake_reports(monkeypatch, verified):
    report = {"qubits": 10, "t_count": 100, "verified": verified, "seconds": 1.5, "megabytes": 1.0}
    monkeypatch.setattr(paper_table, "lhrs_report", lambda *arguments: report)


def test_a_row_holds_the_costs_of_the_circuit(folder):
    design = folder / "original/mul.aig"
    costs = lhrs.synthesize(design, lut_size=6, mapping="direct", esop_heuristic="def", optimize="none").costs
    assert f"| mul | 6 | original | {costs.qubits} |  | {costs.t_count:,} |  |" in invoke(folder, "-k", 6).stdout
    assert "1 of 3 rows" in invoke(folder, "--print-only").stdout


def test_the_summary_compares_the_rows_that_both_sides_have(folder, monkeypatch):
    fake_reports(monkeypatch, "sample")
    (folder / "paper.csv").write_text(
        "benchmark,k,source,qubits,esop,mapping,t_count,seconds\n"
        "mul,6,original,10,def,direct,200,4\nmul,10,original,40,def,direct,800,5\n"
    )
    printed = invoke(folder, "--paper", folder / "paper.csv").stdout
    assert "| mul | 10 | original | 10 | 40 | 100 | 800 |" in printed
    assert "| original | direct def | all | 2 | 3.00 | 9.00 | 0.500 | 0.250 |" in printed


def test_an_unverified_row_is_not_kept(folder, monkeypatch):
    fake_reports(monkeypatch, None)
    result = invoke(folder)
    assert result.exit_code == 1
    assert "0 of 3 rows" in result.stdout


@pytest.mark.parametrize(("option", "message"), [("--design", "has no design"), ("--paper", "not a CSV file")])
def test_bad_input_is_refused(folder, option, message):
    (folder / "wrong").write_text("a,b\n1,2\n")
    result = invoke(folder, option, folder / "wrong")
    assert result.exit_code == 1
    assert message in result.stderr
