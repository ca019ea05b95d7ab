import json
import threading

import click
import pytest
from click.testing import CliRunner

from benchmarks.sets import finished_rows, measure_missing
from tests.cluster import cluster

CASES = [{"n": n} for n in range(4)]
ROWS = [{"n": n, "square": n * n} for n in range(4)]


def square(case):
    return {"square": case["n"] ** 2}


def test_a_file_torn_anywhere_resumes_with_only_the_missing_rows(tmp_path):
    results = tmp_path / "rows.jsonl"
    measure_missing(results, CASES, square)
    whole = results.read_bytes()
    for length in range(len(whole) + 1):
        results.write_bytes(whole[:length])
        measure_missing(results, CASES, lambda case: square(case) | {"again": True})
        rows = finished_rows(results, CASES)
        assert [row["square"] for row in rows] == [0, 1, 4, 9]
        assert sum("again" not in row for row in rows) == whole[:length].count(b"}}")


def test_a_row_is_in_the_file_before_the_next_starts(tmp_path):
    results = tmp_path / "rows.jsonl"
    measure_missing(results, CASES, lambda case: {"before": len(finished_rows(results, CASES))})
    assert [row["before"] for row in finished_rows(results, CASES)] == [0, 1, 2, 3]


def test_rows_run_side_by_side(tmp_path):
    both = threading.Barrier(2, timeout=30)
    measure_missing(tmp_path / "rows.jsonl", CASES, lambda case: (both.wait(), square(case))[1], jobs=2)
    assert finished_rows(tmp_path / "rows.jsonl", CASES) == ROWS


def test_a_failed_row_is_left_for_the_next_run(tmp_path):
    def fussy(case):
        if case["n"] == 1:
            raise click.ClickException("no")
        return square(case)

    results = tmp_path / "rows.jsonl"
    assert measure_missing(results, CASES, fussy) == 1
    assert finished_rows(results, CASES) == [ROWS[0], *ROWS[2:]]
    assert measure_missing(results, CASES, square) == 0
    assert finished_rows(results, CASES) == ROWS


def test_another_kind_of_file_is_left_alone(tmp_path):
    notes = tmp_path / "notes.txt"
    notes.write_text("mine")
    with pytest.raises(click.ClickException, match="not a benchmark result"):
        measure_missing(notes, CASES, square)
    assert notes.read_text() == "mine"


def test_progress_counts_the_rows_of_earlier_runs(tmp_path, capsys):
    measure_missing(tmp_path / "rows.jsonl", CASES[:2], square)
    measure_missing(tmp_path / "rows.jsonl", CASES, square)
    assert capsys.readouterr().err.splitlines() == ["1/2 0", "2/2 1", "3/4 2", "4/4 3"]


def test_a_cluster_without_our_code_or_disk_gives_the_local_rows(folder, monkeypatch):
    pytest.importorskip("gmpy2")
    from benchmarks import fp_accuracy, paper_table

    def figures(command, arguments, results, *more):
        done = CliRunner().invoke(command.main, [*arguments.split(), "--results", results, *more])
        assert done.exit_code == 0, done.output
        [row] = map(json.loads, (folder / results).read_text().splitlines())
        return row["case"], {key: value for key, value in row["figures"].items() if key not in ("seconds", "megabytes")}

    monkeypatch.chdir(folder)
    table = (paper_table, ". --source original -k 6 --mapping direct --esop-heuristic def")
    local = figures(*table, "local.jsonl")
    with cluster(folder, "") as (address, _):
        assert figures(*table, "remote.jsonl", "--scheduler", address) == local
        accuracy = (fp_accuracy, "--operation recip --format bfloat16")
        assert figures(*accuracy, "fp.jsonl", "--scheduler", address)[1]["failures"] == 0
