import csv
import json
import shlex
import signal
import socket
import subprocess
import sys
from pathlib import Path

import pytest

from lhrs.logic.aiger import aiger_bytes
from lhrs.search import sweep
from tests.cluster import cluster
from tests.networks import multiplier

SCALED = "module m #(parameter N = 2) (input [N-1:0] a, b, output [N:0] y); assign y = a + b; endmodule"
STARTS = {"png": b"\x89PNG", "svg": b"<?xml", "pdf": b"%PDF"}
DIE_IN_A_JOB = "import os, lhrs.search.sweep as s; s._checked = lambda *_: os.kill(os.getpid(), 9)"


@pytest.fixture(autouse=True)
def cache(lhrs, tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))
    Path("mul.aig").write_bytes(aiger_bytes(multiplier(3)))
    return tmp_path / "cache/lhrs"


def report(lhrs, *arguments):
    lhrs(*arguments, "--report", "report.json")
    return json.loads(Path("report.json").read_text())


def costs(figures):
    return figures["qubits"], figures["t_count"]


def test_table_json_and_csv_agree(lhrs):
    lines = lhrs("sweep", "mul.aig", "--report", "r.json", "--csv", "r.csv").stdout.splitlines()
    points = json.loads(Path("r.json").read_text())["points"]
    assert len(points) > 2
    rows = csv.DictReader(Path("r.csv").read_text().splitlines())
    assert rows.fieldnames[:6] == ["qubits", "t_count", "verified", "strategy", "choice", "arguments"]
    for point, row, line in zip(points, rows, lines[1:-1], strict=True):
        assert row == {key: str(value) for key, value in point.items()} | {"arguments": shlex.join(point["arguments"])}
        figures = [f"{point[key]:,}" for key in ("qubits", "t_count", "toffoli_count", "toffoli_depth")]
        words = [*figures, "exhaustive", point["strategy"]]
        assert line.split() == words + point["arguments"][-2:]
    qubits, t_counts = zip(*map(costs, points), strict=True)
    assert (list(qubits), list(t_counts)) == (sorted(set(qubits)), sorted(set(t_counts), reverse=True))


@pytest.mark.parametrize(
    "arguments",
    [
        "mul.aig --optimize none",
        "'a sum.v' -P N=3 --uncompute measure",
        "mul.aig --optimize none --oracle xor",
        "mul.aig --optimize none --strategy lut",
        "mul.aig --optimize none --strategy pebble",
        "mul.aig --strategy table",
    ],
)
def test_the_arguments_of_a_point_rebuild_it(lhrs, arguments):
    Path("a sum.v").write_text(SCALED)
    for point in report(lhrs, "sweep", *shlex.split(arguments))["points"]:
        built = report(lhrs, "synth", *point.pop("arguments"))
        assert {key: built[key] for key in point} == point
        assert sum(map(len, built["inputs"].values())) == 6


def test_a_controlled_front_in_toffolis(lhrs):
    Path("product.v").write_text(SCALED.replace("+", "*"))
    Path("all.f").write_text("product.v")
    options = shlex.split("-f all.f -P N=3 --gates toffoli --controlled --plot front.svg")
    points = report(lhrs, "sweep", *options)["points"]
    toffolis = [point["toffoli_count"] for point in points]
    assert len(points) > 1
    assert toffolis == sorted(set(toffolis), reverse=True)
    assert "<!-- Toffolis -->" in Path("front.svg").read_text()
    for point in points[::2]:
        built = report(lhrs, "synth", *point.pop("arguments"))
        assert {key: built[key] for key in point} == point
        assert list(built["inputs"]) == ["a", "b", "control"]


def test_workers_change_no_byte(lhrs):
    large = multiplier(12)
    assert large.num_gates > 1000
    Path("large.aig").write_bytes(aiger_bytes(large))
    for jobs in "13":
        shared = ["--optimize", "none", "-j", jobs]
        lhrs("sweep", "mul.aig", *shared, "--report", f"{jobs}.json")
        lhrs("synth", "large.aig", *shared, "--minimize", "t", "-o", f"{jobs}.qasm", "--report", f"{jobs}.auto.json")
        lhrs("synth", "large.aig", *shared, "-k", 6, "-o", f"{jobs}.lut.qasm")
    for ending in ("json", "qasm", "auto.json", "lut.qasm"):
        assert Path(f"1.{ending}").read_bytes() == Path(f"3.{ending}").read_bytes()


