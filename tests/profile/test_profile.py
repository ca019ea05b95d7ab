import json

import pytest
from click.testing import CliRunner
from hypothesis import given
from hypothesis import strategies as st

import lhrs
from lhrs.cli import main
from lhrs.profile.profile import scaled

VERILOG = """module square (input [11:0] a, output [23:0] y);
  assign y = a * a;
endmodule
module norm #(parameter K = 40) (input [12*K-1:0] x, input [31:0] k, output logic [31:0] y);
  wire [23:0] squares[0:K-1];
  for (genvar i = 0; i < K; i++) square each (x[12*i +: 12], squares[i]);
  always_comb begin
    y = k;
    for (int i = 0; i < K; i++) y += squares[i] >> 3;
  end
endmodule
"""
MEASURED = {"gates": "toffoli", "uncompute": "measure"}


@pytest.fixture
def source(tmp_path):
    path = tmp_path / "norm.sv"
    path.write_text(VERILOG)
    return path


@pytest.mark.parametrize(
    "options",
    [
        {"in_place": {"y": "k"}, **MEASURED},
        {"parameter": {"K": 1}, "strategy": "pebble"},
        {"parameter": {"K": 1}, "k": 4},
    ],
    ids=["calls", "flat", "luts"],
)
def test_the_rows_add_up_and_the_square_is_dearest(source, options):
    report = lhrs.synthesize(source, profile=True, **options).report
    rows = report["profile"]
    assert all(list(row) == ["module", "source", "calls", "toffoli_count", "t_count"] for row in rows)
    for key in ("toffoli_count", "t_count"):
        assert sum(row[key] for row in rows) == report[key]
    calls = options.get("parameter", {"K": 40})["K"]
    assert (rows[0]["module"], rows[0]["source"], rows[0]["calls"]) == ("square", f"{source}:2", calls)
    assert lhrs.synthesize(source, **options).report["t_count"] == report["t_count"]


def test_the_command_prints_and_plots_it(source, tmp_path):
    files = ["--report", tmp_path / "r.json", "--plot", tmp_path / "p.svg"]
    done = CliRunner().invoke(main, ["synth", *map(str, [source, "--in-place", "y=k", "--profile", *files])])
    assert done.exit_code == 0, done.output
    costs, _, held = done.output.partition("held at the widest point")
    assert f"{source}:2" in costs
    counts = [
        int(words[0].replace(",", "")) for words in map(str.split, held.splitlines()) if words[:1] < [":"] and words
    ]
    assert sum(counts) == json.loads((tmp_path / "r.json").read_text())["qubits"]
    assert "norm.sv:2" in (tmp_path / "p.svg").read_text()


def test_a_netlist_has_one_row(tmp_path):
    (tmp_path / "and.aag").write_text("aag 3 2 0 1 1\n2\n4\n6\n6 2 4\n")
    [row] = lhrs.synthesize(tmp_path / "and.aag", profile=True).report["profile"]
    assert (row["source"], row["toffoli_count"]) == ("", 1)


@given(st.lists(st.integers(0, 999), min_size=1), st.integers(0, 9999))
def test_scaled_counts_add_up(counts, total):
    assert sum(scaled(counts, total)) == total
