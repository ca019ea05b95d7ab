"""Verilog in several styles overwrites its operands, or is refused with the reason."""

import json
import re

import pytest
from amaranth.hdl import Cat, Module
from amaranth.lib import wiring
from click.testing import CliRunner

from lhrs import LhrsError, OptionError, synthesize
from lhrs.cli import main
from tests import kickmix

TOFFOLIS = {"gates": "toffoli", "uncompute": "measure"}
PORTS = "input [15:0] a, b, output reg [15:0] y"
SBOX = [12, 5, 6, 11, 9, 0, 10, 13, 3, 14, 15, 8, 4, 7, 1, 2]
SBOX_CASES = " ".join(f"{row}: s = {value};" for row, value in enumerate(SBOX))


def rotated(word, places):
    return (word * 0x10001) >> places % 16 & 0xFFFF


def substituted(word):
    return sum(SBOX[word >> place & 15] << place for place in range(0, 16, 4))


@pytest.fixture
def source(tmp_path):
    def source(body, ports=PORTS):
        (tmp_path / "m.v").write_text(f"module m({ports});\n{body}\nendmodule")
        return tmp_path / "m.v"

    return source


STEPS = {
    "sum": ("always @* y = a + b;", lambda a, b: a + b, 29),
    "difference": ("always @* y = a - b;", lambda a, b: a - b, 29),
    "linear map": ("always @* y = b ^ b >> 3 ^ a;", lambda a, b: b ^ b >> 3 ^ a, 0),
    "doubled word": ("always @* y = {b, b} >> a[3:0];", lambda a, b: rotated(b, a), 40),
    "two shifts": ("always @* y = b >> a[3:0] | b << 16 - a[3:0];", lambda a, b: rotated(b, a), 40),
    "stages": (
        "integer i; always @* begin y = b; for (i = 0; i < 4; i++) if (a[i]) y = {y, y} >> (1 << i); end",
        lambda a, b: rotated(b, a),
        40,
    ),
    "masks": (
        "always @* y = b & ~{16{a[0]}} | {b[2:0], b[15:3]} & {16{a[0]}};",
        lambda a, b: rotated(b, 3 * (a & 1)),
        16,
    ),
}


@pytest.mark.parametrize("name", STEPS)
def test_a_step_needs_no_ancilla(source, name):
    body, function, most = STEPS[name]
    result = synthesize(source(body), in_place={"y": "b"}, max_qubits=32, verify="full", **TOFFOLIS)
    assert result.report["verified"] == "proved"
    assert result.report["outputs"]["y"] == result.report["inputs"]["b"]
    assert result.costs.toffoli_count <= most
    kickmix.check(result, lambda ports: {"y": function(**ports) & 0xFFFF})


@pytest.mark.parametrize(
    ("body", "function"),
    [
        ("wire [3:0] w = a >> (8 - n); assign y = a << n | w;", lambda a, n: a << n | (a >> 8 - n) % 16),
        ("wire [5:0] w = a << (8 - n); assign y = a >> n | w;", lambda a, n: a >> n | (a << 8 - n) % 64),
    ],
)
def test_shifts_that_are_cut_short_are_no_rotation(source, body, function):
    result = synthesize(source(body, "input [7:0] a, input [2:0] n, output [7:0] y"), strategy="overwrite", **TOFFOLIS)
    assert result.report["verified"] == "exhaustive"
    kickmix.check(result, lambda ports: {"y": function(**ports) & 0xFF})


def test_an_odd_multiple(source):
    result = synthesize(source("always @* y = 5 * b;"), in_place={"y": "b"}, **TOFFOLIS)
    assert result.costs.toffoli_count < 16
    kickmix.check(result, lambda v: {"y": 5 * v["b"] & 0xFFFF})


def test_rounds_of_tables_and_sums(source):
    body = f"""function [3:0] s(input [3:0] x); case (x) {SBOX_CASES} endcase endfunction
    integer i;
    always @* begin
      y = b;
      for (i = 0; i < 2; i++) y = {{s(y[15:12]), s(y[11:8]), s(y[7:4]), s(y[3:0])}} + a;
    end"""
    result = synthesize(source(body), in_place={"y": "b"}, max_qubits=40, **TOFFOLIS)
    kickmix.check(result, lambda v: {"y": substituted(substituted(v["b"]) + v["a"] & 0xFFFF) + v["a"] & 0xFFFF})


