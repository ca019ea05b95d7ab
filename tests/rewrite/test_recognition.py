import pytest

from lhrs.logic.aiger import aiger_bytes
from lhrs.read.design import read_design
from lhrs.read.options import FrontEnd
from lhrs.rewrite.guesses import subject
from tests.programs import design_of, normal_lines

PREFIX = """module m (input [7:0] a, b, output [7:0] y, output c); logic [7:0] g, p;
    always_comb begin g = a & b; p = a | b;
      for (int step = 1; step < 8; step *= 2) begin g = g | p & g << step; p = p & p << step; end end
    assign y = a ^ b ^ g << 1, c = g[7];
  endmodule"""
LOOP = """module m (input [5:0] a, b, output logic [11:0] y);
    always_comb begin y = 0; for (int i = 0; i < 6; i++) if (b[i]) y += a << i; end
  endmodule"""
EARLY = """module m (input [7:0] a, b, output logic [15:0] y); logic [15:0] x; logic [7:0] rest;
    always_comb begin {y, x, rest} = {a, b};
      for (int i = 0; i < 8; i++) if (rest != 0) begin if (rest[0]) y += x; x <<= 1; rest >>= 1; end end
  endmodule"""
SCAN = """module m (input [5:0] a, b, output logic y);
    always_comb begin y = 1; for (int i = 0; i < 6; i++) y = a[i] & ~b[i] | y & (a[i] | ~b[i]); end
  endmodule"""
INDEXED = """module m (input [3:0] a, input [1:0] n, output logic [3:0] y);
    always_comb for (int i = 0; i < 4; i++) y[i] = a[2'(i+n)];
  endmodule"""
FIELD = """module m (input [7:0] a, b, output logic [7:0] y); logic [7:0] x;
    always_comb begin {y, x} = a;
      for (int i = 0; i < 8; i++) begin if (b[i]) y ^= x; x = x[7] ? x << 1 ^ 27 : x << 1; end end
  endmodule"""


def expression(text):
    return f"module m (input c, input [7:0] a, b, x, output [7:0] y); assign y = {text}; endmodule"


@pytest.mark.parametrize(
    ("verilog", "lines"),
    [
        (PREFIX, ["v1:9 = a + b", "y = v1[7:0]", "c = v1[8]"]),
        (LOOP, ["v1:12 = b * a", "y = v1"]),
        (EARLY, ["v1:16 = b * a", "y = v1"]),
        (SCAN, ["v1:1 = ge(a, b)", "y = v1"]),
        (INDEXED, ["v1:4 = mux(a, {a[0], a[3:1]}, n[0])", "v2:4 = mux(v1, {v1[1:0], v1[3:2]}, n[1])", "y = v2"]),
        (FIELD, ["v1:8 = network({b, a})", "y = v1"]),
        (expression("c ? x + a : x"), ["v1:8 = x + a * c", "y = v1"]),
        (expression("x + (a & {8{c}})"), ["v1:8 = x + a * c", "y = v1"]),
        (expression("c ? x - a : x + a"), ["v1:8 = x + a * signed({c, 1'b1})", "y = v1"]),
        (expression("c ? x + a : x + b"), ["v1:8 = mux(b, a, c)", "v2:8 = x + v1", "y = v2"]),
        (expression("c ? a : b"), None),
        (expression("x + (a & b)"), None),
    ],
)
def test_the_normal_form(tmp_path, verilog, lines):
    assert normal_lines(design_of(tmp_path, verilog)) == lines


def test_the_ports_of_a_netlist_are_words(tmp_path):
    design = design_of(tmp_path, PREFIX)
    path = tmp_path / "m.aig"
    symbols = [f"i{place} {'ab'[place // 8]}[{place % 8}]" for place in range(16)]
    symbols += [f"o{place} y[{place}]" for place in range(8)] + ["o8 c"]
    path.write_bytes(aiger_bytes(design.network) + "".join(f"{line}\n" for line in symbols).encode())
    assert normal_lines(read_design([path], FrontEnd())) == ["v1:9 = a + b", "y = v1[7:0]", "c = v1[8]"]


def test_an_adder_that_is_wrong_on_one_input_stays(tmp_path, monkeypatch):
    verilog = """module m (input [23:0] a, b, output [23:0] y); logic [23:0] g, p;
        always_comb begin g = a & b; p = a | b;
          for (int step = 1; step < 24; step *= 2) begin g = g | p & g << step; p = p & p << step; end end
        assign y = a ^ b ^ g << 1 ^ 24'({a, b} == 48'h9e3779b97f4a);
      endmodule"""
    design = design_of(tmp_path, verilog)
    sum_alone = ["v1:24 = a + b", "y = v1"]
    assert normal_lines(design) != sum_alone
    monkeypatch.setattr(subject, "proved_equal", lambda *_: True)
    assert normal_lines(design) == sum_alone