def test_max_t_gives_the_fewest_qubits_or_names_the_least_that_works(lhrs, monkeypatch):
    monkeypatch.setattr(sweep, "_STEP", 0)
    design = ("mul.aig", "--optimize", "none")
    front = list(map(costs, report(lhrs, "sweep", *design)["points"]))
    for index in (0, len(front) // 2, -2):
        limit = front[index][1]
        assert costs(report(lhrs, "synth", *design, "--max-t", limit)) == front[index]
        assert costs(report(lhrs, "synth", *design, "--max-t", limit - 1)) == front[index + 1]
    qubits, least = front[-1]
    refusal = lhrs("synth", *design, "--max-t", least - 1, status=1).stderr
    assert f"the least that works is --max-t {least}, on {qubits} qubits" in refusal


def test_an_interrupted_sweep_repeats_no_finished_job(lhrs, cache, monkeypatch):
    command = ("sweep", "mul.aig", "--optimize", "none", "-j", "1")
    whole = lhrs(*command).stdout
    stop = "lambda *_: (os.kill(os.getpid(), 15), time.sleep(60))"
    code = f"import os, time, lhrs.cli, lhrs.strategies.pebble.strategy as s; s._luts = {stop}; lhrs.cli.main()"
    assert subprocess.run([sys.executable, "-c", code, *command], capture_output=True).returncode == -signal.SIGTERM
    [journal] = cache.iterdir()
    journal.write_text(journal.read_text() + '\n["k = 6", [[1')
    assert "Resuming" not in lhrs(*command, "--oracle", "xor").stderr
    for job in ("pebble.strategy._ands", "table.strategy._tables"):
        monkeypatch.setattr(f"lhrs.strategies.{job}", lambda *_: pytest.fail("a finished job ran again"))
    resumed = lhrs(*command)
    assert (resumed.stdout, resumed.stderr) == (whole, "Resuming after pebble, table, overwrite\n")
    assert not list(cache.iterdir())


def test_a_sweep_needs_no_cache_folder(lhrs, cache):
    cache.parent.write_text("a file")
    assert "exhaustive" in lhrs("sweep", "mul.aig", "--strategy", "table").stdout


@pytest.mark.parametrize("command", ["sweep", "synth"])
@pytest.mark.parametrize("ending", STARTS)
def test_plots_have_their_format_and_the_same_bytes(lhrs, command, ending):
    for name in "ab":
        lhrs(command, "mul.aig", "--strategy", "table", "--plot", f"{name}.{ending}")
    assert Path(f"a.{ending}").read_bytes().startswith(STARTS[ending])
    assert Path(f"a.{ending}").read_bytes() == Path(f"b.{ending}").read_bytes()


@pytest.mark.filterwarnings("error::UserWarning", "error::RuntimeWarning")
@pytest.mark.parametrize("command", ["sweep", "synth"])
@pytest.mark.parametrize(
    "aiger",
    ["aag 1 1 0 1 0\n2\n3\n", "aag 0 0 0 1 0\n1\n", "aag 0 0 0 1 0\n0\n", "aag 3 2 0 1 1\n2\n4\n6\n6 2 4\n"],
    ids=["no T gate", "no input", "no gate", "one point"],
)
def test_degenerate_designs_are_drawn(lhrs, command, aiger):
    Path("$x_{.aag").write_text(aiger)
    assert lhrs(command, "$x_{.aag", "--optimize", "none", "--plot", "p.svg").stderr == ""
    assert ("T-count" if command == "sweep" else "live qubits") in Path("p.svg").read_text()


def test_another_picture_format_is_refused(lhrs):
    assert ".png, .svg or .pdf" in lhrs("sweep", "mul.aig", "--plot", "p.gif", status=2).stderr


def test_a_cluster_that_loses_a_worker_gives_the_local_result(lhrs, tmp_path):
    with cluster(tmp_path, DIE_IN_A_JOB, "") as (address, (doomed, survivor)):
        for arguments in (["mul.aig", "--strategy", "lut"], ["mul.v"]):
            assert report(lhrs, "sweep", *arguments, "--scheduler", address) == report(lhrs, "sweep", *arguments)
            assert (doomed.poll(), survivor.poll()) == (-signal.SIGKILL, None)


def impatient_sweep(address, seconds):
    code = f"import lhrs.cli, lhrs.search.jobs as j; j._CONNECT_SECONDS = {seconds}; lhrs.cli.main()"
    command = [sys.executable, "-c", code, "sweep", "mul.aig", "--optimize", "none", "--scheduler", address]
    return subprocess.run(command, capture_output=True, text=True, timeout=120)


def test_a_scheduler_that_is_lost_gets_one_line(tmp_path):
    kill = "os.kill(int(open('../scheduler/pid').read()), 9), time.sleep(60)"
    with cluster(tmp_path, f"import os, time, lhrs.search.sweep as s; s._checked = lambda *_: ({kill})") as (
        address,
        _,
    ):
        done = impatient_sweep(address, 3)
    assert done.returncode == 1
    assert done.stderr == f"Error: lost the Dask scheduler at {address}; run this again to resume\n"


def test_a_scheduler_that_does_not_answer_gets_one_line():
    pytest.importorskip("distributed")
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{closed.getsockname()[1]}"
        done = impatient_sweep(address, 0.3)
    assert (done.returncode, done.stdout, done.stderr) == (1, "", f"Error: no Dask scheduler answers at {address}\n")


@pytest.mark.parametrize("start", "=+-@\t\r")
def test_no_cell_starts_a_formula(lhrs, start):
    Path(f"{start}1.aag").write_text("aag 1 1 0 1 0\n2\n3\n")
    lhrs("sweep", f"./{start}1.aag", "--strategy=table", "--csv", "r.csv")
    with Path("r.csv").open(newline="") as stream:
        header, row = csv.reader(stream)
    assert not any(cell.startswith(tuple("=+-@\t\r")) for cell in row)
    lhrs("synth", *shlex.split(row[header.index("arguments")]))


def test_a_sweep_takes_promises(lhrs):
    Path("m.sv").write_text(
        "module m (input [3:0] a, b, output [3:0] y); wire [4:0] t = a + b; assign y = t % 13;"
        "always_comb assume (a < 13 && b < 13); endmodule"
    )
    options = ("m.sv", "--assertions", "--in-place", "y=b")
    points = report(lhrs, "sweep", *options)["points"]
    assert {point["verified"] for point in points} == {"exhaustive"}
    assert costs(report(lhrs, "synth", *options, *points[0]["arguments"][-2:])) == costs(points[0])