def test_a_small_bijection_with_no_structure(source):
    path = source("always @* begin y = a * (2 * b + 1); z = a < b; end", "input [3:0] a, b, output reg [3:0] y, z")
    result = synthesize(path, in_place={"y": "a"}, **TOFFOLIS)
    kickmix.check(result, lambda v: {"y": v["a"] * (2 * v["b"] + 1) & 15, "z": v["a"] < v["b"]})


def test_amaranth():
    class Round(wiring.Component):
        a: wiring.In(12)
        b: wiring.In(12)
        x: wiring.Out(12)
        y: wiring.Out(12)

        def elaborate(self, platform):
            m = Module()
            m.d.comb += [self.x.eq(self.a.rotate_right(3) + self.b), self.y.eq(Cat(self.b[5:], self.b[:5]) ^ self.x)]
            return m

    result = synthesize(Round(), in_place={"x": "a", "y": "b"}, **TOFFOLIS)
    assert (result.costs.qubits, result.costs.toffoli_count) == (34, 11)


def test_auto_overwrites_inside_a_product(source):
    result = synthesize(source("always @* y = a * b;", "input [15:0] a, b, output reg [31:0] y"), **TOFFOLIS)
    assert result.report["strategy"] == "overwrite"
    assert result.costs.qubits <= 82
    kickmix.check(result, lambda v: {"y": v["a"] * v["b"]})


@pytest.mark.parametrize("width", [4, 16])
def test_a_refusal_names_inputs_that_collide(source, width):
    path = source("always @* y = a | b;", f"input [{width - 1}:0] a, b, output reg [{width - 1}:0] y")
    with pytest.raises(LhrsError, match="cannot overwrite b: m cannot be inverted") as refusal:
        synthesize(path, in_place={"y": "b"})
    a, b, other_a, other_b = (int(number, 16) for number in re.findall(r"=0x(\w+)", str(refusal.value)))
    assert (a, a | b) == (other_a, other_a | other_b)
    assert b != other_b


def test_one_collision_in_four_billion_is_found(source):
    with pytest.raises(LhrsError, match=r"cannot be inverted, as .*a=0xbeef"):
        synthesize(source("always @* y = {a, b} == 32'hbeef1234 ? 0 : b;"), in_place={"y": "b"})


def test_a_refusal_names_the_operator(source):
    path = source("always @* y = b > a ? b : a - b;")
    with pytest.raises(LhrsError, match=r"m\.v:\d: cannot overwrite b: no way was found to run the operator .+ back"):
        synthesize(path, in_place={"y": "b"})


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"in_place": {"q": "b"}}, "m has no output q, only y, z"),
        ({"in_place": {"y": "q"}}, "m has no input q, only a, b"),
        ({"in_place": {"y": "a"}}, "their widths differ, 2 and 1 bits"),
        ({"in_place": {"y": "b", "z": "b"}}, "each port can be named only once"),
    ],
)
def test_ports_must_match(source, options, message):
    with pytest.raises(LhrsError, match=message):
        synthesize(source("assign y = b, z = ~b;", "input a, input [1:0] b, output [1:0] y, z"), **options)


@pytest.mark.parametrize(
    "options", [{"in_place": ["y"]}, {"in_place": ["y=a", "y=b"]}, {"in_place": 3}, {"in_place": "y=b", "k": 4}]
)
def test_bad_options(source, options):
    with pytest.raises(OptionError, match=r"in.place"):
        synthesize(source("always @* y = b;"), **options)


@pytest.mark.parametrize("ending", ["qasm", "qasm3", "real", "kmx"])
def test_written_files_verify(source, tmp_path, ending):
    design, circuit, report = str(source("always @* y = b - a;")), str(tmp_path / f"c.{ending}"), tmp_path / "r.json"
    for arguments in (
        ["synth", design, "--in-place", "y=b", "-o", circuit],
        ["verify", circuit, design, "--verify", "full", "--report", str(report)],
    ):
        done = CliRunner().invoke(main, arguments)
        assert done.exit_code == 0, done.output
    figures = json.loads(report.read_text())
    assert (figures["verified"], figures["in_place"]) == ("proved", {"y": "b"})
    assert CliRunner().invoke(main, ["verify", circuit, design, "--in-place", "y=a"]).exit_code == 1
